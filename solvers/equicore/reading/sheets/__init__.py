"""Cells as plain data: rows, ranges, the sheets of a book, and the tables and arrays that a program holds."""
