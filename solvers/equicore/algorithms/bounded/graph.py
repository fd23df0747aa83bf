"""The stable splits as the engine's graph."""

import numpy as np

from equicore.algorithms.bounded.structure import Moving, Standing
from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.engine.graph import CoreGraph, Point
from equicore.algorithms.engine.members import Extents, MarginArcs, Network
from equicore.model.split import OwnGains, Split
from equicore.model.trades import Matching
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import Arithmetic, compact, peak, times
from equicore.runtime.lazy import lazy


class BoundedGraph(CoreGraph):
    """Its splits' margins include the bonus, as its teams' weights do. Their `own` gains are the full pairs'.

    Arrays *by gain* hold the left margins, the right ones, the full pairs' left gains, and their right ones.
    """

    def __init__(self, deals: Standing, is_full: Array, groups: Moving, base: Split, floors: Split) -> None:
        """`is_full` is by deal at its limit. The rest are as `find_groups` takes and gives them."""
        self.deals, self.is_full = deals, is_full
        base, floors = _of_full_pairs(base, is_full), _of_full_pairs(floors, is_full)
        assert base.own is not None
        self.own, self.own_groups = base.own, groups.at_limit[is_full]
        self.gains, self.floors = _by_gain(base), _by_gain(floors)
        self.group = np.concatenate((groups.left, groups.right, self.own_groups, self.own_groups))
        self.is_left = np.repeat([True, False, True, False], (*deals.teams.shape, *[len(self.own_groups)] * 2))
        self.lots = self._lots()
        self._counts = (self.lots > 0) & ((self.group != NONE) | (self.gains != 0))
        teams = deals.teams.bounded_by(deals.teams.largest + peak(self.gains) + peak(self.floors))
        stored = Split(base.left + deals.bonus[0], base.right + deals.bonus[1], 1)
        fundamentals = Fundamentals(groups.count, groups.left, groups.right, deals.trades)
        super().__init__(teams, Matching(deals.trades, stored), fundamentals)

    def _lots(self) -> Array:
        """By gain, the lots that earn it."""
        trades, full = self.deals.trades, self.deals.at_limit
        left_count, right_count = self.deals.teams.shape
        full = full._replace(lots=full.lots * self.is_full)
        left, right = (
            trades.sold(0, left_count) - full.sold(0, left_count),
            trades.sold(1, right_count) - full.sold(1, right_count),
        )
        return np.concatenate((left, right, full.lots[self.is_full], full.lots[self.is_full]))

    @property
    def is_one_point(self) -> bool:
        return not (self._counts & (self.group != NONE)).any()

    @property
    def margin_arcs(self) -> MarginArcs:
        return self._margin_arcs

    @lazy
    def _margin_arcs(self) -> MarginArcs:
        own, fundamentals, pairs = self.own, self.fundamentals, self.own_groups
        left_margin, right_margin = self.gains[own.left], self.gains[len(fundamentals.left) + own.right]
        arcs = MarginArcs(
            np.concatenate((pairs, fundamentals.right[own.right])),
            np.concatenate((fundamentals.left[own.left], pairs)),
            np.concatenate((own.left_gain - left_margin, own.right_gain - right_margin)),
            np.concatenate((~own.left, own.left)),
            np.concatenate((own.right, ~own.right)),
        )
        return MarginArcs(*(column[arcs.tail != arcs.head] for column in arcs))

    @lazy
    def _extents(self) -> Extents:
        directed, moves, top = 2 * self.group + self.is_left, self.group != NONE, 2 * self.teams.largest
        dtype = np.int64 if top < 2**60 else object
        gains = self.gains.astype(dtype)
        least, greatest, room = (np.full(2 * self.count, each, dtype) for each in (top, -top, top))
        np.minimum.at(room, directed[moves], (gains - self.floors)[moves])
        np.minimum.at(least, directed[moves & self._counts], gains[moves & self._counts])
        np.maximum.at(greatest, directed[moves & self._counts], gains[moves & self._counts])
        # An agent with a lot to spare may rise no higher than 0.
        spare = np.flatnonzero(np.concatenate(self.deals.has_spare))
        spare = spare[moves[spare]]
        np.minimum.at(room, directed[spare] ^ 1, -gains[spare])
        frozen = gains[self._counts & ~moves]
        return Extents(least, greatest, room, int(frozen.min(initial=top)), int(frozen.max(initial=-top)), True)

    def network(self, arithmetic: Arithmetic) -> Network:
        least, greatest, room = map(arithmetic.values, self._extents[:3])
        extents = self._extents._replace(least=least, greatest=greatest, room=room)
        arcs = self.margin_arcs._replace(slack=arithmetic.values(self.margin_arcs.slack))
        return super().network(arithmetic)._replace(extents=extents, margin_arcs=arcs)

    def least_profits(self) -> Values:
        return self._extents.room

    def point(self, shifts: Values, scale: int) -> Point:
        moved = np.concatenate((compact(shifts), np.zeros(1, np.int64)))[self.group]  # NONE finds the last cell
        gains = compact(times(self.gains, scale) + np.where(self.is_left, moved, -moved))
        left, right, *own = np.split(gains, np.cumsum([*self.teams.shape, len(self.own_groups)]))
        left, right = left + times(self.deals.bonus[0], scale), right + times(self.deals.bonus[1], scale)
        return Point(Split(left, right, scale, OwnGains(self.own.left, self.own.right, *own)), self._extent(gains))

    def reached(self, point: Point, shifts: Values) -> Point:
        return self.point(shifts, point.split.scale)

    def extent_of(self, split: Split) -> tuple[int, int]:
        """For a stable split without the bonus."""
        return self._extent(np.concatenate((split.left, split.right, *split.gains_at(*self.own[:2]))))

    def _extent(self, gains: Array) -> tuple[int, int]:
        counted = gains[self._counts]
        return (int(counted.min()), int(counted.max())) if len(counted) else (0, 0)

    def shifts(self, split: Split) -> Values:
        margins = [split[side] - times(self.deals.bonus[side], split.scale) for side in (0, 1)]
        own = Split(margins[0], margins[1], split.scale, split.own).gains_at(*self.own[:2])
        moved = np.concatenate((*margins, *own)) - times(self.gains, split.scale)
        shifts = np.zeros(self.count + 1, moved.dtype)
        shifts[self.group] = np.where(self.is_left, moved, -moved)
        return shifts[:-1]


def _of_full_pairs(split: Split, is_full: Array) -> Split:
    assert split.own is not None
    return split._replace(own=OwnGains(*(column[is_full] for column in split.own)))


def _by_gain(split: Split) -> Array:
    assert split.own is not None
    return compact(np.concatenate((split.left, split.right, split.own.left_gain, split.own.right_gain)))
