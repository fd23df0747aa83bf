"""Carries a run's entries from the solver's thread to the log, as many at a time as have gathered."""

import asyncio
import threading
import time
from collections.abc import Awaitable, Callable, Sequence

from equicore import GameTooLarge
from equicore.runtime.checkpoints import checkpoint
from equicore_server.refusal import REFUSED
from equicore_server.topics.entries import Entry
from equicore_server.topics.runs import Attempt

_MOST_PENDING = 4 << 20  # bytes
_LINGER_SECONDS = 0.01  # a small run ends within this, and so takes one commit
# Small batches share an entry, and so a row and a frame. As it is dropped whole, it must be small beside the history.
_MOST_JOINED, _LEAST_ENTRIES = 8 << 10, 256


class Publication:
    def __init__(
        self, attempt: Attempt, append: Callable[[Attempt, Sequence[Entry]], Awaitable[str]], largest_entry: int
    ) -> None:
        self._attempt, self._append, self._largest_entry = attempt, append, largest_entry
        self._loop, self._lock = asyncio.get_running_loop(), threading.Lock()
        self._pending: list[Entry] = []
        self._pending_bytes = 0
        self._most_joined = min(_MOST_JOINED, largest_entry // _LEAST_ENTRIES)
        self._changed = asyncio.Event()

    @property
    def label(self) -> str:
        """The run's, once something is committed."""
        return self._attempt.label

    def add(self, entry: Entry) -> None:
        """In the solver's thread. It waits for a slow database, but never for a subscriber."""
        if entry.size > self._largest_entry:
            raise GameTooLarge(
                f"topic: the run has events of {entry.size:,} bytes, and the history can keep {self._largest_entry:,}; "
                "raise the server's --history-bytes, or solve without a topic"
            )
        while self._pending_bytes > _MOST_PENDING:
            checkpoint("publishing")
            time.sleep(_LINGER_SECONDS)
        with self._lock:
            if not self._pending:
                self._loop.call_soon_threadsafe(self._changed.set)
            if self._pending and self._pending[-1].size + len(entry.frame) <= self._most_joined:
                self._pending[-1] = self._pending[-1].joined(entry)
            else:
                self._pending.append(entry)
            self._pending_bytes += entry.size

    async def commit_all(self, solving: "asyncio.Future[bytes]") -> bytes:
        """Returns the solver's result once all that it added is committed. If it refuses the game, no more is."""
        solving.add_done_callback(lambda _: self._changed.set())
        try:
            while not (solving.done() and not self._pending):
                await self._changed.wait()
                self._changed.clear()
                await asyncio.wait([solving], timeout=_LINGER_SECONDS)
                if solving.done() and isinstance(solving.exception(), REFUSED):
                    break
                await self._commit()
            return solving.result()
        finally:
            if not solving.cancel():
                solving.exception()  # it has been seen

    async def _commit(self) -> None:
        with self._lock:
            entries, self._pending, self._pending_bytes = self._pending, [], 0
        if entries:
            self._attempt = self._attempt._replace(label=await self._append(self._attempt, entries))
