"""Protobuf's wire format, for what protobuf's own parser cannot do: count a message, and cut it between fields.

The kernels stay in one file, because Numba's cache misses an edit to a kernel in another.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from google.protobuf.message import DecodeError

from equicore.runtime.kernels import NONE, Bytes, Counts, Index, entry, kernel, loader

VARINTS, DOUBLES = -2, -3  # what a packed repeated field holds

_VARINT, _FIXED_64, _DELIMITED, _FIXED_32 = 0, 1, 2, 5  # wire types
_LONGEST_VARINT = 10  # bytes
_BUDGET = 2_000_000  # fields that are counted at a time
_MALFORMED, _DONE, _UNFINISHED = -1, 0, 1


class Field(NamedTuple):
    number: int
    body: memoryview  # empty for a varint
    whole: memoryview


def fields(data: memoryview) -> Iterator[Field]:
    """Those of a message's top level. Raises DecodeError."""
    start = 0
    while start < len(data):
        number, _, at, length = _field(data, start, len(data))  # type: ignore[arg-type]
        if not 0 <= length <= len(data) - at:
            raise DecodeError
        yield Field(number, data[at : at + length], data[start : at + length])
        start = at + length


def whole_fields(data: memoryview, most: int) -> int:
    """The length of as many whole fields as fit in `most` bytes, of a message that has been counted."""
    return loader.run_plainly(cut_a_request, np.frombuffer(data, np.uint8), most)


def packed_parts(body: memoryview, are_doubles: bool, size: int) -> Iterator[memoryview]:
    """A packed list in parts of about `size` bytes, which is a multiple of 8. No number is split."""
    while len(body):
        length, longest = min(size, len(body)), min(size + _LONGEST_VARINT, len(body))
        while not are_doubles and length < longest and body[length - 1] >= 0x80:
            length += 1
        yield body[:length]
        body = body[length:]


def heading(number: int, length: int) -> bytes:
    """What comes before the body of a length-delimited field."""
    written = bytearray()
    for value in (number << 3 | _DELIMITED, length):
        while value >= 0x80:
            written.append(value & 0x7F | 0x80)
            value >>= 7
        written.append(value)
    return bytes(written)


def delimited(number: int, *parts: bytes | memoryview) -> bytes:
    """A length-delimited field, whose body is the parts."""
    return b"".join([heading(number, sum(map(len, parts))), *parts])


def count_elements(data: bytes, contents: Index, width: int) -> Iterator[Counts]:
    """The elements in each cell so far, every few milliseconds and at the end. Raises DecodeError.

    A *cell* is a field at one place in a request: `width` for each message, indexed by field number. `contents` gives
    for each the first cell of its message, or VARINTS, DOUBLES or NONE.
    """
    array, counts = np.frombuffer(data, np.uint8), np.zeros(len(contents), np.int64)
    most_open_messages = len(contents) // width
    stack = np.zeros(2 + 2 * most_open_messages, np.int64)
    stack[2] = len(data)
    outcome = _UNFINISHED
    while outcome == _UNFINISHED:
        outcome = loader.run_plainly(weigh_a_request, array, contents, width, counts, stack, _BUDGET)
        if outcome == _MALFORMED:
            raise DecodeError
        yield counts


@entry
def weigh_a_request(data: Bytes, contents: Index, width: int, counts: Counts, stack: Counts, budget: int) -> int:
    """`stack` holds the position and the depth, then each open message's end and first cell."""
    at, depth = stack[0], stack[1]
    for _ in range(budget):
        end, first = stack[2 + 2 * depth], stack[3 + 2 * depth]
        if at == end:
            if depth == 0:
                return _DONE
            depth -= 1
            continue
        number, wire_type, at, length = _field(data, at, end)
        if number <= 0 or length < 0 or length > end - at:
            return _MALFORMED
        cell = first + number if number < width else first
        content = contents[cell] if wire_type == _DELIMITED else NONE
        counts[cell] += _elements(data[at : at + length], content)
        if content >= 0:
            depth += 1
            stack[2 + 2 * depth], stack[3 + 2 * depth] = at + length, content
        else:
            at += length
    stack[0], stack[1] = at, depth
    return _UNFINISHED


@entry
def cut_a_request(data: Bytes, most: int) -> int:
    whole = 0
    while whole < len(data):
        _, _, at, length = _field(data, whole, len(data))
        if length < 0 or at + length > most:
            break
        whole = at + length
    return whole


@kernel
def _field(data: Bytes, at: int, end: int) -> tuple[int, int, int, int]:
    """Its number and wire type, and the position and length of what is left of it; −1 for a bad length."""
    tag, at = _varint(data, at, end)
    wire_type = tag & 7
    length = -1
    if wire_type == _VARINT:
        _, at = _varint(data, at, end)
        length = 0
    elif wire_type == _DELIMITED:
        length, at = _varint(data, at, end)
    elif wire_type == _FIXED_64:
        length = 8
    elif wire_type == _FIXED_32:
        length = 4
    return tag >> 3, wire_type, at, length


@kernel
def _varint(data: Bytes, at: int, end: int) -> tuple[int, int]:
    """The value and the position after it, which is past `end` if the value does not end in time."""
    value = 0
    for shift in range(0, 7 * _LONGEST_VARINT, 7):
        if at >= end:
            break
        value |= int(data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            return value, at
    return 0, end + 1


@kernel
def _elements(body: Bytes, content: int) -> int:
    if content != VARINTS:
        return len(body) // 8 if content == DOUBLES else 1
    last_bytes = 0
    for position in range(len(body)):
        last_bytes += 1 if body[position] < 0x80 else 0
    return last_bytes
