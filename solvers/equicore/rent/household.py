"""What each room is worth to each person. Unlike in a game, 0 is a value, and no row or column is a margin."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from equicore.model.agents import Agents
from equicore.model.numbers import read_number, to_fraction
from equicore.reading.sheets.frames import as_matrix, is_frame
from equicore.runtime.errors import InvalidGame, quote

_MOST_NAMED = 12


class Household(NamedTuple):
    tenants: Sequence[Hashable]
    rooms: Sequence[Hashable]
    values: list[list[Fraction]]  # a row for each tenant


def read_household(values: Any) -> Household:
    if isinstance(values, Mapping):
        return _from_mappings(values)
    if is_frame(values):
        rooms, tenants, cells, _ = as_matrix(values)
        return household_of(tenants or range(cells.shape[0]), rooms or range(cells.shape[1]), cells)
    if not _is_list(values):
        raise InvalidGame(f"values: expected a matrix, a frame or a mapping of mappings, not {type(values).__name__}")
    for at, row in enumerate(values):
        if not _is_list(row):
            raise InvalidGame(f"values[{at}]: expected a list with a value for each room, got {quote(row)}")
        if len(row) != len(values[0]):
            raise InvalidGame(f"values[{at}] has {len(row)} values, but values[0] has {len(values[0])}")
    return household_of(range(len(values)), range(len(values[0]) if len(values) else 0), values)


def _is_list(value: object) -> bool:
    if isinstance(value, Sequence):
        return not isinstance(value, str | bytes)
    return hasattr(value, "__array_interface__") and getattr(value, "ndim", 0) > 0


def _from_mappings(values: Mapping[Hashable, Any]) -> Household:
    for tenant, row in values.items():
        if not isinstance(row, Mapping):
            raise InvalidGame(f"values[{quote(tenant)}]: expected a mapping from room to value, got {quote(row)}")
    rooms = list(dict.fromkeys(room for row in values.values() for room in row))
    # A misspelt room shows best as a missing value, so this comes before the count.
    rows = [[_value(row.get(room), tenant, room) for room in rooms] for tenant, row in values.items()]
    return household_of(list(values), rooms, rows)


def household_of(tenants: Sequence[Hashable], rooms: Sequence[Hashable], rows: Iterable[Iterable[object]]) -> Household:
    if not tenants:
        raise InvalidGame("there is nobody to divide the rent among")
    tenants, rooms = Agents.checked(tenants, "people").ids, Agents.checked(rooms, "rooms").ids
    if len(tenants) != len(rooms):
        raise InvalidGame(
            f"{_listed(tenants, 'person', 'people')} cannot take {_listed(rooms, 'room', 'rooms')}: "
            "there must be exactly one room for each person"
        )
    values = [
        [_value(cell, tenant, room) for room, cell in zip(rooms, row, strict=True)]
        for tenant, row in zip(tenants, rows, strict=True)
    ]
    return Household(tenants, rooms, values)


def _listed(ids: Sequence[Hashable], one: str, several: str) -> str:
    return f"{len(ids):,} {one if len(ids) == 1 else several}" + (f" ({some_of(ids)})" if ids else "")


def some_of(ids: Sequence[Hashable]) -> str:
    return ", ".join(map(quote, ids[:_MOST_NAMED])) + (", …" if len(ids) > _MOST_NAMED else "")


def _value(cell: object, tenant: Hashable, room: Hashable) -> Fraction:
    try:
        number = read_number(cell)
    except InvalidGame as error:
        raise type(error)(f"the value of room {quote(room)} to person {quote(tenant)}: {error}") from None
    if number is None:
        raise InvalidGame(f"person {quote(tenant)} has no value for room {quote(room)}; give 0 if it is worth nothing")
    return to_fraction(number)
