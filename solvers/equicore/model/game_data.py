"""The plain data behind a `Game`, which is what the stages are handed."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.model.terms import Terms
from equicore.model.trades import Quantities
from equicore.runtime.kernels import Counts
from equicore.runtime.kernels.arithmetic import dot, filled, total
from equicore.runtime.lazy import lazy

_ONE = Fraction(1)


@dataclass(eq=False)
class GameData:
    """Agents are known by their side, 0 for left and 1 for right, and their position on it."""

    left: Agents
    right: Agents
    teams: Teams
    unit: Fraction  # a weight is its stored numerator times this
    grid: Fraction | None  # what the weights were rounded to multiples of, if that changed any
    quantities: Quantities | None = None  # None if all are 1; an agent with 0 has no teams
    terms: Terms | None = None  # None for a game of bare weights

    @property
    def sides(self) -> tuple[Agents, Agents]:
        return self.left, self.right

    @property
    def is_bare(self) -> bool:
        """Whether it is just weights, with one unit for each agent."""
        return self.quantities is None and self.terms is None

    @property
    def lot(self) -> Fraction:
        return _ONE if self.quantities is None else self.quantities.lot

    @lazy
    def multiples(self) -> Quantities | None:
        """The quantities, unless the game is matched one to one."""
        return None if self.quantities is None or self.quantities.are_single else self.quantities

    def lots(self, side: int) -> Counts:
        return filled(len(self.sides[side]), 1, np.int64) if self.quantities is None else self.quantities.of(side)

    def quantities_of(self, side: int) -> Numbers:
        return Numbers(self.lots(side), self.lot)

    def paid_out(self, split: Split) -> Fraction:
        """The sum of the profits over all units."""
        if self.quantities is None:
            return self.amount(total(split.left) + total(split.right), split.scale)
        left, right, lot = self.quantities
        return self.amount(dot(split.left, left) + dot(split.right, right), split.scale) * lot

    def amount(self, count: int, scale: int) -> Fraction:
        """`count` times 1/scale of the unit. One fraction is made, where its operators would make three."""
        return Fraction(count * self.unit.numerator, scale * self.unit.denominator)

    def weight_at(self, left: int, right: int) -> Fraction:
        return int(self.teams.weights_at(np.array([left]), np.array([right]))[0]) * self.unit
