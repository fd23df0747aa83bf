"""Parses and writes a large message in pieces, because protobuf holds up every other thread while it works.

Serialised messages merge when they are joined, and a packed list may be given in several parts.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from google.protobuf.message import Message

from equicore.runtime.checkpoints import checkpoint, slices
from equicore_server.admission.request_size import skip_fields
from equicore_wire.numbers import STAGE

PIECE_BYTES = 1 << 20
_PIECE_ELEMENTS = 1 << 15
_MOST_PARTS = 16  # a list of messages that is no longer, such as the imputations, may have large ones
_LENGTH_DELIMITED = 2


class Field(NamedTuple):
    number: int
    body: memoryview  # empty unless it is length-delimited
    end: int


def field_at(data: memoryview, at: int) -> Field:
    """The bytes are known to be well formed."""
    tag, at = _read_varint(data, at)
    if (wire_type := tag & 7) in (1, 5):
        return Field(tag >> 3, data[:0], at + (8 if wire_type == 1 else 4))
    value, at = _read_varint(data, at)
    length = value if wire_type == _LENGTH_DELIMITED else 0
    return Field(tag >> 3, data[at : at + length], at + length)


def _read_varint(data: memoryview, at: int) -> tuple[int, int]:
    value = shift = 0
    while True:
        value, at, shift = value | (data[at] & 0x7F) << shift, at + 1, shift + 7
        if data[at - 1] < 0x80:
            return value, at


def _heading(number: int, length: int) -> bytes:
    written = bytearray()
    for value in (number << 3 | _LENGTH_DELIMITED, length):
        while value >= 0x80:
            written.append(value & 0x7F | 0x80)
            value >>= 7
        written.append(value)
    return bytes(written)


def merge(message: Message, data: memoryview) -> None:
    """If `data` is longer than a piece, it has been weighed, and so is well formed."""
    while len(data):
        checkpoint(STAGE)
        length = skip_fields(np.frombuffer(data, np.uint8), PIECE_BYTES) if len(data) > PIECE_BYTES else len(data)
        if length:
            message.MergeFromString(bytes(data[:length]))
        else:
            length = (field := field_at(data, 0)).end
            _merge_large(message, field, data[:length])
        data = data[length:]


def _merge_large(message: Message, field: Field, whole: memoryview) -> None:
    declared: Any = message.DESCRIPTOR.fields_by_number.get(field.number)
    if declared is not None and declared.message_type and not declared.is_repeated:
        getattr(message, declared.name).SetInParent()
        merge(getattr(message, declared.name), field.body)
    elif declared is not None and declared.is_packed:
        for part in _packed_parts(field.body, declared.type == declared.TYPE_DOUBLE):
            checkpoint(STAGE)
            message.MergeFromString(_heading(field.number, len(part)) + part)
    else:
        message.MergeFromString(whole)  # type: ignore[arg-type]


def _packed_parts(body: memoryview, are_doubles: bool) -> Iterator[memoryview]:
    while len(body):
        length = min(PIECE_BYTES, len(body))
        while not are_doubles and length < min(len(body), PIECE_BYTES + 10) and body[length - 1] >= 0x80:
            length += 1
        yield body[:length]
        body = body[length:]


def serialise(message: Message) -> bytes:
    return b"".join(_pieces(message))  # a long join lets other threads run


def _pieces(message: Any) -> Iterator[bytes]:
    for declared, value in message.ListFields():
        if declared.message_type and (not declared.is_repeated or len(value) <= _MOST_PARTS):
            for part in value if declared.is_repeated else [value]:
                inner = list(_pieces(part))
                yield from (_heading(declared.number, sum(map(len, inner))), *inner)
        elif declared.is_repeated:
            for part in slices(len(value), _PIECE_ELEMENTS, STAGE):
                yield type(message)(**{declared.name: value[part]}).SerializeToString()
        else:
            yield type(message)(**{declared.name: value}).SerializeToString()
