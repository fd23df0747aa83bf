"""Validates matrices and edge lists and stores them as `Teams`."""

import sys
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from equicore.errors import GameTooLarge, InvalidGame, quote
from equicore.game.agents import Agents
from equicore.game.numbers import write_number
from equicore.game.teams import Teams, gather
from equicore.game.weights import Locate, Numerators, Rules, to_numerators
from equicore.interrupts import checkpoint, slices
from equicore.kernels import Array
from equicore.kernels.arithmetic import ascending

MAX_AGENTS = 2**29  # a side; kernels index two slots for each agent of both sides with 32 bits
MAX_TEAMS = 2**30

_STAGE = "reading teams"
_PIECE = 1 << 20
Ids = Iterable[Hashable] | None


class Parts(NamedTuple):
    """What a `Game` is made of."""

    left: Agents
    right: Agents
    teams: Teams
    weights: Numerators


def from_matrix(matrix: Any, left: Ids, right: Ids, rules: Rules) -> Parts:
    if _is_instance(matrix, "pandas", "DataFrame"):
        left = _frame_ids(matrix.index) if left is None else left
        right = _frame_ids(matrix.columns) if right is None else right
        matrix = matrix.to_numpy(dtype=object if len(set(matrix.dtypes)) > 1 else None)
    is_sparse = "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(matrix)
    if not is_sparse:
        matrix = _as_array(matrix, right)
    if matrix.ndim != 2:
        raise InvalidGame(f"a matrix has two dimensions, not {matrix.ndim}")
    sides = Agents.checked(left, "left", matrix.shape[0]), Agents.checked(right, "right", matrix.shape[1])
    check_size(len(sides[0]), len(sides[1]), matrix.size)

    def locate(row: int, column: int) -> str:
        names = f" ({quote(sides[0].ids[row])}, {quote(sides[1].ids[column])})"
        return f"row {row}, column {column}" + (names if sides[0].named or sides[1].named else "")

    return (_from_scipy if is_sparse else from_array)(matrix, *sides, locate, rules)


def check_size(left: int, right: int, teams: int) -> None:
    if max(left, right) > MAX_AGENTS or teams > MAX_TEAMS:
        raise GameTooLarge(f"a game may have {MAX_AGENTS:,} agents a side and {MAX_TEAMS:,} teams")


def _is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance`, without importing a library that the caller has not."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def _frame_ids(index: Any) -> Ids:
    is_default = type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1
    return None if is_default else index


def _as_array(matrix: Any, right: Ids) -> Array:
    if isinstance(matrix, np.ndarray):
        is_masked = _is_instance(matrix, "numpy.ma", "MaskedArray")
        return np.asarray(matrix.filled(0) if is_masked else matrix)  # type: ignore[attr-defined]
    if hasattr(matrix, "__array__"):
        return np.asarray(matrix)
    rows = [_as_row(row, f"row {number}") for number, row in enumerate(_as_row(matrix, "matrix"))]
    width = len(rows[0]) if rows else len(right) if isinstance(right, Sequence) else 0
    for number, row in enumerate(rows):
        if len(row) != width:
            raise InvalidGame(f"row {number} has {len(row)} entries, but row 0 has {width}")
    return np.fromiter(chain.from_iterable(rows), object, len(rows) * width).reshape(len(rows), width)


def _as_row(row: Any, place: str) -> Any:
    if isinstance(row, str | bytes | dict | set) or not isinstance(row, Iterable):
        raise InvalidGame(f"{place}: expected a list, got {quote(row)}")
    return row if isinstance(row, list | tuple) else list(row)


def from_array(matrix: Array, left: Agents, right: Agents, locate: Callable[[int, int], str], rules: Rules) -> Parts:
    flipped = matrix.shape[0] > matrix.shape[1]
    stored = matrix.T if flipped else matrix

    def locate_cell(position: int) -> str:
        line, other = divmod(position, stored.shape[1])
        return locate(other, line) if flipped else locate(line, other)

    weights = to_numerators(stored, locate_cell, rules)
    return Parts(left, right, Teams.dense(weights.values, flipped, weights.largest), weights)


def _from_scipy(matrix: Any, left: Agents, right: Agents, locate: Callable[[int, int], str], rules: Rules) -> Parts:
    rows = matrix.tocsr(copy=False)
    try:
        rows.check_format(full_check=True)
    except ValueError as error:
        raise InvalidGame(f"the sparse matrix is malformed: {error}") from None
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()  # what repeated entries mean in SciPy
    start = rows.indptr.astype(np.int64)

    def locate_entry(entry: int) -> str:
        return locate(int(np.searchsorted(start, entry, side="right")) - 1, int(rows.indices[entry]))

    weights = to_numerators(rows.data, locate_entry, rules)
    return Parts(left, right, _store(start, rows.indices.astype(np.int32), weights, len(right)), weights)


def from_edges(
    edges: Any,
    left: Ids,
    right: Ids,
    rules: Rules,
    locate: Locate = "edge {}".format,
    locate_weight: Locate | None = None,
) -> Parts:
    if _is_instance(edges, "pandas", "DataFrame"):
        edges = edges.itertuples(index=False, name=None)
    elif isinstance(edges, np.ndarray):
        edges = edges.tolist()
    elif isinstance(edges, str | bytes | dict) or not isinstance(edges, Iterable):
        raise InvalidGame(f"edges: expected (left, right, weight) triples, got {quote(edges)}")
    sides = _Numbering(left, "left"), _Numbering(right, "right")
    cells: list[object] = []
    remaining = iter(edges)
    while batch := list(islice(remaining, 1 << 13)):
        checkpoint(_STAGE)
        lefts, rights, weights = _unzip(batch, len(cells), locate)
        sides[0].extend(lefts, len(cells), locate)
        sides[1].extend(rights, len(cells), locate)
        cells.extend(weights)
    (left_agents, rows), (right_agents, columns) = sides[0].finish(), sides[1].finish()
    return from_indices(
        left_agents, right_agents, rows, columns, to_numerators(cells, locate_weight or locate, rules), locate
    )


def _unzip(batch: list[Any], first: int, locate: Locate) -> Iterable[tuple[Any, ...]]:
    for number, edge in enumerate(batch, first):
        if isinstance(edge, str | bytes | dict | set) or not hasattr(edge, "__len__") or len(edge) != 3:
            raise InvalidGame(f"{locate(number)}: expected (left, right, weight), got {quote(edge)}")
    return zip(*batch, strict=True)


class _Numbering:
    """Numbers one side's ids as they first appear, or looks them up in a list that was given."""

    def __init__(self, ids: Ids, side: str) -> None:
        self._side = side
        self._given = None if ids is None else Agents.checked(ids, side)
        self._positions = {} if self._given is None else self._given.positions
        self._pieces = [np.empty(0, np.int32)]

    def extend(self, ids: Sequence[Hashable], first: int, locate: Locate) -> None:
        positions, found = self._positions, []
        try:
            for agent in ids:
                found.append(positions.setdefault(agent, len(positions)) if self._given is None else positions[agent])
        except (KeyError, TypeError) as error:
            fault = f"is not among the {self._side} ids" if isinstance(error, KeyError) else "is not hashable"
            raise InvalidGame(f"{locate(first + len(found))}: {quote(ids[len(found)])} {fault}") from None
        self._pieces.append(np.array(found, np.int32))

    def finish(self) -> tuple[Agents, Array]:
        agents = Agents(tuple(self._positions)) if self._given is None else self._given
        return agents, np.concatenate(self._pieces)


def from_indices(
    left: Agents, right: Agents, rows: Array, columns: Array, weights: Numerators, locate: Locate
) -> Parts:
    """Store teams given by indices that are known to be in range."""
    check_size(len(left), len(right), len(rows))
    cells = np.empty(len(rows), np.int64)
    for part in slices(len(rows), _PIECE, _STAGE):
        cells[part] = rows[part].astype(np.int64) * len(right) + columns[part]
    if not (cells[1:] > cells[:-1]).all():
        order = _sort(cells, len(left) * len(right))
        cells, values = gather(cells, order, _STAGE), gather(weights.values, order, _STAGE)
        repeats = cells[1:] == cells[:-1]
        if repeats.any():
            _refuse_two_weights(repeats & (values[1:] != values[:-1]), order, weights, locate)
            distinct = np.flatnonzero(np.concatenate(([True], ~repeats)))
            order, cells, values = (gather(array, distinct, _STAGE) for array in (order, cells, values))
        columns, weights = gather(columns, order, _STAGE), weights._replace(values=values)
    start = np.empty(len(left) + 1, np.int64)
    for part in slices(len(start), _PIECE // 8, _STAGE):
        start[part] = np.searchsorted(cells, np.arange(part.start, part.stop) * len(right))
    return Parts(left, right, _store(start, columns.astype(np.int32), weights, len(right)), weights)


def _sort(cells: Array, limit: int) -> Array:
    """An argsort done one range of values at a time, so that it can be interrupted."""
    ranges = min(len(cells) // _PIECE + 1, 255)
    if ranges == 1:
        return ascending(cells)
    bounds = np.sort(cells[:: len(cells) // 4096])
    bounds = np.concatenate(([0], bounds[len(bounds) * np.arange(1, ranges) // ranges], [limit]))
    pieces = []
    for part in slices(ranges, 1, _STAGE):
        members = np.flatnonzero((cells >= bounds[part.start]) & (cells < bounds[part.stop]))
        pieces.append(members[ascending(cells[members])])
    return np.concatenate(pieces)


def _refuse_two_weights(clashes: Array, order: Array, weights: Numerators, locate: Locate) -> None:
    if clashes.any():
        at = int(clashes.argmax())
        first, second = sorted(order[at : at + 2].tolist())
        earlier, later = (write_number(int(weights.values[entry]) * weights.unit) for entry in (first, second))
        raise InvalidGame(
            f"{locate(second)}: this pair has the weight {later[:40]} here but {earlier[:40]} at {locate(first)}"
        )


def _store(start: Array, columns: Array, weights: Numerators, width: int) -> Teams:
    """Drop the entries that are no team, and go dense when half the pairs or more are teams."""
    values, count = weights.values, len(start) - 1
    if not values.all():
        kept = np.flatnonzero(values)
        start = np.searchsorted(kept, start)
        columns, values = gather(columns, kept, _STAGE), gather(values, kept, _STAGE)
    teams = Teams.sparse(start, columns, values, width, weights.largest)
    if 2 * len(values) < count * width or values.dtype == object:
        return teams
    flipped = count > width
    matrix = np.zeros((width, count) if flipped else (count, width), values.dtype)
    for left, right, weight in teams.pieces(_STAGE):
        matrix[(right, left) if flipped else (left, right)] = weight
    return Teams.dense(matrix, flipped, weights.largest)
