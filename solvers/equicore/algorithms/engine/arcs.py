"""The subpar teams as arcs between components, with slacks taken at the base profits."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.components import Fundamentals
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX, TeamList
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import NONE, Counts, Index, Values, at_index, entry, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled, touched
from equicore.runtime.tuning import tuning

STAGE = "repairing"
CLOCKWISE, ANTICLOCKWISE = 1, -1
_NARROW, _COUNT, _PLACE = range(3)
_NARROWING_PASSES = 3


class Arcs(NamedTuple):
    """By course: the components that a move in that direction approaches, and how much room there is."""

    start: Counts
    target: Index
    slack: Values
    team: Index  # position in the team list; empty unless events are wanted
    room: Values  # the shift at which a profit reaches 0, or a team with a fixed agent goes tight
    room_team: Index  # that team, or NONE


class Members(NamedTuple):
    """Each agent's component and base profit."""

    left: Index
    right: Index
    left_base: Values
    right_base: Values


class _Teams(NamedTuple):
    left: Index
    right: Index
    weight: Values
    first: int  # the position of this piece in the whole list


class Extents(NamedTuple):
    """By course: the least and greatest base profit on the side that loses in that direction."""

    least: Values
    greatest: Values


@kernel
def course_of(component: int, direction: int) -> int:
    return 2 * component + (1 if direction < 0 else 0)


def list_members(fundamentals: Fundamentals, base: Split, arithmetic: Arithmetic) -> Members:
    return Members(fundamentals.left, fundamentals.right, arithmetic.values(base.left), arithmetic.values(base.right))


def measure(fundamentals: Fundamentals, members: Members, arithmetic: Arithmetic) -> Extents:
    courses = 2 * fundamentals.count
    extents = Extents(filled(courses, arithmetic.far, arithmetic.dtype), arithmetic.zeros(courses))
    for part in slices(len(fundamentals.pair_left), arithmetic.budget, STAGE):
        arithmetic.kernel(_measure)(members, fundamentals.pair_left[part], fundamentals.pair_right[part], extents)
    return extents


@entry
def _measure(members: Members, pair_left: Index, pair_right: Index, extents: Extents) -> None:
    for pair in range(len(pair_left)):
        component = members.left[pair_left[pair]]
        if component != NONE:
            _include(extents, course_of(component, CLOCKWISE), members.right_base[pair_right[pair]])
            _include(extents, course_of(component, ANTICLOCKWISE), members.left_base[pair_left[pair]])


@kernel
def _include(extents: Extents, course: int, profit: int) -> None:
    extents.least[course] = min(extents.least[course], profit)
    extents.greatest[course] = max(extents.greatest[course], profit)


def build_arcs(teams: TeamList, members: Members, extents: Extents, keep_teams: bool, arithmetic: Arithmetic) -> Arcs:
    """An arc whose slack exceeds what its two ends can ever move is left out; in a sparse game, most do."""
    courses, reach = len(extents.least), extents.least.copy()
    start, room, room_team = np.zeros(courses + 2, np.int64), reach.copy(), filled(courses, NONE)
    arcs = Arcs(start, NO_INDEX, arithmetic.zeros(0), NO_INDEX, room, room_team)

    def visit(step: int) -> None:
        for part in slices(len(teams.left), arithmetic.budget, STAGE):
            piece = _Teams(teams.left[part], teams.right[part], arithmetic.values(teams.weight[part]), part.start)
            arithmetic.kernel(_visit)(piece, members, arcs, reach, step)

    for _ in range(1 if len(teams.left) < tuning.teams_before_renumbering else _NARROWING_PASSES):
        visit(_NARROW)
    visit(_COUNT)
    count = int(start.cumsum(out=start)[-1])
    target, slack = touched(count, np.int32, STAGE), touched(count, arithmetic.dtype, STAGE)
    team = touched(count, np.int32, STAGE) if keep_teams else NO_INDEX
    arcs = Arcs(start, target, slack, team, room, room_team)
    visit(_PLACE)
    return arcs


@entry
def _visit(teams: _Teams, members: Members, arcs: Arcs, reach: Values, step: int) -> None:
    """One pass: narrow the rooms and each course's `reach`; count the arcs that could go tight; or place them."""
    for team in range(len(teams.left)):
        left, right = teams.left[team], teams.right[team]
        lower, upper = at_index(members.left, left), at_index(members.right, right)
        if lower == upper:
            continue
        # The slack shrinks as the left agent's component turns anticlockwise, or the other clockwise.
        down, up = course_of(lower, ANTICLOCKWISE), course_of(upper, CLOCKWISE)
        slack = members.left_base[left] + members.right_base[right] - teams.weight[team]
        if lower == NONE or upper == NONE:
            if step == _NARROW:
                _narrow(arcs, reach, up if lower == NONE else down, slack, teams.first + team)
        elif step == _NARROW:
            reach[down] = min(reach[down], slack + reach[course_of(upper, ANTICLOCKWISE)])
            reach[up] = min(reach[up], slack + reach[course_of(lower, CLOCKWISE)])
        elif step == _COUNT:
            may_go_tight = slack <= reach[down] + reach[up]
            arcs.start[down + 2] += may_go_tight
            arcs.start[up + 2] += may_go_tight
        elif slack <= reach[down] + reach[up]:
            _place(arcs, down, upper, slack, teams.first + team)
            _place(arcs, up, lower, slack, teams.first + team)


@kernel
def _narrow(arcs: Arcs, reach: Values, course: int, slack: int, team: int) -> None:
    reach[course] = min(reach[course], slack)
    if slack < arcs.room[course]:
        arcs.room[course] = slack
        arcs.room_team[course] = team


@kernel
def _place(arcs: Arcs, course: int, target: int, slack: int, team: int) -> None:
    """Each course's cursor sits one cell up, so it ends as the next course's start."""
    at = arcs.start[course + 1]
    arcs.start[course + 1] = at + 1
    arcs.target[at] = target
    arcs.slack[at] = slack
    if len(arcs.team) > 0:
        arcs.team[at] = team
