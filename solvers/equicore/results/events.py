"""The classes of a run's events, which callers know from `equicore.events`."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import ClassVar

from equicore.presentation.tables import brief_record
from equicore.results.classification import Components
from equicore.results.imputation import Imputation
from equicore.results.solution import Solution
from equicore.runtime.errors import InvalidGame, quote


class Direction(StrEnum):
    RISING = "rising"
    FALLING = "falling"


class Rotation(StrEnum):
    CLOCKWISE = "clockwise"
    """Left profits rise, and right profits fall, as fast as the clock moves."""
    ANTICLOCKWISE = "anticlockwise"


class Cause(StrEnum):
    """Why a tree of components stopped."""

    BOTH_SIDES = "both-sides"
    """The clock's profit is now held on both sides."""
    BOUND = "bound"
    """A profit reached the sweep's floor or ceiling."""
    MET_OPPOSING = "met-opposing"
    """A team went tight with a tree that turns the other way."""
    MET_REPAIRED = "met-repaired"
    """A team went tight with a component in Fully-Repaired."""
    MET_FROZEN = "met-frozen"
    """A team went tight with a component in Frozen."""


@dataclass(frozen=True, repr=False)
class Event:
    kind: ClassVar[str]
    sequence: int
    """Counts a run's events from 1."""
    clock: Fraction
    run: str | None = field(default=None, kw_only=True, compare=False, repr=False)
    """On a topic, the run that the event belongs to."""
    cursor: str | None = field(default=None, kw_only=True, compare=False, repr=False)
    """On a topic, where to subscribe again to get what follows this event."""

    __repr__ = brief_record


@dataclass(frozen=True, repr=False)
class Started(Event):
    kind = "started"
    concept: str
    imputation: Imputation
    components: Components


@dataclass(frozen=True, repr=False)
class SweepStarted(Event):
    """Every fundamental component is in Bin again, and the clock is set."""

    kind = "sweep-started"
    name: str
    direction: Direction


@dataclass(frozen=True, repr=False)
class Activated(Event):
    """The clock has caught a component, which leaves Bin as the root of a tree."""

    kind = "activated"
    component: int
    rotation: Rotation


@dataclass(frozen=True, repr=False)
class Attached(Event):
    """A legitimate team went tight, so the active `parent` drags `component` out of Bin."""

    kind = "attached"
    component: int
    rotation: Rotation
    parent: int
    team: tuple[Hashable, Hashable]


@dataclass(frozen=True, repr=False)
class Settled(Event):
    """Components stop for the rest of the sweep."""

    kind = "settled"
    components: tuple[int, ...]
    cause: Cause
    team: tuple[Hashable, Hashable] | None
    """The team that went tight, if one did."""

    @property
    def frozen(self) -> bool:
        """Whether they move to Frozen rather than Fully-Repaired."""
        return self.cause == Cause.MET_FROZEN


@dataclass(frozen=True, repr=False)
class Released(Event):
    """Components stop and return to Bin."""

    kind = "released"
    components: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class Finished(Event):
    kind = "finished"
    solution: Solution


KINDS = tuple(event.kind for event in (Started, SweepStarted, Activated, Attached, Settled, Released, Finished))


def check_kinds(kinds: Iterable[str] | None) -> frozenset[str]:
    """The kinds that a filter lets through; all of them if it is None or empty."""
    chosen = [kinds] if isinstance(kinds, str) else list(kinds or ())
    for kind in chosen:
        if kind not in KINDS:
            raise InvalidGame(f"kinds: {quote(kind)} is not one of {', '.join(KINDS)}")
    return frozenset(chosen or KINDS)
