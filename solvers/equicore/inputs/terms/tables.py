"""Values or costs as exact numbers. Unlike a weight, one may be zero or negative, and only a blank bars a pair."""

from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from equicore.inputs import storing
from equicore.inputs.weights.losses import numbers_as_floats
from equicore.inputs.weights.numerators import Numerators
from equicore.model.bulk import Numbers
from equicore.model.rules import Locate
from equicore.model.terms import Scope
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened

Noun = Literal["value", "cost", "weight"]  # a weight is read as a value is


class Column(NamedTuple):
    """Numbers that may be blank, in the order in which they were given."""

    numbers: Numbers  # 0 for a blank
    present: Array | None = None  # None if none is blank
    grid: Fraction | None = None  # set when rounding to it changed one
    given: Array | None = None  # with a grid: the floats from before the rounding

    @staticmethod
    def signed(sizes: Numerators, is_negative: Array, present: Array) -> "Column":
        numerators = widened(sizes.values.ravel())
        if is_negative.any():
            numerators = np.where(is_negative, -numerators, numerators)
        return Column(Numbers(numerators, sizes.unit), None if present.all() else present, sizes.grid)


class TermTable(NamedTuple):
    scope: Scope
    numbers: Numbers
    # The agents or the cells that have a number, ascending; None if all do. By pair, `numbers` holds just those.
    present: Array | None = None
    grid: Fraction | None = None
    given: Array | None = None  # with a grid: `numbers` as floats, from before the rounding

    @staticmethod
    def single(amount: Fraction | int) -> "TermTable":
        return TermTable(Scope.MARKET, Numbers.from_fractions([amount]))

    @staticmethod
    def of(scope: Scope, column: Column) -> "TermTable":
        """From a number for every agent, or for every cell."""
        present = None if column.present is None else np.flatnonzero(column.present)
        table = TermTable(scope, column.numbers, present, column.grid, column.given)
        return table.taking(present) if scope == Scope.PAIR and present is not None else table

    @staticmethod
    def of_pairs(cells: Array, cell_count: int, column: Column, locate: Locate, noun: Noun) -> "TermTable":
        """From some of the cells, in any order. A blank beside a number for the same pair is a clash."""
        if column.present is not None:
            blank = np.flatnonzero(~column.present)
            clashes = blank[np.isin(cells[blank], cells[column.present])]
            if len(clashes):
                at = int(clashes[0])
                other = int(np.argmax((cells == cells[at]) & column.present))
                raise InvalidGame(f"{locate(at)}: this pair has no {noun} here, but has one at {locate(other)}")
        cells, kept = storing.distinct_cells(cells, cell_count, column.numbers, locate, noun)
        kept = np.arange(len(cells)) if kept is None else kept
        if column.present is not None:
            cells, kept = cells[column.present[kept]], kept[column.present[kept]]
        present = None if len(cells) == cell_count else cells
        return TermTable(Scope.PAIR, column.numbers, present, column.grid, column.given).taking(kept)

    @property
    def as_given(self) -> Array:
        return numbers_as_floats(self.numbers) if self.given is None else self.given

    def taking(self, positions: Array) -> "TermTable":
        given = None if self.given is None else self.given.take(positions)
        return self._replace(numbers=self.numbers.take(positions), given=given)

    def rounded(self, grid: Fraction) -> "TermTable":
        return self._replace(numbers=self.numbers.rounded(grid), grid=grid)
