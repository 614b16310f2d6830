"""The pages on which a study is reviewed, and read once it is issued."""
