"""Tells a repeat of a publishing request from a new one."""

import hashlib
from typing import NamedTuple

import equicore_wire
from equicore_server.rpc.calls import Call
from equicore_server.rpc.pieces import field_at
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
    digest, at = hashlib.sha256(), 0
    while at < len(data):
        if (field := field_at(data, at)).number != request.OPTIONS_FIELD_NUMBER:
            digest.update(data[at : field.end])
        at = field.end
    digest.update(SolveRequest(options=request.options).SerializeToString(deterministic=True))
    return digest.hexdigest()
