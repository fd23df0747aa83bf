"""CSV and TSV."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from equicore.reading.context import Reading
from equicore.reading.formats.source import decode
from equicore.reading.sheets.books import Book, LongTable
from equicore.reading.sheets.rows import SPACES, Row
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.optional import is_installed
from equicore.runtime.tuning import tuning

HEAD_CHARACTERS = 1 << 18
_DELIMITERS = "\t;|, "  # the last two also occur inside numbers
_DECLARED = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)


def read(data: bytes, reading: Reading) -> Book:
    if len(data) < 10 * tuning.cells_before_arrow or not is_installed("pyarrow"):
        return Book.of(split_rows(decode(data, reading), reading))
    text = None if _needs_no_decoding(data, reading) else decode(data, reading)
    head = decode(data[:HEAD_CHARACTERS], reading) if text is None else text[:HEAD_CHARACTERS]

    def all_rows() -> Iterator[Row]:
        return split_rows(decode(data, reading) if text is None else text, reading)

    def columns_from(first: Row, wanted: list[int], strays: list[int]) -> list[Any] | None:
        from equicore.reading.formats.delimited_columns import read_columns

        skipped = int(bool(_DECLARED.match(head))) + first.number - 1
        encoded = data if text is None else text.encode()
        return read_columns(encoded, reading.delimiter or ",", skipped, len(first.cells), wanted, strays)

    return Book({"": all_rows}, long_table=LongTable(split_rows(head, reading), columns_from, all_rows))


def split_rows(text: str, reading: Reading) -> Iterator[Row]:
    """The delimiter is settled at once, and the rows are split as they are wanted."""
    return _rows(_settle_delimiter(text, reading), reading)


def _needs_no_decoding(data: bytes, reading: Reading) -> bool:
    return reading.options.encoding is None and data.isascii() and b"\r" not in data and b"\0" not in data


def _settle_delimiter(text: str, reading: Reading) -> str:
    """Set `reading.delimiter`, and return the text without any `sep=` line, which Excel does not show."""
    chosen = reading.options.delimiter
    chosen = "\t" if chosen in ("tab", "\\t") else chosen
    if chosen is not None and (len(chosen) != 1 or chosen in '"\r\n'):
        raise InvalidGame(f"{reading.wording.name('delimiter')} must be one character or 'tab', not {quote(chosen)}")
    if declared := _DECLARED.match(text):
        text, chosen = text[declared.end() :], chosen or declared[1]
    head = text[:HEAD_CHARACTERS]
    otherwise = (
        " " if re.fullmatch(r"[-+.0-9 \n]*", head) else ","
    )  # bare numbers may be wrapped into rows of any length
    reading.delimiter = chosen or next((each for each in _DELIMITERS if _divides(head, each)), otherwise)
    if not chosen and reading.delimiter not in head.partition("\n")[0] and _has_even_commas(head):
        reading.delimiter = ","  # the other mark is inside cells
    reading.detected["delimiter"] = reading.delimiter
    return text


def _divides(head: str, delimiter: str) -> bool:
    """Whether it splits nearly all of the later rows; the first few may be titles."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        for cells in islice(csv.reader(io.StringIO(head), delimiter=delimiter), 100):
            if any(cell.strip(SPACES + _DELIMITERS) for cell in cells):
                rows.append(cells)
    later = rows[min(len(rows) // 2, max(len(rows) - 2, 0)) :]
    # A tab that only pads a cell does not count.
    split = sum(len(cells) > 1 and (delimiter != "\t" or not _is_padding(cells)) for cells in later)
    return split > 0 and 4 * split >= 3 * len(later)


def _has_even_commas(head: str) -> bool:
    counts = {line.count(",") for line in head.split("\n", 100)[:-1] if line}
    return len(counts) == 1 and counts.pop() > 1


def _is_padding(cells: list[str]) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    is_one_cell = len(filled) == 1 and any(mark in filled[0] for mark in ",;")
    return is_one_cell or any(cell.startswith((",", ";")) or cell.endswith((",", ";")) for cell in filled)


def _rows(text: str, reading: Reading) -> Iterator[Row]:
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        yield from io.StringIO(text)
        ended = True

    reader = csv.reader(lines(), delimiter=reading.delimiter or ",", skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if ended:
                raise csv.Error("a quotation mark is never closed")
            if number % 4096 == 0:
                checkpoint("reading rows")
            yield Row(number, [cell.strip(SPACES) for cell in cells])
            number += 1
    except csv.Error as error:
        raise InvalidGame(f"row {number}: {error}") from None
