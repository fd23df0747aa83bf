"""The arrays behind results, which the stages, the codec and the tables share."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers
from equicore.model.cells import cells_of, find_cells, find_pairs
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.model.trades import Trades
from equicore.runtime.kernels import Array, Index
from equicore.runtime.lazy import lazy

AT_LIMIT, FIXED = "at limit", "fixed"  # why a deal has a price of its own, as it is shown and saved


class AmountColumns(NamedTuple):
    """An amount for each agent of a side."""

    agents: Agents
    numbers: Numbers
    quantities: Numbers | None = None  # if the amounts are for each unit, and not all agents have one
    totals: Numbers | None = None  # if they are not the amounts times the quantities
    unlimited: Array | None = None  # whose quantity is; those count as 0 here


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


class OwnColumns(NamedTuple):
    """The deals that have a price of their own, in the order of a matching: full pairs, and fixed deals."""

    left: Index
    right: Index
    gains: tuple[Numbers, Numbers]  # for one unit
    is_fixed: Array
    quantities: Numbers


def trade_columns(game: GameData, trades: Trades) -> TradeColumns:
    if game.terms is None:
        return TradeColumns(game.sides, trades, game.lot)
    costs = game.terms.costs_at(trades.left, trades.right)
    return TradeColumns(game.sides, trades, game.lot, costs, game.terms.buyers)


def with_fixed_deals(game: GameData, trades: Trades) -> Trades:
    """The open market's trades, and the rest."""
    if game.constraints is None or not game.constraints.fixed.lots.any():
        return trades
    left, right, lots = map(np.concatenate, zip(trades, game.constraints.fixed, strict=True))
    order = np.lexsort((right, left))
    order = order[lots[order] > 0]
    return Trades(left[order], right[order], lots[order])


def without_fixed_deals(game: GameData, trades: Trades) -> Trades:
    if game.constraints is None or not len(game.constraints.fixed.lots):
        return trades
    is_open = ~find_pairs(game.constraints.fixed[:2], trades[:2])[1]
    return Trades(*(column[is_open] for column in trades))


def profit_columns(game: GameData, side: int, profits: Numbers, totals: Numbers | None = None) -> AmountColumns:
    if game.quantities is None:
        return AmountColumns(game.sides[side], profits)
    stated = stated_quantities(game, side)
    return AmountColumns(game.sides[side], profits, stated.numbers, totals, stated.unlimited)


def stated_quantities(game: GameData, side: int) -> AmountColumns:
    lots = game.stated_lots(side)
    if game.constraints is None or not (unlimited := lots == UNLIMITED).any():
        return AmountColumns(game.sides[side], Numbers(lots, game.lot))
    return AmountColumns(game.sides[side], Numbers(np.where(unlimited, 0, lots), game.lot), unlimited=unlimited)


class FullPairs(NamedTuple):
    """In the order of a matching; with what a replay needs to know of each side's agents."""

    left: Index
    right: Index
    component: Index  # NONE if its price cannot move
    at_margin: tuple[Numbers, Numbers]  # by agent: its units in deals that pay its margin
    has_spare: tuple[Array, Array]


class ComponentColumns(NamedTuple):
    sides: tuple[Agents, Agents]
    numbers: tuple[Index, Index]  # each agent's component
    fundamental_count: int
    full: FullPairs | None = None  # None without limits or minimums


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
        return np.argsort(cells_of(self.left, self.right))

    @lazy
    def _sorted_cells(self) -> Array:
        return cells_of(self.left[self.order], self.right[self.order])

    def find(self, left: Array, right: Array) -> int | None:
        """Where one team stands in the columns, if it does."""
        if not len(self.codes):
            return None
        (place,), (is_found,) = find_cells(self._sorted_cells, cells_of(left, right))
        return int(self.order[place]) if is_found else None


@dataclass(frozen=True, eq=False)
class SplitColumns:
    """One split of one matching. Each pair is left, then right."""

    matching: TradeColumns
    profits: tuple[AmountColumns, AmountColumns]
    gains: tuple[Numbers, Numbers]  # by trade, for one unit
    totals: tuple[Numbers, Numbers]  # by agent
    least: Fraction | None
    greatest: Fraction | None
    # By trade: why it has a price of its own, if it has one.
    is_full: Array
    is_fixed: Array

    def __len__(self) -> int:
        return len(self.matching.trades.left)

    def take(self, chosen: Sequence[int]) -> "SplitColumns":
        """Just these deals, in this order."""
        at, matching = np.array(chosen, np.int64), self.matching
        trades, costs = Trades(*(column[at] for column in matching.trades)), matching.costs and matching.costs.take(at)
        matching = matching._replace(trades=trades, costs=costs)
        gains = self.gains[0].take(at), self.gains[1].take(at)
        return replace(self, matching=matching, gains=gains, is_full=self.is_full[at], is_fixed=self.is_fixed[at])

    def pair(self, at: int) -> tuple[Hashable, Hashable]:
        (left, right), trades = self.matching.sides, self.matching.trades
        return left.ids[trades.left[at]], right.ids[trades.right[at]]

    @property
    def has_quantities(self) -> bool:
        return self.profits[0].quantities is not None

    @property
    def has_own_prices(self) -> bool:
        return bool(self.is_full.any() or self.is_fixed.any())

    @property
    def has_loss(self) -> bool:
        """Whether a minimum makes someone lose. A fixed deal's loss does not count."""
        return any((each.numbers.numerators < 0).any() for each in self.profits)

    def own_price(self, at: int) -> str:
        """Why a deal has one; empty if it has none."""
        return FIXED if self.is_fixed[at] else AT_LIMIT if self.is_full[at] else ""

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
        """An unlimited one counts as 0."""
        columns = self.profits[side]
        return columns.quantities or Numbers(np.ones(len(columns.agents), np.int64), Fraction(1))

    def is_unlimited(self, side: int) -> Array:
        columns = self.profits[side]
        return np.zeros(len(columns.agents), bool) if columns.unlimited is None else columns.unlimited

    def sold(self, side: int) -> Numbers:
        return self.matching.quantities.added_up(self.matching.trades.agents(side), len(self.matching.sides[side]))

    def unsold(self, side: int) -> Numbers:
        """0 for an unlimited agent."""
        numerators, unit = self.quantities(side).minus(self.sold(side))
        return Numbers(np.where(self.is_unlimited(side), 0, numerators), unit)
