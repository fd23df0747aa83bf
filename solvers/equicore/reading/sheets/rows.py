"""Rows of cells, from a text file or a sheet, and what a cell looks like."""

import datetime
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, TypeAlias

Cell: TypeAlias = str | int | float | Decimal  # text is stripped, and "" is an empty cell
SPACES = " \t\n\r\x0b\x0c\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that has no saved result


class Duration(str):
    """A workbook's duration or time of day. As a name it is its text, and as an amount its minutes."""

    minutes: Fraction

    @staticmethod
    def of(value: datetime.timedelta | datetime.time) -> "Duration":
        duration = Duration(value)
        if isinstance(value, datetime.time):
            value = datetime.timedelta(0, value.second, value.microsecond, minutes=value.minute, hours=value.hour)
        duration.minutes = Fraction(value // datetime.timedelta(microseconds=1), 60_000_000)
        return duration


class Date(str):
    """A workbook's date, which may be a name but is no amount."""


class Percentage(float):
    """A number that a workbook shows as one: 0.6 for 60%."""


def shows_a_percentage(number_format: str) -> bool:
    """A sign in quotes, or after a backslash, is only text."""
    return "%" in re.sub(r'"[^"]*"|\\.', "", number_format)


class Row(NamedTuple):
    number: int  # from 1, as a spreadsheet shows it
    cells: list[Cell]

    def get(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]


def as_cell(value: object) -> Cell:
    """From a typed value, as a workbook or a frame holds one."""
    if type(value) in (int, float, Decimal, Percentage):
        return value if value == value else ""  # type: ignore[return-value]
    if isinstance(value, datetime.timedelta | datetime.time):
        return Duration.of(value)
    if isinstance(value, datetime.date):
        return Date(value)
    return "" if value is None else str(value).strip(SPACES)


def used_columns(rows: Sequence[Row]) -> list[int]:
    width = max((len(row.cells) for row in rows), default=0)
    return [column for column in range(width) if any(row.get(column) != "" for row in rows)]


def place(row: int, column: int) -> str:
    return f"row {row}, column {column + 1}"


def as_name(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else str(cell)


def is_sheet_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"#(N/A|NAME\?|[A-Z/0]+!)", cell))


@lru_cache(maxsize=1 << 12, typed=True)
def as_whole(cell: Cell) -> int | None:
    """The cell as a whole number that could be an id."""
    name = as_name(cell).removesuffix(".0")
    return int(name) if re.fullmatch("[0-9]{1,18}", name) else None
