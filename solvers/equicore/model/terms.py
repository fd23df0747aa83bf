"""The values and costs behind a game's weights."""

from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.bulk import Numbers
from equicore.model.cells import cells_of, find_cells
from equicore.runtime.kernels import Array


class Scope(Enum):
    """What there is one amount for."""

    MARKET = auto()
    AGENT = auto()
    PAIR = auto()


class Amounts(NamedTuple):
    scope: Scope
    numbers: Numbers


@dataclass(frozen=True, eq=False)
class Terms:
    """A pair's weight is the buyer's value less the seller's cost, where that is positive.

    Amounts by pair follow `cells`.
    """

    buyers: int  # the side that pays
    values: Amounts
    costs: Amounts
    cells: Array | None  # of the pairs that are not barred, ascending; None if none is barred
    width: int
    is_assumed: bool = False  # the one value was not given

    @property
    def assumed_value(self) -> Fraction | None:
        return self.values.numbers.at(0) if self.is_assumed else None

    @property
    def pairs(self) -> tuple[Array, Array] | None:
        """The two agents of each of the `cells`."""
        return None if self.cells is None else np.divmod(self.cells, max(self.width, 1))

    def allows(self, left: Array, right: Array) -> Array:
        if self.cells is None or not len(self.cells):
            return np.full(len(left), self.cells is None)
        return find_cells(self.cells, cells_of(left, right, self.width))[1]

    def values_at(self, left: Array, right: Array) -> Numbers:
        """For pairs that are allowed."""
        return self._at(self.values, self.buyers, left, right)

    def costs_at(self, left: Array, right: Array) -> Numbers:
        return self._at(self.costs, 1 - self.buyers, left, right)

    def _at(self, amounts: Amounts, side: int, left: Array, right: Array) -> Numbers:
        if amounts.scope == Scope.MARKET:
            return amounts.numbers.take(np.zeros(len(left), np.intp))
        if amounts.scope == Scope.AGENT:
            return amounts.numbers.take(right if side else left)
        cells = cells_of(left, right, self.width)
        return amounts.numbers.take(cells if self.cells is None else np.searchsorted(self.cells, cells))
