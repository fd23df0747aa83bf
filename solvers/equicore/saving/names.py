"""Agents' ids as the text in a file, and back."""

from collections.abc import Hashable

import numpy as np

from equicore.model.agents import Agents
from equicore.runtime.errors import printable
from equicore.runtime.kernels import NONE, Array

_FORMULA_MARKS = ("=", "+", "-", "@", "＝", "＋", "－", "＠", "'")


def spreadsheet_text(name: object) -> str:
    """A name that no spreadsheet will run as a formula, and no terminal as an escape."""
    text = printable(str(name))
    return "'" + text if text.lstrip().startswith(_FORMULA_MARKS) else text


def by_spelling(agents: Agents) -> dict[Hashable, int]:
    """Each agent's position, by every way in which a file may spell it. Where two clash, the plainer one wins."""
    positions: dict[Hashable, int] = {}
    for spell in (lambda agent: spreadsheet_text(agent).strip(), lambda agent: printable(str(agent)).strip(), str):
        positions.update((spell(agent), at) for at, agent in enumerate(agents.ids))
    return positions


def positions_of(stated: Agents, agents: Agents) -> Array:
    """Where each stated agent is among a game's; NONE for a stranger. Agents without names are taken in order."""
    if stated == agents or (not stated.named and len(stated) == len(agents)):
        return np.arange(len(agents))
    known = by_spelling(agents) | agents.positions
    return np.array([known.get(agent, NONE) for agent in stated.ids], np.int64)
