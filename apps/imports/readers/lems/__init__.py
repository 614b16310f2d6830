"""Test folders of LEMS, Aprovecho's software, as ISO 19867-1 documents. A folder is one replicate."""
