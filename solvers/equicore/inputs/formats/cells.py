"""Cells that are not yet numbers, and the ways to read them: as weights, as values or costs, or as quantities."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs import quantities
from equicore.inputs.formats.amounts import Amounts, read_cell
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.tables.rows import SPACES
from equicore.inputs.terms.tables import INFINITIES, Column, Noun, from_numbers, read_column
from equicore.inputs.weights import to_numerators
from equicore.inputs.weights.numerators import STAGE, Locate, Numerators
from equicore.model.bulk import Numbers
from equicore.model.numbers import Number
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore.runtime.optional import is_installed
from equicore.runtime.tuning import tuning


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

    def weights(self, cells: Cells) -> Numerators:
        if (bulk := self._in_bulk(cells, signed=False)) is not None:
            return bulk.sizes  # type: ignore[no-any-return]
        numbers = cells.items if isinstance(cells.items, np.ndarray) else self.numbers(cells)
        return to_numerators(numbers, cells.locate, self._reading.rules)

    def column(self, cells: Cells, noun: Noun) -> Column:
        if (bulk := self._in_bulk(cells, signed=True)) is not None:
            return Column.signed(*bulk)
        if isinstance(cells.items, np.ndarray):
            return read_column(cells.items, cells.locate, self._reading.rules, noun)
        numbers = self.numbers(cells, INFINITIES if noun == "cost" else ())
        return from_numbers(numbers, cells.locate, self._reading.rules)

    def quantities(self, cells: Cells) -> Numbers:
        numbers = self.numbers(cells)
        if None in numbers:
            raise InvalidGame(f"{cells.locate(numbers.index(None))}: the quantity is blank")
        return quantities.read_cells(numbers, cells.locate)

    def numbers(self, cells: Cells, blank: Sequence[str] = ()) -> list[Number | None]:
        items, locate = cells
        if not isinstance(items, list):
            items = list(items) if isinstance(items, np.ndarray) else [text.strip(SPACES) for text in items.to_pylist()]
        self._amounts.survey(enumerate(items), locate)
        mark = self._amounts.decimal_mark()
        numbers: list[Number | None] = []
        for part in slices(len(items), 1 << 12, STAGE):
            numbers += [read_cell(cell, mark, at, locate, blank) for at, cell in enumerate(items[part], part.start)]
        return numbers

    def _in_bulk(self, cells: Cells, signed: bool) -> Any:
        items = cells.items
        is_short_or_mixed = isinstance(items, list) and (
            len(items) < tuning.cells_before_arrow or set(map(type, items)) != {str}
        )
        if isinstance(items, np.ndarray) or is_short_or_mixed or not is_installed("pyarrow"):
            return None
        from equicore.inputs.formats import bulk_weights

        return bulk_weights.read_in_bulk(items, cells.locate, self._amounts, self._reading.options.exact, signed)
