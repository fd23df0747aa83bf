"""A batch of the engine's events as columns, which become `Event` objects only if someone asks."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.results.events import Activated, Attached, Cause, Event, Released, Rotation, Settled
from equicore.runtime.kernels import NONE, Counts, Index

ACTIVATED, ATTACHED, SETTLED, RELEASED = range(4)
CLASSES = (Activated, Attached, Settled, Released)
ROTATIONS, CAUSES = tuple(Rotation), tuple(Cause)


@dataclass(frozen=True)
class Repairs:
    """Each array is by event, except `components`."""

    sides: tuple[Agents, Agents]
    first: int  # the first event's sequence number
    kind: Index
    clock: Numbers
    manner: Index  # a position in ROTATIONS; or, where components settle, in CAUSES
    parent: Index
    left: Index  # of the team that went tight, or NONE
    right: Index
    start: Counts  # an event's components are `components[start:end]`
    end: Counts
    components: Index

    def __len__(self) -> int:
        return len(self.kind)

    def __iter__(self) -> Iterator[Event]:
        columns = (
            self.kind,
            self.clock.numerators,
            self.manner,
            self.parent,
            self.left,
            self.right,
            self.start,
            self.end,
        )
        rows = zip(*(column.tolist() for column in columns), strict=True)
        components, (left_ids, right_ids) = self.components.tolist(), (side.ids for side in self.sides)
        (above, below), last_time, clock = self.clock.unit.as_integer_ratio(), None, None
        for sequence, (kind, time, manner, parent, left, right, start, end) in enumerate(rows, self.first):
            if time != last_time:
                clock, last_time = Fraction(time * above, below), time
            # A frozen dataclass's own constructor would take most of the time.
            event: Event = object.__new__(CLASSES[kind])
            fields: dict[str, Any] = event.__dict__
            fields["sequence"], fields["clock"] = sequence, clock
            if kind <= ATTACHED:
                fields["component"], fields["rotation"] = components[start], ROTATIONS[manner]
            else:
                fields["components"] = tuple(components[start:end])
            if kind == ATTACHED:
                fields["parent"], fields["team"] = parent, (left_ids[left], right_ids[right])
            elif kind == SETTLED:
                fields["cause"] = CAUSES[manner]
                fields["team"] = None if left == NONE else (left_ids[left], right_ids[right])
            yield event


Batch = Repairs | list[Event]
