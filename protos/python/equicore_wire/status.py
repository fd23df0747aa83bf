"""Errors on the wire, as google.rpc details beside the status code."""

import re
from dataclasses import dataclass
from typing import Any

from google.protobuf.message import DecodeError
from google.rpc import error_details_pb2, status_pb2
from grpc import StatusCode
from grpc_status import rpc_status

from equicore.runtime.errors import InvalidGame, quote
from equicore_wire import ERROR_DOMAIN

_MESSAGE_BYTES = 600  # trailers over 8 KB fail at random, and the text is sent twice, once percent-encoded
_FIELD = re.compile(r"([a-z_.\[\]0-9]+): ")
_TOPIC = re.compile(r"[A-Za-z0-9._/:-]{1,200}")
_KEY = re.compile("[!-~]{1,128}")

# Reasons.
NO_REQUEST, INFEASIBLE = "NO_REQUEST", "INFEASIBLE"
HISTORY_UNAVAILABLE, RUN_ABORTED = "HISTORY_UNAVAILABLE", "RUN_ABORTED"
BAD_REQUEST, TOO_LARGE, BUSY, DRAINING, STALLED = "BAD_REQUEST", "TOO_LARGE", "BUSY", "DRAINING", "STALLED"
STOPPED, BAD_TOKEN, WRONG_TOPIC, SOLVER_FAILED, FAULT = (
    "STOPPED",
    "BAD_TOKEN",
    "WRONG_TOPIC",
    "SOLVER_FAILED",
    "FAULT",
)


@dataclass(frozen=True)
class Details:
    reason: str | None = None  # None if the status did not come from Equicore
    retry_seconds: float | None = None
    metadata: dict[str, str] | None = None


def to_status(code: StatusCode, message: str, details: Details, request_id: str) -> Any:
    """A `grpc.Status`, with the details in its trailers."""
    message = message.encode(errors="backslashreplace")[:_MESSAGE_BYTES].decode(errors="ignore").strip()
    parts = [
        error_details_pb2.ErrorInfo(reason=details.reason, domain=ERROR_DOMAIN, metadata=details.metadata),
        error_details_pb2.RequestInfo(request_id=request_id),
    ]
    if details.reason in (BAD_REQUEST, TOO_LARGE) and (field := _FIELD.match(message)):
        parts.append(error_details_pb2.BadRequest(field_violations=[{"field": field[1]}]))
    if details.retry_seconds is not None:
        parts.append(error_details_pb2.RetryInfo())
        parts[-1].retry_delay.FromNanoseconds(round(details.retry_seconds * 1e9))
    status = status_pb2.Status(code=code.value[0], message=message)
    for part in parts:
        status.details.add().Pack(part)
    return rpc_status.to_status(status)


def details_of(error: Any) -> Details:
    """Those of a failed call. Details that are damaged, or that a proxy has contradicted, count as none."""
    info, retry = error_details_pb2.ErrorInfo(), error_details_pb2.RetryInfo()
    try:
        for part in (rpc_status.from_call(error) or status_pb2.Status()).details:
            part.Unpack(info if part.Is(info.DESCRIPTOR) else retry)
    except (DecodeError, ValueError):
        return Details()
    delay = retry.retry_delay.ToNanoseconds() / 1e9 if retry.HasField("retry_delay") else None
    return Details(info.reason if info.domain == ERROR_DOMAIN else None, delay, dict(info.metadata) or None)


def check_topic(topic: object) -> str:
    """A topic travels in a header too, so it is plain ASCII."""
    if not isinstance(topic, str) or not _TOPIC.fullmatch(topic):
        raise InvalidGame(f"topic: {quote(topic)} is not 1 to 200 letters, digits and any of . _ - / :")
    return topic


def check_key(key: object) -> str:
    if not isinstance(key, str) or not _KEY.fullmatch(key):
        raise InvalidGame(f"idempotency_key: {quote(key)} is not 1 to 128 ASCII characters without spaces")
    return key
