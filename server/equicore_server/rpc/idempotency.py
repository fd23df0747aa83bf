"""Tells a repeat of a publishing request from a new one."""

import hashlib
from typing import NamedTuple

from google.protobuf.message import DecodeError

import equicore_wire
from equicore_server import wire_format
from equicore_server.admission.request_size import malformed
from equicore_server.rpc.calls import Call
from equicore_wire import status
from equicore_wire.v1.service_pb2 import SolveRequest


class Identity(NamedTuple):
    topic: str
    key: str  # empty if there is none
    digest: str


def identify(request: SolveRequest, data: bytes, call: Call) -> Identity:
    """Callers whose tokens have different topic prefixes cannot use up each other's keys."""
    key = request.idempotency_key or call.headers.get(equicore_wire.CALL_KEY, "")
    if not key:
        return Identity(request.topic, "", "")
    prefix = min((each for each in call.topic_prefixes if request.topic.startswith(each)), key=len)
    return Identity(request.topic, f"{prefix} {status.check_key(key)}", _digest(request, memoryview(data)))


def _digest(request: SolveRequest, data: memoryview) -> str:
    """Of the bytes as they came; but a map's entries may come in any order."""
    digest = hashlib.sha256()
    try:
        for field in wire_format.fields(data):
            if field.number != request.OPTIONS_FIELD_NUMBER:
                digest.update(field.whole)
    except DecodeError:  # a group, which protobuf's parser skips
        raise malformed(request.DESCRIPTOR) from None
    digest.update(SolveRequest(options=request.options).SerializeToString(deterministic=True))
    return digest.hexdigest()
