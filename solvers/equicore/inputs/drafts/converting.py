"""Reads a draft's cells under the number rules: as weights, as values or costs, or as quantities."""

from decimal import Decimal

import numpy as np

from equicore.inputs import quantities
from equicore.inputs.terms.raw import INFINITIES, RawColumn, from_numbers, read_column
from equicore.inputs.terms.tables import Column, Noun
from equicore.inputs.weights import read_weights
from equicore.inputs.weights.floats import DOUBLE_DIGITS
from equicore.inputs.weights.numerators import Numerators
from equicore.model.numbers import Number
from equicore.model.rules import Rules
from equicore.reading.cells import CellReader, Cells
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.optional import is_installed
from equicore.runtime.tuning import tuning


class Converter(CellReader):
    def weights(self, cells: Cells, idle: Array | None) -> Numerators:
        """Those marked `idle` count as 0."""
        rules = self._reading.rules
        if _suits_arrow(cells):
            from equicore.inputs.drafts import bulk_weights

            if (
                weights := bulk_weights.read_in_bulk(cells.items, cells.locate, self._amounts, rules, idle)
            ) is not None:
                return weights
        numbers = cells.items if isinstance(cells.items, np.ndarray) else self.numbers(cells)
        return read_weights(numbers, cells.locate, rules, idle)

    def column(self, cells: Cells, noun: Noun) -> RawColumn:
        rules, blank = self._reading.rules, INFINITIES if noun == "cost" else ()
        if isinstance(cells.items, np.ndarray):
            return read_column(cells.items, cells.locate, rules, noun)

        def one_by_one() -> RawColumn:
            return from_numbers(self.numbers(cells, blank), cells.locate, rules)

        if not _suits_arrow(cells):
            return one_by_one()
        from equicore.inputs.drafts import bulk_weights

        decimals = bulk_weights.parse(cells.items, cells.locate, self._amounts, blank)
        if decimals is None:
            return one_by_one()

        def convert(present: Array, rules: Rules) -> Column:
            return decimals.as_column(present, rules.exact) or one_by_one().convert(present, rules)

        return RawColumn(decimals.floats(), None if rules.exact or decimals.are_whole else DOUBLE_DIGITS, convert)

    def quantities(self, cells: Cells) -> quantities.GivenQuantities:
        numbers = self.numbers(cells)
        if None in numbers:
            raise InvalidGame(f"{cells.locate(numbers.index(None))}: the quantity is blank")
        return quantities.read_cells([*map(_as_saved, numbers)], cells.locate, self._reading.rules)


def _suits_arrow(cells: Cells) -> bool:
    items = cells.items
    if isinstance(items, list) and (len(items) < tuning.cells_before_arrow or set(map(type, items)) != {str}):
        return False
    return not isinstance(items, np.ndarray) and is_installed("pyarrow")


def _as_saved(number: Number | None) -> Number | None:
    """A decimal such as 0.30000000000000004 is how a program saves a float, noise and all."""
    is_long = isinstance(number, Decimal) and len(number.as_tuple().digits) > DOUBLE_DIGITS
    return float(number) if number and is_long and Decimal(repr(float(number))) == number else number
