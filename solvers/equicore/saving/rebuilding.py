"""`read_solution`: a `Solution` from a saved answer, without its game."""

import warnings
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.agents import SIDES, Agents, Sides
from equicore.model.bulk import Numbers
from equicore.model.columns import AT_LIMIT, FIXED, AmountColumns, OwnColumns, TradeColumns
from equicore.model.trades import Trades
from equicore.results.documents import usual_quantities
from equicore.results.imputation import Details, Imputation, imputation_of
from equicore.results.solution import Solution
from equicore.results.trades import Pairs, split_columns
from equicore.results.views import Named
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import NONE, Array
from equicore.saving.ledger import first, first_unlike
from equicore.saving.names import positions_of
from equicore.saving.sources import read_statement
from equicore.saving.statements import StatedDeals, StatedSplit, Statement


def read_solution(source: Any) -> Solution:
    """Read what `Solution.to_json` gives, or the JSON, CSV or xlsx that the command saves: a path, a file or the text.

    Nothing is proved; `verify` does that. A table holds less than JSON does. Its ids are text, it may not say who
    pays or name those who have no deal, and a workbook keeps 15 digits. CSV does not say who has units to spare,
    so a margin read from it is the least gain in the agent's deals.
    """
    statement, reading = read_statement(source, None)
    for guess in reading.guesses:
        warnings.warn(f"{reading.name}: {guess}", stacklevel=2)
    try:
        return _Rebuilder(statement).solution()
    except InvalidGame as error:
        raise InvalidGame(f"{reading.name}: {error}") from None


class _Rebuilder:
    def __init__(self, statement: Statement) -> None:
        self._statement, self._slack = statement, statement.slack
        self._label, self._first = next(iter(statement.splits.items()))
        self._facts = self._first.facts
        if not self._first.deals and (
            self._first.profits is None or any(each.numbers.numerators.any() for each in self._first.profits)
        ):
            raise InvalidGame("it has profits but no deals, so it is no solution")
        self._deals = self._first.deals[0] if self._first.deals else StatedDeals.of([], {}, str)
        self._names: Sides = self._all_names(0), self._all_names(1)
        self._agents, self._order = self._located(self._deals)
        units = self._deals.amounts.get("quantity") or Numbers(np.ones(len(self._order), np.int64), Fraction(1))
        if "quantity" not in self._deals.amounts and any(len(np.unique(each)) < len(each) for each in self._agents):
            raise InvalidGame("it names several partners for an agent, but not their quantities; read the JSON")
        self._units = units.take(self._order)
        if (at := first(self._units.numerators <= 0)) is not None:
            raise InvalidGame(f"{self._deals.locate(int(self._order[at]))}: a deal's quantity must be positive")
        causes = np.array(self._deals.own_prices or [""] * len(self._order), object)[self._order]
        self._is_fixed, self._is_own = causes == FIXED, (causes == FIXED) | (causes == AT_LIMIT)
        self._unlimited = [self._unlimited_on(side) for side in (0, 1)]

    def solution(self) -> Solution:
        sides, facts = (self._ids(0), self._ids(1)), self._facts
        quantities = self._quantities()
        imputations = {
            label: self._imputation(split, sides, quantities) for label, split in self._statement.splits.items()
        }
        imputation, trades = imputations[self._label], Trades(*self._agents, self._units.numerators)
        matching = self._priced(TradeColumns(sides, trades, self._units.unit), imputations)
        is_ends = list(imputations) == ["left-optimal", "right-optimal"]
        return Solution(
            facts.get("concept") or ("extremes" if is_ends else self._label),
            facts["worth"]
            if "concept" in facts and "worth" in facts
            else imputation.left_total + imputation.right_total,
            matching,
            Named(imputations),
            approximate=facts.get("approximate", False),
            gap=float(facts["gap"]) if "gap" in facts else None,
            gap_proved=facts.get("gap_proved", False),
            unique=facts.get("unique", False),
            **{key: facts.get(key) for key in ("rounded_to", "weight_grid", "assumed_value")},
        )

    def _all_names(self, side: int) -> Agents:
        if self._first.profits is not None:
            return self._first.profits[side].agents
        listed = [name for each in self._first.by_agent if each.side == side for name in each.columns.agents.ids]
        return Agents(tuple(dict.fromkeys([*listed, *self._deals.sides[side].ids])))

    def _ids(self, side: int) -> Agents:
        names = self._names[side].ids
        if self._statement.is_marked_as_text:
            return Agents.checked([str(name).removeprefix("'") for name in names], SIDES[side])
        ids = self._facts.get("ids", {}).get(SIDES[side], names)
        if [*map(str, ids)] != list(names):
            raise InvalidGame(f"ids: they are not the {SIDES[side]} agents of the imputations")
        return Agents.from_json(ids, SIDES[side])

    def _positions(self, stated: Agents, side: int) -> Array:
        positions = positions_of(stated, self._names[side])
        if (at := first(positions == NONE)) is not None:
            raise InvalidGame(f"{quote(stated.ids[at])} is not among its {SIDES[side]} agents")
        return positions

    def _located(self, deals: StatedDeals) -> tuple[tuple[Array, Array], Array]:
        """Each deal's two agents, in the order of a matching; and where each deal stands in the file."""
        left, right = (self._positions(deals.sides[side], side)[deals.agents[side]].astype(np.int32) for side in (0, 1))
        order = np.lexsort((right, left)) if self._first.profits is not None else np.arange(len(left))
        return (left[order], right[order]), order

    def _in_order(self, stated: AmountColumns, side: int) -> Numbers:
        positions = self._positions(stated.agents, side)
        if len(positions) != len(self._names[side]):
            raise InvalidGame(f"its {SIDES[side]} agents are not the same throughout")
        return stated.numbers.take(np.argsort(positions))

    def _unlimited_on(self, side: int) -> Array | None:
        for _, stated_side, columns in self._first.by_agent:
            if stated_side == side and columns.unlimited is not None:
                flags = columns._replace(numbers=Numbers(columns.unlimited.astype(np.int64), Fraction(1)))
                return self._in_order(flags, side).numerators.astype(bool)
        return None

    def _quantities(self) -> list[Numbers | None]:
        """None for both sides if every agent has one."""
        sides = [usual_quantities(self._units.added_up(self._agents[side], len(self._names[side]))) for side in (0, 1)]
        for kind, side, columns in self._first.by_agent:
            if kind == "quantity":
                sides[side] = self._in_order(columns, side)
        are_ones = all(each.at(at) == 1 for each in sides for at in range(len(each.numerators)))
        return [None, None] if are_ones else [*sides]

    def _amounts(self, split: StatedSplit) -> dict[str, Numbers]:
        """All that any of its lists says of the deals, in the matching's order."""
        amounts: dict[str, Numbers] = {}
        for deals in split.deals:
            agents, order = self._located(deals)
            if not all(map(np.array_equal, agents, self._agents)):
                raise InvalidGame("its lists of the deals are not the same")
            amounts |= {kind: numbers.take(order) for kind, numbers in deals.amounts.items()}
        return amounts

    def _gains(self, split: StatedSplit, side: int) -> Numbers:
        """For one unit of each deal. A workbook of costs alone has only prices, costs and the assumed value."""
        amounts, value = self._amounts(self._first) | self._amounts(split), self._facts.get("assumed_value")
        if (gain := f"{SIDES[side]}_gain") in self._amounts(split):
            return amounts[gain].over(self._units)
        if self._is_own.any() and value is None and (gains := self._beside_first(split, side)) is not None:
            return gains
        if value is None or "price" not in amounts:
            raise InvalidGame(f"it does not give the {SIDES[side]} agents' gains")
        if gain in amounts:
            return amounts["price"].minus(amounts["cost"]) if "cost" in amounts else amounts["price"]
        return Numbers.from_fractions([value]).minus(amounts["price"])

    def _beside_first(self, split: StatedSplit, side: int) -> Numbers | None:
        """A workbook's later splits give only the left side's gains. A deal's surplus is the same in each."""
        own, base = self._amounts(split), self._amounts(self._first)
        if side == 0 or "left_gain" not in own or not base.keys() >= {"left_gain", "right_gain"}:
            return None
        return base["left_gain"].plus(base["right_gain"]).minus(own["left_gain"]).over(self._units)

    def _imputation(self, split: StatedSplit, sides: Sides, quantities: list[Numbers | None]) -> Imputation:
        own = self._own_prices(split)

        def profits(side: int) -> AmountColumns:
            margins, totals = self._margins(split, side, quantities[side]), None
            if own is not None or (margins.numerators < 0).any():
                gains = margins.take(self._agents[side])
                gains = gains if own is None else gains.replaced(self._is_own, self._gains(split, side))
                totals = gains.times(self._units).added_up(self._agents[side], len(sides[side]))
            return AmountColumns(sides[side], margins, quantities[side], totals, self._unlimited[side])

        ends = (split.facts["least"], split.facts["greatest"]) if split.facts.keys() >= {"least", "greatest"} else None
        is_partial = not all(each.profits for each in self._statement.splits.values())
        return imputation_of(profits(0), profits(1), Details(own, ends, is_partial=is_partial))

    def _margins(self, split: StatedSplit, side: int, quantities: Numbers | None) -> Numbers:
        if split.profits is not None:
            return self._in_order(split.profits[side], side)
        count = len(self._names[side])
        has_spare = np.zeros(count, bool)
        if self._is_own.any() and quantities is not None:
            sold = self._units.added_up(self._agents[side], count)
            has_spare = self._statement.excess(quantities, sold).numerators > 0
            has_spare |= False if (unlimited := self._unlimited[side]) is None else unlimited
        return self._gains(split, side).least_by(self._agents[side], ~self._is_fixed, has_spare)

    def _own_prices(self, split: StatedSplit) -> OwnColumns | None:
        if not self._is_own.any():
            return None
        order = np.lexsort(self._agents[::-1])
        chosen = order[self._is_own[order]]
        left, right = (agents[chosen] for agents in self._agents)
        gains = self._gains(split, 0).take(chosen), self._gains(split, 1).take(chosen)
        return OwnColumns(left, right, gains, self._is_fixed[chosen], self._units.take(chosen))

    def _priced(self, columns: TradeColumns, imputations: dict[str, Imputation]) -> Pairs:
        """A cost is a price less the seller's gain. If nothing says who pays, take a side that fits every split."""
        amounts = self._amounts(self._first)
        if "price" not in amounts and self._facts.get("buyers") is None:
            return self._checked(Pairs(columns), imputations)
        gains, prices = (
            split_columns(Pairs(columns), imputations[self._label]).gains,
            amounts.get("price") or Numbers.zeros(0),
        )
        fitting = [side for side in (0, 1) if self._facts.get("buyers", SIDES[side]) == SIDES[side]]
        if "cost" in amounts:
            fitting = [
                side
                for side in fitting
                if first_unlike(prices.minus(gains[1 - side]), amounts["cost"], self._slack) is None
            ]
        if "assumed_value" in self._facts:
            fitting = [side for side in fitting if f"{SIDES[1 - side]}_gain" in amounts or not len(self._order)]
        if not fitting:
            raise InvalidGame("its prices, costs and gains do not agree on who pays")
        candidates = [
            Pairs(columns._replace(costs=prices.minus(gains[1 - side]), buyers=side, knows_buyers=len(fitting) == 1))
            for side in fitting
        ]
        for matching in candidates[:-1]:
            with suppress(InvalidGame):
                return self._checked(matching, imputations)
        return self._checked(candidates[-1], imputations)

    def _checked(self, matching: Pairs, imputations: dict[str, Imputation]) -> Pairs:
        for label, each in imputations.items():
            self._check_agrees(self._statement.splits[label], matching, each)
        return matching

    def _check_agrees(self, split: StatedSplit, matching: Pairs, imputation: Imputation) -> None:
        """So that nothing that the file says is lost."""
        rebuilt = split_columns(matching, imputation).amounts
        for kind, stated in self._amounts(split).items():
            if kind in rebuilt and (at := first_unlike(stated, rebuilt[kind], self._slack, self._units)) is not None:
                pair = " and ".join(map(quote, matching[at]))
                raise InvalidGame(
                    f"in the deal of {pair}, the {kind} does not agree with the rest; try `equicore verify`"
                )
