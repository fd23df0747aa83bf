"""Counts what a request holds before protobuf parses it, because two bytes can become a whole message."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from google.protobuf.message import DecodeError

from equicore import GameTooLarge, InvalidGame
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Counts, Index
from equicore_server.wire_format import DOUBLES, VARINTS, count_elements
from equicore_wire.limits import Limits

_MAX_REPEATS = 1_000  # of a field that is not a list of agents or teams
_BY_TEAM = ("game.teams", "game.dense", "game.sparse", "game.pair_limits", "game.fixed")
# Bytes that one element takes while it is parsed and read.
_MESSAGE_COST, _TEXT_COST, _NUMBER_COST = 400, 150, 32


class Schema(NamedTuple):
    """`count_elements` explains cells."""

    contents: Index
    width: int
    fields: dict[int, tuple[str, Any]]  # by cell: its path and descriptor


def weigh(data: bytes, descriptor: Any, limits: Limits) -> int:
    """The memory that parsing would take. Refuses a request that has too many of anything."""
    schema = _schema(descriptor)
    try:
        for counts in count_elements(data, schema.contents, schema.width):
            weight = _weigh_counts(schema, counts, limits)
            checkpoint("reading the request")
    except DecodeError:
        raise malformed(descriptor) from None
    return weight


def malformed(descriptor: Any) -> InvalidGame:
    return InvalidGame(f"request: the bytes are not a whole {descriptor.name}; they may be truncated")


def _weigh_counts(schema: Schema, counts: Counts, limits: Limits) -> int:
    weight = 0
    for cell, (path, field) in schema.fields.items():
        count = int(counts[cell])
        if path.startswith("game.teams.") and not field.is_repeated:
            limits.check_teams(count, path)
            continue  # its team's cost covers it
        if not field.is_repeated or path in ("kinds", "options"):
            if count > _MAX_REPEATS:
                raise GameTooLarge(f"{path}: the field occurs more than {_MAX_REPEATS:,} times")
        elif path.startswith(_BY_TEAM) or ".by_pair." in path:
            limits.check_teams(count, path)
        elif path.startswith("trades.") or ".own_prices." in path:
            limits.check_trades(count, path)
        else:
            limits.check_agents(count, path)
        is_text = field.type == field.TYPE_STRING
        weight += count * (_MESSAGE_COST if field.message_type else _TEXT_COST if is_text else _NUMBER_COST)
    return weight


@cache
def _schema(descriptor: Any) -> Schema:
    contents: list[int] = []
    fields, width = {}, _highest_number(descriptor) + 1

    def lay_out(message: Any, prefix: str) -> int:
        first = len(contents)
        contents.extend([NONE] * width)
        for field in message.fields:
            fields[first + field.number] = prefix + field.name, field
            if field.message_type:
                contents[first + field.number] = lay_out(field.message_type, f"{prefix}{field.name}.")
            elif field.is_packed:
                contents[first + field.number] = DOUBLES if field.type == field.TYPE_DOUBLE else VARINTS
        return first

    lay_out(descriptor, "")
    return Schema(np.array(contents, np.int32), width, fields)


def _highest_number(message: Any) -> int:
    """Of its fields and theirs. No request is recursive."""
    inner = (_highest_number(field.message_type) for field in message.fields if field.message_type)
    return max([0, *message.fields_by_number, *inner])
