"""Stores arrays of weights as `Teams`, in one form for all equal games."""

import math
from fractions import Fraction

import numpy as np

from equicore.inputs.weights.numerators import CACHED_CELLS, Numerators
from equicore.model.bulk import Numbers
from equicore.model.cells import cells_of
from equicore.model.magnitudes import dtype_for
from equicore.model.numbers import write_number
from equicore.model.rules import Locate
from equicore.model.teams import Teams, gather
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR, ascending, peak, widened
from equicore.runtime.tuning import tuning

MAX_AGENTS = 2**29  # a side; kernels index two cells for each agent of both sides with 32 bits
MAX_TEAMS = 2**30

STAGE = "reading teams"
_PIECE = 1 << 20
_SAMPLE, _FEW = 12, 1 << 14
_CELLS_PER_LONG_TEAM = 2  # Python's integers gain nothing from lanes


def check_size(left: int, right: int, teams: int) -> None:
    if max(left, right) > MAX_AGENTS or teams > MAX_TEAMS:
        raise GameTooLarge(f"a game may have {MAX_AGENTS:,} agents a side and {MAX_TEAMS:,} teams")


def from_matrix(weights: Numerators, shape: tuple[int, int]) -> Teams:
    """From a weight for every pair, row by row."""
    matrix, flipped = weights.values.reshape(shape), shape[0] > shape[1]
    if flipped and matrix.flags.c_contiguous and _is_thin(weights.values.ravel(), matrix.size):
        return _as_sparse(matrix, weights.largest, weights.offset)  # and so it need not be turned
    return Teams.dense(np.ascontiguousarray(matrix.T if flipped else matrix), flipped, weights.largest, weights.offset)


def from_pairs(left: Array, right: Array, weights: Numerators, shape: tuple[int, int], locate: Locate) -> Teams:
    """From positions in any order that are known to be in range."""
    check_size(*shape, len(left))
    cells, numbers = many_cells(left, right, shape[1]), Numbers(weights.values, weights.unit)
    cells, kept = distinct_cells(cells, shape[0] * shape[1], numbers, locate, "weight")
    if kept is not None:
        right, weights = gather(right, kept, STAGE), weights._replace(values=gather(weights.values, kept, STAGE))
    return from_rows(row_starts(cells, *shape), right.astype(np.int32), weights, shape[1])


def from_rows(start: Array, right: Array, weights: Numerators, width: int) -> Teams:
    """From compressed rows. It drops the entries that are no team."""
    values = weights.values
    if not values.all():
        kept = np.flatnonzero(values)
        start = np.searchsorted(kept, start)
        right, values = gather(right, kept, STAGE), gather(values, kept, STAGE)
    return Teams.sparse(start, right, values, width, weights.largest, weights.offset)


def many_cells(rows: Array, columns: Array, width: int) -> Array:
    """`cells_of`, with checkpoints."""
    cells = np.empty(len(rows), np.int64)
    for part in slices(len(rows), _PIECE, STAGE):
        cells[part] = cells_of(rows[part], columns[part], width)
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


def in_own_unit(teams: Teams, others: Array, unit: Fraction) -> tuple[Teams, Array, Fraction]:
    """The teams and some other weights, in a unit that depends on their values alone.

    That is 1 over their common denominator, or the greatest number that divides them if 64 bits would not hold that.
    """
    if unit == 1 and teams.largest <= MAX_NUMERATOR // 4:
        return teams, others, unit
    teams, divisor = _in_lowest_terms(teams, others)
    lowest = unit * divisor or Fraction(1)
    factor = lowest.numerator if teams.largest * lowest.numerator <= MAX_NUMERATOR else 1
    if factor > 1:
        teams = with_tight_bounds(teams.times(factor))
    return teams, widened(others.astype(object) // max(divisor, 1) * factor), lowest / factor


def _in_lowest_terms(teams: Teams, others: Array) -> tuple[Teams, int]:
    """The teams over the greatest number that divides their weights and the `others`, and that number."""
    stored, offset = teams.rows.weight, teams.offset
    known = [peak(stored) - offset, 1 - offset] if offset else [teams.largest, *stored[:_SAMPLE].tolist()]
    divisor = math.gcd(*known, *others.tolist())
    if not any(known):  # the greatest and the least are 0
        return teams, divisor
    for part in slices(len(stored), CACHED_CELLS, STAGE) if divisor > 1 else ():
        weights = stored[part][stored[part] > 0] - offset if offset else stored[part]
        undivided = weights[weights // divisor * divisor != weights]
        if (divisor := math.gcd(divisor, int(np.gcd.reduce(undivided, initial=0)))) == 1:
            break
    if divisor == 1:
        return teams, divisor
    if offset:
        return with_tight_bounds(teams, divisor), divisor
    largest = teams.largest // divisor
    divided = (stored // divisor).astype(dtype_for(largest), copy=False)
    return Teams(teams.rows._replace(weight=divided), teams.flipped, largest), divisor


def with_tight_bounds(teams: Teams, divisor: int = 1) -> Teams:
    """With the least offset, and the least bound on the weights, once they are divided."""
    stored, offset = teams.rows.weight, 0
    if teams.offset:
        is_team = stored > 0
        weights = (stored.astype(np.int64 if teams.largest <= MAX_NUMERATOR else object) - teams.offset) // divisor
        offset = 1 - int(weights.min(where=is_team, initial=1))
        stored = np.where(is_team, weights + offset, 0)
    largest = max(peak(stored), offset)
    rows = teams.rows._replace(weight=stored.astype(dtype_for(largest), copy=False))
    return Teams(rows, teams.flipped, largest, offset)


def laid_out(teams: Teams) -> Teams:
    """Dense or sparse, by the share of the pairs that are teams."""
    (count, width), dtype = teams.shape, teams.rows.weight.dtype
    if teams.is_dense != _is_thin(teams.rows.weight, count * width):
        return teams
    if teams.is_dense:
        return _as_sparse(teams.matrix, teams.largest, teams.offset)
    flipped = count > width
    matrix = np.zeros((width, count) if flipped else (count, width), dtype)
    for left, right, weight in teams.pieces(STAGE):
        matrix[(right, left) if flipped else (left, right)] = weight + teams.offset
    return Teams.dense(matrix, flipped, teams.largest, teams.offset)


def _is_thin(stored: Array, cells: int) -> bool:
    """It reads no further than it must."""
    per_team = min(tuning.cells_per_team, _CELLS_PER_LONG_TEAM) if stored.dtype.hasobject else tuning.cells_per_team
    lacking, read = math.ceil(cells / per_team), 0
    while 0 < lacking <= len(stored) - read:
        piece = stored[read : read + max(lacking, _FEW)]
        lacking, read = lacking - int(np.count_nonzero(piece)), read + len(piece)
    return lacking > 0


def _as_sparse(matrix: Array, largest: int, offset: int) -> Teams:
    cells, (count, width) = np.flatnonzero(matrix != 0), matrix.shape
    left, right = np.divmod(cells, width)
    start = row_starts(cells, count, width)
    return Teams.sparse(start, right.astype(np.int32), matrix[left, right], width, largest, offset)
