"""Builds a game from a table: an edge list or a matrix."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from equicore.inputs import building
from equicore.inputs.formats.plans import SAMPLE_ROWS, EdgePlan, MatrixPlan, make_plan
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.table import Cell, Row, as_name, is_total, place
from equicore.inputs.formats.weights import read_weights
from equicore.model.agents import Agents
from equicore.model.teams import Teams
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Index

_SHEET_ERROR = re.compile(r"#(N/A|NAME\?|[A-Z/0]+!)")


def read_table(rows: Iterable[Row], reading: Reading) -> building.Parts:
    filled = [row for row in rows if any(cell != "" for cell in row.cells)]
    if not filled:
        raise InvalidGame("it is empty")
    plan = make_plan(filled[:SAMPLE_ROWS], reading)
    body = filled[plan.skipped :]
    if body and (empty := body[-1].number - body[0].number + 1 - len(body)) > 0:
        reading.notes.append(f"passed over {empty:,} empty row(s)")
    return _read_edges(body, plan, reading) if isinstance(plan, EdgePlan) else _read_matrix(body, plan, reading)


def _read_edges(rows: list[Row], plan: EdgePlan, reading: Reading) -> building.Parts:
    needed = max(plan.columns) + 1
    for row in rows:
        if len(row.cells) < needed:
            raise InvalidGame(f"{place(row.number, len(row.cells))}: the row ends early; it needs {needed} cells")
        if len(row.cells) > len(plan.known) and (strays := set(row.filled) - plan.known):
            raise InvalidGame(f"{place(row.number, min(strays))}: {quote(row.cells[min(strays)])} is under no heading")
    (left, left_indices), (right, right_indices) = (_number_names(rows, column, reading) for column in plan.columns[:2])

    def locate(position: int) -> str:
        return place(rows[position].number, plan.columns[2])

    weights = read_weights([row.cells[plan.columns[2]] for row in rows], locate, reading)
    return building.from_indices(left, right, left_indices, right_indices, weights, locate)


def _number_names(rows: list[Row], column: int, reading: Reading) -> tuple[Agents, Index]:
    positions: dict[str, int] = {}
    indices = [positions.setdefault(as_name(row.cells[column]), len(positions)) for row in rows]
    for name, position in positions.items():
        if name[:1] in ("", "#") and _is_no_name(name, reading):
            _check_name(name, place(rows[indices.index(position)].number, column), reading)
    if rows and is_total(last := as_name(rows[-1].cells[column])):
        _refuse_total(last, place(rows[-1].number, column), "edges", reading)
    return Agents(tuple(positions)), np.array(indices, np.int32)


def _is_no_name(name: str, reading: Reading) -> bool:
    return not name or (reading.delimiter is None and bool(_SHEET_ERROR.fullmatch(name)))


def _check_name(name: str, here: str, reading: Reading) -> None:
    if _is_no_name(name, reading):
        raise InvalidGame(f"{here}: the agent has no name" + (f", only the error {name}" if name else ""))


def _refuse_total(name: str, here: str, layout: str, reading: Reading) -> None:
    if reading.options.layout is None:
        raise InvalidGame(f"{here}: {quote(name)} looks like a total; remove it, or keep it with --layout {layout}")


def _read_matrix(rows: list[Row], plan: MatrixPlan, reading: Reading) -> building.Parts:
    header = plan.header
    everything = rows if header is None else [header, *rows]
    width = max(len(row.cells) for row in everything)
    columns = [column for column in range(width) if any(row.get(column) != "" for row in everything)]
    label_column = columns.pop(0) if plan.has_labels and rows else None
    left, right = Agents(range(len(rows))), Agents(range(len(columns)))
    if header is not None:
        right = _labels([(header.get(column), header.number, column) for column in columns], reading)
    for row in rows:
        if columns and len(row.cells) <= columns[-1]:
            raise InvalidGame(
                f"{place(row.number, len(row.cells))}: the row ends early; it needs {columns[-1] + 1} cells"
            )
    if label_column is not None:
        left = _labels([(row.cells[label_column], row.number, label_column) for row in rows], reading)
    if left.ids[-1:] == right.ids[-1:] == ("All",):  # pandas' margins
        _refuse_total("All", place(rows[-1].number, label_column or 0), "matrix", reading)

    def locate(position: int) -> str:
        return place(rows[position // len(columns)].number, columns[position % len(columns)])

    weights = read_weights([row.cells[column] for row in rows for column in columns], locate, reading)
    matrix, flipped = weights.values.reshape(len(left), len(right)), len(left) > len(right)
    teams = Teams.dense(np.ascontiguousarray(matrix.T if flipped else matrix), flipped, weights.largest)
    return building.Parts(left, right, teams, weights)


def _labels(cells: Sequence[tuple[Cell, int, int]], reading: Reading) -> Agents:
    places: dict[str, str] = {}
    for cell, row, column in cells:
        name, here = as_name(cell), place(row, column)
        _check_name(name, here, reading)
        if name in places:
            raise InvalidGame(f"{here}: the name {quote(name)} is also at {places[name]}")
        if is_total(name):
            _refuse_total(name, here, "matrix", reading)
        places[name] = here
    return Agents(tuple(places))
