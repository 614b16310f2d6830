"""The pages on which a study is planned and followed, up to its submission."""
