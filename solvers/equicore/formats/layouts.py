"""Builds a game from a table: an edge list or a matrix."""

from collections.abc import Iterable, Sequence

import numpy as np

from equicore.errors import InvalidGame, quote
from equicore.formats.plans import SAMPLE_ROWS, EdgePlan, MatrixPlan, make_plan
from equicore.formats.reading import Reading
from equicore.formats.table import Cell, Row, as_name, place
from equicore.formats.weights import read_weights
from equicore.game import building
from equicore.game.agents import Agents
from equicore.game.teams import Teams
from equicore.kernels import Index

_TOTALS = ("total", "totals", "grand total", "sum")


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
    (left, left_indices), (right, right_indices) = (_number_names(rows, column) for column in plan.columns[:2])

    def locate(position: int) -> str:
        return place(rows[position].number, plan.columns[2])

    weights = read_weights([row.cells[plan.columns[2]] for row in rows], locate, reading)
    return building.from_indices(left, right, left_indices, right_indices, weights, locate)


def _number_names(rows: list[Row], column: int) -> tuple[Agents, Index]:
    positions: dict[str, int] = {}
    indices = [positions.setdefault(as_name(row.cells[column]), len(positions)) for row in rows]
    if "" in positions:
        raise InvalidGame(f"{place(rows[indices.index(positions[''])].number, column)}: the agent has no name")
    return Agents(tuple(positions)), np.array(indices, np.int32)


def _read_matrix(rows: list[Row], plan: MatrixPlan, reading: Reading) -> building.Parts:
    header = plan.header
    if header is not None and plan.header_is_short:
        header = Row(header.number, ["", *header.cells])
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
        if not name:
            raise InvalidGame(f"{here}: the agent has no name")
        if name in places:
            raise InvalidGame(f"{here}: the name {quote(name)} is also at {places[name]}")
        if name.casefold() in _TOTALS and reading.options.layout is None:
            raise InvalidGame(f"{here}: {quote(name)} looks like a total; remove it, or keep it with --layout matrix")
        places[name] = here
    return Agents(tuple(places))
