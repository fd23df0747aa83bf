"""The library's string enums as protobuf enums, matched by name."""

from collections.abc import Iterable
from typing import Any, Generic, Literal, TypeVar

from equicore import Fault, Limit, Role
from equicore.events import KINDS, Cause, Direction, Rotation
from equicore.model.agents import SIDES
from equicore_wire.v1 import events_pb2, game_pb2, reasons_pb2, solution_pb2

Member = TypeVar("Member", bound=str)


class _Codes(Generic[Member]):
    def __init__(self, members: Iterable[Member], enum: Any) -> None:
        prefix = enum.Name(0).removesuffix("UNSPECIFIED")
        self.code: dict[Member, Any] = {each: enum.Value(prefix + each.upper().replace("-", "_")) for each in members}
        self.member: dict[int, Member] = {code: each for each, code in self.code.items()}


BUYERS = _Codes(SIDES, game_pb2.Buyers)
CAUSE = _Codes(Cause, events_pb2.Cause)
DIRECTION = _Codes(Direction, events_pb2.Direction)
EXPLAINS = _Codes[Literal["more", "less"]](("more", "less"), solution_pb2.Explains)
FAULT = _Codes(Fault, reasons_pb2.Fault)
KIND = _Codes(KINDS, events_pb2.EventKind)
LIMIT = _Codes(Limit, reasons_pb2.Limit)
ROLE = _Codes(Role, solution_pb2.Role)
ROTATION = _Codes(Rotation, events_pb2.Rotation)
SIDE = _Codes(SIDES, reasons_pb2.Side)
