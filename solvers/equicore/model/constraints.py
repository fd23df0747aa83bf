"""Limits on pairs, minimums, fixed deals and unlimited quantities. All count the game's lots.

A fixed deal is made outside the market, so the algorithms see only what is left: the *open* market.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.cells import cells_of, find_cells
from equicore.model.trades import Quantities, Trades
from equicore.runtime.kernels import Array, Counts
from equicore.runtime.kernels.arithmetic import filled
from equicore.runtime.lazy import lazy

UNLIMITED = 1 << 61  # as a number of lots; more than any side may have


class PairLimits(NamedTuple):
    """One limit for all, or one for each of some cells."""

    lots: Counts
    cells: Array | None  # ascending; None for one limit, or for one for every cell
    width: int

    @property
    def is_uniform(self) -> bool:
        return self.cells is None and len(self.lots) == 1

    def at(self, left: Array, right: Array) -> Counts:
        if self.is_uniform or not len(self.lots):
            return filled(len(left), self.lots[0] if len(self.lots) else UNLIMITED, np.int64)
        cells = cells_of(left, right, self.width)
        if self.cells is None:
            return self.lots.take(cells)
        places, has_limit = find_cells(self.cells, cells)
        return np.where(has_limit, self.lots[places], UNLIMITED)


@dataclass(frozen=True, eq=False)
class Constraints:
    """As the market's owner stated them. Each pair of arrays is left, then right."""

    quantities: tuple[Counts, Counts]
    lot: Fraction
    minimums: tuple[Counts, Counts]
    limits: PairLimits | None
    fixed: Trades

    def limits_at(self, left: Array, right: Array) -> Counts:
        return filled(len(left), UNLIMITED, np.int64) if self.limits is None else self.limits.at(left, right)

    @lazy
    def open_quantities(self) -> Quantities:
        left, right = (
            np.where(lots == UNLIMITED, UNLIMITED, lots - self.fixed.sold(side, len(lots)))
            for side, lots in enumerate(self.quantities)
        )
        return Quantities(left, right, self.lot)

    @lazy
    def open_minimums(self) -> tuple[Counts, Counts]:
        left, right = (
            np.maximum(lots - self.fixed.sold(side, len(lots)), 0) for side, lots in enumerate(self.minimums)
        )
        return left, right

    @lazy
    def has_minimums(self) -> bool:
        return any(side.any() for side in self.open_minimums)

    @property
    def closes_pairs(self) -> bool:
        """By a fixed deal, or a limit of 0."""
        return len(self.fixed.lots) > 0 or not (self.limits is None or self.limits.lots.all())

    @lazy
    def has_low_limit(self) -> bool:
        """Whether any is below the greatest quantity of each side. If not, none can bind."""
        if self.limits is None:
            return False
        least = int(self.limits.lots.min(where=self.limits.lots > 0, initial=UNLIMITED))
        return least < min(int(lots.max(initial=0)) for lots in self.open_quantities[:2])

    def binding_limits_at(self, left: Array, right: Array) -> Counts:
        """A limit that is at least the smaller of its two open quantities is ignored."""
        limits, (left_lots, right_lots, _) = self.limits_at(left, right), self.open_quantities
        return np.where(limits < np.minimum(left_lots[left], right_lots[right]), limits, UNLIMITED)
