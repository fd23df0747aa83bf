"""The core as a graph: components, their shifts, and the teams and margins that bound them."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.algorithms.engine.members import (
    STAGE,
    Gains,
    MarginArcs,
    Members,
    SideProfits,
    Topology,
    measure_components,
    split_the_worth,
)
from equicore.algorithms.picking import pick_teams
from equicore.model.split import Split, least_gains
from equicore.model.teams import NO_INDEX, BestTeams, TeamList, Teams
from equicore.model.trades import NO_LOTS
from equicore.runtime.kernels import NONE, Array, Counts, Values
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, Arithmetic, compact, peak, times
from equicore.runtime.lazy import lazy

_NO_MARGIN_ARCS = MarginArcs(NO_INDEX, NO_INDEX, NO_LOTS, NO_INDEX, NO_INDEX)


class Point(NamedTuple):
    split: Split
    extent: tuple[int, int]  # the least and greatest essential profit


class Holds(NamedTuple):
    """What full pairs and minimums add. Without them, each agent that can move sells out at its margin."""

    lots: tuple[Counts, Counts]  # by gain, those that earn it; a margin that none earns is *passive*
    has_spare: tuple[Array, Array]  # by agent
    floors: Split | None  # None if all are 0


class CoreGraph:
    """Its splits have gains for the full pairs, and count `unit`: one of the game's unit's `subdivisions`."""

    leximin: Split | None = None  # in the game's unit, if finding the floors took that sweep

    def __init__(
        self,
        teams: Teams,
        best: BestTeams,
        base: Split,
        fundamentals: Fundamentals,
        games_unit: Fraction,
        holds: Holds | None = None,
        subdivisions: int = 1,
    ) -> None:
        self.teams, self.best, self.base, self.fundamentals, self.holds = teams, best, base, fundamentals, holds
        self.count, self.subdivisions = fundamentals.count, subdivisions
        self.unit = games_unit if subdivisions == 1 else games_unit / subdivisions

    @property
    def is_one_point(self) -> bool:
        if self.holds is None:
            return self.count == 0
        return not any(lots[self.fundamentals.of(side) != NONE].any() for side, lots in enumerate(self.holds.lots))

    @lazy
    def margin_arcs(self) -> MarginArcs:
        base, (_, on_left, on_right) = self.base, self.fundamentals
        if base.own is None:
            return _NO_MARGIN_ARCS
        (left, right), pairs = base.own, on_left[self.teams.shape[0] :]
        arcs = MarginArcs(
            np.concatenate((pairs, on_right[right])),
            np.concatenate((on_left[left], pairs)),
            np.concatenate((base.own_gains(0) - base.left[left], base.own_gains(1) - base.right[right])),
            np.concatenate((~left, left)),
            np.concatenate((right, ~right)),
        )
        is_between = arcs.tail != arcs.head
        return MarginArcs(*(column[is_between] for column in arcs))

    def topology(self, arithmetic: Arithmetic) -> Topology:
        teams, arcs = self.teams, self.margin_arcs
        arcs = arcs if arcs is _NO_MARGIN_ARCS else arcs._replace(slack=arithmetic.values(arcs.slack))
        return Topology(teams.rows, teams.offset, self.best, teams.flipped, self.members(arithmetic), arcs)

    def members(self, arithmetic: Arithmetic) -> Members:
        left, right = self._gains(0, arithmetic), self._gains(1, arithmetic)
        return Members(left, right, self.count, 2 * self.teams.largest + 1, arithmetic.infinity)

    def _gains(self, side: int, arithmetic: Arithmetic) -> Gains:
        component, base = self.fundamentals.of(side), arithmetic.values(self.base.of(side))
        if self.holds is None:
            return Gains(component, base, NO_LOTS, NO_LOTS, NO_INDEX)
        lots, has_spare, floors = self.holds
        floor = NO_LOTS if floors is None else arithmetic.values(floors.of(side))
        return Gains(component, base, lots[side], floor, has_spare[side].astype(np.int32))

    def new_profits(self, arithmetic: Arithmetic) -> SideProfits:
        left, right, _, _ = self.base
        return SideProfits(np.empty(len(left), arithmetic.dtype), np.empty(len(right), arithmetic.dtype))

    def rooms(self) -> Values:
        """By directed component, how far it may move before a gain reaches its floor."""
        arithmetic = self.teams.arithmetic(1)
        return arithmetic.run(measure_components, STAGE, self.members(arithmetic)).room

    def underpaid(self, shifts: Values, scale: int, cap: int) -> TeamList:
        """Teams that the shifts leave underpaid. A dense row may give just its worst few."""
        rough, components = self._rough_split(shifts, scale), self.fundamentals[1:]
        if rough.scale == scale:
            return pick_teams(self.teams, rough, components, STAGE, max_slack=-1, cap=cap)
        close = pick_teams(self.teams, rough, components, STAGE, max_slack=0)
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
        return self.point_of(profits, scale, extent)

    def point_of(self, profits: SideProfits, scale: int, extent: tuple[int, int]) -> Point:
        return Point(Split(compact(profits.left), compact(profits.right), scale, self.base.own), extent)

    def shifts(self, split: Split) -> Values:
        """Those of a stable split in the game's unit."""
        split, shifts = split.with_own(self.base.own), np.zeros(self.count + 1, np.int64)  # NONE finds the last cell
        for side in (0,) if self.holds is None else (0, 1):  # a passive margin may be alone in its component
            moved = times(split.of(side), self.subdivisions) - times(self.base.of(side), split.scale)
            shifts = shifts.astype(np.result_type(shifts, moved), copy=False)
            shifts[self.fundamentals.of(side)] = -moved if side else moved
        return shifts[:-1]

    def in_games_unit(self, split: Split) -> Split:
        """Each passive margin rises to its agent's least gain too, which the engine has no need to see to."""
        if self.holds is None:
            return split
        sides = [split.left, split.right]
        for side, agents in enumerate(split.own or ()):
            has_spare, gains = self.holds.has_spare[side], split.own_gains(side)
            is_passive = self.holds.lots[side][: len(has_spare)] == 0
            margins = np.where(is_passive, least_gains(gains, agents, has_spare), split.margins.of(side))
            sides[side] = np.concatenate((margins, gains))
        return Split(sides[0], sides[1], split.scale * self.subdivisions, split.own)

    def is_above_floors(self, split: Split) -> bool:
        """For a split in the game's unit."""
        if self.holds is None or (floors := self.holds.floors) is None:
            return True
        split = split.with_own(self.base.own)
        return all(
            (times(split.of(side), self.subdivisions) >= times(floors.of(side), split.scale)).all() for side in (0, 1)
        )
