"""Parses and writes a large message in pieces, because protobuf holds up every other thread while it works.

Serialised messages merge when they are joined, and a packed list may be given in several parts.
"""

from collections.abc import Iterator
from typing import Any

from google.protobuf.message import Message

from equicore.runtime.checkpoints import checkpoint, slices
from equicore_server import wire_format
from equicore_wire.numbers import STAGE

PIECE_BYTES = 1 << 20
_PIECE_ELEMENTS = 1 << 15
_MOST_PARTS = 16  # a list of messages that is no longer, such as the imputations, may have large ones


def merge(message: Message, data: memoryview) -> None:
    """If `data` is longer than a piece, it has been weighed, and so is well formed."""
    while len(data):
        checkpoint(STAGE)
        length = wire_format.whole_fields(data, PIECE_BYTES) if len(data) > PIECE_BYTES else len(data)
        if length:
            message.MergeFromString(bytes(data[:length]))
        else:
            field = next(wire_format.fields(data))
            _merge_large(message, field)
            length = len(field.whole)
        data = data[length:]


def _merge_large(message: Message, field: wire_format.Field) -> None:
    declared: Any = message.DESCRIPTOR.fields_by_number.get(field.number)
    if declared is not None and declared.message_type and not declared.is_repeated:
        getattr(message, declared.name).SetInParent()
        merge(getattr(message, declared.name), field.body)
    elif declared is not None and declared.is_packed:
        for part in wire_format.packed_parts(field.body, declared.type == declared.TYPE_DOUBLE, PIECE_BYTES):
            checkpoint(STAGE)
            message.MergeFromString(wire_format.delimited(field.number, part))
    else:
        message.MergeFromString(field.whole)  # type: ignore[arg-type]


def serialise(message: Message) -> bytes:
    return b"".join(_pieces(message))  # a long join lets other threads run


def _pieces(message: Any) -> Iterator[bytes]:
    for declared, value in message.ListFields():
        if declared.message_type and (not declared.is_repeated or len(value) <= _MOST_PARTS):
            for part in value if declared.is_repeated else [value]:
                inner = list(_pieces(part))
                yield from (wire_format.heading(declared.number, sum(map(len, inner))), *inner)
        elif declared.is_repeated:
            for part in slices(len(value), _PIECE_ELEMENTS, STAGE):
                yield type(message)(**{declared.name: value[part]}).SerializeToString()
        else:
            yield type(message)(**{declared.name: value}).SerializeToString()
