"""The arrays behind results, which the stages, the codec and the tables share."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.game_data import GameData
from equicore.model.trades import Trades
from equicore.runtime.kernels import Array, Index
from equicore.runtime.lazy import lazy


class AmountColumns(NamedTuple):
    """An amount for each agent of a side."""

    agents: Agents
    numbers: Numbers
    quantities: Numbers | None = None  # if the amounts are for each unit, and not all agents have one


class RoleColumns(NamedTuple):
    agents: Agents
    codes: Array


class TradeColumns(NamedTuple):
    sides: tuple[Agents, Agents]
    trades: Trades
    lot: Fraction = Fraction(1)
    costs: Numbers | None = None  # by trade; None for a game of bare weights
    buyers: int = 0

    @property
    def quantities(self) -> Numbers:
        return Numbers(self.trades.lots, self.lot)


def trade_columns(game: GameData, trades: Trades) -> TradeColumns:
    if game.terms is None:
        return TradeColumns(game.sides, trades, game.lot)
    costs = game.terms.costs_at(trades.left, trades.right)
    return TradeColumns(game.sides, trades, game.lot, costs, game.terms.buyers)


def quantities_of(game: GameData, side: int) -> Numbers | None:
    return None if game.quantities is None else Numbers(game.quantities.of(side), game.lot)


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
