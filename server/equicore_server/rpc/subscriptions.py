"""One subscriber following a topic."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import count

from equicore import InvalidGame
from equicore_server.refusal import unavailable
from equicore_server.rpc import frames
from equicore_server.rpc.calls import Call
from equicore_server.topics.cursors import Cursor
from equicore_server.topics.history import Topic, Topics
from equicore_wire import status
from equicore_wire.v1.service_pb2 import HistoryLost, StreamEventsRequest, StreamEventsResponse

_FRAGMENT_BYTES = 1 << 20


class Subscriber:
    """It holds a cursor and at most one frame or fragment, however far behind it falls."""

    def __init__(self, call: Call, request: StreamEventsRequest, topics: Topics, topic: Topic) -> None:
        self._call, self._topics, self._topic = call, topics, topic
        self._kinds = frames.read_kinds(request.kinds)
        self._last_write = time.monotonic()
        self._cursor = Cursor(topic.end if request.only_new else topic.oldest, topic.identity, {})
        if request.cursor:
            self._cursor = Cursor.parse(request.cursor)
        if self._cursor.identity == topic.identity and self._cursor.position > topic.end:
            raise InvalidGame("cursor: it is ahead of everything published on this topic")

    async def follow(self, heartbeat_seconds: float) -> None:
        lease_end = time.monotonic() + (self._call.lease_seconds or math.inf)
        await self._write(frames.opened(heartbeat_seconds))
        while True:
            # A lease ends only once what was here at that moment has been sent: it would not be elsewhere.
            expired, end = time.monotonic() >= lease_end, self._topic.end
            for frame in self._catch_up(end):
                await self._write(frame)
            if expired:
                return await self._write(StreamEventsResponse(renew={}).SerializeToString())
            if time.monotonic() >= self._last_write + heartbeat_seconds:
                await self._write(frames.HEARTBEAT)
            if self._cursor.position == self._topic.end:
                if self._topics.closed:
                    raise unavailable(status.DRAINING, "the server is shutting down; subscribe again with your cursor")
                await self._topic.wait(min(self._last_write + heartbeat_seconds, lease_end) - time.monotonic())

    def _catch_up(self, end: int) -> Iterator[bytes]:
        """The frames up to position `end`. The cursor moves past each one as it is yielded."""
        topic = self._topic
        if self._cursor.identity != topic.identity:
            is_ours = self._cursor.identity.startswith(self._topics.epoch)
            self._cursor = self._cursor.moved_to(topic.identity)
            self._cursor.position = min(max(self._cursor.position, topic.oldest), topic.end)
            yield _lost(HistoryLost.REASON_EXPIRED if is_ours else HistoryLost.REASON_MOVED)
        while self._cursor.position < end:
            self._topics.expire(topic)
            if self._cursor.position < topic.oldest:
                self._cursor.position = topic.oldest
                yield _lost(HistoryLost.REASON_EXPIRED)
            else:
                yield from self._take()

    def _take(self) -> Iterator[bytes]:
        """What this subscriber wants of the next entry. Serialised messages merge when they are joined."""
        frame, ending, end = self._next_frame()
        if len(frame) > _FRAGMENT_BYTES:
            del frame
            yield from self._fragments(ending, end)
            return
        self._cursor.position = end
        if frame:
            yield frame + ending

    def _next_frame(self) -> tuple[bytes, bytes, int]:
        """The frame, or none if the filter leaves nothing; the fields to add to it; the position after it."""
        entry, start, _ = self._topic.after(self._cursor.position)
        seen, end = self._cursor.position - start, start + entry.events
        if not entry.kinds:
            return entry.frame, b"", end
        offset = StreamEventsResponse(batch={"offset": start + 1 - entry.first_sequence}).SerializeToString()
        if not seen and entry.kinds <= self._kinds:
            return entry.frame, offset, end
        return _filtered(entry.frame, seen, self._kinds) if entry.kinds & self._kinds else b"", offset, end

    def _fragments(self, ending: bytes, end: int) -> Iterator[bytes]:
        """The frame is looked up afresh for each piece, so that a stalled reader does not keep it alive."""
        ending += StreamEventsResponse(cursor=str(replace(self._cursor, position=end))).SerializeToString()
        for first in count(0, _FRAGMENT_BYTES):
            if self._cursor.position < self._topic.oldest:
                return
            piece = self._next_frame()[0][first : first + _FRAGMENT_BYTES]
            if len(piece) < _FRAGMENT_BYTES:
                self._cursor.position = end
                yield StreamEventsResponse(fragment={"data": piece + ending, "last": True}).SerializeToString()
                return
            yield StreamEventsResponse(fragment={"data": piece}).SerializeToString()

    async def _write(self, frame: bytes) -> None:
        await self._call.context.write(frame + StreamEventsResponse(cursor=str(self._cursor)).SerializeToString())
        self._last_write = time.monotonic()


@lru_cache(maxsize=32)  # subscribers that keep up all want the same few
def _filtered(frame: bytes, seen: int, kinds: frozenset[str]) -> bytes:
    whole = StreamEventsResponse.FromString(frame).batch
    wanted = [each for each in whole.events[seen:] if str(each.WhichOneof("kind")).replace("_", "-") in kinds]
    return StreamEventsResponse(batch={"run": whole.run, "events": wanted}).SerializeToString() if wanted else b""


def _lost(reason: HistoryLost.Reason) -> bytes:
    return StreamEventsResponse(history_lost={"reason": reason}).SerializeToString()
