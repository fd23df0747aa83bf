"""The core as a graph: components, their shifts, and the teams that bound them."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.engine.members import (
    STAGE,
    Extents,
    MarginArcs,
    Members,
    Network,
    SideProfits,
    measure_components,
    split_the_worth,
)
from equicore.algorithms.picking import pick_teams
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX, TeamList, Teams
from equicore.model.trades import NO_LOTS, Matching
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, Arithmetic, compact, peak, times

_NO_EXTENTS = Extents(NO_LOTS, NO_LOTS, NO_LOTS, 0, 0, False)
_NO_MARGIN_ARCS = MarginArcs(NO_INDEX, NO_INDEX, NO_LOTS, NO_INDEX, NO_INDEX)


class Point(NamedTuple):
    split: Split
    extent: tuple[int, int]  # the least and greatest essential profit


class CoreGraph:
    leximin: tuple[Values, int] | None = None  # its shifts and their scale, if building the graph took that sweep

    def __init__(self, teams: Teams, matching: Matching, fundamentals: Fundamentals) -> None:
        self.teams, self.base, self.best, self.fundamentals = teams, matching.base, matching.best, fundamentals
        self.count = fundamentals.count

    @property
    def is_one_point(self) -> bool:
        return self.count == 0

    @property
    def margin_arcs(self) -> MarginArcs:
        return _NO_MARGIN_ARCS

    def network(self, arithmetic: Arithmetic) -> Network:
        teams = self.teams
        return Network(teams.rows, self.best, teams.flipped, self.members(arithmetic), _NO_EXTENTS, _NO_MARGIN_ARCS)

    def reached(self, point: Point, shifts: Values) -> Point:
        """The point at a sweep's end, given what the members' own profits come to there."""
        return point

    def members(self, arithmetic: Arithmetic) -> Members:
        base = arithmetic.values(self.base.left), arithmetic.values(self.base.right)
        return Members(self.fundamentals.left, self.fundamentals.right, *base, self.count, arithmetic.infinity)

    def new_profits(self, arithmetic: Arithmetic) -> SideProfits:
        left, right = self.teams.shape
        return SideProfits(np.empty(left, arithmetic.dtype), np.empty(right, arithmetic.dtype))

    def least_profits(self) -> Values:
        """By directed component, the least base profit on the side that loses."""
        arithmetic = self.teams.arithmetic(1)
        return arithmetic.run(measure_components, STAGE, self.members(arithmetic)).least

    def underpaid(self, shifts: Values, scale: int, cap: int) -> TeamList:
        """Teams that the shifts leave underpaid. A dense row may give just its worst few."""
        rough, groups = self._rough_split(shifts, scale), (self.fundamentals.left, self.fundamentals.right)
        if rough.scale == scale:
            return pick_teams(self.teams, rough, groups, STAGE, max_slack=-1, cap=cap)
        close = pick_teams(self.teams, rough, groups, STAGE, max_slack=0)
        left, right, _, _ = self.split(shifts, scale)
        is_short = left[close.left] + right[close.right] < times(close.weight, scale)
        return TeamList(*(column[is_short] for column in close))

    def _rough_split(self, shifts: Values, scale: int) -> Split:
        """The split, rounded if need be to a scale that 64 bits can scan. Slacks are off by less than 1."""
        finest = MAX_MAGNITUDE // self.teams.largest
        if scale <= finest or not finest:
            return self.split(shifts, scale)
        return self.split(compact(shifts.astype(object) * finest // scale), finest)

    def split(self, shifts: Values, scale: int) -> Split:
        return self.point(shifts, scale).split

    def point(self, shifts: Values, scale: int) -> Point:
        """At any shifts, whether or not they are in the core."""
        arithmetic = self.teams.arithmetic(max(scale, peak(shifts) // (self.teams.largest or 1) + 1))
        profits = self.new_profits(arithmetic)
        extent = arithmetic.run(
            split_the_worth, STAGE, self.members(arithmetic), arithmetic.values(shifts), scale, profits
        )
        return Point(Split(compact(profits.left), compact(profits.right), scale), extent)

    def shifts(self, split: Split) -> Values:
        """The shifts of a split that is in the core."""
        moved = split.left - times(self.base.left, split.scale)
        shifts = np.zeros(self.count + 1, moved.dtype)  # NONE finds the last cell
        shifts[self.fundamentals.left] = moved
        return shifts[:-1]
