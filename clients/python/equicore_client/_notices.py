"""What a subscription can give besides events. No filter hides them."""

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from equicore import Event


@dataclass(frozen=True)
class HistoryLost:
    """Events may be missing here. The subscription goes on with the oldest that the server has."""

    kind: ClassVar[str] = "history-lost"
    reason: Literal["expired", "moved"]
    """They passed the history's limits; or the topic is on another replica, or the server restarted."""
    cursor: str


@dataclass(frozen=True)
class RunAborted:
    """A run was cancelled, timed out or failed, and will have no `finished`."""

    kind: ClassVar[str] = "run-aborted"
    run: str
    cursor: str


Delivery: TypeAlias = Event | HistoryLost | RunAborted
