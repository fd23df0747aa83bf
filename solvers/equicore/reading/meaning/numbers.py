"""Reads cells as numbers, one by one."""

import math

from equicore.model.numbers import Number
from equicore.reading.context import Reading
from equicore.reading.meaning.amounts import NumberStyle, read_cell
from equicore.reading.meaning.vocabulary import Vocabulary, is_unlimited
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import Duration
from equicore.runtime.checkpoints import slices


class CellReader:
    """All the numbers of one table share its decimal mark."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._amounts = reading, NumberStyle(reading)
        self.has_durations = False

    def survey(self, cells: Cells) -> None:
        if isinstance(cells.items, list):
            self._amounts.survey(enumerate(cells.items), cells.locate)

    def numbers(self, cells: Cells, vocabulary: Vocabulary | None = None) -> list[Number | None]:
        items, locate, vocabulary = cells.as_list(), cells.locate, vocabulary or None
        self.has_durations = self.has_durations or Duration in set(map(type, items))
        self._amounts.survey(enumerate(items), locate)
        mark = self._amounts.decimal_mark()
        numbers: list[Number | None] = []
        for part in slices(len(items), 1 << 12, "reading weights"):
            numbers += [
                read_cell(cell, mark, at, locate, vocabulary) for at, cell in enumerate(items[part], part.start)
            ]
        return numbers

    def counts(self, cells: Cells) -> list[Number | None]:
        """Numbers of units, in which "unlimited" is infinite."""
        items = cells.as_list()
        numbers = self.numbers(Cells(["" if is_unlimited(cell) else cell for cell in items], cells.locate))
        return [math.inf if is_unlimited(cell) else number for cell, number in zip(items, numbers, strict=True)]
