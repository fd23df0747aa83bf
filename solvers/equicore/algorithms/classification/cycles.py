"""Strongly connected components, by Tarjan's algorithm with an explicit stack.

Some arcs are listed. The others are the tight teams, which a dense game may have millions of, so they are read from
the rows as the walk comes to them. The first nodes are the rows' agents, and the other side's follow.
"""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import NO_BEST_TEAMS, NO_ROWS, BestTeams, Rows, dense_row, is_dense
from equicore.runtime.kernels import NONE, Counts, Index, Values, Weights, copy_into, entry, fill, inline, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic
from equicore.runtime.kernels.grouping import group_by, take
from equicore.runtime.kernels.lanes import LANES, bits, choose, greater, highest, load, load_whole, lowest_bit, repeated
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index

STAGE = "classifying"
_UNVISITED, _CLOSED = 0, -1


class Potentials(NamedTuple):
    rows: Rows
    best: BestTeams
    potential: Values
    other_potential: Values


class _Walk(NamedTuple):
    """A node's rank counts down in the order of visits, until its component is closed."""

    start: Counts
    head: Index
    cursor: Counts  # the node's next listed arc
    passed: Index  # by agent of the rows: how much of its row it has been through
    rank: Index
    reach: Index  # the highest rank that the node reaches among open nodes


def connected_leaders(one: Index, other: Index, nodes: int, arithmetic: Arithmetic) -> Index:
    """For each node, the first node of its connected piece, given edges that run both ways."""
    nothing = arithmetic.zeros(0)
    no_teams = Potentials(NO_ROWS, NO_BEST_TEAMS, nothing, nothing)
    tails, heads = np.concatenate((one, other)), np.concatenate((other, one))
    return arithmetic.run(find_leaders, STAGE, no_teams, tails, heads, nodes)


@entry
def find_leaders(work: Workspace, teams: Potentials, tails: Index, heads: Index, nodes: int) -> Index:
    """For each node, the first-visited node of its strongly connected component."""
    start, order = group_by(work, tails, nodes)
    cursor, passed = copy_into(new_counts(work, nodes + 1), start), fill(new_index(work, len(teams.potential)), 0)
    rank, reach = fill(new_index(work, nodes), _UNVISITED), new_index(work, nodes)
    walk = _Walk(start, take(work, heads, order), cursor, passed, rank, reach)
    leader, path, opened = new_index(work, nodes), new_index(work, nodes), new_index(work, nodes)
    depth, open_count, next_rank, unvisited_others = 0, 0, nodes, len(teams.other_potential)
    for root in range(nodes):
        head = root if rank[root] == _UNVISITED else NONE
        while head != NONE or depth:
            count_steps(work, 4)
            if head != NONE:
                rank[head] = reach[head] = next_rank
                path[depth] = opened[open_count] = head
                if _is_column(teams, head):
                    unvisited_others -= 1
                depth, open_count, next_rank = depth + 1, open_count + 1, next_rank - 1
            elif reach[path[depth - 1]] > rank[path[depth - 1]]:
                depth -= 1
                reach[path[depth - 1]] = max(reach[path[depth - 1]], reach[path[depth]])
            else:
                depth -= 1
                open_count = _close(rank, leader, opened[:open_count], path[depth])
            if depth == 0:
                break
            # Once the other side has all been visited, a row can teach nothing to a node that reaches the root.
            is_settled = unvisited_others == 0 and reach[path[depth - 1]] == rank[root]
            head = _next_unvisited(work, teams, walk, path[depth - 1], is_settled)
    return leader


@inline
def _is_column(teams: Potentials, node: int) -> bool:
    return len(teams.potential) <= node < len(teams.potential) + len(teams.other_potential)


@kernel
def _close(rank: Index, leader: Index, opened: Index, node: int) -> int:
    """The open nodes from `node` on are one component. Returns how many stay open."""
    count = len(opened)
    while rank[node] != _CLOSED:
        count -= 1
        leader[opened[count]], rank[opened[count]] = node, _CLOSED
    return count


@kernel
def _next_unvisited(work: Workspace, teams: Potentials, walk: _Walk, node: int, is_settled: bool) -> int:
    """Or NONE. The nodes that it passes on the way raise this one's reach."""
    while walk.cursor[node] < walk.start[node + 1]:
        head: int = walk.head[walk.cursor[node]]
        walk.cursor[node] += 1
        if _is_unvisited(walk, node, head):
            return head
    if node >= len(teams.potential) or is_settled:
        return NONE
    is_listed = (
        len(teams.best.bound) > 0 and teams.best.bound[node] < teams.potential[node]
    )  # so no other team is tight
    if is_dense(teams.rows) and not is_listed:
        return _next_in_dense_row(work, teams, walk, node)
    return _next_in_row(work, teams, teams.best.rows if is_listed else teams.rows, walk, node)


@inline
def _is_unvisited(walk: _Walk, node: int, head: int) -> bool:
    walk.reach[node] = max(walk.reach[node], walk.rank[head])
    return bool(walk.rank[head] == _UNVISITED)


@kernel
def _next_in_row(work: Workspace, teams: Potentials, rows: Rows, walk: _Walk, agent: int) -> int:
    for at in range(rows.start[agent] + walk.passed[agent], rows.start[agent + 1]):
        count_steps(work, 1)
        head: int = len(teams.potential) + rows.other[at]
        is_tight = rows.weight[at] - teams.other_potential[rows.other[at]] == teams.potential[agent]
        if is_tight and _is_unvisited(walk, agent, head):
            walk.passed[agent] = at + 1 - rows.start[agent]
            return head
    return NONE


@kernel
def _next_in_dense_row(work: Workspace, teams: Potentials, walk: _Walk, agent: int) -> int:
    weights, ranks, potential = dense_row(teams.rows, agent), walk.rank[len(teams.potential) :], teams.potential[agent]
    reach, head, first = repeated(walk.reach[agent]), NONE, walk.passed[agent]
    while True:
        first = _skip_slack(weights, teams.other_potential, potential, first)
        if first >= len(weights):
            break
        row, row_ranks = load(weights, first), load(ranks, first)
        is_tight = (row - load(teams.other_potential, first) == potential) & (row > 0)
        reach = choose(is_tight, greater(reach, row_ranks), reach)
        unvisited = bits(is_tight & (row_ranks == _UNVISITED))
        if unvisited:
            head = len(teams.potential) + first + lowest_bit(unvisited)
            break
        first += LANES
    count_steps(work, (first - walk.passed[agent]) >> 3)
    walk.passed[agent], walk.reach[agent] = first, highest(reach)
    return head


@inline
def _skip_slack(weights: Weights, other_potential: Values, potential: int, first: int) -> int:
    """Pass over whole lanes in which nothing is tight."""
    while first + LANES <= len(weights):
        if bits(load_whole(weights, first) - load_whole(other_potential, first) == potential):
            break
        first += LANES
    return first
