"""The frames of a stream, as bytes."""

from collections.abc import Iterable, Sequence
from typing import Any

from google.protobuf.message import Message

from equicore import Event, InvalidGame
from equicore.algorithms.engine import EVENTS_VERSION
from equicore.events import check_kinds
from equicore.model.game_data import GameData
from equicore_server.rpc import pieces
from equicore_wire.enums import KIND
from equicore_wire.events import put_event
from equicore_wire.games import Decoded
from equicore_wire.v1.service_pb2 import StreamEventsResponse

_MANY_AGENTS, _MANY_TEAMS = 500_000, 5_000_000
HEARTBEAT = StreamEventsResponse(heartbeat={}).SerializeToString()
LAST = StreamEventsResponse(last=True).SerializeToString()  # joined to a frame


def opened(heartbeat_seconds: float, understood: Sequence[Any] = ()) -> bytes:
    details = {"events_version": EVENTS_VERSION, "heartbeat_seconds": heartbeat_seconds, "understood": understood}
    return StreamEventsResponse(opened=details).SerializeToString()


def batch(events: Iterable[Event], decoded: Decoded, packed: bool) -> bytes:
    frame = StreamEventsResponse()
    for event in events:
        put_event(frame.batch.events.add(), event, decoded.data, packed, decoded.warnings)
    return serialise(frame, decoded.data)


def serialise(message: Message, game: GameData) -> bytes:
    """Any response about this game."""
    is_large = sum(game.teams.shape) > _MANY_AGENTS or game.teams.size > _MANY_TEAMS
    return pieces.serialise(message) if is_large else message.SerializeToString()


def read_kinds(codes: Sequence[int]) -> frozenset[str]:
    for at, code in enumerate(codes):
        if code not in KIND.member:
            raise InvalidGame(f"kinds[{at}]: {code} is not a kind of event")
    return check_kinds(KIND.member[code] for code in codes)
