"""Stores arrays of weights, dense or by index, as `Teams`."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.inputs.weights import read_weights
from equicore.inputs.weights.numerators import Numerators
from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.constraints import Constraints
from equicore.model.game_data import GameData
from equicore.model.numbers import write_number
from equicore.model.rules import Locate, Rules
from equicore.model.teams import Teams, gather
from equicore.model.terms import Terms
from equicore.model.trades import NO_LOTS, Quantities
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import ascending

MAX_AGENTS = 2**29  # a side; kernels index two cells for each agent of both sides with 32 bits
MAX_TEAMS = 2**30

STAGE = "reading teams"
_PIECE = 1 << 20


class Parts(NamedTuple):
    """What a `Game` is made of."""

    left: Agents
    right: Agents
    teams: Teams
    weights: Numerators
    quantities: Quantities | None = None
    terms: Terms | None = None
    constraints: Constraints | None = None
    fixed_weights: Array = NO_LOTS
    bonus: int = 0

    @property
    def sides(self) -> tuple[Agents, Agents]:
        return self.left, self.right

    @property
    def data(self) -> GameData:
        return GameData(self.left, self.right, self.teams, self.weights.unit, self.weights.grid, *self[4:])

    @property
    def emptiness(self) -> str | None:
        """A warning, if there was something to read and none of it makes a team."""
        if not self.weights.all_dropped:
            return None
        if self.terms is not None:
            return "no pair is allowed and has a value above its cost, so nobody is matched"
        return "every weight is negative, zero or blank, so nobody is matched; if they are costs, give them as costs"


def idle_cells(quantities: Quantities | None, pairs: tuple[Array, Array] | None = None) -> Array | None:
    """Which of these pairs, or which cells of the whole matrix, have an agent of quantity 0. None if nobody has."""
    if quantities is None or (quantities.left.all() and quantities.right.all()):
        return None
    left, right = quantities.left == 0, quantities.right == 0
    idle: Array = (left[:, None] | right).ravel() if pairs is None else left[pairs[0]] | right[pairs[1]]
    return idle


def check_size(left: int, right: int, teams: int) -> None:
    if max(left, right) > MAX_AGENTS or teams > MAX_TEAMS:
        raise GameTooLarge(f"a game may have {MAX_AGENTS:,} agents a side and {MAX_TEAMS:,} teams")


def from_array(
    matrix: Array, left: Agents, right: Agents, locate: Callable[[int, int], str], rules: Rules, idle: Array | None
) -> Parts:
    flipped = matrix.shape[0] > matrix.shape[1]
    idle = None if idle is None else idle.reshape(matrix.shape)
    if not flipped or matrix.size <= _PIECE:  # turning a few numerators afterwards beats reading across the rows
        return from_flat(read_weights(matrix, lambda cell: locate(*divmod(cell, len(right))), rules, idle), left, right)

    def locate_turned(cell: int) -> str:
        column, row = divmod(cell, len(left))
        return locate(row, column)

    weights = read_weights(matrix.T, locate_turned, rules, None if idle is None else idle.T)
    return Parts(left, right, Teams.dense(weights.values, flipped, weights.largest), weights)


def from_flat(weights: Numerators, left: Agents, right: Agents) -> Parts:
    """From a weight for every pair, row by row."""
    count, width = len(left.ids), len(right.ids)
    matrix, flipped = weights.values.reshape(count, width), count > width
    stored = np.ascontiguousarray(matrix.T if flipped else matrix)
    return Parts(left, right, Teams.dense(stored, flipped, weights.largest), weights)


def from_indices(
    left: Agents, right: Agents, rows: Array, columns: Array, weights: Numerators, locate: Locate
) -> Parts:
    """Store teams given by indices that are known to be in range."""
    check_size(len(left), len(right), len(rows))
    cells = cells_of(rows, columns, len(right))
    cells, kept = distinct_cells(cells, len(left) * len(right), Numbers(weights.values, weights.unit), locate, "weight")
    if kept is not None:
        columns, weights = gather(columns, kept, STAGE), weights._replace(values=gather(weights.values, kept, STAGE))
    return Parts(
        left,
        right,
        store(row_starts(cells, len(left), len(right)), columns.astype(np.int32), weights, len(right)),
        weights,
    )


def cells_of(rows: Array, columns: Array, width: int) -> Array:
    cells = np.empty(len(rows), np.int64)
    for part in slices(len(rows), _PIECE, STAGE):
        cells[part] = rows[part].astype(np.int64) * width + columns[part]
    return cells


def distinct_cells(cells: Array, limit: int, numbers: Numbers, locate: Locate, noun: str) -> tuple[Array, Array | None]:
    """The cells in order and each once, and where they stood; None if that changes nothing.

    A cell may repeat only with the same number.
    """
    if (cells[1:] > cells[:-1]).all():
        return cells, None
    order = _sort(cells, limit)
    cells = gather(cells, order, STAGE)
    repeats = np.flatnonzero(cells[1:] == cells[:-1])
    if not len(repeats):
        return cells, order
    clashes = repeats[numbers.numerators[order[repeats]] != numbers.numerators[order[repeats + 1]]]
    if len(clashes):
        first, second = sorted(order[clashes[0] : clashes[0] + 2].tolist())
        earlier, later = (write_number(numbers.at(entry))[:40] for entry in (first, second))
        raise InvalidGame(f"{locate(second)}: this pair has the {noun} {later} here but {earlier} at {locate(first)}")
    return np.delete(cells, repeats + 1), np.delete(order, repeats + 1)


def distinct(cells: Array, limit: int) -> Array:
    """The cells in order, and each once."""
    nothing = Numbers(np.zeros(len(cells), np.int8), Fraction(1))
    return distinct_cells(cells, limit, nothing, str, "")[0]


def row_starts(cells: Array, count: int, width: int) -> Array:
    """Where each of `count` rows begins among cells that are in order."""
    start = np.empty(count + 1, np.int64)
    for part in slices(len(start), _PIECE // 8, STAGE):
        start[part] = np.searchsorted(cells, np.arange(part.start, part.stop) * width)
    return start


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
