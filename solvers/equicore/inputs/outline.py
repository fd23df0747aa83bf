"""All of a market but its amounts, with its units counted in lots."""

from dataclasses import dataclass, field

from equicore.model.agents import Agents
from equicore.model.constraints import Constraints
from equicore.model.trades import Quantities
from equicore.model.units import StatedUnits, Units
from equicore.runtime.kernels import Array


@dataclass
class Outline:
    agents: tuple[Agents, Agents]
    quantities: Quantities | None = None  # as they were stated; None if all are 1
    constraints: Constraints | None = None
    units: StatedUnits = field(default_factory=dict)  # as in `GameData`
    given_limits: Units | None = None
    buyers: int = 0
    is_bare: bool = False  # the values are just weights, and the game gets no prices
    listed: Array | None = None  # in order, the only cells that may be allowed

    @property
    def has_minimum(self) -> tuple[Array, Array] | None:
        """By agent. A pair is a team, whatever its weight, if either of its agents has one."""
        if self.constraints is None or not self.constraints.has_minimums:
            return None
        return self.constraints.open_minimums[0] > 0, self.constraints.open_minimums[1] > 0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.agents[0]), len(self.agents[1])

    @property
    def cell_count(self) -> int:
        return len(self.agents[0]) * len(self.agents[1])

    @property
    def has_idle_agents(self) -> bool:
        return self.quantities is not None and not (self.quantities.left.all() and self.quantities.right.all())

    def idle_cells(self, pairs: tuple[Array, Array] | None) -> Array | None:
        """Which of these pairs, or which cells of the whole matrix, have an agent of quantity 0. None if nobody has."""
        if self.quantities is None or not self.has_idle_agents:
            return None
        left, right = self.quantities.left == 0, self.quantities.right == 0
        idle: Array = (left[:, None] | right).ravel() if pairs is None else left[pairs[0]] | right[pairs[1]]
        return idle
