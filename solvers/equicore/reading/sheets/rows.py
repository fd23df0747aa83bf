"""Rows of cells, from a text file or a sheet, and what a cell looks like."""

import datetime
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from equicore.reading.meaning.amounts import Date, Duration, is_blank, is_full_width, is_number, narrowed

Cell: TypeAlias = str | int | float | Decimal  # text is stripped, and "" is an empty cell
SPACES = " \t\n\r\x0b\x0c\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that has no saved result
_LOOKED_AT = 50  # rows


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
    if type(value) in (int, float, Decimal):
        return value if value == value else ""  # type: ignore[return-value]
    if isinstance(value, datetime.timedelta | datetime.time):
        return Duration.of(value)
    if isinstance(value, datetime.date):
        return Date(value)
    return "" if value is None else str(value).strip(SPACES)


def place(row: int, column: int) -> str:
    return f"row {row}, column {column + 1}"


def as_name(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else str(cell)


def is_text(cell: object) -> bool:
    """Whether it can only be a name."""
    return isinstance(cell, str) and _is_a_name(cell)


@lru_cache(maxsize=1 << 12)
def _is_a_name(text: str) -> bool:
    return not is_blank(text) and not is_number(text)


def is_amount(cell: Cell) -> bool:
    return isinstance(cell, Duration) or not (is_text(cell) or is_blank(cell))


def with_plain_digits(rows: list[Row]) -> list[Row]:
    """In place of full-width ones, unless those stand only where names would."""
    if not _has_full_width_amounts([row for row in rows[:_LOOKED_AT] if len(row.filled) > 1]):
        return rows
    return [Row(number, [narrowed(str(cell)) if is_full_width(cell) else cell for cell in row]) for number, row in rows]


def _has_full_width_amounts(rows: list[Row]) -> bool:
    """Names stand in the header, or in columns of their own before the last plain number."""
    wide = [(row, at) for row in rows for at, cell in enumerate(row.cells) if is_full_width(cell)]
    if not wide:
        return False
    plain = {at for row in rows for at, cell in enumerate(row.cells) if is_amount(cell)}
    header = next(row for row in rows if len(row.filled) >= len(wide[0][0].filled))
    has_header = not any(map(is_amount, header.cells))
    columns = {at for row, at in wide if not (has_header and row is header)}
    return not plain or any(at in plain or at > max(plain) for at in columns)


def is_sheet_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"#(N/A|NAME\?|[A-Z/0]+!)", cell))


@lru_cache(maxsize=1 << 12, typed=True)
def as_whole(cell: Cell) -> int | None:
    """The cell as a whole number that could be an id."""
    name = as_name(cell).removesuffix(".0")
    return int(name) if re.fullmatch("[0-9]{1,18}", name) else None
