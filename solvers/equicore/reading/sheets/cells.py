"""Cells that are not yet numbers, and where each stands."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from equicore.model.rules import Locate
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import SPACES, Cell, Row, as_name, place


class Cells(NamedTuple):
    items: Any  # a list of stripped text and numbers, a flat NumPy array, or an Arrow array of text
    locate: Locate

    def as_list(self) -> list[Any]:
        if isinstance(self.items, list):
            return self.items
        if isinstance(self.items, np.ndarray):
            return list(self.items)
        return [text.strip(SPACES) for text in self.items.to_pylist()]

    def pick(self, positions: Sequence[int]) -> "Cells":
        return Cells([self.items[at] for at in positions], lambda at: self.locate(positions[at]))

    def as_names(self) -> "Cells":
        return Cells([*map(as_name, self.items)], self.locate)


class Grid(NamedTuple):
    """The cells where some rows cross some columns: a range, or what is left of a table without its totals."""

    rows: Sequence[Row]
    columns: Sequence[int]

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def span(self) -> CellRange:
        return CellRange(self.rows[0].number, self.columns[0], self.rows[-1].number, self.columns[-1])

    def at(self, down: int, across: int) -> Cell:
        return self.rows[down].get(self.columns[across])

    def place(self, down: int, across: int) -> str:
        return place(self.rows[down].number, self.columns[across])

    def cells(self) -> Cells:
        """Row by row."""
        columns = self.columns
        items = [cells[at] if at < len(cells) else "" for _, cells in self.rows for at in columns]
        return Cells(items, lambda at: self.place(*divmod(at, len(columns))))


def cells_down(rows: Sequence[Row], column: int) -> Cells:
    return Grid(rows, [column]).cells()
