"""Rows of cells, from a text file or a sheet, and what a cell looks like."""

import re
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from equicore.reading.amounts import is_blank, is_number

Cell: TypeAlias = str | int | float | Decimal  # text is stripped, and "" is an empty cell
SPACES = " \t\n\r\x0b\x0c\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"


class Row(NamedTuple):
    number: int  # from 1, as an editor or a spreadsheet shows it
    cells: list[Cell]

    def get(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]


def place(row: int, column: int) -> str:
    return f"row {row}, column {column + 1}"


def as_name(cell: Cell) -> str:
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16 else str(cell)


def is_text(cell: Cell) -> bool:
    """Whether it can only be a name."""
    return isinstance(cell, str) and not is_blank(cell) and not is_number(cell)


def is_sheet_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.fullmatch(r"#(N/A|NAME\?|[A-Z/0]+!)", cell))


def as_whole(cell: Cell) -> int | None:
    """The cell as a whole number that could be an id."""
    name = as_name(cell).removesuffix(".0")
    return int(name) if re.fullmatch("[0-9]{1,18}", name) else None
