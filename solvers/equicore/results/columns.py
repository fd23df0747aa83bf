"""Results as columns: the arrays behind them, for the stages, the codec and the command."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from equicore.model.agents import Agents
from equicore.model.game_data import GameData
from equicore.runtime.kernels import Array, Index
from equicore.runtime.lazy import lazy

Columns = TypeVar("Columns")


class Backed(Generic[Columns]):
    """A result that makes Python objects from its columns only on access."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns


def columns_of(result: Backed[Columns]) -> Columns:
    return result._columns  # noqa: SLF001  (the one way in, so that no public attribute is needed)


class ProfitColumns(NamedTuple):
    agents: Agents
    numerators: Array
    unit: Fraction


class RoleColumns(NamedTuple):
    agents: Agents
    codes: Array


class PairColumns(NamedTuple):
    sides: tuple[Agents, Agents]
    partners: Index  # by left agent, or NONE


class ComponentColumns(NamedTuple):
    sides: tuple[Agents, Agents]
    numbers: tuple[Index, Index]  # each agent's component
    fundamental_count: int


@dataclass(frozen=True, eq=False)
class TeamColumns:
    """The essential and viable teams, in no order."""

    game: GameData
    left: Index
    right: Index
    codes: Array

    @lazy
    def order(self) -> Array:
        """The teams by left agent, then by right."""
        return np.argsort(self._cells(self.left, self.right))

    @lazy
    def _sorted_cells(self) -> Array:
        return self._cells(self.left[self.order], self.right[self.order])

    def _cells(self, left: Index, right: Index) -> Array:
        cells: Array = left.astype(np.int64) * len(self.game.right) + right
        return cells

    def find(self, left: int, right: int) -> int | None:
        """Where a team stands in the columns, if it does."""
        cell, cells = left * len(self.game.right) + right, self._sorted_cells
        at = int(np.searchsorted(cells, cell))
        return int(self.order[at]) if at < len(cells) and cells[at] == cell else None
