"""Why one agent gets what it gets."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Literal, NamedTuple

from equicore.presentation.tables import as_html, brief_record
from equicore.results.classification import Role
from equicore.results.views import Agent
from equicore.runtime.errors import printable


class Limit(StrEnum):
    """What is wrong with the move that the last agent of a chain would have to make."""

    UNMATCHED = "unmatched"
    """It would have to gain, but has no partner to gain from, or a unit that it does not sell."""
    ZERO = "zero"
    """It would have to fall below 0, or to lose more than it does under leximin."""
    POORER = "poorer"
    """It would have to lose, and is paid no more than the first."""
    RICHER = "richer"
    """It would have to gain, and is paid no less than the first."""
    NONE = "none"
    """Nothing: the chain is empty, and the move is possible."""


class Link(NamedTuple):
    agent: Agent
    profit: Fraction
    gains: bool
    """Whether the move would raise its profit, or lower it."""

    def __repr__(self) -> str:
        return brief_record(self)


@dataclass(frozen=True, repr=False)
class Explanation:
    agent: Agent
    role: Role
    profit: Fraction
    partner: Agent | None
    """If it has several, the first of those that it trades most with."""
    lowest: Fraction
    """The least that it gets anywhere in the core."""
    highest: Fraction
    outside_option: Agent | None
    """Who, other than a partner, would leave it most after being paid as now. None if nobody leaves 0 or more."""
    outside_value: Fraction
    """What that would leave it, or 0."""
    direction: Literal["more", "less"]
    """The move that the chain stops: less under a concept that lowers the best-paid, else more."""
    chain: tuple[Link, ...]
    """The agent, then each one whom its move would force, once each. Two neighbours trade, or are a tight team."""
    limit: Limit
    sentences: tuple[str, ...]
    partners: tuple[Agent, ...] = ()
    """All that it trades with, the largest trade first."""

    def __str__(self) -> str:
        return " ".join(self.sentences)

    def __repr__(self) -> str:
        return f"<Explanation: {printable(str(self))}>"

    def _repr_html_(self) -> str:
        return as_html(*self.sentences)
