"""A matching: as pairs, and as trades with their quantities, prices and gains."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple, NoReturn

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.cells import find_pairs
from equicore.model.columns import SplitColumns, TradeColumns
from equicore.presentation.tables import Table, as_html, brief_record
from equicore.results.columns import Backed, columns_of
from equicore.results.imputation import Imputation, gains_in, own_prices
from equicore.results.views import Listing, data_frame
from equicore.runtime.kernels import Array


class _Terms(NamedTuple):
    left: Hashable
    right: Hashable
    quantity: Fraction
    price: Fraction | None
    """What the buyer pays for each unit: the seller's cost plus its gain. None for a game of bare weights."""


class Trade(_Terms):
    """It unpacks to, and equals, (left, right, quantity, price)."""

    left_gain: Fraction | None = None
    """What the left agent gains on all the deal's units. None in a trade that was made by hand."""
    right_gain: Fraction | None = None

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Trade cannot be changed")

    def __repr__(self) -> str:
        return brief_record(self)


class Pairs(Backed[TradeColumns], Listing[tuple[Hashable, Hashable]]):
    """A matching, as (left id, right id) in the agents' order."""

    def _item(self, position: int) -> tuple[Hashable, Hashable]:
        (left, right), trades = self._columns.sides, self._columns.trades
        return left.ids[trades.left[position]], right.ids[trades.right[position]]

    def __iter__(self) -> Iterator[tuple[Hashable, Hashable]]:
        return zip(_ids(self._columns, 0), _ids(self._columns, 1), strict=True)

    def __len__(self) -> int:
        return len(self._columns.trades.left)

    def _repr_html_(self) -> str:
        return as_html(Table(SIDES, 2, len(self), self._item))

    def to_numpy(self) -> Array:
        """For each left agent, the position of its partner among the right agents, or −1."""
        partners = self._columns.trades.partners(len(self._columns.sides[0]))
        if partners is None:
            raise ValueError("a left agent has several partners; use the solution's trades")
        return partners


class TradeList(Backed[SplitColumns], Listing[Trade]):
    """The matching's trades, at one imputation's prices."""

    def _item(self, position: int) -> Trade:
        amounts = {kind: numbers.at(position) for kind, numbers in self._columns.amounts.items()}
        trade = Trade(*self._columns.pair(position), amounts["quantity"], amounts.get("price"))
        vars(trade).update(left_gain=amounts["left_gain"], right_gain=amounts["right_gain"])
        return trade

    def __len__(self) -> int:
        return len(self._columns)

    def _repr_html_(self) -> str:
        headings = Trade._fields[: 3 if self._columns.prices is None else 4]
        return as_html(Table(headings, 2, len(self), lambda at: self._item(at)[: len(headings)]))

    def to_frame(self) -> Any:
        """A DataFrame of `left`, `right`, `quantity`, any `price`, `surplus`, `left_gain` and `right_gain`.

        The numbers are doubles, and the last three are for all of a deal's units.
        """
        amounts, matching = dict(self._columns.amounts), self._columns.matching
        left, right = amounts.pop("left_gain"), amounts.pop("right_gain")
        amounts |= {"surplus": left.plus(right), "left_gain": left, "right_gain": right}
        ids = {"left": list(_ids(matching, 0)), "right": list(_ids(matching, 1))}
        return data_frame(ids | {kind: numbers.doubles() for kind, numbers in amounts.items()})


def split_columns(matching: Pairs, imputation: Imputation) -> SplitColumns:
    columns, left, right = columns_of(matching), imputation.left, imputation.right
    profits = columns_of(left), columns_of(right)
    gains = gains_in(imputation, *columns.trades[:2])
    totals = columns_of(left.totals).numbers, columns_of(right.totals).numbers
    is_full = is_fixed = np.zeros(len(columns.trades.left), bool)
    if (own := own_prices(imputation)) is not None:
        places, is_own = find_pairs((own.left, own.right), columns.trades[:2])
        is_full, is_fixed = is_own & ~own.is_fixed[places], is_own & own.is_fixed[places]
    return SplitColumns(columns, profits, gains, totals, imputation.least, imputation.greatest, is_full, is_fixed)


def splits_of(*solutions: Any) -> dict[str, SplitColumns]:
    """Each of their imputations, by its label."""
    return {
        label: split_columns(solution.matching, each)
        for solution in solutions
        for label, each in solution.imputations.items()
    }


def partners_by_agent(matching: Pairs, side: int) -> dict[Hashable, list[Hashable]]:
    partners: dict[Hashable, list[Hashable]] = {}
    for pair in matching:
        partners.setdefault(pair[side], []).append(pair[1 - side])
    return partners


def _ids(columns: TradeColumns, side: int) -> Iterator[Hashable]:
    return map(columns.sides[side].ids.__getitem__, columns.trades.agents(side).tolist())
