"""Figures, words, sentences and tables, for people. It sees only plain columns, so that results can show themselves."""
