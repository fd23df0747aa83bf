"""Profits in the form that the algorithms pass around."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from equicore.model.cells import find_pairs
from equicore.runtime.kernels import Array, Index
from equicore.runtime.kernels.arithmetic import compact, times


class Split(NamedTuple):
    """Gains for one unit, as whole numbers of 1/scale of the game's unit.

    Each side is indexed *by gain*: first its agents' *margins*, which are their least gains, and then its gain in each
    deal that has a price of its own. Every other deal pays the two margins.
    """

    left: Array
    right: Array
    scale: int
    own: tuple[Index, Index] | None = None  # the agents of those deals, in the order of a matching

    def of(self, side: int) -> Array:
        return self.right if side else self.left

    @property
    def margins(self) -> "Split":
        if self.own is None:
            return self
        count = len(self.own[0])
        return Split(self.left[: len(self.left) - count], self.right[: len(self.right) - count], self.scale)

    def own_gains(self, side: int) -> Array:
        gains = self.of(side)
        return gains[len(gains) - (0 if self.own is None else len(self.own[0])) :]

    @property
    def has_loss(self) -> bool:
        return _has_negative(self.left) or _has_negative(self.right)

    def at_scale(self, scale: int) -> "Split":
        """The same profits on a finer scale, a multiple of this one."""
        return self.each(lambda gains: times(gains, scale // self.scale))._replace(scale=scale)

    def each(self, change: Callable[[Array], Array]) -> "Split":
        return Split(change(self.left), change(self.right), self.scale, self.own)

    def rounded(self, step: int) -> "Split":
        """As counts of `step`: left gains rounded down, and right ones up. That keeps a stable split stable."""
        left, right, _, _ = self if step < 2**62 else self.each(lambda gains: gains.astype(object))
        return Split(compact(left // step), compact(-(-right // step)), 1, self.own)

    def gains_at(self, left: Array, right: Array) -> tuple[Array, Array]:
        """Each side's gain for one unit of these pairs' deals."""
        if self.own is not None:
            places, is_own = find_pairs(self.own, (left, right))
            places -= len(self.own[0])  # from the end
            left, right = np.where(is_own, places, left), np.where(is_own, places, right)
        return self.left[left], self.right[right]

    def with_own(self, pairs: tuple[Index, Index] | None, gains: tuple[Array, Array] | None = None) -> "Split":
        """With gains for just these deals; by default, those that it gives them."""
        left, right, scale, _ = self.margins
        if pairs is None or not len(pairs[0]):
            return Split(left, right, scale)
        on_left, on_right = gains or self.gains_at(*pairs)
        return Split(np.concatenate((left, on_left)), np.concatenate((right, on_right)), scale, pairs)


def _has_negative(gains: Array) -> bool:
    return len(gains) > 0 and bool(gains.item(gains.argmin()) < 0)  # quicker to call than `min`


def least_gains(gains: Array, agents: Array, has_spare: Array) -> Array:
    """By agent, its margin: the least of its `gains`, and of a 0 if it has a unit to spare or no gain at all."""
    least = np.zeros(len(has_spare), gains.dtype)
    least[agents] = gains
    least[has_spare] = 0
    np.minimum.at(least, agents, gains)
    return least
