"""Topics: a bounded history of published events, which subscribers read at their own pace.

A publisher only appends, so it never waits for a reader. All of this runs on the event loop.
"""

import asyncio
import itertools
import secrets
import time
from bisect import bisect_right
from typing import NamedTuple

from equicore import GameTooLarge
from equicore_server.settings import Settings

_ENTRY_OVERHEAD = 400


class Entry(NamedTuple):
    """A batch of one run's events, or the notice that a run was aborted."""

    frame: bytes  # a StreamEventsResponse
    kinds: frozenset[str]  # empty for a notice
    first_sequence: int  # 0 for a notice
    events: int


class Kept(NamedTuple):
    entry: Entry
    start: int  # the position before its first event
    time: float


class Topic:
    """A *position* counts the events published since this history began."""

    def __init__(self, identity: str) -> None:
        self.identity = identity
        self.oldest = self.end = 0  # positions
        self.bytes = self.users = 0
        self.last_used = time.monotonic()
        self._kept: dict[int, Kept] = {}
        self._serials = range(0)
        self._waiters: set[asyncio.Future[None]] = set()

    def append(self, entry: Entry) -> None:
        self._kept[self._serials.stop] = Kept(entry, self.end, time.monotonic())
        self._serials = range(self._serials.start, self._serials.stop + 1)
        self.end += entry.events
        self.bytes += len(entry.frame) + _ENTRY_OVERHEAD
        self.wake()

    def drop_oldest(self) -> None:
        entry = self._kept.pop(self._serials.start).entry
        self._serials = self._serials[1:]
        self.oldest += entry.events
        self.bytes -= len(entry.frame) + _ENTRY_OVERHEAD

    def drop_older_than(self, moment: float) -> None:
        while self._serials and self._kept[self._serials.start].time < moment:
            self.drop_oldest()

    def after(self, position: int) -> Kept:
        """The entry that holds the next event; `oldest ≤ position < end`."""
        following = bisect_right(self._serials, position, key=lambda serial: self._kept[serial].start)
        return self._kept[self._serials[following - 1]]

    async def wait(self, seconds: float) -> None:
        """Until something is published, or the time has passed."""
        waiter: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self._waiters.add(waiter)
        try:
            await asyncio.wait([waiter], timeout=seconds)
        finally:
            self._waiters.discard(waiter)

    def wake(self) -> None:
        while self._waiters:
            self._waiters.pop().set_result(None)


class Topics:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._topics: dict[str, Topic] = {}
        self._serial = itertools.count()
        self._largest: Topic | None = None
        self.epoch = secrets.token_hex(6)  # begins every history's identity, and is new with each start
        self.bytes = 0
        self.closed = False

    def __len__(self) -> int:
        return len(self._topics)

    def enter(self, name: str) -> Topic:
        """Hold a topic open, until `leave`."""
        if name not in self._topics:
            self._make_room()
            self._topics[name] = Topic(f"{self.epoch}-{next(self._serial)}")
        topic = self._topics[name]
        topic.users += 1
        self.expire(topic)
        return topic

    def leave(self, topic: Topic) -> None:
        topic.users -= 1
        topic.last_used = time.monotonic()

    def publish(self, topic: Topic, entry: Entry) -> None:
        """When the history is full, the topics that hold most give way, so a busy one cannot starve the rest."""
        self.bytes -= topic.bytes
        topic.append(entry)
        self.bytes += topic.bytes
        while self.bytes > self._settings.history_bytes:
            if self._largest is None or self._largest.bytes < max(topic.bytes, self.bytes / len(self._topics)):
                self._largest = max(self._topics.values(), key=lambda each: each.bytes)
            self.bytes -= self._largest.bytes
            self._largest.drop_oldest()
            self.bytes += self._largest.bytes

    def expire(self, topic: Topic) -> None:
        self.bytes -= topic.bytes
        topic.drop_older_than(time.monotonic() - self._settings.history_seconds)
        self.bytes += topic.bytes

    def tidy(self) -> None:
        """Free what has aged out of topics that nobody is using."""
        forgotten = time.monotonic() - max(self._settings.history_seconds, 60)
        for name, topic in list(self._topics.items()):
            self.expire(topic)
            if not topic.users and not topic.bytes and topic.last_used < forgotten:
                del self._topics[name]

    def close(self) -> None:
        self.closed = True
        for topic in self._topics.values():
            topic.wake()

    def _make_room(self) -> None:
        if len(self._topics) < self._settings.max_topics:
            return
        self.tidy()
        idle = [name for name, topic in self._topics.items() if not topic.users and not topic.bytes]
        if idle:
            del self._topics[min(idle, key=lambda name: self._topics[name].last_used)]
        if len(self._topics) >= self._settings.max_topics:
            raise GameTooLarge(f"topic: the server holds its limit of {self._settings.max_topics:,} topics")
