"""The subpar teams as arcs between components, with slacks taken at the base profits."""

from typing import NamedTuple

from equicore.algorithms.engine.members import ANTICLOCKWISE, CLOCKWISE, Extents, Topology, directed_component
from equicore.algorithms.picking import EdgeList
from equicore.runtime.kernels import NONE, Counts, Index, Values, copy_into, fill, inline, kernel
from equicore.runtime.kernels.grouping import accumulate
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values


class Differences(NamedTuple):
    """By team. Its slack shrinks as the tail turns anticlockwise, or the head clockwise."""

    tail: Index  # the left agent's component, or NONE
    head: Index
    slack: Values


class Adjacent(NamedTuple):
    """By directed component: the components that a move in that direction approaches, and how much room there is."""

    start: Counts
    target: Index
    slack: Values
    team: Index  # position in the team list; empty unless events are wanted
    room: Values  # the shift at which a profit reaches 0, or a team with a fixed agent goes tight
    room_team: Index  # that team, or NONE


@kernel
def to_differences(work: Workspace, teams: EdgeList, topology: Topology, overwrite: bool) -> Differences:
    """The teams, and after them any arcs of full pairs."""
    members, more, count = topology.members, topology.margin_arcs, len(teams.agent)
    differences, size = Differences(teams.agent, teams.other, teams.weight), count + len(more.tail)
    if not overwrite or size > count:
        differences = Differences(new_index(work, size), new_index(work, size), new_values(work, size))
        copy_into(differences.tail[count:], more.tail)
        copy_into(differences.head[count:], more.head)
        copy_into(differences.slack[count:], more.slack)
    for team in range(count):
        count_steps(work, 1)
        left, right = teams.agent[team], teams.other[team]
        differences.slack[team] = (
            members.left.base[left] + members.right.base[right] - (teams.weight[team] - topology.offset)
        )
        differences.tail[team], differences.head[team] = members.left.component[left], members.right.component[right]
    return differences


@kernel
def tighten(work: Workspace, differences: Differences, travel: Values, passes: int) -> None:
    """`travel` bounds each directed component's move. One end of a team goes only as far as the other yields."""
    for _ in range(passes):
        for team in range(len(differences.tail)):
            count_steps(work, 1)
            tail, head, slack = differences.tail[team], differences.head[team], differences.slack[team]
            if tail != NONE:
                down = directed_component(tail, ANTICLOCKWISE)
                travel[down] = min(travel[down], slack + travel_of(travel, head, ANTICLOCKWISE))
            if head != NONE:
                up = directed_component(head, CLOCKWISE)
                travel[up] = min(travel[up], slack + travel_of(travel, tail, CLOCKWISE))


@inline
def travel_of(travel: Values, component: int, direction: int) -> int:
    distance: int = 0 if component == NONE else travel[directed_component(component, direction)]
    return distance


@kernel
def build_arcs(work: Workspace, differences: Differences, extents: Extents, passes: int, keep_teams: bool) -> Adjacent:
    """An arc whose slack exceeds what its two ends can ever move is left out; in a sparse game, most do."""
    directed_count = len(extents.least)
    travel = copy_into(new_values(work, directed_count), extents.room)
    tighten(work, differences, travel, passes)
    start = _count_arcs(work, differences, travel)
    count, room = start[directed_count + 1], copy_into(new_values(work, directed_count), extents.room)
    team, room_team = new_index(work, count if keep_teams else 0), fill(new_index(work, directed_count), NONE)
    arcs = Adjacent(start, new_index(work, count), new_values(work, count), team, room, room_team)
    _fill_arcs(work, differences, arcs, travel)
    return arcs


@kernel
def _count_arcs(work: Workspace, differences: Differences, travel: Values) -> Counts:
    """Each directed component's count goes two cells up, so that the running sum leaves its cursor one cell up."""
    start = fill(new_counts(work, len(travel) + 2), 0)
    for team in range(len(differences.tail)):
        count_steps(work, 1)
        tail, head = differences.tail[team], differences.head[team]
        if tail != NONE and head != NONE:
            is_kept = _may_go_tight(travel, tail, head, differences.slack[team])
            start[directed_component(tail, ANTICLOCKWISE) + 2] += is_kept
            start[directed_component(head, CLOCKWISE) + 2] += is_kept
    accumulate(start)
    return start


@kernel
def _fill_arcs(work: Workspace, differences: Differences, arcs: Adjacent, travel: Values) -> None:
    """A team with a fixed agent is a wall."""
    for team in range(len(differences.tail)):
        count_steps(work, 2)
        tail, head, slack = differences.tail[team], differences.head[team], differences.slack[team]
        if tail == NONE or head == NONE:
            directed = directed_component(head, CLOCKWISE) if tail == NONE else directed_component(tail, ANTICLOCKWISE)
            if slack < arcs.room[directed]:
                arcs.room[directed], arcs.room_team[directed] = slack, team
        elif _may_go_tight(travel, tail, head, slack):
            _add_arc(arcs, directed_component(tail, ANTICLOCKWISE), head, slack, team)
            _add_arc(arcs, directed_component(head, CLOCKWISE), tail, slack, team)


@inline
def _may_go_tight(travel: Values, tail: int, head: int, slack: int) -> bool:
    return bool(slack <= travel[directed_component(tail, ANTICLOCKWISE)] + travel[directed_component(head, CLOCKWISE)])


@inline
def _add_arc(arcs: Adjacent, directed: int, target: int, slack: int, team: int) -> None:
    """Each directed component's cursor sits one cell up, so it ends as the next one's start."""
    at = arcs.start[directed + 1]
    arcs.start[directed + 1] = at + 1
    arcs.target[at] = target
    arcs.slack[at] = slack
    if len(arcs.team) > 0:
        arcs.team[at] = team
