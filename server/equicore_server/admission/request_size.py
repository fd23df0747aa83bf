"""Counts what a request holds before protobuf parses it, because two bytes can become a whole message."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from equicore import GameTooLarge, InvalidGame
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Bytes, Counts, Index, entry, kernel, loader
from equicore_wire.limits import Limits

_FIELDS = 16  # above every field number in a request
_DEPTH = 8  # below it in nesting: requests are not recursive
_VARINTS, _DOUBLES = -2, -3  # packed repeated fields
_MAX_REPEATS = 1_000  # of a field that is not a list of agents or teams
_BUDGET = 2_000_000
# Bytes that one element takes while it is parsed and read.
_MESSAGE_COST, _TEXT_COST, _NUMBER_COST = 400, 150, 32


class Schema(NamedTuple):
    """A *cell* is a field at one place in a request: `_FIELDS` for each message, indexed by field number."""

    contents: Index  # by cell: the first cell of its message, or _VARINTS, _DOUBLES or NONE
    fields: dict[int, tuple[str, Any]]  # by cell: its path and descriptor


def weigh(data: bytes, descriptor: Any, limits: Limits) -> int:
    """The memory that parsing would take. Refuses a request that has too many of anything."""
    schema = _schema(descriptor)
    counts = np.zeros(len(schema.contents), np.int64)
    stack = np.zeros(2 * _DEPTH + 2, np.int64)
    stack[2] = len(data)
    while (
        outcome := loader.run_plainly(
            weigh_a_request, np.frombuffer(data, np.uint8), schema.contents, counts, stack, _BUDGET
        )
    ) > 0:
        _weigh_counts(schema, counts, limits)
        checkpoint("reading the request")
    if outcome < 0:
        raise malformed(descriptor)
    return _weigh_counts(schema, counts, limits)


def skip_fields(data: Bytes, most: int) -> int:
    """The length of as many whole fields as fit in `most` bytes, of a message that has been weighed."""
    return loader.run_plainly(cut_a_request, data, most)


def malformed(descriptor: Any) -> InvalidGame:
    return InvalidGame(f"request: the bytes are not a whole {descriptor.name}; they may be truncated")


def _weigh_counts(schema: Schema, counts: Counts, limits: Limits) -> int:
    weight = 0
    for cell, (path, field) in schema.fields.items():
        count = int(counts[cell])
        if path.startswith("game.teams."):
            continue
        if not field.is_repeated or path in ("kinds", "options"):
            if count > _MAX_REPEATS:
                raise GameTooLarge(f"{path}: the field occurs more than {_MAX_REPEATS:,} times")
        elif path.startswith(("game.teams", "game.dense", "game.sparse")) or ".by_pair." in path:
            limits.check_teams(count, path)
        elif path.startswith("trades."):
            limits.check_trades(count, path)
        else:
            limits.check_agents(count, path)
        is_text = field.type == field.TYPE_STRING
        weight += count * (_MESSAGE_COST if field.message_type else _TEXT_COST if is_text else _NUMBER_COST)
    return weight


@cache
def _schema(descriptor: Any) -> Schema:
    contents: list[int] = []
    fields = {}

    def lay_out(message: Any, prefix: str) -> int:
        first = len(contents)
        contents.extend([NONE] * _FIELDS)
        for field in message.fields:
            fields[first + field.number] = prefix + field.name, field
            if field.message_type:
                contents[first + field.number] = lay_out(field.message_type, f"{prefix}{field.name}.")
            elif field.is_packed:
                contents[first + field.number] = _DOUBLES if field.type == field.TYPE_DOUBLE else _VARINTS
        return first

    lay_out(descriptor, "")
    return Schema(np.array(contents, np.int32), fields)


@entry
def weigh_a_request(data: Bytes, contents: Index, counts: Counts, stack: Counts, budget: int) -> int:
    """Returns 0 at the end, 1 when the budget is spent and −1 for malformed bytes.

    `stack` holds the position and the depth, then each open message's end and first cell.
    """
    at, depth = stack[0], stack[1]
    for _ in range(budget):
        end, first = stack[2 + 2 * depth], stack[3 + 2 * depth]
        if at == end:
            if depth == 0:
                return 0
            depth -= 1
            continue
        number, wire_type, at, length = _field(data, at, end)
        if number <= 0 or length < 0 or length > end - at:
            return -1
        cell = first + number if number < _FIELDS else first
        content = contents[cell] if wire_type == 2 else NONE
        counts[cell] += _elements(data[at : at + length], content)
        if content >= 0:
            depth += 1
            stack[2 + 2 * depth], stack[3 + 2 * depth] = at + length, content
        else:
            at += length
    stack[0], stack[1] = at, depth
    return 1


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
    length = 8 if wire_type == 1 else 4 if wire_type == 5 else -1
    if wire_type == 0 or wire_type == 2:
        value, at = _varint(data, at, end)
        length = value if wire_type == 2 else 0
    return tag >> 3, wire_type, at, length


@kernel
def _varint(data: Bytes, at: int, end: int) -> tuple[int, int]:
    """The value and the position after it, which is past `end` if the value does not end in time."""
    value = 0
    for shift in range(0, 70, 7):
        if at >= end:
            break
        value |= int(data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            return value, at
    return 0, end + 1


@kernel
def _elements(body: Bytes, content: int) -> int:
    if content != _VARINTS:
        return len(body) // 8 if content == _DOUBLES else 1
    last_bytes = 0
    for position in range(len(body)):
        last_bytes += 1 if body[position] < 0x80 else 0
    return last_bytes
