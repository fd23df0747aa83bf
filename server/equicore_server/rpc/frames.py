"""The frames of a stream, as bytes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from google.protobuf.message import Message

from equicore import InvalidGame
from equicore.algorithms.engine import EVENTS_VERSION
from equicore.events import Finished, check_kinds
from equicore.model.game_data import GameData
from equicore.results.repairs import CLASSES, Batch, Repairs
from equicore_server.rpc import pieces, repair_frames
from equicore_server.topics.entries import Entry
from equicore_wire.enums import KIND
from equicore_wire.events import put_event
from equicore_wire.games import Decoded
from equicore_wire.solutions import put_deals
from equicore_wire.v1.service_pb2 import StreamEventsResponse

_MANY_AGENTS, _MANY_TEAMS = 500_000, 5_000_000
_ALL_KINDS = check_kinds(None)
HEARTBEAT = StreamEventsResponse(heartbeat={}).SerializeToString()
LAST = StreamEventsResponse(last=True).SerializeToString()  # joined to a frame


class Form(NamedTuple):
    """How a request wants its answer written."""

    packed: bool
    list_deals: bool


def opened(heartbeat_seconds: float, understood: Sequence[Any] = ()) -> bytes:
    details = {"events_version": EVENTS_VERSION, "heartbeat_seconds": heartbeat_seconds, "understood": understood}
    return StreamEventsResponse(opened=details).SerializeToString()


def batch(events: Batch, decoded: Decoded, form: Form, after: int = 0, kinds: frozenset[str] = _ALL_KINDS) -> bytes:
    """Those numbered above `after` that are of these kinds. Empty if there are none."""
    if isinstance(events, Repairs):
        return repair_frames.frame(events, form.packed, after, kinds)
    frame = StreamEventsResponse()
    for event in events:
        if event.sequence > after and event.kind in kinds:
            put_event(added := frame.batch.events.add(), event, decoded.data, form.packed, decoded.warnings)
            if form.list_deals and isinstance(event, Finished):
                put_deals(added.finished.solution, event.solution)
    return serialise(frame, decoded.data)


def entry(events: Batch, decoded: Decoded, list_deals: bool) -> Entry:
    """For a topic."""
    if isinstance(events, Repairs):
        kinds, first = {CLASSES[kind].kind for kind in set(events.kind.tolist())}, events.first
    else:
        kinds, first = {event.kind for event in events}, events[0].sequence
    plain = Entry(batch(events, decoded, Form(False, list_deals)), frozenset(kinds), first, len(events))
    return plain if decoded.data.constraints is None else plain.marked_with_constraints()


def ending(events: Batch) -> Finished | None:
    return events[-1] if isinstance(events, list) and isinstance(events[-1], Finished) else None


def serialise(message: Message, game: GameData) -> bytes:
    """Any response about this game."""
    is_large = sum(game.teams.shape) > _MANY_AGENTS or game.teams.size > _MANY_TEAMS
    return pieces.serialise(message) if is_large else message.SerializeToString()


def read_kinds(codes: Sequence[int]) -> frozenset[str]:
    for at, code in enumerate(codes):
        if code not in KIND.member:
            raise InvalidGame(f"kinds[{at}]: {code} is not a kind of event")
    return check_kinds(KIND.member[code] for code in codes)
