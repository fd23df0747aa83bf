"""The subpar teams as arcs between components, with slacks taken at the base profits."""

from typing import NamedTuple

from equicore.algorithms.engine.members import ANTICLOCKWISE, CLOCKWISE, Extents, Members, course_of
from equicore.algorithms.picking import Found
from equicore.runtime.kernels import NONE, Counts, Index, Values, copy_into, fill, inline, kernel
from equicore.runtime.kernels.grouping import accumulate
from equicore.runtime.kernels.workspace import Workspace, new_counts, new_index, new_values, spend


class Links(NamedTuple):
    """By team. Its slack shrinks as the tail turns anticlockwise, or the head clockwise."""

    tail: Index  # the left agent's component, or NONE
    head: Index
    slack: Values


class Arcs(NamedTuple):
    """By course: the components that a move in that direction approaches, and how much room there is."""

    start: Counts
    target: Index
    slack: Values
    team: Index  # position in the team list; empty unless events are wanted
    room: Values  # the shift at which a profit reaches 0, or a team with a fixed agent goes tight
    room_team: Index  # that team, or NONE


@kernel
def to_links(work: Workspace, teams: Found, members: Members, overwrite: bool) -> Links:
    count, links = len(teams.agent), Links(teams.agent, teams.other, teams.weight)
    if not overwrite:
        links = Links(new_index(work, count), new_index(work, count), new_values(work, count))
    for team in range(count):
        spend(work, 1)
        left, right = teams.agent[team], teams.other[team]
        links.slack[team] = members.left_base[left] + members.right_base[right] - teams.weight[team]
        links.tail[team], links.head[team] = members.left[left], members.right[right]
    return links


@kernel
def tighten(work: Workspace, links: Links, travel: Values, passes: int) -> None:
    """`travel` bounds each course's move. One end of a team goes only as far as the other yields."""
    for _ in range(passes):
        for team in range(len(links.tail)):
            spend(work, 1)
            tail, head, slack = links.tail[team], links.head[team], links.slack[team]
            if tail != NONE:
                down = course_of(tail, ANTICLOCKWISE)
                travel[down] = min(travel[down], slack + travel_of(travel, head, ANTICLOCKWISE))
            if head != NONE:
                up = course_of(head, CLOCKWISE)
                travel[up] = min(travel[up], slack + travel_of(travel, tail, CLOCKWISE))


@inline
def travel_of(travel: Values, component: int, direction: int) -> int:
    distance: int = 0 if component == NONE else travel[course_of(component, direction)]
    return distance


@kernel
def build_arcs(work: Workspace, links: Links, extents: Extents, passes: int, keep_teams: bool) -> Arcs:
    """An arc whose slack exceeds what its two ends can ever move is left out; in a sparse game, most do."""
    courses = len(extents.least)
    travel = copy_into(new_values(work, courses), extents.least)
    tighten(work, links, travel, passes)
    start = _count_arcs(work, links, travel)
    count, room = start[courses + 1], copy_into(new_values(work, courses), extents.least)
    team, room_team = new_index(work, count if keep_teams else 0), fill(new_index(work, courses), NONE)
    arcs = Arcs(start, new_index(work, count), new_values(work, count), team, room, room_team)
    _fill_arcs(work, links, arcs, travel)
    return arcs


@kernel
def _count_arcs(work: Workspace, links: Links, travel: Values) -> Counts:
    """Each course's count goes two cells up, so that the running sum leaves its cursor one cell up."""
    start = fill(new_counts(work, len(travel) + 2), 0)
    for team in range(len(links.tail)):
        spend(work, 1)
        tail, head = links.tail[team], links.head[team]
        if tail != NONE and head != NONE:
            is_kept = _may_go_tight(travel, tail, head, links.slack[team])
            start[course_of(tail, ANTICLOCKWISE) + 2] += is_kept
            start[course_of(head, CLOCKWISE) + 2] += is_kept
    accumulate(start)
    return start


@kernel
def _fill_arcs(work: Workspace, links: Links, arcs: Arcs, travel: Values) -> None:
    """A team with a fixed agent is a wall."""
    for team in range(len(links.tail)):
        spend(work, 2)
        tail, head, slack = links.tail[team], links.head[team], links.slack[team]
        if tail == NONE or head == NONE:
            course = course_of(head, CLOCKWISE) if tail == NONE else course_of(tail, ANTICLOCKWISE)
            if slack < arcs.room[course]:
                arcs.room[course], arcs.room_team[course] = slack, team
        elif _may_go_tight(travel, tail, head, slack):
            _add_arc(arcs, course_of(tail, ANTICLOCKWISE), head, slack, team)
            _add_arc(arcs, course_of(head, CLOCKWISE), tail, slack, team)


@inline
def _may_go_tight(travel: Values, tail: int, head: int, slack: int) -> bool:
    return bool(slack <= travel[course_of(tail, ANTICLOCKWISE)] + travel[course_of(head, CLOCKWISE)])


@inline
def _add_arc(arcs: Arcs, course: int, target: int, slack: int, team: int) -> None:
    """Each course's cursor sits one cell up, so it ends as the next course's start."""
    at = arcs.start[course + 1]
    arcs.start[course + 1] = at + 1
    arcs.target[at] = target
    arcs.slack[at] = slack
    if len(arcs.team) > 0:
        arcs.team[at] = team
