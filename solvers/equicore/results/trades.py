"""A matching: as pairs, and as trades with their quantities and prices."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.columns import TradeColumns
from equicore.presentation.tables import Table, as_html, brief_record
from equicore.results.columns import Backed, columns_of
from equicore.results.imputation import Imputation
from equicore.results.views import Listing, data_frame
from equicore.runtime.kernels import Array


class Trade(NamedTuple):
    left: Hashable
    right: Hashable
    quantity: Fraction
    price: Fraction | None
    """What the buyer pays for each unit: the seller's cost plus its profit. None for a game of bare weights."""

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


class TradeList(Listing[Trade]):
    """The matching's trades, at one imputation's prices."""

    def __init__(self, matching: Pairs, imputation: Imputation) -> None:
        self._matching, self._prices = matching, prices_of(matching, imputation)

    def _item(self, position: int) -> Trade:
        price = None if self._prices is None else self._prices.at(position)
        return Trade(*self._matching[position], columns_of(self._matching).quantities.at(position), price)

    def __len__(self) -> int:
        return len(self._matching)

    def _repr_html_(self) -> str:
        headings = Trade._fields[: 3 if self._prices is None else 4]
        return as_html(Table(headings, 2, len(self), lambda at: self._item(at)[: len(headings)]))

    def to_frame(self) -> Any:
        """A DataFrame of `left`, `right`, `quantity` and any `price`, the numbers as doubles."""
        columns = columns_of(self._matching)
        prices = {} if self._prices is None else {"price": self._prices.doubles()}
        ids = {"left": list(_ids(columns, 0)), "right": list(_ids(columns, 1))}
        return data_frame({**ids, "quantity": columns.quantities.doubles(), **prices})


def prices_of(matching: Pairs, imputation: Imputation) -> Numbers | None:
    columns = columns_of(matching)
    if columns.costs is None:
        return None
    profits = columns_of(imputation.left if columns.buyers else imputation.right).numbers
    return columns.costs.plus(profits.take(columns.trades.agents(1 - columns.buyers)))


def partners_by_agent(matching: Pairs, side: int) -> dict[Hashable, list[Hashable]]:
    partners: dict[Hashable, list[Hashable]] = {}
    for pair in matching:
        partners.setdefault(pair[side], []).append(pair[1 - side])
    return partners


def _ids(columns: TradeColumns, side: int) -> Iterator[Hashable]:
    return map(columns.sides[side].ids.__getitem__, columns.trades.agents(side).tolist())
