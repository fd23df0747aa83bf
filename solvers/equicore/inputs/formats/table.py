"""Rows of cells, from a text file, a sheet or a JSON list, and what a cell looks like."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple, TypeAlias

from equicore.inputs.formats.amounts import is_blank, is_number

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
    """Whether it can only be a name. A leading zero, as in 007, marks one."""
    return isinstance(cell, str) and not is_blank(cell) and (not is_number(cell) or bool(re.fullmatch("0[0-9]+", cell)))


def mostly_text(cells: Iterable[Cell], strictly: bool = False) -> bool:
    """Whether half of the cells that are not blank are text; or, `strictly`, more than half."""
    kinds = [is_text(cell) for cell in cells if not is_blank(cell)]
    return any(kinds) and 2 * sum(kinds) >= len(kinds) + strictly


def whole_numbers(cells: Iterable[Cell]) -> list[int] | None:
    """The cells as distinct whole numbers, as an index would be; None if they are not."""
    names = [as_name(cell).removesuffix(".0") for cell in cells]
    is_index = all(re.fullmatch("[0-9]{1,18}", name) for name in names) and len(set(names)) == len(names)
    return [int(name) for name in names] if is_index else None


def is_total(name: str) -> bool:
    return bool(re.fullmatch(r"((grand|sub|row|col|column) ?)?totals?:?|sum", name.casefold()))
