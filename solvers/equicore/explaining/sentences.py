"""An explanation in words that need no game theory."""

from collections.abc import Container, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from equicore.model.agents import SIDES
from equicore.model.columns import SplitColumns
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.presentation.figures import figure
from equicore.presentation.words import Words
from equicore.proof.faults import speaks_of_margins
from equicore.results.classification import Role
from equicore.results.columns import columns_of
from equicore.results.explanation import Explanation, Limit, Link
from equicore.results.solution import Solution
from equicore.results.trades import Trade, TradeList
from equicore.results.views import Agent

_TOLD_LINKS, _TOLD_TRADES = 8, 5
_OUTRIGHT = Limit.UNMATCHED, Limit.ZERO
_ROLES = {
    Role.ESSENTIAL: "Every best matching needs {0}.",
    Role.VIABLE: "Some best matchings use {0} and others do as well without, so there is nothing to bargain with.",
    Role.SUBPAR: "No best matching uses {0}.",
}
_ROLES_OF_SEVERAL = _ROLES | {
    Role.ESSENTIAL: "Every best matching needs all that {0} has.",
    Role.VIABLE: "A best matching can do without part of what {0} has, so there is nothing to bargain with.",
}
_ROLES_WITH_BOUNDS = _ROLES_OF_SEVERAL | {
    Role.VIABLE: "A best matching can do without part of what {0} has, and a unit that is left over gains nothing.",
}

Pair = tuple[Hashable, Hashable]


def describe(
    game: GameData, facts: Explanation, deals: SplitColumns, trading: Container[Pair], concept: str, words: Words
) -> tuple[str, ...]:
    """`deals` are the agent's own. `trading` holds those pairs of its chain that trade."""
    teller = _Teller(game, facts, deals, trading, words)
    if teller.quantity == 0:
        return (f"{teller.who} has a quantity of 0, and so takes no part and gets 0.",)
    dealings = *teller.dealings(), *teller.own_prices()
    if not teller.bargains:
        return *dealings, f"{teller.who} has no other unit to bargain with.", *teller.assumption()
    return (
        *dealings,
        *teller.subject(),
        *teller.position(),
        *teller.loss(),
        *teller.obstacle(concept),
        *teller.assumption(),
    )


def retold(facts: Explanation, game: GameData, solution: Solution, words: Words) -> Explanation:
    """In these words, and from the whole of the game and the solution, of which a server may have had a part."""
    side = SIDES.index(facts.agent.side)
    own = {pair[1 - side]: at for at, pair in enumerate(solution.matching) if pair[side] == facts.agent.id}
    if own.keys() != {partner.id for partner in facts.partners}:  # the server chose another best matching
        return facts
    deals = columns_of(solution.trades).take([own[partner.id] for partner in facts.partners])
    return replace(facts, sentences=describe(game, facts, deals, set(solution.matching), solution.concept, words))


def as_pair(one: Agent, other: Agent) -> Pair:
    return (one.id, other.id) if one.side == "left" else (other.id, one.id)


def _at_price(trade: Trade) -> str:
    return "" if trade.price is None else f" at a price of {figure(trade.price)}"


class _Teller:
    def __init__(
        self, game: GameData, facts: Explanation, deals: SplitColumns, trading: Container[Pair], words: Words
    ) -> None:
        self._game, self._facts, self._deals, self._trading, self._words = game, facts, deals, trading, words
        self._side, self._of_margins = SIDES.index(facts.agent.side), speaks_of_margins(game)
        position = game.sides[self._side].position(facts.agent.id)
        lots = int(game.stated_lots(self._side)[position])
        self.who, self.quantity = self._name(facts.agent), None if lots == UNLIMITED else lots * game.lot
        self.bargains = game.lots(self._side)[position] > 0
        # The floors leave out stable splits with greater losses.
        self._stable = "that no pair would walk away from"
        self._stable += ", and in which nobody loses more than under leximin," if game.has_minimums else ""

    def _name(self, agent: Agent) -> str:
        """Its side is added where the id alone would be unclear."""
        in_full = f"{self._words.of(SIDES.index(agent.side))} {agent.id}"
        with suppress(KeyError):
            (self._game.right if agent.side == "left" else self._game.left).position(agent.id)
            return in_full
        return agent.id if isinstance(agent.id, str) and not agent.id.isdecimal() else in_full

    def _weight(self, one: Agent, other: Agent) -> str:
        left, right = as_pair(one, other)
        return figure(self._game.weight_at(self._game.left.position(left), self._game.right.position(right)))

    def _is_above_margin(self, link: Link) -> bool:
        """Then it is the gain in one deal at its limit."""
        margins = self._deals.profits[SIDES.index(link.agent.side)]
        return link.profit != margins.numbers.at(margins.agents.position(link.agent.id))

    def dealings(self) -> Iterator[str]:
        trades, facts, who = TradeList(self._deals), self._facts, self.who
        if facts.partner is None:
            yield f"{who} is not matched, and gets 0."
        elif self._game.quantities is None:
            partner, together = self._name(facts.partner), self._weight(facts.agent, facts.partner)
            partner += _at_price(trades[0])
            yield f"{who} is matched with {partner}, and gets {figure(facts.profit)} of their {together}."
        else:
            told = [
                f"{figure(trade.quantity)} with {self._name(partner)}{_at_price(trade)}"
                for trade, partner in zip(trades[:_TOLD_TRADES], facts.partners, strict=False)
            ]
            if len(trades) > _TOLD_TRADES:
                told.append(f"the rest with {len(trades) - _TOLD_TRADES:,} more")
            sold = sum((trade.quantity for trade in trades), Fraction(0))
            whole = "an unlimited quantity" if self.quantity is None else f"a quantity of {figure(self.quantity)}"
            yield f"{who} trades {figure(sold)} of {whole}: {', '.join(told)}."
            gives = f"That gives {who} {figure(self._deals.amounts[f'{facts.agent.side}_gain'].total())} in all"
            if self._has_one_gain:
                yield f"{gives}, or {figure(facts.profit)} a unit. What follows is for one unit."
            else:
                yield f"{gives}."

    @property
    def _has_one_gain(self) -> bool:
        gains = self._deals.gains[self._side]
        return bool(self.bargains) and all(gains.at(at) == self._facts.profit for at in range(len(self._deals)))

    def subject(self) -> Iterator[str]:
        """What the rest is about, where an agent's units may gain differently."""
        deals, profit = self._deals, self._facts.profit
        if not self._has_one_gain:
            is_open = ~deals.is_fixed
            is_traded = any(is_open[at] and deals.gains[self._side].at(at) == profit for at in range(len(deals)))
            unit = "the unit that gains least" if is_traded else "a unit that is left over, which gains"
            outside = "" if all(is_open) else "Outside the fixed deals, w"
            yield f"{outside or 'W'}hat follows is for {unit}{',' if is_traded else ''} {figure(profit)}."
        if self._game.has_limits:
            yield "As deals at their limits have prices of their own, what someone gets means its least gain."

    def own_prices(self) -> Iterator[str]:
        deals, gains = self._deals, self._deals.gains[self._side]
        for at, partner in enumerate(self._facts.partners[:_TOLD_TRADES]):
            deal, gain = f"The deal with {self._name(partner)}", f"{self.who} gains {figure(gains.at(at))} a unit"
            if deals.is_fixed[at]:
                yield f"{deal} was fixed beforehand, and takes no part in the bargaining: {gain}."
            elif deals.is_full[at]:
                yield f"{deal} stands at its limit. The two cannot trade more, so it has a price of its own: {gain}."

    def loss(self) -> Iterator[str]:
        """Whose better deal a loss pays for."""
        facts, who = self._facts, self.who
        if facts.profit >= 0:
            return
        yield f"{who} makes a loss of {figure(-facts.profit)} a unit, because it must trade its minimum."
        if facts.direction == "more" and facts.limit in _OUTRIGHT and len(facts.chain) > 2:
            partner, rival = (self._name(link.agent) for link in facts.chain[1:3])
            yield f"That is what it takes to draw {partner} from a better deal with {rival}."
        elif facts.profit == facts.highest:
            yield "That is what it takes to keep its partners from their better deals, or from not trading at all."

    def position(self) -> Iterator[str]:
        facts, who = self._facts, self.who
        roles = _ROLES if self._has_single_units else _ROLES_WITH_BOUNDS if self._of_margins else _ROLES_OF_SEVERAL
        yield roles[facts.role].format(who)
        gainer = f"{who} a least gain of" if self._of_margins else who
        if facts.lowest == facts.highest:
            yield f"Every split {self._stable} gives {gainer} exactly {figure(facts.lowest)}."
        else:
            yield f"Splits {self._stable} give {gainer} between {figure(facts.lowest)} and {figure(facts.highest)}."
        yield from self._worth_of_a_unit()
        if facts.outside_option is None:
            yield f"Any other partner already gets more than {who} could offer."
        else:
            other, left_over = self._name(facts.outside_option), figure(facts.outside_value)
            yield f"The next best option is {other}: with {other} gaining as much as now, {who} would get {left_over}."

    @property
    def _has_single_units(self) -> bool:
        return self._game.multiples is None and not len(self._game.fixed_weights)

    def _worth_of_a_unit(self) -> Iterator[str]:
        facts = self._facts
        if self.quantity is None or not self._game.prices_one_more_unit(self.quantity):
            return
        rate = "" if self._game.lot >= 1 else ", at the rate for a small change"
        yield (
            f"One more unit of {self.who} would add {figure(facts.lowest)} to what all the deals gain, and one fewer "
            f"would take away {figure(facts.highest)}{rate}."
        )

    def assumption(self) -> Iterator[str]:
        """A seller's own gain is money, but what a pair shares is not."""
        terms = self._game.terms
        if terms is None or not terms.is_assumed:
            return
        value = figure(terms.assumed_value)
        if self._facts.agent.side == SIDES[terms.buyers]:
            yield f"These gains count from an assumed value of {value}, and are not money made."
        elif len(self._facts.chain) > 1:
            yield f"What a pair shares counts from an assumed value of {value}."

    def obstacle(self, concept: str) -> Iterator[str]:
        facts, who = self._facts, self.who
        if facts.limit == Limit.NONE:
            yield f"Nothing but the chosen split ({concept}) stops {who} from getting a little {facts.direction}."
            return
        steps = list(pairwise(facts.chain))
        for number, (before, link) in enumerate(steps):
            if number < _TOLD_LINKS - 1 or number == len(steps) - 1:
                yield self._step(before, link, number == 0)
            elif number == _TOLD_LINKS - 1:
                yield f"It goes on in this way through {len(steps) - _TOLD_LINKS} more."
        end = ("But " if steps else "") + self._end(facts.chain[-1])
        yield f"{end}, so {who} cannot {self._conclusion()} than {figure(facts.profit)}."
        yield from self._competition()

    def _competition(self) -> Iterator[str]:
        """A chain that is blocked outright holds in every stable split, whatever is thought fair."""
        facts, who = self._facts, self.who
        if facts.limit not in _OUTRIGHT or len(facts.chain) < 2:
            return
        first, *others = (self._name(link.agent) for link in facts.chain[1:3])
        if facts.direction == "less" and facts.chain[1].agent not in facts.partners:
            yield f"It is competition that protects {who}, not fairness: {first} would gladly offer as much."
        elif facts.direction == "more" and others:
            have_a_deal = as_pair(facts.chain[1].agent, facts.chain[2].agent) in self._trading
            move = "trade more with" if have_a_deal else "turn to"
            yield f"It is competition that stops {who}, not fairness: {first} could {move} {others[0]} instead."
        else:
            yield f"That holds in every split {self._stable.removesuffix(',')}, so fairness plays no part."

    def _step(self, before: Link, link: Link, first: bool) -> str:
        previous, name = self._name(before.agent), self._name(link.agent)
        opening = f"If {previous} got {self._facts.direction}," if first else "Then"
        together = self._weight(before.agent, link.agent)
        if as_pair(before.agent, link.agent) in self._trading:
            change = ("more" if link.gains else "less") + (" in their deal" if self._is_above_margin(link) else "")
            return f"{opening} {name} would get {change}, because {previous} and {name} share {together}."
        threat = f"{previous} and {name} would deal with each other and share {together}"
        return f"{opening} {name} would have to get more, or {threat}."

    def _end(self, last: Link) -> str:
        name, profit = self._name(last.agent), figure(last.profit)
        profit += " in that deal" if self._is_above_margin(last) else ""
        if self._facts.limit == Limit.ZERO and last.gains:
            return f"{name} could gain only from a partner who may lose no more in their deal"
        lack = "no partner to get anything from" if self._has_single_units else "a unit that finds no partner"
        return {
            Limit.UNMATCHED: f"{name} has {lack}",
            Limit.ZERO: f"{name} gets {profit} already" + (", as under leximin" if last.profit else ""),
            Limit.POORER: f"{name} gets {profit}, no more than {self.who} does",
            Limit.RICHER: f"{name} gets {profit}, no less than {self.who} does",
        }[self._facts.limit]

    def _conclusion(self) -> str:
        fairly = "fairly " if self._facts.limit in (Limit.POORER, Limit.RICHER) else ""
        return f"{fairly}get {self._facts.direction}"
