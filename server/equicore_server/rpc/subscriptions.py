"""One subscriber following a topic."""

import math
import time
from functools import lru_cache

from equicore_server import wire_format
from equicore_server.rpc import frames
from equicore_server.rpc.calls import Call
from equicore_server.topics.cursors import Cursor
from equicore_server.topics.entries import Entry, Head, Kept
from equicore_server.topics.feeds import Feed
from equicore_server.topics.history import Topics
from equicore_wire import features
from equicore_wire.v1.service_pb2 import EventBatch, HistoryLost, StreamEventsRequest, StreamEventsResponse

_FRAGMENT_BYTES = 1 << 20
_BATCH = StreamEventsResponse.BATCH_FIELD_NUMBER
_RENEW = StreamEventsResponse(renew={}).SerializeToString()
_UNAVAILABLE = StreamEventsResponse(heartbeat={"history_unavailable": True}).SerializeToString()


class Subscriber:
    """It holds a cursor and at most one frame or fragment, however far behind it falls."""

    _cursor: Cursor  # once the subscription is open

    def __init__(
        self, call: Call, topics: Topics, feed: Feed, request: StreamEventsRequest, heartbeat_seconds: float
    ) -> None:
        self._call, self._topics, self._feed, self._request = call, topics, feed, request
        self._kinds, self._heartbeat_seconds = frames.read_kinds(request.kinds), heartbeat_seconds
        self._next_heartbeat = time.monotonic() + heartbeat_seconds
        self._told_unavailable = False  # by the last heartbeat
        self._sent = 0  # bytes of the events that are going out in fragments

    async def follow(self) -> None:
        self._cursor = Cursor.parse(self._request.cursor) if self._request.cursor else await self._open()
        lease_end = time.monotonic() + (self._call.lease_seconds or math.inf)
        await self._write_with_cursor(frames.opened(self._heartbeat_seconds, features.used_by(self._request)))
        self._told_unavailable = False
        while True:
            if (frame := self._next_frame()) is not None:
                await self._write_with_cursor(frame)
            elif self._feed.ends_at(self._cursor.point) and time.monotonic() >= lease_end:
                return await self._write_with_cursor(_RENEW)  # only now, as what is left may be nowhere else
            elif (heartbeat := self._due_heartbeat()) is not None:
                self._sent = 0  # the reader discards its fragments
                await self._write_with_cursor(heartbeat)
            else:
                await self._wait(lease_end)

    async def _open(self) -> Cursor:
        """Only a caller that asks gets heartbeats meanwhile: others take any first frame for the confirmation."""
        head = self._topics.head(self._feed)
        try:
            while not head.done():
                self._call.authenticate()
                self._topics.access.check_open()
                if not self._request.early_heartbeats:
                    await self._feed.wait(self._heartbeat_seconds, head)
                elif (heartbeat := self._due_heartbeat()) is not None:
                    await self._write(heartbeat)
                else:
                    await self._feed.wait(self._next_heartbeat - time.monotonic(), head)
        finally:
            if not head.cancel():
                head.exception()  # it has been seen
        return Cursor(head.result().newest if self._request.only_new else head.result().oldest)

    def _due_heartbeat(self) -> bytes | None:
        """One is also due as soon as the topic can no longer be read, and when it can again."""
        is_unavailable = self._feed.is_failing or not self._topics.access.is_available
        if is_unavailable == self._told_unavailable and time.monotonic() < self._next_heartbeat:
            return None
        self._told_unavailable = is_unavailable
        return _UNAVAILABLE if is_unavailable else frames.HEARTBEAT

    async def _wait(self, lease_end: float) -> None:
        self._call.authenticate()
        has_caught_up = self._feed.ends_at(self._cursor.point)
        if has_caught_up:
            self._topics.access.check_open()
        await self._feed.wait(min(self._next_heartbeat, lease_end if has_caught_up else math.inf) - time.monotonic())

    def _next_frame(self) -> bytes | None:
        """The cursor moves past it. It is looked up afresh for each fragment, so a stalled reader holds only one."""
        while (following := self._feed.following(self._cursor.point)) is not None:
            if isinstance(following, Head):
                return self._loss(following)
            if frame := self._frame_of(following):
                return frame
        return None

    def _loss(self, head: Head) -> bytes:
        point, oldest = self._cursor.point, head.oldest
        has_expired = point.epoch == oldest.epoch and (point.life != oldest.life or point.position < oldest.position)
        self._cursor, self._sent = self._cursor.after_loss(head), 0
        caller = {name: self._call.facts[name] for name in ("token_digest", "trace_id") if name in self._call.facts}
        self._topics.note_loss("expired" if has_expired else "moved", request_id=self._call.id, **caller)
        reason = HistoryLost.REASON_EXPIRED if has_expired else HistoryLost.REASON_MOVED
        return StreamEventsResponse(history_lost={"reason": reason}).SerializeToString()

    def _frame_of(self, kept: Kept) -> bytes:
        """Or its next fragment. Empty if the filter leaves nothing."""
        entry, after = kept.entry, self._cursor.at(kept.after)
        if not entry.kinds:
            self._cursor = after
            return StreamEventsResponse(run_aborted={"run": kept.run}).SerializeToString()
        events = self._wanted(entry, seen=self._cursor.point.position - kept.before.position)
        label = EventBatch(run=kept.run, offset=kept.before.position + 1 - entry.first_sequence).SerializeToString()
        if len(events) > _FRAGMENT_BYTES:
            return self._fragment(events, label, after)
        self._cursor = after
        # In one field: protobuf would merge several, but Envoy refuses to turn them into JSON.
        return wire_format.delimited(_BATCH, events, label) if events else b""

    def _wanted(self, entry: Entry, seen: int) -> bytes | memoryview:
        """A serialised EventBatch."""
        if not entry.kinds & self._kinds or (not self._request.with_constraints and entry.has_constraints):
            return b""
        return entry.batch if not seen and entry.kinds <= self._kinds else _filtered(entry, seen, self._kinds)

    def _fragment(self, events: bytes | memoryview, label: bytes, after: Cursor) -> bytes:
        opening = b"" if self._sent else wire_format.heading(_BATCH, len(events) + len(label))
        part = events[self._sent : self._sent + _FRAGMENT_BYTES - len(opening)]
        piece = opening + part
        self._sent += len(part)
        if is_last := self._sent == len(events):
            self._cursor, self._sent = after, 0
            piece += label + StreamEventsResponse(cursor=str(after)).SerializeToString()
        return StreamEventsResponse(fragment={"data": piece, "last": is_last}).SerializeToString()

    async def _write_with_cursor(self, frame: bytes) -> None:
        await self._write(frame + StreamEventsResponse(cursor=str(self._cursor)).SerializeToString())

    async def _write(self, frame: bytes) -> None:
        await self._call.write(frame)
        self._next_heartbeat = time.monotonic() + self._heartbeat_seconds


@lru_cache(maxsize=32)  # subscribers that keep up all want the same few
def _filtered(entry: Entry, seen: int, kinds: frozenset[str]) -> bytes:
    whole = EventBatch.FromString(bytes(entry.batch))
    wanted = [each for each in whole.events[seen:] if str(each.WhichOneof("kind")).replace("_", "-") in kinds]
    return EventBatch(events=wanted).SerializeToString()
