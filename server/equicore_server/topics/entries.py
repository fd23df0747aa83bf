"""What a topic's history is made of."""

from typing import NamedTuple

from equicore_server.topics.veils import is_veiled, unveil, veil
from equicore_wire.v1.service_pb2 import StreamEventsResponse

_OVERHEAD = 400  # the bytes that an entry takes beside its frame


class Entry(NamedTuple):
    """A batch of one run's events, or the notice that a run was aborted."""

    frame: bytes  # a StreamEventsResponse, without the run's label, and perhaps veiled
    kinds: frozenset[str]  # empty for a notice
    first_sequence: int  # 0 for a notice
    events: int

    @property
    def last_sequence(self) -> int:
        return self.first_sequence + self.events - 1

    @property
    def size(self) -> int:
        return len(self.frame) + _OVERHEAD

    def joined(self, following: "Entry") -> "Entry":
        """With the run's next batch. Serialised batches merge when they are joined."""
        frame, kinds = self.frame + following.frame, self.kinds | following.kinds
        return Entry(frame, kinds, self.first_sequence, self.events + following.events)

    def after(self, sequence: int) -> "Entry":
        """Without the events up to `sequence`, which is not its last."""
        if (skipped := sequence + 1 - self.first_sequence) <= 0:
            return self
        frame = StreamEventsResponse.FromString(unveil(self.frame))
        del frame.batch.events[:skipped]
        rest = frame.SerializeToString()
        return Entry(veil(rest) if is_veiled(self.frame) else rest, self.kinds, sequence + 1, self.events - skipped)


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
