"""A game's teams as arrays, dense or sparse, in the form that kernels read."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array, Counts, Index, Values, Weights, entry, fill, inline
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, Arithmetic, times, widened
from equicore.runtime.kernels.grouping import accumulate
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_weights
from equicore.runtime.lazy import lazy
from equicore.runtime.tuning import tuning

T = TypeVar("T")

NO_INDEX = np.empty(0, np.int32)
_PIECE = 1 << 20
_MANY = 32  # teams for each pair that is sought, below which one search of them all is the quicker


class Rows(NamedTuple):
    """The teams as one side sees them: a row for each of its agents.

    Sparse: agent a's teams are entries `start[a]` to `start[a + 1]` of `other` and `weight`.
    Dense: its weight with agent b is `weight[start[a] + b * step]`, and 0 is no team.
    """

    start: Counts
    other: Index  # empty when dense
    weight: Weights
    width: int  # agents on the other side
    step: int  # 0 when sparse


class BestTeams(NamedTuple):
    """A few teams of each dense row, which often spare a scan of all of it. A small or sparse game has none."""

    rows: Rows  # sparse, in any order
    bound: Values  # by row: no other team's weight is more than this above its other agent's base profit


NO_ROWS = Rows(np.zeros(1, np.int64), NO_INDEX, NO_INDEX, 0, 0)
NO_BEST_TEAMS = BestTeams(NO_ROWS, np.empty(0, np.int64))


class TeamList(NamedTuple):
    left: Index
    right: Index
    weight: Array


@dataclass(eq=False)
class Teams:
    """A dense game is stored with its smaller side as the rows, so that scans are long and contiguous."""

    rows: Rows
    flipped: bool  # the rows belong to the right side
    largest: int  # bounds the stored weights, and the offset
    offset: int = 0  # a stored weight is the true one plus this, so that it is positive even beside a minimum

    def __post_init__(self) -> None:
        self.shape = self.orient(len(self.rows.start) - 1, self.rows.width)
        self.size = len(self.rows.weight)  # the weights stored: every cell of a dense game
        self.is_dense = self.rows.step != 0
        self._effort = self.size + sum(self.shape)

    @staticmethod
    def dense(weights: Array, flipped: bool, largest: int, offset: int = 0) -> "Teams":
        """`weights` is C-contiguous, and already turned so that the smaller side has the rows."""
        count, width = weights.shape
        start = np.arange(0, (count + 1) * width, width, dtype=np.int64) if width else np.zeros(count + 1, np.int64)
        return Teams(Rows(start, NO_INDEX, weights.reshape(-1), width, 1), flipped, largest, offset)

    @staticmethod
    def sparse(start: Counts, right: Index, weight: Array, width: int, largest: int, offset: int = 0) -> "Teams":
        """Compressed rows of positive weights, each in ascending order of its right agents."""
        return Teams(Rows(start, right, weight, width, 0), False, largest, offset)

    @property
    def matrix(self) -> Array:
        """A dense game's weights, left by right."""
        stored = self.rows.weight.reshape(len(self.rows.start) - 1, self.rows.width)
        return stored.T if self.flipped else stored

    @lazy
    def count(self) -> int:
        weight = self.rows.weight
        return int(np.count_nonzero(weight)) if self.is_dense else len(weight)

    def orient(self, left: T, right: T) -> tuple[T, T]:
        """Turn (left, right) into (the rows' side, the other side), or back."""
        return (right, left) if self.flipped else (left, right)

    def arithmetic(self, scale: int) -> Arithmetic:
        """The arithmetic for work on the weights times `scale`. The engine will double them in any case."""
        return Arithmetic.choose((self.largest or 1) * (scale if scale > 2 else 2), self._effort)

    @property
    def shortlist(self) -> int:
        """The teams that a dense row keeps at hand. A random game needs about the logarithm of its size."""
        return min(tuning.shortlist, max(self.rows.width.bit_length() - 3, 7))

    def weights_at(self, left: Array, right: Array) -> tuple[Array, Array]:
        """The weight of each pair, 0 where it is no team; and which are teams."""
        places, is_team = self._find(left, right)
        return self._true(widened(self.rows.weight.take(places) if self.size else places)) * is_team, is_team

    def _find(self, left: Array, right: Array) -> tuple[Array, Array]:
        """Where each pair's weight is stored, and whether it is a team. If not, that is anywhere."""
        (start, other, weight, width, _), (own, others) = self.rows, self.orient(left, right)
        if not self.size:
            return np.zeros(len(own), np.int64), np.zeros(len(own), bool)
        if self.is_dense:
            return (places := start[own] + others), weight.take(places) > 0
        if _MANY * len(own) > self.size and self.size <= _PIECE:
            cells = np.arange(0, self.shape[0] * width, width).repeat(start[1:] - start[:-1]) + other
            places = cells.searchsorted(own.astype(np.int64) * width + others)
        else:
            places = np.empty(len(own), np.int64)
            for part in slices(len(own), 1 << 14, "reading weights"):
                places[part] = _search_rows(other, start[own[part]], start[own[part] + 1], others[part])
        is_team = (places < start[own + 1]) & (other.take(places, mode="clip") == others)
        return np.minimum(places, self.size - 1), is_team

    def _true(self, stored: Array) -> Array:
        if self.offset > MAX_MAGNITUDE:
            stored = stored.astype(object)
        return stored - self.offset if self.offset else stored

    def pieces(self, stage: str, cells: int = _PIECE) -> Iterator[TeamList]:
        """All teams, from so many cells at a time."""
        start, other, weight, width, _ = self.rows
        for part in slices(self.size, cells, stage):
            if self.is_dense:
                places = np.flatnonzero(weight[part]) + part.start
                own, others = (array.astype(np.int32) for array in np.divmod(places, width))
                yield TeamList(*self.orient(own, others), self._true(weight[places]))
            else:
                yield TeamList(_owners(start, part), other[part], self._true(weight[part]))

    def taking_out(self, left: Array, right: Array) -> tuple["Teams", Array]:
        """All but these distinct pairs; and the weights of those among them that are teams."""
        (start, other, weight, width, _), (places, is_team) = self.rows, self._find(left, right)
        taken = self._true(widened(weight[places := places[is_team]]))
        if not len(places):
            return self, taken
        if self.is_dense:
            weight = weight.copy()
            weight[places] = 0
            return Teams(self.rows._replace(weight=weight), self.flipped, self.largest, self.offset), taken
        is_kept = np.ones(self.size, bool)
        is_kept[places] = False
        start = start - np.sort(places).searchsorted(start)
        return Teams.sparse(start, other[is_kept], weight[is_kept], width, self.largest, self.offset), taken

    def times(self, factor: int) -> "Teams":
        rows = self.rows._replace(weight=times(self.rows.weight, factor, self.largest))
        return Teams(rows, self.flipped, self.largest * factor, self.offset * factor)

    def bounded_by(self, largest: int) -> "Teams":
        """The same teams, for work on amounts that may be as large as this."""
        return self if largest <= self.largest else Teams(self.rows, self.flipped, largest, self.offset)

    def listed(self, stage: str) -> TeamList:
        if self.is_dense:
            return join_teams(list(self.pieces(stage)), self.rows.weight.dtype)
        owners = np.empty(self.size, np.int32)
        for part in slices(self.size, _PIECE, stage):
            owners[part] = _owners(self.rows.start, part)
        return TeamList(owners, self.rows.other, self._true(self.rows.weight))


@entry
def cross_sparse_rows(work: Workspace, rows: Rows) -> Rows:
    """The teams as the other side sees them. Each cursor sits one cell up, so that it ends as the next row's start."""
    count, teams = len(rows.start) - 1, len(rows.other)
    start = fill(new_counts(work, rows.width + 2), 0)
    owner, weight = new_index(work, teams), new_weights(work, teams, rows.weight)
    for at in range(teams):
        count_steps(work, 1)
        start[rows.other[at] + 2] += 1
    accumulate(start)
    for agent in range(count):
        for at in range(rows.start[agent], rows.start[agent + 1]):
            count_steps(work, 2)
            to = start[rows.other[at] + 1]
            start[rows.other[at] + 1], owner[to], weight[to] = to + 1, agent, rows.weight[at]
    return Rows(start[: rows.width + 1], owner, weight, count, 0)


@inline
def is_dense(rows: Rows) -> bool:
    return rows.step != 0


@inline
def dense_row(rows: Rows, agent: int) -> Weights:
    """For rows whose step is 1."""
    return rows.weight[rows.start[agent] : rows.start[agent + 1]]


def gather(source: Array, positions: Array, stage: str) -> Array:
    """`source[positions]`, with checkpoints."""
    if len(positions) <= _PIECE:
        return source.take(positions)
    result = np.empty(len(positions), source.dtype)
    for part in slices(len(positions), _PIECE, stage):
        result[part] = source.take(positions[part])
    return result


def join_teams(pieces: list[TeamList], dtype: object) -> TeamList:
    if len(pieces) == 1:
        return pieces[0]
    empty = TeamList(NO_INDEX, NO_INDEX, np.empty(0, dtype))  # type: ignore[call-overload]
    return TeamList(*(np.concatenate(column) for column in zip(empty, *pieces, strict=True)))


def _owners(start: Counts, part: slice) -> Index:
    """The row that each entry of `part` belongs to."""
    first, last = np.searchsorted(start, [part.start, part.stop - 1], side="right") - 1
    bounds = start[first : last + 2].clip(part.start, part.stop)
    return np.arange(first, last + 1, dtype=np.int32).repeat(bounds[1:] - bounds[:-1])


def _search_rows(other: Index, low: Counts, high: Counts, wanted: Array) -> Counts:
    """Binary searches, side by side, for the first entry in each range that is at least `wanted`."""
    for _ in range(int((high - low).max()).bit_length()):
        middle = (low + high) >> 1
        before = (other.take(middle, mode="clip") < wanted) & (low < high)
        low, high = np.where(before, middle + 1, low), np.where(before, high, middle)
    return low
