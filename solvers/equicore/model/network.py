"""A market as a flow: the one form in which the matcher sees quantities, minimums and limits."""

from typing import NamedTuple

from equicore.model.constraints import PairLimits
from equicore.model.teams import Teams
from equicore.runtime.kernels import Counts, Index


class Forest(NamedTuple):
    """One side. All that a node trades, it passes along the arc to its parent.

    The *leaves* come first, and are what teams join; one whose `most` is 0 has none. Every node is before its parent.
    """

    parent: Index  # NONE for a root, which hangs from ground
    least: Counts  # on that arc, in lots
    most: Counts


class Network(NamedTuple):
    teams: Teams
    limits: PairLimits | None
    left: Forest
    right: Forest

    def forest(self, side: int) -> Forest:
        return self.right if side else self.left

    @property
    def is_flat(self) -> bool:
        """Whether it has no inner nodes."""
        return (len(self.left.parent), len(self.right.parent)) == self.teams.shape
