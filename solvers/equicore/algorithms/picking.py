"""Picks the teams of least slack between different components."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from equicore.algorithms.scan import Scan, list_above, new_scan, scan_cost, take_best, write_gains
from equicore.model.split import Split
from equicore.model.teams import NO_BEST_TEAMS, BestTeams, Rows, TeamList, Teams, dense_row, is_dense, join_teams
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Index, Values, Weights, copy_into, entry, kernel
from equicore.runtime.kernels.lanes import LANES, choose, greater, highest, load, load_whole, repeated, store
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index, new_values

ALL = 0  # as a cap: none
_PIECE = 1 << 20


class Query(NamedTuple):
    potential: Values  # of the rows' agents
    other_potential: Values
    scale: int  # potentials count 1/scale of the weights' unit
    component: Index  # a team inside one component is skipped
    other_component: Index
    max_slack: int  # the greatest slack wanted
    cap: int  # a dense row gives its best so many, or up to twice as many
    infinity: int
    best: BestTeams = NO_BEST_TEAMS
    fall: int = 0  # the most that an `other_potential` lies below its base profit


class EdgeList(NamedTuple):
    agent: Index
    other: Index
    weight: Values


def pick_teams(
    teams: Teams,
    potentials: Split,
    components: tuple[Index, Index],
    stage: str,
    max_slack: int | None = None,
    cap: int = ALL,
) -> TeamList:
    """Teams with a slack of at most `max_slack`."""
    return join_teams(list(pick_in_pieces(teams, potentials, components, stage, max_slack, cap)), np.int64)


def pick_in_pieces(
    teams: Teams, potentials: Split, components: tuple[Index, Index], stage: str, max_slack: int | None, cap: int = ALL
) -> Iterator[TeamList]:
    """`pick_teams`, for a few rows at a time."""
    arithmetic = teams.arithmetic(potentials.scale)
    potential, other_potential = (arithmetic.values(side) for side in teams.orient(*potentials.margins[:2]))
    max_slack = arithmetic.infinity // 2 if max_slack is None else max_slack - teams.offset * potentials.scale
    query = Query(
        potential, other_potential, potentials.scale, *teams.orient(*components), max_slack, cap, arithmetic.infinity
    )
    for part in slices(len(potential), _PIECE * len(potential) // (teams.size + 1), stage):
        agent, other, weight = arithmetic.run(list_teams, stage, teams.rows, query, part.start, part.stop)
        yield TeamList(*teams.orient(agent, other), weight - teams.offset)


@entry
def list_teams(work: Workspace, rows: Rows, query: Query, first: int, last: int) -> EdgeList:
    """Those that the query asks for, from the rows between `first` and `last`."""
    most = rows.width + LANES if query.cap == ALL else 2 * query.cap
    room = (last - first) * min(most, 2 * LANES) if is_dense(rows) else rows.start[last] - rows.start[first]
    found, scan, count = (
        _new_edge_list(work, room),
        new_scan(work, rows.width if is_dense(rows) else 0, query.infinity),
        0,
    )
    for agent in range(first, last):
        if is_dense(rows) and count + most > len(found.agent):
            found = joined(work, first_of(found, count), first_of(found, 0), 2 * (count + most))
        if is_dense(rows) and not _best_teams_will_do(query, agent):
            count = _pick_dense(work, rows, query, scan, found, agent, count)
        else:
            count = _pick_sparse(work, query.best.rows if is_dense(rows) else rows, query, found, agent, count)
    return first_of(found, count)


@kernel
def _best_teams_will_do(query: Query, agent: int) -> bool:
    """Whether they are all that the query could want of a row; or, under a cap, most of that many of its best."""
    if len(query.best.bound) == 0:
        return False
    rows, unlisted, better = query.best.rows, query.best.bound[agent] * query.scale + query.fall, 0
    if unlisted < query.potential[agent] - query.max_slack:
        return True
    for at in range(rows.start[agent], rows.start[agent + 1]):
        is_better = rows.weight[at] * query.scale - query.other_potential[rows.other[at]] >= unlisted
        better += is_better & (query.component[agent] != query.other_component[rows.other[at]])
    return bool(query.cap != ALL and 8 * better >= 5 * query.cap)


@kernel
def _new_edge_list(work: Workspace, room: int) -> EdgeList:
    return EdgeList(new_index(work, room), new_index(work, room), new_values(work, room))


@kernel
def first_of(found: EdgeList, count: int) -> EdgeList:
    return EdgeList(found.agent[:count], found.other[:count], found.weight[:count])


@kernel
def joined(work: Workspace, one: EdgeList, other: EdgeList, room: int) -> EdgeList:
    both, count = _new_edge_list(work, room), len(one.agent)
    copy_into(copy_into(both.agent, one.agent)[count:], other.agent)
    copy_into(copy_into(both.other, one.other)[count:], other.other)
    copy_into(copy_into(both.weight, one.weight)[count:], other.weight)
    return both


@kernel
def _pick_sparse(work: Workspace, rows: Rows, query: Query, found: EdgeList, agent: int, count: int) -> int:
    least = query.potential[agent] - query.max_slack
    count_steps(work, 1 + rows.start[agent + 1] - rows.start[agent])
    for at in range(rows.start[agent], rows.start[agent + 1]):
        other = rows.other[at]
        found.agent[count], found.other[count], found.weight[count] = agent, other, rows.weight[at]
        is_close = rows.weight[at] * query.scale - query.other_potential[other] >= least
        count += is_close & (query.component[agent] != query.other_component[other])
    return count


@kernel
def _pick_dense(work: Workspace, rows: Rows, query: Query, scan: Scan, found: EdgeList, agent: int, count: int) -> int:
    weights, threshold = dense_row(rows, agent), query.potential[agent] - query.max_slack - 1
    write_gains(scan, weights, query.other_potential, query.scale)
    count_steps(work, scan_cost(rows.width))
    if highest(load_whole(scan.peaks, 0)) <= threshold:
        return count
    is_filtered = False
    while True:
        if query.cap == ALL:
            taken = list_above(scan, threshold)
            copy_into(found.other[count:], scan.listed[:taken])
        else:
            taken = take_best(scan, found.other[count : count + 2 * query.cap], threshold, agent)[0]
        end = _keep_wanted(query, weights, found, agent, count, taken)
        count_steps(work, taken)
        # Usually the agent's partner is the only one that is not wanted. If not, the unwanted have crowded others out.
        if is_filtered or query.cap == ALL or end >= count + taken - (taken >> 2):
            return end
        write_gains(scan, weights, query.other_potential, query.scale)
        _filter_gains(scan, query, weights, query.component[agent])
        is_filtered = True


@kernel
def _keep_wanted(query: Query, weights: Weights, found: EdgeList, agent: int, count: int, taken: int) -> int:
    """Of the partners that were put in `found`, keep those that are teams and are in another component."""
    for at in range(count, count + taken):
        other = found.other[at]
        if other < len(weights) and weights[other] > 0 and query.other_component[other] != query.component[agent]:
            found.agent[count], found.other[count], found.weight[count], count = agent, other, weights[other], count + 1
    return count


@kernel
def _filter_gains(scan: Scan, query: Query, weights: Weights, component: int) -> None:
    peaks = unwanted = repeated(-query.infinity)
    for first in range(0, len(weights), LANES):
        is_wanted = (load(weights, first) > 0) & (load(query.other_component, first) != component)
        gains = choose(is_wanted, load_whole(scan.gains, first), unwanted)
        store(scan.gains, first, gains)
        peaks = greater(peaks, gains)
    store(scan.peaks, 0, peaks)
