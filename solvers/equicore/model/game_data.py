"""The plain data behind a `Game`, which is what the stages are handed."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from equicore.model.agents import Agents
from equicore.model.teams import Teams


@dataclass(frozen=True, eq=False)
class GameData:
    """Agents are known by their side, 0 for left and 1 for right, and their position on it."""

    left: Agents
    right: Agents
    teams: Teams
    unit: Fraction  # a weight is its stored numerator times this
    grid: Fraction | None  # what the weights were rounded to multiples of, if that changed any

    @property
    def sides(self) -> tuple[Agents, Agents]:
        return self.left, self.right

    def weight_at(self, left: int, right: int) -> Fraction:
        return int(self.teams.weights_at(np.array([left]), np.array([right]))[0]) * self.unit
