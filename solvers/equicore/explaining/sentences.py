"""An explanation in words that need no game theory."""

from collections.abc import Container, Hashable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from equicore.model.agents import SIDES
from equicore.model.columns import SplitColumns
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.presentation.figures import figure
from equicore.presentation.words import Words
from equicore.results.classification import Role
from equicore.results.explanation import Explanation, Limit, Link
from equicore.results.trades import Trade, TradeList
from equicore.results.views import Agent

_TOLD_LINKS, _TOLD_TRADES = 8, 5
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
    teller = _Teller(game, facts, trading, words)
    if teller.sits_out:
        return (f"{teller.who} has a quantity of 0, and so takes no part and gets 0.",)
    return (
        *teller.dealings(deals),
        *teller.own_prices(deals),
        *teller.position(),
        *teller.loss(),
        *teller.obstacle(concept),
        *teller.assumption(),
    )


def as_pair(one: Agent, other: Agent) -> Pair:
    return (one.id, other.id) if one.side == "left" else (other.id, one.id)


def _at_price(trade: Trade) -> str:
    return "" if trade.price is None else f" at a price of {figure(trade.price)}"


class _Teller:
    def __init__(self, game: GameData, facts: Explanation, trading: Container[Pair], words: Words) -> None:
        self._game, self._facts, self._trading, self._words = game, facts, trading, words
        self.who = self._name(facts.agent)
        self.sits_out = self._quantity(facts.agent) == 0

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

    def _quantity(self, agent: Agent) -> Fraction | None:
        """None if it is unlimited."""
        side = SIDES.index(agent.side)
        lots = int(self._game.stated_lots(side)[self._game.sides[side].position(agent.id)])
        return None if lots == UNLIMITED else lots * self._game.lot

    def dealings(self, deals: SplitColumns) -> Iterator[str]:
        trades = TradeList(deals)
        facts, who, quantity = self._facts, self.who, self._quantity(self._facts.agent)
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
            whole = "an unlimited quantity" if quantity is None else f"a quantity of {figure(quantity)}"
            yield f"{who} trades {figure(sold)} of {whole}: {', '.join(told)}."
            in_all = deals.amounts[f"{facts.agent.side}_gain"].total()
            gives, profit = f"That gives {who} {figure(in_all)} in all", figure(facts.profit)
            if in_all == facts.profit * sold or not self._game.constraints:
                yield f"{gives}, or {profit} a unit. What follows is for one unit."
            else:
                yield f"{gives}. What follows is for the unit that gains least, {profit}."

    def own_prices(self, deals: SplitColumns) -> Iterator[str]:
        if deals.is_full is None or deals.is_fixed is None:
            return
        gains = deals.gains[SIDES.index(self._facts.agent.side)]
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
        if facts.direction == "more" and len(facts.chain) > 2:
            partner, rival = (self._name(link.agent) for link in facts.chain[1:3])
            yield f"That is what it takes to draw {partner} from a better deal with {rival}."
        elif facts.partner is not None:
            yield "That is what it takes to keep its partners from their better deals, or from not trading at all."

    def position(self) -> Iterator[str]:
        facts, who = self._facts, self.who
        several = _ROLES_WITH_BOUNDS if self._game.is_bounded else _ROLES_OF_SEVERAL
        yield (_ROLES if self._game.multiples is None else several)[facts.role].format(who)
        gainer = f"{who} a least gain of" if self._game.is_bounded else who
        if facts.lowest == facts.highest:
            yield f"Every split that no pair would walk away from gives {gainer} exactly {figure(facts.lowest)}."
        else:
            span = f"between {figure(facts.lowest)} and {figure(facts.highest)}"
            yield f"Splits that no pair would walk away from give {gainer} {span}."
        yield from self._worth_of_a_unit()
        if facts.outside_option is None:
            yield f"Any other partner already gets more than {who} could offer."
        else:
            other, left_over = self._name(facts.outside_option), figure(facts.outside_value)
            yield f"The next best option is {other}: with {other} gaining as much as now, {who} would get {left_over}."

    def _worth_of_a_unit(self) -> Iterator[str]:
        facts = self._facts
        if self._game.is_bounded:
            return  # a margin is then not what one more unit would add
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
        if facts.limit not in (Limit.UNMATCHED, Limit.ZERO) or len(facts.chain) < 2:
            return
        first, *others = (self._name(link.agent) for link in facts.chain[1:3])
        if facts.direction == "less" and facts.chain[1].agent not in facts.partners:
            yield f"It is competition that protects {who}, not fairness: {first} would gladly offer as much."
        elif facts.direction == "more" and others:
            have_a_deal = as_pair(facts.chain[1].agent, facts.chain[2].agent) in self._trading
            move = "trade more with" if have_a_deal else "turn to"
            yield f"It is competition that stops {who}, not fairness: {first} could {move} {others[0]} instead."
        else:
            yield "That holds in every split that no pair would walk away from, so fairness plays no part."

    def _step(self, before: Link, link: Link, first: bool) -> str:
        previous, name = self._name(before.agent), self._name(link.agent)
        opening = f"If {previous} got {self._facts.direction}," if first else "Then"
        together = self._weight(before.agent, link.agent)
        if as_pair(before.agent, link.agent) in self._trading:
            change = "more" if link.gains else "less"
            return f"{opening} {name} would get {change}, because {previous} and {name} share {together}."
        threat = f"{previous} and {name} would deal with each other and share {together}"
        return f"{opening} {name} would have to get more, or {threat}."

    def _end(self, last: Link) -> str:
        name, profit = self._name(last.agent), figure(last.profit)
        lack = "no partner to get anything from" if self._game.multiples is None else "a unit that finds no partner"
        return {
            Limit.UNMATCHED: f"{name} has {lack}",
            Limit.ZERO: f"{name} gets {profit} already",
            Limit.POORER: f"{name} gets {profit}, no more than {self.who} does",
            Limit.RICHER: f"{name} gets {profit}, no less than {self.who} does",
        }[self._facts.limit]

    def _conclusion(self) -> str:
        fairly = "fairly " if self._facts.limit in (Limit.POORER, Limit.RICHER) else ""
        return f"{fairly}get {self._facts.direction}"
