"""A game's teams as arrays, dense or sparse, in the form that kernels read."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array, Counts, Index, Weights
from equicore.runtime.kernels.arithmetic import Arithmetic, peak
from equicore.runtime.kernels.grouping import group_by
from equicore.runtime.lazy import lazy

T = TypeVar("T")

NO_INDEX = np.empty(0, np.int32)
_PIECE = 1 << 20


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


class TeamList(NamedTuple):
    left: Index
    right: Index
    weight: Array


@dataclass(frozen=True, eq=False)
class Teams:
    """A dense game is stored with its smaller side as the rows, so that scans are long and contiguous."""

    rows: Rows
    flipped: bool  # the rows belong to the right side
    largest: int

    @staticmethod
    def dense(weights: Array, flipped: bool, largest: int) -> "Teams":
        """`weights` is C-contiguous, and already turned so that the smaller side has the rows."""
        count, width = weights.shape
        start = np.arange(count + 1, dtype=np.int64) * width
        return Teams(Rows(start, NO_INDEX, weights.reshape(-1), width, 1), flipped, largest)

    @staticmethod
    def sparse(start: Counts, right: Index, weight: Array, width: int, largest: int) -> "Teams":
        """Compressed rows of positive weights, each in ascending order of its right agents."""
        return Teams(Rows(start, right, weight, width, 0), False, largest)

    @property
    def is_dense(self) -> bool:
        return self.rows.step != 0

    @lazy
    def shape(self) -> tuple[int, int]:
        return self.orient(len(self.rows.start) - 1, self.rows.width)

    @property
    def size(self) -> int:
        """The weights stored: every cell of a dense game."""
        return len(self.rows.weight)

    @property
    def matrix(self) -> Array:
        """A dense game's weights, left by right."""
        stored = self.rows.weight.reshape(len(self.rows.start) - 1, self.rows.width)
        return stored.T if self.flipped else stored

    def orient(self, left: T, right: T) -> tuple[T, T]:
        """Turn (left, right) into (the rows' side, the other side), or back."""
        return (right, left) if self.flipped else (left, right)

    def arithmetic(self, scale: int) -> Arithmetic:
        """The arithmetic for work on the weights times `scale`. The engine will double them in any case."""
        return Arithmetic.choose((self.largest or 1) * max(scale, 2), self._effort)

    @lazy
    def _effort(self) -> int:
        return self.size + sum(self.shape)

    def rows_in(self, arithmetic: Arithmetic) -> Rows:
        if arithmetic.compiled:
            return self.rows
        return self.rows._replace(weight=arithmetic.values(self.rows.weight))

    def weights_at(self, left: Array, right: Array) -> Array:
        """The weight of each pair, 0 where it is no team."""
        start, other, weight, _, _ = self.rows
        own, far = self.orient(left, right)
        if self.is_dense:
            cells: Array = start[own] + far
            return weight.take(cells)
        found = np.zeros(len(own), weight.dtype)
        for part in slices(len(own) if self.size else 0, 1 << 14, "reading weights"):
            low, end = start[own[part]], start[own[part] + 1]
            at = _search_rows(other, low, end, far[part])
            inside = np.minimum(at, self.size - 1)
            found[part] = np.where((at < end) & (other[inside] == far[part]), weight[inside], 0)
        return found

    def pieces(self, stage: str) -> Iterator[TeamList]:
        """All teams, a million or so at a time."""
        start, other, weight, width, _ = self.rows
        for part in slices(self.size, _PIECE, stage):
            if self.is_dense:
                cells = np.flatnonzero(weight[part]) + part.start
                own, far = (array.astype(np.int32) for array in np.divmod(cells, width))
                yield TeamList(*self.orient(own, far), weight[cells])
            else:
                yield TeamList(_owners(start, part), other[part], weight[part])

    def listed(self, stage: str) -> TeamList:
        if self.is_dense:
            return join_teams(list(self.pieces(stage)), self.rows.weight.dtype)
        owners = np.empty(self.size, np.int32)
        for part in slices(self.size, _PIECE, stage):
            owners[part] = _owners(self.rows.start, part)
        return TeamList(owners, self.rows.other, self.rows.weight)

    def among(self, left: Array, right: Array) -> "Teams":
        """Just the teams of the agents that these two masks keep."""
        own, far = self.orient(left, right)
        start, other, weight, width, _ = self.rows
        if self.is_dense:
            kept = np.where(own[:, None] & far, weight.reshape(len(own), width), weight.dtype.type(0))
            return Teams.dense(kept, self.flipped, peak(kept))
        places = np.flatnonzero(own.repeat(np.diff(start)) & far[other])
        return Teams.sparse(np.searchsorted(places, start), other[places], weight[places], width, peak(weight[places]))

    def crossing_rows(self, arithmetic: Arithmetic, stage: str) -> Rows:
        """The teams as the side that does not own `rows` sees them."""
        start, other, weight, width, _ = self.rows_in(arithmetic)
        count = len(start) - 1
        if self.is_dense:
            return Rows(np.arange(width + 1, dtype=np.int64), NO_INDEX, weight, count, width)
        crossing_start, order = group_by(other, width, arithmetic, stage)
        owners = self.listed(stage).left
        return Rows(crossing_start, gather(owners, order, stage), gather(weight, order, stage), count, 0)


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
