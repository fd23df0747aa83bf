"""Writes a batch of repair events as a frame, straight from its columns.

A run can have millions of events, and protobuf's objects would take longer to fill than the engine takes to find
them. The bytes are written back to front, so that each message's length is known when its heading is.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from equicore.model.agents import Agents
from equicore.results.repairs import ATTACHED, CAUSES, CLASSES, RELEASED, ROTATIONS, SETTLED, Repairs
from equicore.runtime.kernels import NONE, Array, Bytes, Counts, Index, copy_into, entry, kernel, loader
from equicore_wire.enums import CAUSE, ROTATION
from equicore_wire.v1 import events_pb2, service_pb2


def _numbers(message: Any, *names: str) -> list[int]:
    return [message.DESCRIPTOR.fields_by_name[name].number for name in names]


(_BATCH,) = _numbers(service_pb2.StreamEventsResponse, "batch")
_SEQUENCE, _CLOCK, _FIRST_KIND = _numbers(events_pb2.Event, "sequence", "clock", "activated")  # the kinds are in order
_COMPONENT, _ROTATION, _PARENT, _ATTACHED_TEAM = _numbers(
    events_pb2.Attached, "component", "rotation", "parent", "team"
)
_COMPONENTS, _CAUSE, _SETTLED_TEAM = _numbers(events_pb2.Settled, "components", "cause", "team")
_LEFT_INDEX, _RIGHT_INDEX, _LEFT, _RIGHT = _numbers(events_pb2.TightTeam, "left_index", "right_index", "left", "right")
_VALUE, _EXACT = _numbers(events_pb2.Event().clock, "value", "exact")
(_EVENTS,) = _numbers(service_pb2.StreamEventsResponse().batch, "events")
_VARINT, _FIXED, _DELIMITED = range(3)  # wire types
_MOST_BYTES, _MOST_FOR_A_COMPONENT = 100, 5  # of an event, apart from its texts
_ROTATION_CODES = np.array([ROTATION.code[each] for each in ROTATIONS], np.int32)
_CAUSE_CODES = np.array([CAUSE.code[each] for each in CAUSES], np.int32)


class _Texts(NamedTuple):
    """Text k is `data[start[k]:start[k + 1]]`. If `start` is empty, there are none."""

    data: Bytes
    start: Counts


class _Events(NamedTuple):
    kind: Index
    code: Index  # of the rotation or the cause
    parent: Index
    left: Index
    right: Index
    start: Counts
    end: Counts
    components: Index
    doubles: Bytes  # of the clock
    clocks: _Texts
    left_names: _Texts
    right_names: _Texts


def frame(repairs: Repairs, packed: bool, after: int, kinds: frozenset[str]) -> bytes:
    """Those numbered above `after` that are of these kinds. Empty if there are none."""
    is_wanted = np.array([each.kind in kinds for each in CLASSES])[repairs.kind]
    is_wanted[: max(after + 1 - repairs.first, 0)] = False
    if not is_wanted.any():
        return b""
    code = np.where(
        repairs.kind == SETTLED, _CAUSE_CODES[repairs.manner], _ROTATION_CODES.take(repairs.manner, mode="clip")
    )
    texts = (
        _texts(repairs.clock.texts()),
        *(
            _names(agents, positions, packed)
            for agents, positions in zip(repairs.sides, (repairs.left, repairs.right), strict=True)
        ),
    )
    columns = repairs.parent, repairs.left, repairs.right, repairs.start, repairs.end, repairs.components
    events = _Events(repairs.kind, code, *columns, repairs.clock.doubles().astype("<f8").view(np.uint8), *texts)
    room = (
        _MOST_BYTES * len(repairs)
        + _MOST_FOR_A_COMPONENT * len(repairs.components)
        + sum(len(each.data) for each in texts)
    )
    written = np.empty(room, np.uint8)
    first = loader.run_plainly(write_events, events, np.flatnonzero(is_wanted), repairs.first, written)
    return written[first:].tobytes()


def _names(agents: Agents, positions: Array, packed: bool) -> _Texts:
    if packed or not agents.named:
        return _Texts(np.empty(0, np.uint8), np.empty(0, np.int64))
    return _texts("" if at == NONE else str(agents.names[at]) for at in positions.tolist())


def _texts(texts: Iterable[str]) -> _Texts:
    encoded = [text.encode() for text in texts]
    return _Texts(np.frombuffer(b"".join(encoded), np.uint8), np.cumsum([0, *map(len, encoded)]))


@entry
def write_events(events: _Events, chosen: Counts, first_sequence: int, out: Bytes) -> int:
    """Like the others here, it writes up to a position, and returns the one at which it began."""
    at = len(out)
    for turn in range(len(chosen) - 1, -1, -1):
        event, end = chosen[turn], at
        at = _heading(out, _body(events, event, out, at), _FIRST_KIND + events.kind[event], at)
        at = _heading(out, _clock(events, event, out, at), _CLOCK, at)
        at = _heading(out, _number(out, at, _SEQUENCE, first_sequence + event), _EVENTS, end)
    return _heading(out, at, _BATCH, len(out))


@kernel
def _body(events: _Events, event: int, out: Bytes, at: int) -> int:
    """Activated is the start of Attached, and Released of Settled."""
    kind = events.kind[event]
    if events.left[event] != NONE:
        at = _heading(out, _team(events, event, out, at), _ATTACHED_TEAM if kind == ATTACHED else _SETTLED_TEAM, at)
    if kind == ATTACHED:
        at = _number(out, at, _PARENT, events.parent[event])
    if kind <= ATTACHED:
        at = _number(out, at, _ROTATION, events.code[event])
        return _number(out, at, _COMPONENT, events.components[events.start[event]])
    end = at = at if kind == RELEASED else _number(out, at, _CAUSE, events.code[event])
    for member in range(events.end[event] - 1, events.start[event] - 1, -1):
        at = _varint(out, at, events.components[member])
    return _heading(out, at, _COMPONENTS, end)


@kernel
def _team(events: _Events, event: int, out: Bytes, at: int) -> int:
    at = _text(out, _text(out, at, _RIGHT, events.right_names, event), _LEFT, events.left_names, event)
    return _number(out, _number(out, at, _RIGHT_INDEX, events.right[event]), _LEFT_INDEX, events.left[event])


@kernel
def _clock(events: _Events, event: int, out: Bytes, at: int) -> int:
    at = _copy(out, _text(out, at, _EXACT, events.clocks, event), events.doubles[8 * event : 8 * event + 8])
    return _varint(out, at, _VALUE << 3 | _FIXED)


@kernel
def _text(out: Bytes, at: int, field: int, texts: _Texts, which: int) -> int:
    if len(texts.start) == 0:
        return at
    return _heading(out, _copy(out, at, texts.data[texts.start[which] : texts.start[which + 1]]), field, at)


@kernel
def _copy(out: Bytes, at: int, data: Bytes) -> int:
    copy_into(out[at - len(data) :], data)
    return at - len(data)


@kernel
def _heading(out: Bytes, at: int, field: int, end: int) -> int:
    return _varint(out, _varint(out, at, end - at), field << 3 | _DELIMITED)


@kernel
def _number(out: Bytes, at: int, field: int, value: int) -> int:
    return _varint(out, _varint(out, at, value), field << 3 | _VARINT)


@kernel
def _varint(out: Bytes, at: int, value: int) -> int:
    length = 1
    while value >> (7 * length):
        length += 1
    for place in range(length):
        out[at - length + place] = (value >> (7 * place)) & 0x7F | (0x80 if place < length - 1 else 0)
    return at - length
