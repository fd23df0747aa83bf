"""What a subscription can give besides events. No filter hides them."""

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from equicore import Event


@dataclass(frozen=True)
class HistoryLost:
    """Events may be missing here. The subscription goes on with the oldest that is kept, so runs may come again."""

    kind: ClassVar[str] = "history-lost"
    reason: Literal["expired", "moved"]
    """They passed the history's limits; or the history that the cursor came from is gone."""
    cursor: str


@dataclass(frozen=True)
class RunAborted:
    """A run was cancelled, timed out, failed or lost its server, and will have no `finished`."""

    kind: ClassVar[str] = "run-aborted"
    run: str
    cursor: str


Delivery: TypeAlias = Event | HistoryLost | RunAborted
