"""Stores arrays of weights, dense or by index, as `Teams`."""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

import numpy as np

from equicore.inputs.weights import to_numerators
from equicore.inputs.weights.numerators import Locate, Numerators, Rules
from equicore.model.agents import Agents
from equicore.model.numbers import write_number
from equicore.model.teams import Teams, gather
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import ascending

MAX_AGENTS = 2**29  # a side; kernels index two cells for each agent of both sides with 32 bits
MAX_TEAMS = 2**30

STAGE = "reading teams"
_PIECE = 1 << 20
Ids = Iterable[Hashable] | None


class Parts(NamedTuple):
    """What a `Game` is made of."""

    left: Agents
    right: Agents
    teams: Teams
    weights: Numerators


def check_size(left: int, right: int, teams: int) -> None:
    if max(left, right) > MAX_AGENTS or teams > MAX_TEAMS:
        raise GameTooLarge(f"a game may have {MAX_AGENTS:,} agents a side and {MAX_TEAMS:,} teams")


def from_array(matrix: Array, left: Agents, right: Agents, locate: Callable[[int, int], str], rules: Rules) -> Parts:
    flipped = matrix.shape[0] > matrix.shape[1]
    stored = matrix.T if flipped else matrix

    def locate_cell(position: int) -> str:
        row, other = divmod(position, stored.shape[1])
        return locate(other, row) if flipped else locate(row, other)

    weights = to_numerators(stored, locate_cell, rules)
    return Parts(left, right, Teams.dense(weights.values, flipped, weights.largest), weights)


def from_indices(
    left: Agents, right: Agents, rows: Array, columns: Array, weights: Numerators, locate: Locate
) -> Parts:
    """Store teams given by indices that are known to be in range."""
    check_size(len(left), len(right), len(rows))
    cells = np.empty(len(rows), np.int64)
    for part in slices(len(rows), _PIECE, STAGE):
        cells[part] = rows[part].astype(np.int64) * len(right) + columns[part]
    if not (cells[1:] > cells[:-1]).all():
        order = _sort(cells, len(left) * len(right))
        cells, values = gather(cells, order, STAGE), gather(weights.values, order, STAGE)
        repeats = cells[1:] == cells[:-1]
        if repeats.any():
            _refuse_two_weights(repeats & (values[1:] != values[:-1]), order, weights, locate)
            distinct = np.flatnonzero(np.concatenate(([True], ~repeats)))
            order, cells, values = (gather(array, distinct, STAGE) for array in (order, cells, values))
        columns, weights = gather(columns, order, STAGE), weights._replace(values=values)
    start = np.empty(len(left) + 1, np.int64)
    for part in slices(len(start), _PIECE // 8, STAGE):
        start[part] = np.searchsorted(cells, np.arange(part.start, part.stop) * len(right))
    return Parts(left, right, store(start, columns.astype(np.int32), weights, len(right)), weights)


def _sort(cells: Array, limit: int) -> Array:
    """An argsort done one range of values at a time, so that it can be interrupted."""
    ranges = min(len(cells) // _PIECE + 1, 255)
    if ranges == 1:
        return ascending(cells)
    bounds = np.sort(cells[:: len(cells) // 4096])
    bounds = np.concatenate(([0], bounds[len(bounds) * np.arange(1, ranges) // ranges], [limit]))
    pieces = []
    for part in slices(ranges, 1, STAGE):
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


def store(start: Array, columns: Array, weights: Numerators, width: int) -> Teams:
    """Drop the entries that are no team, and go dense when half the pairs or more are teams."""
    values, count = weights.values, len(start) - 1
    if not values.all():
        kept = np.flatnonzero(values)
        start = np.searchsorted(kept, start)
        columns, values = gather(columns, kept, STAGE), gather(values, kept, STAGE)
    teams = Teams.sparse(start, columns, values, width, weights.largest)
    if 2 * len(values) < count * width or values.dtype == object:
        return teams
    flipped = count > width
    matrix = np.zeros((width, count) if flipped else (count, width), values.dtype)
    for left, right, weight in teams.pieces(STAGE):
        matrix[(right, left) if flipped else (left, right)] = weight
    return Teams.dense(matrix, flipped, weights.largest)
