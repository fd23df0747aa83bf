"""Holds all that is stated about one split against its game. Whether the split is stable is the proof's to say.

Given a stable split, the deals are a best matching just when each pays its two profits, nobody trades more than it
has, and every paid agent trades all that it has. A deal at its limit pays what is stated for it, and an agent with a
loss must trade just its minimum. The few statements that take a solve are checked in `run/verifying.py`.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

import numpy as np

from equicore.inputs.game import Game, data_of
from equicore.inputs.reworking import game_behind, with_stated_value
from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers
from equicore.model.columns import AmountColumns, profit_columns, stated_quantities
from equicore.model.game_data import GameData
from equicore.proof.faults import speaks_of_margins
from equicore.proof.wording import figure
from equicore.results.columns import columns_of
from equicore.results.imputation import Imputation, Profits, divisor_of, gains_in, to_split
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import NONE
from equicore.runtime.lazy import lazy
from equicore.saving import bounds
from equicore.saving.ledger import Ledger, first, first_unlike
from equicore.saving.names import positions_of
from equicore.saving.statements import Falsehood, StatedAmounts, StatedSplit, Statement


class Audit:
    """Have its `imputation` proved for its `game`, and hand the verdict to `judge`."""

    def __init__(self, game: Game, statement: Statement, label: str, tolerance: Fraction = Fraction(0)) -> None:
        self.stated, self.allowance = statement.splits[label], max(tolerance, statement.slack)
        self._tolerance = tolerance
        self.game = _game_meant(game, self.stated)
        self._data, self._impossible = data_of(self.game), None
        self._profits = None if self.stated.profits is None else _in_games_order(self._data, self.stated.profits)
        try:
            self.ledgers = [Ledger(self._data, statement, each, tolerance) for each in self.stated.deals]
            for ledger in self.ledgers:
                bounds.check_bounds(ledger)
        except Falsehood as falsehood:
            if not statement.is_saved:
                raise InvalidGame(str(falsehood)) from None
            self.ledgers, self._impossible = [], falsehood

    @lazy
    def imputation(self) -> Imputation:
        if self._data.constraints is None:
            return self._margins()
        unit = self.stated.facts.get("rounded_to")
        if unit is None and "concept" not in self.stated.facts and self._priced is not None:
            unit = bounds.implied_rounding(self._data, self._priced)
        return bounds.with_stated_prices(self._data, self._margins(), self._priced, unit)

    @property
    def _priced(self) -> Ledger | None:
        """The list that gives the deals' own prices."""
        return next((each for each in self.ledgers if each.has_gains), None)

    def _margins(self) -> Imputation:
        if self._profits is not None:
            return self._profits
        if not self.ledgers:
            return _imputation(self._data, *(Numbers.zeros(len(agents)) for agents in self._data.sides))
        return _imputation(self._data, self.ledgers[0].profits(0), self.ledgers[0].profits(1))

    def tolerance_for(self, claim: str) -> Fraction:
        """Only the core can be proved to within what a spreadsheet loses."""
        return self.allowance if claim == "core" else self._tolerance

    def judge(self, verdict: Verdict) -> Verdict:
        """Stated profits are judged first. Those that follow from the deals mean nothing unless the deals are sound."""
        if not (verdict.ok or self._rests_on_deals):
            return verdict
        checks = [self._check_possible, self._check_prices]
        if verdict.ok:
            checks += [self._check_deals, self._check_lists_agree, self._check_agents, self._check_facts]
        try:
            for check in checks:
                check()
        except Falsehood as falsehood:
            return falsehood.as_verdict(verdict.claim)
        return self._in_terms_of_deals(verdict) if self._profits is None else verdict

    @property
    def _rests_on_deals(self) -> bool:
        """Whether any gain follows from the deals, as that of a fixed deal or one at its limit does."""
        return self._profits is None or self._data.constraints is not None

    def _check_possible(self) -> None:
        if self._impossible is not None:
            raise self._impossible

    def _check_prices(self) -> None:
        """Those that the split was worked out from."""
        if self._priced is None or not self._rests_on_deals:
            return
        self._priced.check_amounts(self._priced.gains, "the rest of the deal")
        bounds.check_fixed_prices(self._priced, self.imputation)
        bounds.check_margins(self._priced, self.imputation)

    def _check_deals(self) -> None:
        for ledger in self.ledgers:
            gains = gains_in(self.imputation, *ledger.agents)
            ledger.check_tight(gains)
            ledger.check_amounts(gains, "the split")

    def _check_lists_agree(self) -> None:
        for ledger in self.ledgers[1:]:
            ledger.check_is_within(self.ledgers[0])
            self.ledgers[0].check_is_within(ledger)

    def _check_agents(self) -> None:
        profits = columns_of(self.imputation.left).numbers, columns_of(self.imputation.right).numbers
        for side in (0, 1) if self.ledgers else ():
            self._check_sold_out(self.ledgers[0], side, profits[side])
            bounds.check_losses(self.ledgers[0], side, profits[side])
        for stated in self.stated.by_agent:
            self._check_by_agent(stated, profits[stated.side])

    def _check_facts(self) -> None:
        for key, true in self._true_facts():
            self.check_fact(key, true)
        unit = self.stated.facts.get("rounded_to")
        if unit and not self.allowance and divisor_of(self.imputation) % unit:
            raise Falsehood(f"'rounded_to' is given as {figure(unit)}, but not every gain is a multiple of that")

    def _check_sold_out(self, ledger: Ledger, side: int, profits: Numbers) -> None:
        if (agent := first(ledger.has_spare(side) & profits.exceed(self.allowance))) is not None:
            sold, quantity = ledger.sold(side).at(agent), self._data.quantities_of(side).at(agent)
            raise Falsehood(
                f"{ledger.name(side, agent)} gains {figure(profits.at(agent))} on each unit, but the deals have only "
                f"{figure(sold)} of its {figure(quantity)}"
            )

    def _check_by_agent(self, stated: StatedAmounts, profits: Numbers) -> None:
        kind, side, (names, amounts, *_, unlimited) = stated
        agents, quantities = positions_of(names, self._data.sides[side]), bounds.finite_quantities(self._data, side)
        if (at := first(agents == NONE)) is not None:
            raise Falsehood(f"{quote(names.ids[at])} is not a {SIDES[side]} agent of the market")
        if kind == "quantity":
            said = np.zeros(len(agents), bool) if unlimited is None else unlimited
            bounds.check_unlimited(self._data, side, agents, said)
        truths = {
            "gain per unit": profits,
            "gain in all": columns_of((self.imputation.left, self.imputation.right)[side].totals).numbers,
            "quantity": stated_quantities(self._data, side).numbers,
        }
        if self.ledgers and self.ledgers[0].knows_units:
            ledger, count = self.ledgers[0], len(quantities.numerators)
            truths["traded"] = ledger.sold(side)
            if (prices := ledger.amounts.get("price")) is not None:
                truths["paid in all"] = prices.times(ledger.units).added_up(ledger.agents[side], count)
        true = truths[kind].take(agents) if kind in truths else amounts
        if (at := first_unlike(amounts, true, self.allowance, quantities.take(agents))) is not None:
            given, name = figure(amounts.at(at)), quote(names.ids[at])
            raise Falsehood(f"for {name}, {quote(kind)} is given as {given}, but it is {figure(true.at(at))}")

    def _true_facts(self) -> Iterator[tuple[str, object]]:
        terms, left, right = self._data.terms, self.imputation.left_total, self.imputation.right_total
        yield from {"worth": left + right, "left_total": left, "right_total": right}.items()
        yield from {"buyers": self.game.buyers, "assumed_value": self.game.assumed_value}.items()
        if terms is not None and self.ledgers and self.ledgers[0].knows_units:
            cost = terms.costs_at(*self.ledgers[0].agents).times(self.ledgers[0].units).total()
            yield from {"cost": cost, "paid": cost + (left if terms.buyers else right)}.items()

    def check_fact(self, key: str, true: object) -> None:
        """Whatever is not stated, or does not apply to this game, passes."""
        stated = self.stated.facts.get(key)
        if stated is None or true is None or stated == true:
            return
        if isinstance(stated, Fraction) and isinstance(true, Fraction):
            units = bounds.finite_quantities(self._data, 0).total() + bounds.finite_quantities(self._data, 1).total()
            if abs(stated - true) <= self.allowance * max(units, Fraction(2)):
                return
        shown = [figure(each) if isinstance(each, Fraction) else quote(each) for each in (stated, true)]
        raise Falsehood(f"{quote(key)} is given as {shown[0]}, but it is {shown[1]}")

    def _in_terms_of_deals(self, verdict: Verdict) -> Verdict:
        """A pair may be underpaid only because one of its agents has a unit that gains less than its others."""
        if verdict.fault == Fault.WRONG_SUM and len(verdict.losers) == 2 and speaks_of_margins(self._data):
            verdict = self._as_blocking_pair(verdict)
        if verdict.fault != Fault.BLOCKING_PAIR or verdict.amount is None:
            return verdict
        causes = [
            self.ledgers[0].unevenness(side, self._data.sides[side].position(agent.id))
            for side, agent in enumerate(verdict.gainers)
        ]
        if not any(causes):
            return verdict
        one, other = (quote(agent.id) for agent in verdict.gainers)
        outcome = (
            f"So {one} and {other} would rather trade their worst-off units, and gain {figure(verdict.amount)} more."
        )
        return replace(verdict, reason=" ".join([*filter(None, causes), outcome]))

    def _as_blocking_pair(self, verdict: Verdict) -> Verdict:
        """The proof speaks of a deal in its own best matching, which these deals may leave below its limit."""
        one, other = (agent.id for agent in verdict.losers)
        weight = self._data.weight_at(self._data.left.position(one), self._data.right.position(other))
        if (lack := weight - self.imputation.left[one] - self.imputation.right[other]) <= 0:
            return verdict
        reason = (
            f"{quote(one)} and {quote(other)} are below their limit, and would gain {figure(lack)} on one more unit."
        )
        return Verdict(verdict.claim, reason, Fault.BLOCKING_PAIR, verdict.losers, amount=lack)


def _game_meant(game: Game, stated: StatedSplit) -> Game:
    """Rounding may have raised the assumed value. That is stated, or the deals or the profits imply it."""
    if game.assumed_value is None:
        return game
    if (value := stated.facts.get("assumed_value") or _implied_value(game, stated)) is not None:
        return with_stated_value(game, value)
    return game if stated.profits is None else game_behind(game, _in_games_order(data_of(game), stated.profits))


def _implied_value(game: Game, stated: StatedSplit) -> Fraction | None:
    """The price plus the buyer's gain, in most of the deals."""
    amounts, gain = stated.deals[0].amounts if stated.deals else {}, f"{game.buyers}_gain"
    if not amounts.keys() >= {"quantity", "price", gain}:
        return None
    values = amounts["price"].plus(amounts[gain].over(amounts["quantity"]))
    return next((count * values.unit for count, _ in Counter(values.numerators.tolist()).most_common(1)), None)


def _in_games_order(game: GameData, profits: tuple[AmountColumns, AmountColumns]) -> Imputation:
    sides = []
    for (stated, numbers, *_), agents in zip(profits, game.sides, strict=True):
        if stated != agents and stated.named:
            positions = positions_of(stated, agents).tolist()
            ids = [name if at == NONE else agents.ids[at] for name, at in zip(stated.ids, positions, strict=True)]
            stated = Agents.checked(ids, "split")
        sides.append(Profits(AmountColumns(stated, numbers)))
    left, right, scale, _ = to_split(game, Imputation(*sides), "imputation")
    return _imputation(game, Numbers(left, game.unit / scale), Numbers(right, game.unit / scale))


def _imputation(game: GameData, left: Numbers, right: Numbers) -> Imputation:
    return Imputation(
        Profits(profit_columns(game, 0, left)),
        Profits(profit_columns(game, 1, right)),
    )
