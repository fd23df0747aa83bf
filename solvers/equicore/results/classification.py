"""The roles of a game's agents and teams, and its components."""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs.game import Game
from equicore.model.agents import Agents
from equicore.results.views import ByAgent, Listing, Pairs, agents_frame
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array, Index
from equicore.runtime.lazy import lazy


class Role(StrEnum):
    """How many of the best matchings use an agent or a team."""

    ESSENTIAL = "essential"
    """All of them."""
    VIABLE = "viable"
    """Some, but not all."""
    SUBPAR = "subpar"
    """None."""


# How roles are stored, here and on the wire.
ESSENTIAL, VIABLE, SUBPAR = 1, 2, 3
ROLES = dict(zip((ESSENTIAL, VIABLE, SUBPAR), Role, strict=True))


class AgentRoles(ByAgent[Role]):
    def _value(self, stored: int) -> Role:
        return ROLES[stored]

    def to_numpy(self) -> Array:
        """The roles as strings."""
        return np.array(["", *Role])[self._array]


class Component(NamedTuple):
    """Agents that essential and viable teams connect."""

    left: tuple[Hashable, ...]
    right: tuple[Hashable, ...]
    fundamental: bool
    """Whether its profits can move. If not, it is a unique-imputation component, and frozen."""


class Components(Listing[Component]):
    """Every agent is in one. The fundamental ones come first; events name one by its position here."""

    def __init__(self, agents: tuple[Agents, Agents], numbers: tuple[Index, Index], fundamental_count: int) -> None:
        self._agents, self._numbers = agents, numbers
        self._fundamental_count = fundamental_count
        self._count = 1 + max(int(side.max(initial=-1)) for side in numbers)

    @property
    def fundamental_count(self) -> int:
        return self._fundamental_count

    @lazy
    def _members(self) -> list[tuple[Array, Array]]:
        orders = [np.argsort(side, kind="stable") for side in self._numbers]
        everyone = np.arange(self._count + 1)
        return [
            (order, np.searchsorted(side[order], everyone)) for side, order in zip(self._numbers, orders, strict=True)
        ]

    def _item(self, position: int) -> Component:
        left, right = (
            tuple(agents.ids[member] for member in order[start[position] : start[position + 1]].tolist())
            for agents, (order, start) in zip(self._agents, self._members, strict=True)
        )
        return Component(left, right, position < self._fundamental_count)

    def __len__(self) -> int:
        return self._count


class UsableTeams(Listing[tuple[Hashable, Hashable, Role]]):
    """The essential and viable teams, as (left id, right id, role)."""

    def __init__(self, game: Game, left: Index, right: Index, roles: Array) -> None:
        self._game, self._left, self._right, self._roles = game, left, right, roles

    @lazy
    def _sorted(self) -> tuple[Array, Array]:
        cells = self._left.astype(np.int64) * len(self._game.right) + self._right
        order = np.argsort(cells)
        return cells[order], order

    def _item(self, position: int) -> tuple[Hashable, Hashable, Role]:
        at = self._sorted[1][position]
        return self._game.left[self._left[at]], self._game.right[self._right[at]], ROLES[int(self._roles[at])]

    def __len__(self) -> int:
        return len(self._roles)

    def _role(self, left: Hashable, right: Hashable) -> Role:
        game = self._game
        if not game.weight(left, right):
            raise KeyError(f"({quote(left)}, {quote(right)}) is no team")
        cell = game._left.position(left) * len(game.right) + game._right.position(right)
        cells, order = self._sorted
        at = int(np.searchsorted(cells, cell))
        return ROLES[int(self._roles[order[at]])] if at < len(cells) and cells[at] == cell else Role.SUBPAR


@dataclass(frozen=True)
class Classification:
    worth: Fraction
    matching: Pairs
    left: AgentRoles
    right: AgentRoles
    teams: UsableTeams
    """The essential and viable teams. Every other team is subpar."""
    components: Components
    weight_grid: Fraction | None = None

    def team(self, left: Hashable, right: Hashable) -> Role:
        """A team's role. Raises KeyError if the pair is no team."""
        return self.teams._role(left, right)

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent`, `role` and `component`."""
        roles = np.concatenate((self.left.to_numpy(), self.right.to_numpy()))
        columns = {"role": roles, "component": np.concatenate(self.components._numbers)}
        return agents_frame(self.left._agents, self.right._agents, columns)
