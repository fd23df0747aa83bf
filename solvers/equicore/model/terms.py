"""The values and costs behind a game's weights."""

from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.bulk import Numbers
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

    A pair's *cell* is its left position times `width`, plus its right position. Amounts by pair follow `cells`.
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

    def allows(self, left: Array, right: Array) -> Array:
        if self.cells is None or not len(self.cells):
            return np.full(len(left), self.cells is None)
        allowed: Array = self.cells.take(self._places(left, right), mode="clip") == self._cells(left, right)
        return allowed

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
        return amounts.numbers.take(self._places(left, right))

    def _places(self, left: Array, right: Array) -> Array:
        cells = self._cells(left, right)
        return cells if self.cells is None else np.searchsorted(self.cells, cells)

    def _cells(self, left: Array, right: Array) -> Array:
        cells: Array = left.astype(np.int64) * self.width + right
        return cells
