"""Cells that are not yet numbers, and how to read them one by one."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from equicore.model.numbers import Number
from equicore.model.rules import Locate
from equicore.reading.amounts import Amounts, read_cell
from equicore.reading.context import Reading
from equicore.reading.tables.rows import SPACES
from equicore.runtime.checkpoints import slices


class Cells(NamedTuple):
    items: Any  # a list of stripped text and numbers, a flat NumPy array, or an Arrow array of text
    locate: Locate


class CellReader:
    """All the numbers of one table share its decimal mark."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._amounts = reading, Amounts(reading)

    def survey(self, cells: Cells) -> None:
        if isinstance(cells.items, list):
            self._amounts.survey(enumerate(cells.items), cells.locate)

    def numbers(self, cells: Cells, blank: Sequence[str] = ()) -> list[Number | None]:
        items, locate = cells
        if not isinstance(items, list):
            items = list(items) if isinstance(items, np.ndarray) else [text.strip(SPACES) for text in items.to_pylist()]
        self._amounts.survey(enumerate(items), locate)
        mark = self._amounts.decimal_mark()
        numbers: list[Number | None] = []
        for part in slices(len(items), 1 << 12, "reading weights"):
            numbers += [read_cell(cell, mark, at, locate, blank) for at, cell in enumerate(items[part], part.start)]
        return numbers
