"""Profits in the form that the algorithms pass around."""

from typing import NamedTuple

from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import times


class Split(NamedTuple):
    """Every agent's profit for each unit that it has, as a whole number of 1/scale of the game's unit."""

    left: Array
    right: Array
    scale: int

    def at_scale(self, scale: int) -> "Split":
        """The same profits on a finer scale, a multiple of this one."""
        factor = scale // self.scale
        return Split(times(self.left, factor), times(self.right, factor), scale)
