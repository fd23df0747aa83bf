"""The events of a run. From them alone, `Replay` rebuilds every profit at every clock time."""

from equicore.results.events import (
    KINDS,
    Activated,
    Attached,
    Cause,
    Direction,
    Event,
    Finished,
    Released,
    Rotation,
    Settled,
    Started,
    SweepStarted,
    check_kinds,
)

__all__ = [
    "KINDS",
    "Activated",
    "Attached",
    "Cause",
    "Direction",
    "Event",
    "Finished",
    "Released",
    "Rotation",
    "Settled",
    "Started",
    "SweepStarted",
    "check_kinds",
]
