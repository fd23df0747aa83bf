"""Profits in the form that the algorithms pass around."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from equicore.runtime.kernels import Array, Index
from equicore.runtime.kernels.arithmetic import compact, times


class OwnGains(NamedTuple):
    """The pairs that stand at their limits with a price of their own, in the order of a matching."""

    left: Index
    right: Index
    left_gain: Array  # for one unit
    right_gain: Array


class Split(NamedTuple):
    """Every agent's profit for each unit that it has, as a whole number of 1/scale of the game's unit.

    Where some deals have their `own` gains, an agent's profit is its *margin*: its least gain.
    """

    left: Array
    right: Array
    scale: int
    own: OwnGains | None = None

    @property
    def has_loss(self) -> bool:
        return bool(min(self.left.min(initial=0), self.right.min(initial=0)) < 0)

    def at_scale(self, scale: int) -> "Split":
        """The same profits on a finer scale, a multiple of this one."""
        return self.each(lambda gains: times(gains, scale // self.scale))._replace(scale=scale)

    def each(self, change: Callable[[Array], Array]) -> "Split":
        own = self.own and OwnGains(
            self.own.left, self.own.right, change(self.own.left_gain), change(self.own.right_gain)
        )
        return Split(change(self.left), change(self.right), self.scale, own)

    def rounded(self, step: int) -> "Split":
        """As counts of `step`: left gains rounded down, and right ones up. That keeps a stable split stable."""
        wide = self if step < 2**62 else self.each(lambda gains: gains.astype(object))
        down, up = wide.each(lambda gains: compact(gains // step)), wide.each(lambda gains: compact(-(-gains // step)))
        own = down.own and up.own and down.own._replace(right_gain=up.own.right_gain)
        return Split(down.left, up.right, 1, own)

    def gains_at(self, left: Array, right: Array) -> tuple[Array, Array]:
        """Each side's gain for one unit of these pairs' deals."""
        gains, own = (self.left[left], self.right[right]), self.own
        if own is None or not len(own.left):
            return gains
        places, is_own = find_pairs((own.left, own.right), (left, right))
        return np.where(is_own, own.left_gain[places], gains[0]), np.where(is_own, own.right_gain[places], gains[1])


def find_pairs(listed: tuple[Array, Array], wanted: tuple[Array, Array]) -> tuple[Array, Array]:
    """Where each wanted pair stands among some that are in order and are not none, and whether it does."""
    cells, sought = ((left.astype(np.int64) << 32) | right for left, right in (listed, wanted))
    places = np.minimum(np.searchsorted(cells, sought), len(cells) - 1)
    return places, cells[places] == sought
