"""What a topic's history is made of."""

from typing import NamedTuple

from equicore_server import wire_format
from equicore_wire.v1.service_pb2 import EventBatch, StreamEventsResponse

_OVERHEAD = 400  # the bytes that an entry takes beside its frame
# The batches of games with constraints are kept under this reserved field number. So even a replica of release 0.2,
# which shares the database and sends frames as they are, shows none of them to subscribers that would misread them.
_CONSTRAINED_BATCH = 10


class Entry(NamedTuple):
    """A batch of one run's events, or the notice that a run was aborted."""

    frame: bytes  # a StreamEventsResponse, without the run's label
    kinds: frozenset[str]  # empty for a notice
    first_sequence: int  # 0 for a notice
    events: int

    @property
    def last_sequence(self) -> int:
        return self.first_sequence + self.events - 1

    @property
    def size(self) -> int:
        return len(self.frame) + _OVERHEAD

    @property
    def has_constraints(self) -> bool:
        return self._field_number == _CONSTRAINED_BATCH

    @property
    def _field_number(self) -> int:
        return next(wire_format.fields(memoryview(self.frame))).number

    @property
    def batch(self) -> memoryview:
        """The serialised EventBatch. Earlier releases kept it in several fields, whose bodies merge when joined."""
        bodies = [field.body for field in wire_format.fields(memoryview(self.frame))]
        return bodies[0] if len(bodies) == 1 else memoryview(b"".join(bodies))

    def marked_with_constraints(self) -> "Entry":
        return self._replace(frame=wire_format.delimited(_CONSTRAINED_BATCH, self.batch))

    def joined(self, following: "Entry") -> "Entry":
        """With the run's next batch."""
        frame = wire_format.delimited(self._field_number, self.batch, following.batch)
        kinds = self.kinds | following.kinds
        return Entry(frame, kinds, self.first_sequence, self.events + following.events)

    def after(self, sequence: int) -> "Entry":
        """Without the events up to `sequence`, which is not its last."""
        if (skipped := sequence + 1 - self.first_sequence) <= 0:
            return self
        rest = EventBatch.FromString(bytes(self.batch))
        del rest.events[:skipped]
        frame = wire_format.delimited(self._field_number, rest.SerializeToString())
        return Entry(frame, self.kinds, sequence + 1, self.events - skipped)


ABORTED = Entry(StreamEventsResponse(run_aborted={}).SerializeToString(), frozenset(), 0, 1)


class Point(NamedTuple):
    """A place between two events of a topic.

    A restored backup uses positions again. It cannot use marks again, so a reader can tell that history has changed.
    """

    epoch: str  # random, for each database
    life: int  # random, for each time that the topic is made
    position: int  # the events before it
    mark: int  # random, for the entry that holds the last of those


class Head(NamedTuple):
    """The stretch of a topic that is kept."""

    oldest: Point
    newest: Point


class Kept(NamedTuple):
    entry: Entry
    run: str
    before: Point
    after: Point

    def continues(self, point: Point) -> bool:
        """Whether it holds the next event."""
        is_inside = self.before.position < point.position < self.after.position
        return point == (self.after._replace(position=point.position) if is_inside else self.before)


class Page(NamedTuple):
    head: Head
    entries: list[Kept]  # the next few; from the oldest if `is_lost`
    is_lost: bool  # the history does not go on from the point that was asked for
