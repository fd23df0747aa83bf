"""Rectangles of cells, written as a spreadsheet writes them: B3:F6, Sheet!B3:F6, A:C or $B$3."""

import re
from typing import NamedTuple

LAST = 1 << 40  # the end of a range that runs to the edge of its sheet

_CORNER = r"\$?([A-Za-z]{1,3})?\$?([1-9][0-9]{0,8})?"
_RANGE = re.compile(rf"(?:(?:'((?:[^']|'')+)'|([^!']+))!)?{_CORNER}(?::{_CORNER})?")


class CellRange(NamedTuple):
    """Rows count from 1, as `Row.number` does, and columns from 0. Both ends are inside."""

    top: int
    left: int
    bottom: int
    right: int
    sheet: str | None = None

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    @property
    def is_line(self) -> bool:
        return 1 in self.shape

    @property
    def is_column(self) -> bool:
        return self.left == self.right

    def row(self, number: int) -> "CellRange":
        """Its columns, in that row."""
        return self._replace(top=number, bottom=number)

    def column(self, column: int) -> "CellRange":
        return self._replace(left=column, right=column)

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def meets(self, other: "CellRange") -> bool:
        shares_rows = self.top <= other.bottom and other.top <= self.bottom
        return shares_rows and self.left <= other.right and other.left <= self.right

    def __str__(self) -> str:
        first, last = f"{letters(self.left)}{self.top}", f"{letters(self.right)}{self.bottom}"
        cells = first if first == last else f"{first}:{last}"
        if self.sheet is None:
            return cells
        is_plain = re.fullmatch(r"\w+", self.sheet)
        return f"{self.sheet}!{cells}" if is_plain else "'{}'!{}".format(self.sheet.replace("'", "''"), cells)


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _column(text: str) -> int:
    number = 0
    for letter in text.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def parse_range(text: str) -> CellRange | None:
    """A lone cell needs a capital letter, so that a mistyped heading such as "qty1" is not taken for one."""
    if not (match := _RANGE.fullmatch(text.strip().removeprefix("="))):
        return None
    quoted, plain, left, top, right, bottom = match.groups()
    sheet = quoted.replace("''", "'") if quoted else plain
    if right is None and bottom is None:
        if not (left and top) or not (sheet or left.isupper()):
            return None
        right, bottom = left, top
    if (left is None) != (right is None) or (top is None) != (bottom is None):
        return None
    rows = sorted((int(top), int(bottom))) if top else [1, LAST]
    columns = sorted((_column(left), _column(right))) if left else [0, LAST]
    return CellRange(rows[0], columns[0], rows[1], columns[1], sheet)
