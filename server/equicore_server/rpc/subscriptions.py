"""One subscriber following a topic."""

import math
import time
from functools import lru_cache

from equicore_server.rpc import frames
from equicore_server.rpc.calls import Call
from equicore_server.topics.cursors import Cursor
from equicore_server.topics.entries import Head, Kept
from equicore_server.topics.feeds import Feed
from equicore_server.topics.history import Topics
from equicore_wire.v1.service_pb2 import HistoryLost, StreamEventsResponse

_FRAGMENT_BYTES = 1 << 20
_RENEW = StreamEventsResponse(renew={}).SerializeToString()


class Subscriber:
    """It holds a cursor and at most one frame or fragment, however far behind it falls."""

    def __init__(self, call: Call, topics: Topics, feed: Feed, cursor: Cursor, kinds: frozenset[str]) -> None:
        self._call, self._topics, self._feed, self._cursor, self._kinds = call, topics, feed, cursor, kinds
        self._last_write = time.monotonic()
        self._sent = 0  # bytes of a frame that is going out in fragments

    async def follow(self, heartbeat_seconds: float) -> None:
        lease_end = time.monotonic() + (self._call.lease_seconds or math.inf)
        await self._write(frames.opened(heartbeat_seconds))
        while True:
            if (frame := self._next_frame()) is not None:
                await self._write(frame)
            elif self._feed.ends_at(self._cursor.point) and time.monotonic() >= lease_end:
                return await self._write(_RENEW)  # only now, as what is left may be nowhere else
            elif time.monotonic() >= self._last_write + heartbeat_seconds:
                self._sent = 0  # the reader discards its fragments
                await self._write(frames.HEARTBEAT)
            else:
                await self._wait(self._last_write + heartbeat_seconds, lease_end)

    async def _wait(self, heartbeat_time: float, lease_end: float) -> None:
        self._call.authenticate()
        has_caught_up = self._feed.ends_at(self._cursor.point)
        if has_caught_up:
            self._topics.check_open()
        await self._feed.wait(min(heartbeat_time, lease_end if has_caught_up else math.inf) - time.monotonic())

    def _next_frame(self) -> bytes | None:
        """The cursor moves past it. It is looked up afresh for each fragment, so a stalled reader holds only one."""
        while (following := self._feed.following(self._cursor.point)) is not None:
            if isinstance(following, Head):
                return self._loss(following)
            frame, ending = self._wanted(following)
            if len(frame) > _FRAGMENT_BYTES:
                return self._fragment(frame, ending, self._cursor.at(following.after))
            self._cursor = self._cursor.at(following.after)
            if frame:
                return frame + ending
        return None

    def _loss(self, head: Head) -> bytes:
        point, oldest = self._cursor.point, head.oldest
        has_expired = point.epoch == oldest.epoch and (point.life != oldest.life or point.position < oldest.position)
        self._cursor, self._sent = self._cursor.after_loss(head), 0
        reason = HistoryLost.REASON_EXPIRED if has_expired else HistoryLost.REASON_MOVED
        return StreamEventsResponse(history_lost={"reason": reason}).SerializeToString()

    def _wanted(self, kept: Kept) -> tuple[bytes, bytes]:
        """The frame, or none if the filter leaves nothing; and the fields that merge into it when joined to it."""
        entry, seen = kept.entry, self._cursor.point.position - kept.before.position
        if not entry.kinds:
            return entry.frame, StreamEventsResponse(run_aborted={"run": kept.run}).SerializeToString()
        offset = kept.before.position + 1 - entry.first_sequence
        ending = StreamEventsResponse(batch={"run": kept.run, "offset": offset}).SerializeToString()
        if not seen and entry.kinds <= self._kinds:
            return entry.frame, ending
        return _filtered(entry.frame, seen, self._kinds) if entry.kinds & self._kinds else b"", ending

    def _fragment(self, frame: bytes, ending: bytes, after: Cursor) -> bytes:
        piece = frame[self._sent : self._sent + _FRAGMENT_BYTES]
        self._sent += len(piece)
        if is_last := self._sent == len(frame):
            self._cursor, self._sent = after, 0
            piece += ending + StreamEventsResponse(cursor=str(after)).SerializeToString()
        return StreamEventsResponse(fragment={"data": piece, "last": is_last}).SerializeToString()

    async def _write(self, frame: bytes) -> None:
        await self._call.write(frame + StreamEventsResponse(cursor=str(self._cursor)).SerializeToString())
        self._last_write = time.monotonic()


@lru_cache(maxsize=32)  # subscribers that keep up all want the same few
def _filtered(frame: bytes, seen: int, kinds: frozenset[str]) -> bytes:
    whole = StreamEventsResponse.FromString(frame).batch
    wanted = [each for each in whole.events[seen:] if str(each.WhichOneof("kind")).replace("_", "-") in kinds]
    return StreamEventsResponse(batch={"events": wanted}).SerializeToString() if wanted else b""
