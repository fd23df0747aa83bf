"""JSON: a list of teams, a matrix, either of those in an object that names the sides, or nested objects."""

import json
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from typing import Any

from equicore.inputs import building
from equicore.inputs.edges import from_edges
from equicore.inputs.formats.plans.headers import ROLES, role_of
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.source import decode
from equicore.inputs.formats.table import is_text
from equicore.inputs.formats.weights import read_cells
from equicore.inputs.matrices import from_matrix
from equicore.model.numbers import read_number, write_number
from equicore.runtime.errors import InvalidGame, quote


def load_json(text: str) -> Any:
    """Numbers stay exact, and a key that repeats is refused rather than overwritten."""

    def distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            raise InvalidGame(
                f"the key {quote(Counter(key for key, _ in pairs).most_common(1)[0][0])} occurs twice in one object"
            )
        return result

    try:
        return json.loads(text, parse_float=read_number, parse_int=read_number, object_pairs_hook=distinct)
    except json.JSONDecodeError as error:
        raise InvalidGame(f"row {error.lineno}, column {error.colno}: it is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InvalidGame("the JSON is nested too deeply") from None


def read(data: bytes, reading: Reading) -> building.Parts:
    document, sides = load_json(decode(data, reading)), [None, None]
    if isinstance(document, dict) and isinstance(document.get("game"), dict) and "teams" in document["game"]:
        document = document["game"]
    if isinstance(document, dict) and (
        keys := [key for key in ("teams", "edges", "matrix") if isinstance(document.get(key), list)]
    ):
        sides = [_names(document.get(side), side) for side in ("left", "right")]
        if unused := [quote(key) for key in document if key not in (keys[0], "left", "right")]:
            reading.notes.append(f"did not use {', '.join(unused[:12])}")
        reading.options = replace(reading.options, layout="matrix" if keys[0] == "matrix" else "edges")
        document = document[keys[0]]
    if _is_data_frame(document):
        rows = dict.fromkeys(row for column in document.values() for row in column)
        document = [{key: column.get(row) for key, column in document.items()} for row in rows]
    if isinstance(document, dict) and all(isinstance(teams, dict) for teams in document.values()):
        edges = [[left, right, weight] for left, teams in document.items() for right, weight in teams.items()]
        return _from_edges(edges, [list(document), None], reading)
    if not isinstance(document, list):
        raise InvalidGame('expected a list of teams or of rows, or an object with "teams" or "matrix"')
    if _is_matrix(document, reading):
        reading.form = "a matrix"
        parts = from_matrix(document, sides[0], sides[1], reading.rules)
        reading.count_ignored(parts.weights)
        return parts
    return _from_edges([_edge(entry, number, reading) for number, entry in enumerate(document, 1)], sides, reading)


def _is_data_frame(document: Any) -> bool:
    """Whether it is an edge list by columns, as pandas writes one."""
    is_nested = isinstance(document, dict) and all(isinstance(column, dict) for column in document.values())
    return is_nested and len({role_of(key) for key in document} - {None}) >= 2


def _is_matrix(entries: list[Any], reading: Reading) -> bool:
    if reading.options.layout:
        return reading.options.layout == "matrix"
    if not entries or not all(isinstance(entry, list) for entry in entries):
        return False
    if len(entries[0]) != 3:
        return True
    names = [cell for entry in entries for cell in entry[:2]]
    if all(isinstance(cell, str) for cell in names) or any(isinstance(cell, str) and is_text(cell) for cell in names):
        return False
    if any(not isinstance(cell, int | str) for entry in entries for cell in entry[:2]):
        return True
    raise InvalidGame(
        "rows of three numbers may be an edge list or a matrix; say which with --layout edges or --layout matrix"
    )


def _name(value: Any, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal) or value == "":
        raise InvalidGame(f"{place}: {quote(value)} is not an agent's name")
    return write_number(value) if isinstance(value, int) else str(value)


def _names(values: Any, side: str) -> Any:
    if values is not None and not isinstance(values, list):
        raise InvalidGame(f'"{side}": expected a list of names')
    return values and [_name(value, f'"{side}"') for value in values]


def _edge(entry: Any, number: int, reading: Reading) -> list[Any]:
    if isinstance(entry, dict):
        return [_field(entry, role, number, reading) for role in ROLES]
    if not isinstance(entry, list) or len(entry) != 3:
        raise InvalidGame(f"team {number}: expected [left, right, weight], got {quote(entry)}")
    return entry


def _field(entry: dict[str, Any], role: str, number: int, reading: Reading) -> Any:
    wanted = getattr(reading.options, role)
    if (wanted or role) in entry:
        return entry[wanted or role]
    keys = [key for key in entry if (key.casefold() == str(wanted).casefold() if wanted else role_of(key) == role)]
    if len(keys) != 1:
        raise InvalidGame(f"team {number}: name the {role} key with --{role}; it has {quote(list(entry))}")
    return entry[keys[0]]


def _from_edges(edges: list[list[Any]], sides: list[Any], reading: Reading) -> building.Parts:
    def locate(position: int) -> str:
        return f"team {position + 1}"

    reading.form = "an edge list"
    weights = read_cells(
        [weight.strip() if isinstance(weight, str) else weight for _, _, weight in edges], locate, reading
    )
    named = [(_name(edge[0], locate(at)), _name(edge[1], locate(at)), weights[at]) for at, edge in enumerate(edges)]
    parts = from_edges(named, sides[0], sides[1], reading.rules, locate)
    reading.count_ignored(parts.weights)
    return parts
