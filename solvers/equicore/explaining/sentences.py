"""An explanation in words that need no game theory."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

from equicore.model.game_data import GameData
from equicore.model.numbers import decimal_places, to_double
from equicore.proof.wording import figure
from equicore.results.classification import Role
from equicore.results.explanation import Explanation, Limit, Link
from equicore.results.views import Agent

_TOLD_LINKS = 8
_ROLES = {
    Role.ESSENTIAL: "Every best matching needs {0}.",
    Role.VIABLE: "Some best matchings use {0} and others do as well without, so there is nothing to bargain with.",
    Role.SUBPAR: "No best matching uses {0}.",
}


def describe(game: GameData, facts: Explanation, concept: str) -> tuple[str, ...]:
    teller = _Teller(game, facts)
    return (*teller.position(), *teller.obstacle(concept))


def _money(amount: Fraction) -> str:
    if decimal_places(amount.denominator) is None:
        return f"{figure(amount)} (about {to_double(*amount.as_integer_ratio()):.6g})"
    return figure(amount)


class _Teller:
    def __init__(self, game: GameData, facts: Explanation) -> None:
        self._game, self._facts = game, facts
        self._who = self._name(facts.agent)

    def _name(self, agent: Agent) -> str:
        """Its side is added where the id alone would be unclear."""
        with suppress(KeyError):
            (self._game.right if agent.side == "left" else self._game.left).position(agent.id)
            return f"{agent.side} {agent.id}"
        return str(agent.id) if isinstance(agent.id, str) else f"{agent.side} {agent.id}"

    def _weight(self, one: Agent, other: Agent) -> str:
        left, right = (one, other) if one.side == "left" else (other, one)
        return _money(self._game.weight_at(self._game.left.position(left.id), self._game.right.position(right.id)))

    def position(self) -> Iterator[str]:
        facts, who = self._facts, self._who
        if facts.partner is None:
            yield f"{who} is not matched, and gets 0."
        else:
            partner, together = self._name(facts.partner), self._weight(facts.agent, facts.partner)
            yield f"{who} is matched with {partner}, and gets {_money(facts.profit)} of their {together}."
        yield _ROLES[facts.role].format(who)
        if facts.lowest == facts.highest:
            yield f"Every split that no pair would walk away from gives {who} exactly {_money(facts.lowest)}."
        else:
            span = f"between {_money(facts.lowest)} and {_money(facts.highest)}"
            yield f"Splits that no pair would walk away from give {who} {span}."
        if facts.outside_option is None:
            yield f"No other partner, paid as now, would leave {who} anything."
        else:
            other, left_over = self._name(facts.outside_option), _money(facts.outside_value)
            yield f"The best alternative is {other}: matching what {other} gets now would leave {who} {left_over}."

    def obstacle(self, concept: str) -> Iterator[str]:
        facts, who = self._facts, self._who
        if facts.limit == Limit.NONE:
            yield f"Nothing but the chosen split ({concept}) stops {who} from getting a little {facts.direction}."
            return
        steps = list(pairwise(facts.chain))
        for number, (before, link) in enumerate(steps):
            if number < _TOLD_LINKS - 1 or number == len(steps) - 1:
                yield self._step(before, link, number == 0)
            elif number == _TOLD_LINKS - 1:
                yield f"It goes on in this way through {len(steps) - _TOLD_LINKS} more."
        yield f"{self._end(facts.chain[-1])}, so {who} cannot {self._conclusion()} than {_money(facts.profit)}."

    def _step(self, before: Link, link: Link, first: bool) -> str:
        previous, name = self._name(before.agent), self._name(link.agent)
        opening = f"If {previous} got {self._facts.direction}," if first else "Then"
        together = self._weight(before.agent, link.agent)
        if not link.gains:
            return f"{opening} {name} would get less, because {previous} and {name} share {together}."
        threat = f"{previous} and {name} would do better with their {together}"
        return f"{opening} {name} would have to get more, or {threat}."

    def _end(self, last: Link) -> str:
        name, profit = self._name(last.agent), _money(last.profit)
        return {
            Limit.UNMATCHED: f"But {name} has no partner to get anything from",
            Limit.ZERO: f"But {name} gets 0 already",
            Limit.POORER: f"But {name} gets {profit}, no more than {self._who} does",
            Limit.RICHER: f"But {name} gets {profit}, no less than {self._who} does",
        }[self._facts.limit]

    def _conclusion(self) -> str:
        fairly = "fairly " if self._facts.limit in (Limit.POORER, Limit.RICHER) else ""
        return f"{fairly}get {self._facts.direction}"
