"""The one reader of protobuf's wire format, against protobuf's own."""

import grpc
import pytest
from google.protobuf.message import DecodeError

from equicore_server import wire_format
from equicore_wire import SERVICE
from equicore_wire.v1.service_pb2 import SolveRequest
from tests.server.rpc.test_contract import TEAMS
from tests.support.clients import raw_channel

REQUEST = SolveRequest(game={"teams": TEAMS * 9}, packed=True, topic="wire", idempotency_key="wire").SerializeToString()
FIXED_WIDTH = b"\x69" + bytes(8) + b"\x75" + bytes(4)  # the unknown fields 13 and 14
GROUP = b"\x7b\x7c"


def test_a_message_is_cut_into_its_fields():
    fields = list(wire_format.fields(memoryview(REQUEST + FIXED_WIDTH)))
    assert [(field.number, bytes(field.body)) for field in fields[1:]] == [
        (5, b""),
        (6, b"wire"),
        (8, b"wire"),
        (13, bytes(8)),
        (14, bytes(4)),
    ]
    assert fields[0].body == SolveRequest.FromString(REQUEST).game.SerializeToString()
    assert wire_format.heading(1, len(fields[0].body)) + fields[0].body == fields[0].whole
    assert b"".join(field.whole for field in fields) == REQUEST + FIXED_WIDTH


def test_it_refuses_just_the_truncations_that_protobuf_does():
    def is_read(read, data):
        try:
            read(data)
        except DecodeError:
            return False
        return True

    for length in range(len(REQUEST + FIXED_WIDTH)):
        data = (REQUEST + FIXED_WIDTH)[:length]
        assert is_read(list, wire_format.fields(memoryview(data))) == is_read(SolveRequest.FromString, data)


def test_a_request_that_cannot_be_told_from_its_repeat_is_refused(server):
    with pytest.raises(grpc.RpcError, match="not a whole SolveRequest"):
        raw_channel(server.address).unary_unary(f"/{SERVICE}/Solve")(REQUEST + GROUP)
