"""The subpar teams as arcs between components, with slacks taken at the base profits."""

from collections.abc import Iterator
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
_TIGHTENING_PASSES = 3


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
    for part in slices(len(fundamentals.trades.left), arithmetic.budget, STAGE):
        arithmetic.kernel(_measure)(members, fundamentals.trades.left[part], fundamentals.trades.right[part], extents)
    return extents


@entry
def _measure(members: Members, left: Index, right: Index, extents: Extents) -> None:
    for trade in range(len(left)):
        component = members.left[left[trade]]
        if component != NONE:
            _include(extents, course_of(component, CLOCKWISE), members.right_base[right[trade]])
            _include(extents, course_of(component, ANTICLOCKWISE), members.left_base[left[trade]])


@kernel
def _include(extents: Extents, course: int, profit: int) -> None:
    extents.least[course] = min(extents.least[course], profit)
    extents.greatest[course] = max(extents.greatest[course], profit)


def build_arcs(teams: TeamList, members: Members, extents: Extents, keep_teams: bool, arithmetic: Arithmetic) -> Arcs:
    """An arc whose slack exceeds what its two ends can ever move is left out; in a sparse game, most do."""
    courses = len(extents.least)
    travel = extents.least.copy()  # by course: a bound on how far the component can move that way
    start = np.zeros(courses + 2, np.int64)
    arcs = Arcs(start, NO_INDEX, arithmetic.zeros(0), NO_INDEX, travel.copy(), filled(courses, NONE))
    for _ in range(1 if len(teams.left) < tuning.teams_before_renumbering else _TIGHTENING_PASSES):
        for piece in _pieces(teams, arithmetic):
            arithmetic.kernel(_tighten_bounds)(piece, members, arcs, travel)
    for piece in _pieces(teams, arithmetic):
        arithmetic.kernel(_count_arcs)(piece, members, start, travel)
    count = int(start.cumsum(out=start)[-1])
    target, slack = touched(count, np.int32, STAGE), touched(count, arithmetic.dtype, STAGE)
    team = touched(count, np.int32, STAGE) if keep_teams else NO_INDEX
    arcs = Arcs(start, target, slack, team, arcs.room, arcs.room_team)
    for piece in _pieces(teams, arithmetic):
        arithmetic.kernel(_fill_arcs)(piece, members, arcs, travel)
    return arcs


def _pieces(teams: TeamList, arithmetic: Arithmetic) -> Iterator[_Teams]:
    for part in slices(len(teams.left), arithmetic.budget, STAGE):
        yield _Teams(teams.left[part], teams.right[part], arithmetic.values(teams.weight[part]), part.start)


@kernel
def _as_arc(teams: _Teams, members: Members, team: int) -> tuple[int, int, int]:
    """The left agent's component (the tail), the right agent's (the head), and the slack.

    The slack shrinks as the tail turns anticlockwise, or the head clockwise.
    """
    left, right = teams.left[team], teams.right[team]
    slack = members.left_base[left] + members.right_base[right] - teams.weight[team]
    return at_index(members.left, left), at_index(members.right, right), slack


@entry
def _tighten_bounds(teams: _Teams, members: Members, arcs: Arcs, travel: Values) -> None:
    """A team with a fixed agent is a wall. Across any other, one end can travel only as far as the other yields."""
    for team in range(len(teams.left)):
        tail, head, slack = _as_arc(teams, members, team)
        if tail == head:
            continue
        down, up = course_of(tail, ANTICLOCKWISE), course_of(head, CLOCKWISE)
        if tail == NONE:
            _add_wall(arcs, travel, up, slack, teams.first + team)
        elif head == NONE:
            _add_wall(arcs, travel, down, slack, teams.first + team)
        else:
            travel[down] = min(travel[down], slack + travel[course_of(head, ANTICLOCKWISE)])
            travel[up] = min(travel[up], slack + travel[course_of(tail, CLOCKWISE)])


@entry
def _count_arcs(teams: _Teams, members: Members, start: Counts, travel: Values) -> None:
    """Each course's count goes two cells up, so that the running sum leaves its cursor one cell up."""
    for team in range(len(teams.left)):
        tail, head, slack = _as_arc(teams, members, team)
        if _joins_two_components(tail, head):
            is_kept = _may_go_tight(travel, tail, head, slack)
            start[course_of(tail, ANTICLOCKWISE) + 2] += is_kept
            start[course_of(head, CLOCKWISE) + 2] += is_kept


@entry
def _fill_arcs(teams: _Teams, members: Members, arcs: Arcs, travel: Values) -> None:
    for team in range(len(teams.left)):
        tail, head, slack = _as_arc(teams, members, team)
        if _joins_two_components(tail, head) and _may_go_tight(travel, tail, head, slack):
            _add_arc(arcs, course_of(tail, ANTICLOCKWISE), head, slack, teams.first + team)
            _add_arc(arcs, course_of(head, CLOCKWISE), tail, slack, teams.first + team)


@kernel
def _joins_two_components(tail: int, head: int) -> bool:
    return tail != head and tail != NONE and head != NONE


@kernel
def _may_go_tight(travel: Values, tail: int, head: int, slack: int) -> bool:
    return bool(slack <= travel[course_of(tail, ANTICLOCKWISE)] + travel[course_of(head, CLOCKWISE)])


@kernel
def _add_wall(arcs: Arcs, travel: Values, course: int, slack: int, team: int) -> None:
    travel[course] = min(travel[course], slack)
    if slack < arcs.room[course]:
        arcs.room[course] = slack
        arcs.room_team[course] = team


@kernel
def _add_arc(arcs: Arcs, course: int, target: int, slack: int, team: int) -> None:
    """Each course's cursor sits one cell up, so it ends as the next course's start."""
    at = arcs.start[course + 1]
    arcs.start[course + 1] = at + 1
    arcs.target[at] = target
    arcs.slack[at] = slack
    if len(arcs.team) > 0:
        arcs.team[at] = team
