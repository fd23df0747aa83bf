"""Agents and amounts as they appear in a verdict."""

from collections.abc import Sequence
from fractions import Fraction

from equicore.model.game_data import GameData
from equicore.model.numbers import write_number
from equicore.results.views import Agent
from equicore.runtime.errors import quote

_NAMED = 3


def agent_at(game: GameData, side: int, position: int) -> Agent:
    return Agent("right", game.right.ids[position]) if side else Agent("left", game.left.ids[position])


def name(agent: Agent) -> str:
    return f"{agent.side} {quote(agent.id)}"


def names(agents: Sequence[Agent], count: int) -> str:
    """The first few of `count` agents."""
    shown = [name(agent) for agent in agents[:_NAMED]]
    if count > len(shown):
        shown.append(f"{count - len(shown)} more")
    return " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))


def figure(amount: Fraction) -> str:
    text = write_number(amount)
    return text if len(text) <= 60 else f"{text[:28]}…{text[-28:]}"
