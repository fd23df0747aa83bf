"""The arrays behind results, which the stages, the codec and the tables share."""

from collections.abc import Hashable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.agents import SIDES, Agents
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
    knows_buyers: bool = True  # if not, `costs` and `buyers` serve only to give the prices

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


@dataclass(frozen=True, eq=False)
class SplitColumns:
    """One split of one matching. Each pair is left, then right."""

    matching: TradeColumns
    profits: tuple[AmountColumns, AmountColumns]
    gains: tuple[Numbers, Numbers]  # by trade, for one unit
    totals: tuple[Numbers, Numbers]  # by agent
    least: Fraction | None
    greatest: Fraction | None

    def __len__(self) -> int:
        return len(self.matching.trades.left)

    def pair(self, at: int) -> tuple[Hashable, Hashable]:
        (left, right), trades = self.matching.sides, self.matching.trades
        return left.ids[trades.left[at]], right.ids[trades.right[at]]

    @property
    def has_quantities(self) -> bool:
        return self.profits[0].quantities is not None

    @lazy
    def prices(self) -> Numbers | None:
        costs = self.matching.costs
        return None if costs is None else costs.plus(self.gains[1 - self.matching.buyers])

    @property
    def paid(self) -> Fraction | None:
        return None if self.prices is None else self.prices.times(self.matching.quantities).total()

    @lazy
    def amounts(self) -> dict[str, Numbers]:
        """By trade, as they are saved. A price is for one unit, and a gain for all."""
        quantities = self.matching.quantities
        gains = {f"{SIDES[side]}_gain": self.gains[side].times(quantities) for side in (0, 1)}
        return {"quantity": quantities} | ({} if self.prices is None else {"price": self.prices}) | gains

    def quantities(self, side: int) -> Numbers:
        agents, _, quantities = self.profits[side]
        return quantities or Numbers(np.ones(len(agents), np.int64), Fraction(1))

    def sold(self, side: int) -> Numbers:
        return self.matching.quantities.added_up(self.matching.trades.agents(side), len(self.matching.sides[side]))

    def unsold(self, side: int) -> Numbers:
        return self.quantities(side).minus(self.sold(side))
