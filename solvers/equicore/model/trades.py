"""Agents' quantities, and who trades how much with whom."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.split import Split
from equicore.model.teams import NO_BEST_TEAMS, NO_INDEX, BestTeams
from equicore.runtime.kernels import NONE, Counts, Index
from equicore.runtime.kernels.arithmetic import filled

NO_LOTS = np.empty(0, np.int64)  # for a kernel: every agent has one
_NOBODY = np.array(NONE, np.int32)  # NumPy would convert a Python integer at each comparison


class Quantities(NamedTuple):
    """An agent with k *lots* stands for k identical agents. A lot is the largest amount that divides every quantity."""

    left: Counts
    right: Counts
    lot: Fraction

    def of(self, side: int) -> Counts:
        return self.right if side else self.left

    @property
    def are_single(self) -> bool:
        """Whether nobody has two lots, so that the game is matched one to one."""
        return bool(max(self.left.max(initial=0), self.right.max(initial=0)) <= 1)


class Trades(NamedTuple):
    """A matching, in the order of the left agents and then of the right ones."""

    left: Index
    right: Index
    lots: Counts

    @staticmethod
    def from_partners(partners: Index) -> "Trades":
        left = (partners != _NOBODY).nonzero()[0]
        return Trades(left.astype(np.int32), partners[left], filled(len(left), 1, np.int64))

    def agents(self, side: int) -> Index:
        return self.right if side else self.left

    def sold(self, side: int, count: int) -> Counts:
        """The lots that each of a side's `count` agents trades."""
        lots = np.zeros(count, np.int64)
        np.add.at(lots, self.agents(side), self.lots)
        return lots

    def partners(self, count: int) -> Index | None:
        """Each of `count` left agents' partner, or NONE. None if some left agent has several."""
        if np.count_nonzero(self.left[1:] == self.left[:-1]):
            return None
        partners = filled(count, NONE)
        partners[self.left] = self.right
        return partners


class Matching(NamedTuple):
    """A best matching, and the *base* profits: whole ones, in the core, that prove it."""

    trades: Trades
    base: Split
    best: BestTeams = NO_BEST_TEAMS
    is_at_limit: Index = NO_INDEX  # by trade: 1 where `base` has its own gains; empty if it has none
