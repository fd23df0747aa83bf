"""The roles of a game's agents and teams, and its components."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.columns import ComponentColumns, RoleColumns, TeamColumns
from equicore.presentation.figures import figure
from equicore.presentation.tables import Table, as_html, brief_record
from equicore.results.columns import Backed, columns_of
from equicore.results.trades import Pairs
from equicore.results.views import ByAgent, Listing, agents_frame, agents_table
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array
from equicore.runtime.lazy import lazy


class Role(StrEnum):
    """How many of the best matchings use an agent or a team. To be essential, an agent must always sell out."""

    ESSENTIAL = "essential"
    """All of them."""
    VIABLE = "viable"
    """Some, but not all."""
    SUBPAR = "subpar"
    """None."""


# How roles are stored, here and on the wire.
ESSENTIAL, VIABLE, SUBPAR = 1, 2, 3
ROLES = dict(zip((ESSENTIAL, VIABLE, SUBPAR), Role, strict=True))


class AgentRoles(ByAgent[RoleColumns, Role]):
    def _item(self, position: int) -> Role:
        return ROLES[int(self._columns.codes[position])]

    def to_numpy(self) -> Array:
        """The roles as strings."""
        return np.array(["", *Role])[self._columns.codes]


class Component(NamedTuple):
    """Agents that essential and viable teams connect."""

    left: tuple[Hashable, ...]
    right: tuple[Hashable, ...]
    fundamental: bool
    """Whether its profits can move. If not, it is a unique-imputation component, and frozen."""


class Components(Backed[ComponentColumns], Listing[Component]):
    """Every agent is in one. The fundamental ones come first; events name one by its position here."""

    @property
    def fundamental_count(self) -> int:
        return self._columns.fundamental_count

    @lazy
    def full_pairs(self) -> Mapping[tuple[Hashable, Hashable], int | None]:
        """The pairs that every best matching fills. Each has a component with no agents, or None if it is frozen."""
        (left, right), full = self._columns.sides, self._columns.full
        rows = () if full is None else zip(*(column.tolist() for column in full[:3]), strict=True)
        return {(left.ids[one], right.ids[other]): None if number < 0 else number for one, other, number in rows}

    @lazy
    def _count(self) -> int:
        return max(self.fundamental_count, *(1 + int(side.max(initial=-1)) for side in self._columns.numbers))

    @lazy
    def _members(self) -> list[tuple[Array, Array]]:
        """For each side: its agents in order of component, and where each component's begin."""
        members = []
        for numbers in self._columns.numbers:
            order = np.argsort(numbers, kind="stable")
            members.append((order, np.searchsorted(numbers[order], np.arange(self._count + 1))))
        return members

    def _item(self, position: int) -> Component:
        left, right = (
            tuple(agents.ids[member] for member in order[start[position] : start[position + 1]].tolist())
            for agents, (order, start) in zip(self._columns.sides, self._members, strict=True)
        )
        return Component(left, right, position < self.fundamental_count)

    def __len__(self) -> int:
        return self._count


class UsableTeams(Backed[TeamColumns], Listing[tuple[Hashable, Hashable, Role]]):
    """The essential and viable teams, as (left id, right id, role)."""

    def _item(self, position: int) -> tuple[Hashable, Hashable, Role]:
        teams = self._columns
        at, (left, right) = teams.order[position], teams.game.sides
        return left.ids[teams.left[at]], right.ids[teams.right[at]], ROLES[int(teams.codes[at])]

    def __len__(self) -> int:
        return len(self._columns.codes)


@dataclass(frozen=True, repr=False)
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
        teams = columns_of(self.teams)
        positions = np.array([teams.game.left.position(left)]), np.array([teams.game.right.position(right)])
        if not teams.game.weights_at(*positions)[1][0]:
            raise KeyError(f"({quote(left)}, {quote(right)}) is no team")
        at = teams.find(*positions)
        return Role.SUBPAR if at is None else ROLES[int(teams.codes[at])]

    __repr__ = brief_record

    def _repr_html_(self) -> str:
        teams = Table([*SIDES, "role"], 3, len(self.teams), self.teams.__getitem__)
        lead = f"A best matching gains {figure(self.worth)}. All use what is essential, and some what is viable."
        return as_html(lead, agents_table(self.left, self.right, "role", 3), teams)

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent`, `role` and `component`."""
        roles = np.concatenate((self.left.to_numpy(), self.right.to_numpy()))
        sides, numbers, _, _ = columns_of(self.components)
        return agents_frame(*sides, {"role": roles, "component": np.concatenate(numbers)})
