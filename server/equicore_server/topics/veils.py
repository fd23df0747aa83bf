"""Keeps the runs of games with constraints from subscribers that would misread their prices.

Such a run's batches are kept under a reserved field number. So even a replica of an earlier release, which shares the
database and sends frames as they are, shows its subscribers none of their events.
"""

from equicore_server import wire_format
from equicore_wire.v1.service_pb2 import StreamEventsResponse

_VEILED = 10


def veil(frame: bytes) -> bytes:
    return _renumbered(frame, _VEILED)


def unveil(frame: bytes) -> bytes:
    return _renumbered(frame, StreamEventsResponse.BATCH_FIELD_NUMBER)


def is_veiled(frame: bytes) -> bool:
    return frame[:1] == wire_format.heading(_VEILED, 0)[:1]


def _renumbered(frame: bytes, number: int) -> bytes:
    """The frame is nothing but batches, one after another."""
    batches = wire_format.fields(memoryview(frame))
    return b"".join(part for batch in batches for part in (wire_format.heading(number, len(batch.body)), batch.body))
