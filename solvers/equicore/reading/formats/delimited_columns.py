"""Whole columns of delimited text, with Arrow."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv


def read_columns(
    text: bytes, delimiter: str, skipped: int, width: int, wanted: list[int], strays: list[int]
) -> list[Any] | None:
    """After `skipped` lines. None if one of the `strays` holds anything, or if Arrow might split the rows otherwise."""
    has_quotes, padded = b'"' in text, (f'{delimiter} "'.encode(), b'\n "')
    if delimiter == " " or (has_quotes and (text.count(b'"') % 2 or any(each in text for each in padded))):
        return None
    start = 0
    for _ in range(skipped):
        start, previous = text.index(b"\n", start) + 1, start
        if text.count(b'"', previous, start) % 2:  # a row of several lines
            return None
    names = [str(column) for column in range(width)]
    table = csv.read_csv(
        pa.BufferReader(pa.py_buffer(text)[start:]),
        csv.ReadOptions(column_names=names),
        csv.ParseOptions(delimiter=delimiter, newlines_in_values=has_quotes),
        csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()),
            include_columns=[names[column] for column in (*wanted, *strays)],
            check_utf8=False,
        ),
    )
    if any(pc.any(pc.not_equal(table[names[column]], "")).as_py() for column in strays):
        return None
    return [table[names[column]] for column in wanted]
