"""Checkpoints: the places where long work can be observed, paused or stopped.

Every long loop calls `checkpoint` every few milliseconds. A watcher that raises stops the work;
one that blocks pauses it. Deadlines, scheduling and progress are all built on this.
"""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar

Watcher = Callable[[str], None]

_watcher: ContextVar[Watcher | None] = ContextVar("equicore_watcher", default=None)


class Interrupted(BaseException):
    """Raised by a watcher to stop the work. Not an `Exception`, so that no plugin swallows it."""


def checkpoint(stage: str) -> None:
    """Let a deadline, a cancel or a progress display act. Call it every few milliseconds in long work."""
    watcher = _watcher.get()
    if watcher is not None:
        watcher(stage)


class watching:
    """Call `watcher` with the stage's name at each checkpoint in this context."""

    def __init__(self, watcher: Watcher) -> None:
        self._watcher = watcher

    def __enter__(self) -> None:
        self._token = _watcher.set(self._watcher)

    def __exit__(self, *_: object) -> None:
        _watcher.reset(self._token)


def slices(count: int, size: int, stage: str) -> Iterable[slice]:
    """Cut `range(count)` into pieces of at most `size`, with a checkpoint before each."""
    if 0 < count <= size:  # the usual case, and small games feel a generator's cost
        checkpoint(stage)
        return (slice(0, count),)
    return _slices(count, max(size, 1), stage)


def _slices(count: int, size: int, stage: str) -> Iterator[slice]:
    for first in range(0, count, size):
        checkpoint(stage)
        yield slice(first, min(first + size, count))
