"""JSON: a list of teams, a matrix, either of those in an object that names the sides, or nested objects."""

from decimal import Decimal
from itertools import islice
from typing import Any

from equicore.model.agents import Agents
from equicore.model.numbers import write_number
from equicore.reading.context import Reading
from equicore.reading.layouts.columns import EdgeColumns, assign_columns, find_columns
from equicore.reading.layouts.edge_lists import draft_edges
from equicore.reading.layouts.json_keys import add_keyed, as_lists, matrix_key
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import EDGE_ROLES
from equicore.reading.notes import Remedy
from equicore.reading.sheets import matrices
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.errors import InvalidGame, quote


def draft_json(document: Any, reading: Reading) -> Draft:
    sides: list[Any] = [None, None]
    if isinstance(document, dict) and isinstance(document.get("game"), dict) and "teams" in document["game"]:
        document = document["game"]
    if isinstance(document, dict) and (
        keys := [key for key in ("teams", "edges", "matrix") if isinstance(document.get(key), list)]
    ):
        sides = [_names(document.get(side), side) for side in ("left", "right")]
        reading.leave_out(quote(key) for key in document if key not in (keys[0], "left", "right"))
        reading.restate(layout="matrix" if keys[0] == "matrix" else "edges")
        document = document[keys[0]]
    if isinstance(document, dict) and (key := matrix_key(document, reading)) is not None:
        document, sides = as_lists(document, key)
        return add_keyed(_from_matrix(document[key], sides, reading), document, key, reading)
    if _is_data_frame(document):
        rows = dict.fromkeys(row for column in document.values() for row in column)
        document = [{key: column.get(row) for key, column in document.items()} for row in rows]
    if isinstance(document, dict) and all(isinstance(teams, dict) for teams in document.values()):
        if _names_roles(next(iter(document.values()), {})) and all(map(str.isdecimal, document)):
            return _from_objects(list(document.values()), sides, reading)  # pandas, by index
        amounts = [
            key for key in islice(document, 20) if len(key) > 1 and headings.role_of(key) in headings.AMOUNT_ROLES
        ]
        if amounts:
            reading.doubt(
                f"took {quote(amounts[0])} as an agent; if it is a column, save the table as a list of objects"
            )
        edges = [[left, right, weight] for left, teams in document.items() for right, weight in teams.items()]
        return _from_triples(edges, [list(document), None], reading)
    if not isinstance(document, list):
        raise InvalidGame('expected a list of teams or of rows, or an object with "teams" or "matrix"')
    if _is_matrix(document, reading):
        return _from_matrix(document, sides, reading)
    if document and all(isinstance(entry, dict) for entry in document):
        return _from_objects(document, sides, reading)
    return _from_triples(document, sides, reading)


def _is_data_frame(document: Any) -> bool:
    """Whether it is an edge list by columns, as pandas writes one."""
    is_nested = isinstance(document, dict) and all(isinstance(column, dict) for column in document.values())
    return is_nested and _names_roles(document)


def _names_roles(keys: dict[str, Any]) -> bool:
    return len({headings.role_of(key) for key in keys} - {None, "quantity"}) >= 2


def _is_matrix(entries: list[Any], reading: Reading) -> bool:
    if reading.options.layout:
        return reading.options.layout == "matrix"
    if not entries or not all(isinstance(entry, list) for entry in entries):
        return False
    if len(entries[0]) != 3:
        return True
    names = [cell for entry in entries for cell in entry[:2]]
    if all(isinstance(cell, str) for cell in names) or any(is_text(cell) for cell in names):
        return False
    if any(not isinstance(cell, int | str) for entry in entries for cell in entry[:2]):
        return True
    raise reading.refusal(
        "rows of three numbers may be an edge list or a matrix",
        Remedy("to read an edge list", {"layout": "edges"}),
        Remedy("to read a matrix", {"layout": "matrix"}),
    )


def _name(value: Any, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal) or value == "":
        raise InvalidGame(f"{place}: {quote(value)} is not an agent's name")
    return write_number(value) if isinstance(value, int) else str(value)


def _names(values: Any, side: str) -> Any:
    if values is not None and not isinstance(values, list):
        raise InvalidGame(f'"{side}": expected a list of names')
    return values and [_name(value, f'"{side}"') for value in values]


def _from_matrix(rows: list[Any], ids: list[Any], reading: Reading) -> Draft:
    reading.form, matrix = "a matrix", matrices.as_array(rows, ids[1])
    sides = Agents.checked(ids[0], "left", matrix.shape[0]), Agents.checked(ids[1], "right", matrix.shape[1])
    return Draft(sides, None, Cells(matrix.ravel(), lambda at: matrices.name_cell(sides, *divmod(at, len(sides[1])))))


def _from_triples(entries: list[Any], ids: list[Any], reading: Reading) -> Draft:
    for at, entry in enumerate(entries):
        if isinstance(entry, dict) and set(EDGE_ROLES) <= entry.keys():
            entries[at] = [entry[role] for role in EDGE_ROLES]
        elif not isinstance(entry, list) or len(entry) != 3:
            raise InvalidGame(f"{_team(at)}: expected [left, right, weight], got {quote(entry)}")
    draft = _draft(entries, EdgeColumns([""] * 3, 0, 1, 2, ()), ids, reading)
    reading.form = "an edge list"
    return draft


def _from_objects(entries: list[dict[str, Any]], ids: list[Any], reading: Reading) -> Draft:
    keys = list(dict.fromkeys(key for entry in entries for key in entry))
    for side in EDGE_ROLES[:2]:
        wanted = getattr(reading.options, side)
        parts = [] if wanted is None else [keys[at] for at in find_columns(wanted, keys, side, reading)]
        if len(parts) > 1:
            keys = [*(key for key in keys if key not in parts), wanted]
            for at, entry in enumerate(entries):
                entry[wanted] = " ".join(_name(entry.get(part), _team(at)) for part in parts)
    chosen = assign_columns(keys, reading)
    for role in EDGE_ROLES:
        if role not in chosen:
            free = [key for at, key in enumerate(keys) if at not in chosen.values()]
            remedies = (Remedy(f"for {quote(key)} as the {role}", {role: key}) for key in free[:4])
            raise reading.refusal(f"team 1: none of the keys {quote(keys)} is known as the {role} one", *remedies)
        for at in (at for at, entry in enumerate(entries) if keys[chosen[role]] not in entry):
            raise InvalidGame(f"{_team(at)}: it has no {quote(keys[chosen[role]])}")
    columns = EdgeColumns.chosen(keys, chosen)
    return _draft([[entry.get(key) for key in keys] for entry in entries], columns, ids, reading)


def _draft(rows: list[list[Any]], columns: EdgeColumns, ids: list[Any], reading: Reading) -> Draft:
    pairs = [
        (_name(row[columns.left], _team(at)), _name(row[columns.right], _team(at)), None) for at, row in enumerate(rows)
    ]
    sides, left, right, _ = number_edges(pairs, ids[0], ids[1], _team)

    def cells_of(column: int) -> Cells:
        return Cells([row[column].strip() if isinstance(row[column], str) else row[column] for row in rows], _team)

    return draft_edges(columns, sides, (left, right), cells_of, reading)


def _team(position: int) -> str:
    return f"team {position + 1}"
