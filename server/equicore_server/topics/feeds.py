"""Lets all of a topic's subscribers on this replica share each read of the database."""

import asyncio
import time
from collections import OrderedDict
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

from equicore_server.topics.entries import Head, Kept, Page, Point

_UNUSED_SECONDS = 5
_LOSS_BYTES = 400


class _Cached(NamedTuple):
    following: Kept | Head
    size: int
    used: float


class Cache:
    """What follows each point that was lately asked about."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes, self._bytes = max_bytes, 0
        self._items: OrderedDict[tuple[Feed, Point], _Cached] = OrderedDict()

    def get(self, feed: "Feed", point: Point) -> Kept | Head | None:
        if (item := self._items.get((feed, point))) is None:
            return None
        if isinstance(item.following, Kept):  # a head ages
            self._items[feed, point] = item._replace(used=time.monotonic())
            self._items.move_to_end((feed, point))
        return item.following

    def put(self, feed: "Feed", found: dict[Point, Kept | Head]) -> None:
        sizes = {point: each.entry.size if isinstance(each, Kept) else _LOSS_BYTES for point, each in found.items()}
        room = self._max_bytes - sum(sizes.values())
        self._drop_while(lambda _: self._bytes > room)
        for point, following in found.items():
            if (feed, point) not in self._items:
                self._items[feed, point] = _Cached(following, sizes[point], time.monotonic())
                self._bytes += sizes[point]

    def forget(self, feed: "Feed") -> None:
        for key in [key for key in self._items if key[0] is feed]:
            self._bytes -= self._items.pop(key).size

    def tidy(self) -> None:
        self._drop_while(lambda item: item.used < time.monotonic() - _UNUSED_SECONDS)

    def _drop_while(self, is_unwanted: Callable[[_Cached], bool]) -> None:
        while self._items and is_unwanted(next(iter(self._items.values()))):
            self._bytes -= self._items.popitem(last=False)[1].size


class Feed:
    """One topic. A notification only wakes it; what it gives always comes from a read."""

    def __init__(self, name: str, cache: Cache, read: Callable[["Feed", Point], Awaitable[Page]]) -> None:
        self.name, self._cache, self._read = name, cache, read
        self.subscribers = self.notifications = 0
        self.is_failing = False  # its last read did
        self._end: tuple[Point, int] | None = None  # as read after so many notifications
        self._reads: dict[Point, asyncio.Task[None]] = {}
        self._failure: Exception | None = None
        self._waiters: set[asyncio.Future[None]] = set()

    @property
    def was_read(self) -> bool:
        return self._end is not None

    def note_end(self, end: Point, notifications: int) -> None:
        """As a read found it, which began after so many notifications."""
        is_news = self.is_failing or not self.ends_at(end)
        self._end, self.is_failing = (end, notifications), False
        if is_news:
            self.wake()

    def note_failure(self) -> None:
        if not self.is_failing:
            self.is_failing = True
            self.wake()

    def ends_at(self, point: Point | None) -> bool:
        """As far as this replica has heard."""
        return self._end == (point, self.notifications)

    def following(self, point: Point) -> Kept | Head | None:
        """The entry with the next event; or the topic's head, if that event is lost; or None, and then `wait`."""
        found = self._cache.get(self, point)
        if found is None and self._failure is not None:
            raise self._failure
        if found is None and not self.ends_at(point) and point not in self._reads:
            self._reads[point] = asyncio.create_task(self._fetch(point))
        return found

    async def _fetch(self, point: Point) -> None:
        notifications = self.notifications
        try:
            head, entries, is_lost = await self._read(self, point)
        except Exception as error:
            self._failure = error
        else:
            found: dict[Point, Kept | Head] = {each.before: each for each in entries}
            if is_lost and point.epoch == head.oldest.epoch and point.position >= head.oldest.position:
                self._cache.forget(self)  # a backup was restored, so other entries now follow the same points
            if is_lost:
                found[point] = head
            elif entries:
                found[point] = found.pop(entries[0].before)
            self._cache.put(self, found)
            self.note_end(head.newest, notifications)
        del self._reads[point]
        self.wake()

    def notify(self) -> None:
        self.notifications += 1
        self._failure = None
        self.wake()

    def wake(self) -> None:
        while self._waiters:
            self._waiters.pop().set_result(None)

    async def wait(self, seconds: float, *others: "asyncio.Future[Any]") -> None:
        """Until `following` may have more to give, one of the others is done, or the time has passed."""
        waiter: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiters.add(waiter)
        try:
            await asyncio.wait([waiter, *others], timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        finally:
            self._waiters.discard(waiter)

    def close(self) -> None:
        for read in self._reads.values():
            read.cancel()
