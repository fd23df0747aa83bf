"""Counts what each prefix holds of a limit, and what each call holds of the memory."""

import threading
from collections import Counter

from equicore import GameTooLarge
from equicore_server.refusal import busy
from equicore_server.settings import MIB
from equicore_server.shares import Shares

SHORT_MESSAGE = 64 << 10  # bytes; it fits a reader's first window, and is not counted
_SMALL_WORK = MIB  # it is bounded by the number of calls alone
_MESSAGE_COPIES = 2  # ours and gRPC's


class Quota:
    """Any thread may use it."""

    def __init__(self, what: str, limit: int, shares: Shares) -> None:
        self._what, self._limit, self._shares = what, limit, shares
        self._held: Counter[str] = Counter()
        self._lock = threading.RLock()
        self.total = 0

    def most_for(self, prefix: str) -> int:
        return self._shares.room(self._limit, {}, prefix)

    def check(self, prefix: str, amount: int = 1) -> None:
        """Raises a Refusal unless there is room."""
        with self._lock:
            if amount > self._shares.room(self._limit, self._held, prefix):
                is_full = self.total + amount > self._limit
                raise busy(self._what if is_full else f"{self._what} for this token's prefix")

    def add(self, prefix: str, amount: int, may_overdraw: bool = False) -> None:
        """A negative amount gives some back."""
        with self._lock:
            if amount > 0 and not may_overdraw:
                self.check(prefix, amount)
            self.total += amount
            self._held[prefix] += amount
            if not self._held[prefix]:
                del self._held[prefix]


class Reservation:
    """One call's memory: the estimate for its work, and a message that gRPC keeps for as long as its reader stalls."""

    def __init__(self, memory: Quota, prefix: str) -> None:
        self._memory, self._prefix = memory, prefix
        self._lock = threading.Lock()
        self._work = self._message = 0  # as they are counted
        self.is_assured = False

    @property
    def has_large_work(self) -> bool:
        return self._work > 0

    def resize(self, *, work: int | None = None, message: int | None = None) -> None:
        """Give the bytes of either part. If they are refused, nothing changes."""
        if message is None and work is not None and not self._work and not self._counted_work(work):
            return  # small work, as most is
        with self._lock:
            new_work = self._work if work is None else self._counted_work(work)
            new_message = self._message if message is None else self._counted_message(message)
            held = self._work + self._message
            if growth := new_work + new_message - held:
                # A message that is refused while no other call holds any memory would always be.
                may_overdraw = work is None and (self.is_assured or self._memory.total == held)
                self._memory.add(self._prefix, growth, may_overdraw)
            self._work, self._message = new_work, new_message

    def assure_response(self) -> None:
        """Be refused now or never. The response may overdraw, and while it does, later calls are refused here."""
        self._memory.check(self._prefix, 0)
        self.is_assured = True

    def _counted_work(self, size: int) -> int:
        if size > (most := self._memory.most_for(self._prefix)):
            raise GameTooLarge(f"game: it needs about {size:,} bytes of memory, over the limit of {most:,}")
        return size if size > _SMALL_WORK else 0

    @staticmethod
    def _counted_message(size: int) -> int:
        return _MESSAGE_COPIES * size if size > SHORT_MESSAGE else 0
