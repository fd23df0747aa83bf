"""Shortest augmenting paths, which make the matching and its potentials exact.

A waiting agent searches outwards along teams, measuring by slack, for the nearest *end*: a free agent of
the other side, or one of its own whose potential would reach 0 and who can therefore go single. Shifting
the potentials by the distances makes the path to that end tight, and the matching is flipped along it.
"""

from typing import NamedTuple

from equicore.algorithms.matching.side import (
    SCALE,
    WAITING,
    Side,
    best_offer,
    bound_of,
    dequeue,
    gain_of,
    renew_shortlist,
    scan_row,
)
from equicore.runtime.kernels import NONE, Counts, Index, Values, fill, inline, kernel
from equicore.runtime.kernels.heap import Heap, heap_clear, heap_lower, heap_remove, new_heap
from equicore.runtime.kernels.lanes import LANES, bits, load_whole, lowest_bit, repeated
from equicore.runtime.kernels.workspace import (
    Workspace,
    count_steps,
    mark,
    new_counts,
    new_index,
    new_values,
    release,
    steps_taken,
)

END_AGENT, END_OTHER, REACHED = range(3)
RADIUS, END = range(2)
_PARTS, _NEARLY_ALL = 64, 60  # the budget is handed out in so many parts, and doubled once so many are served


class Search(NamedTuple):
    """Arrays are indexed by agents of the other side."""

    distance: Values  # infinity until `via` is set
    via: Index  # the agent that offers the shortest way here
    reached: Index  # those whose distance is final, in order
    heap: Heap  # agents of the other side; then, offset by their number, dense rows that await a full scan
    state: Counts  # END_OTHER is NONE if END_AGENT would go single
    lengths: Values  # the RADIUS searched, and the distance to the nearest END


@kernel
def run_searches(work: Workspace, side: Side, step_budget: int) -> bool:
    """Serve waiting agents while `step_budget` lasts. Returns whether none still waits."""
    marked, others, waiting, first_step = mark(work), len(side.other_mate), side.state[WAITING], steps_taken(work)
    distance, heap = (
        fill(new_values(work, others + LANES), side.scan.infinity),
        new_heap(work, others + len(side.bound)),
    )
    search = Search(
        distance, new_index(work, others), new_index(work, others), heap, new_counts(work, 3), new_values(work, 2)
    )
    while side.state[WAITING] and steps_taken(work) - first_step < _allowance(
        step_budget, side.state[WAITING], waiting
    ):
        root = dequeue(side)
        _find_end(work, side, search, root)
        _shift_potentials(work, side, search, root)
        _flip_path(side, search)
    release(work, marked)
    return bool(side.state[WAITING] == 0)


@kernel
def _allowance(step_budget: int, waiting: int, at_first: int) -> int:
    """The last searches are the longest, so a run that is slow in its first ones is given up early."""
    parts_served = _PARTS * (at_first - waiting) // at_first
    if parts_served >= _NEARLY_ALL:
        return 2 * step_budget
    return step_budget // _PARTS * (1 + parts_served)


@kernel
def _find_end(work: Workspace, side: Side, search: Search, root: int) -> None:
    side.potential[root] = best_offer(work, side, root, 0)[1]
    search.lengths[RADIUS], search.lengths[END], search.state[REACHED] = 0, side.scan.infinity, 0
    heap, agent, scanned = search.heap, root, 0
    while True:
        _offer_shortlist(work, side, search, agent)
        while scanned == search.state[REACHED] and heap.size[0] and heap.key[0] < search.lengths[END]:
            _widen(work, side, search)
        if scanned == search.state[REACHED] or search.lengths[RADIUS] == search.lengths[END]:
            return
        agent, scanned = side.other_mate[search.reached[scanned]], scanned + 1


@kernel
def _widen(work: Workspace, side: Side, search: Search) -> None:
    search.lengths[RADIUS], item = search.heap.key[0], search.heap.item[0]
    heap_remove(search.heap, item)
    count_steps(work, 8)
    if item < len(side.other_mate):
        _reach(search, item)
    else:
        _offer_row(work, side, search, item - len(side.other_mate))


@kernel
def _offer_shortlist(work: Workspace, side: Side, search: Search, agent: int) -> None:
    """Offer the teams of an agent that has just been reached, and plan the scan of its whole row."""
    radius, scale = search.lengths[RADIUS], side.state[SCALE]
    single_at = radius + side.potential[agent]
    if single_at < search.lengths[END]:
        _set_end(search, single_at, agent, NONE)
    first, end = side.short.first[agent], side.short.end[agent]
    for at in range(first, end):
        _offer(side, search, agent, side.short.other[at], single_at - gain_of(side, at, scale))
    rest_at = max(single_at - bound_of(side, agent), radius)
    if rest_at < search.lengths[END]:
        heap_lower(search.heap, len(side.other_mate) + agent, rest_at)
    count_steps(work, 1 + end - first)


@kernel
def _offer_row(work: Workspace, side: Side, search: Search, agent: int) -> None:
    weights = scan_row(work, side, agent)
    single_at = side.potential[agent] + (0 if side.mate[agent] == NONE else search.distance[side.mate[agent]])
    for at in range(_list_nearer(side, search, single_at)):
        other = side.scan.listed[at]
        _offer(side, search, agent, other, single_at - side.scan.gains[other])
        count_steps(work, 2)
    renew_shortlist(side, agent, weights)


@kernel
def _list_nearer(side: Side, search: Search, single_at: int) -> int:
    """List the agents to which the row just scanned offers a shorter way, and return their number."""
    count, end = 0, search.lengths[END]
    for first in range(0, side.rows.width, LANES):
        distances = repeated(single_at) - load_whole(side.scan.gains, first)
        nearer = bits((distances < end) & (distances < load_whole(search.distance, first)))
        while nearer:
            side.scan.listed[count], nearer, count = first + lowest_bit(nearer), nearer & (nearer - 1), count + 1
    return count


@inline
def _offer(side: Side, search: Search, agent: int, other: int, distance: int) -> None:
    if distance >= search.lengths[END] or distance >= search.distance[other]:
        return
    if side.other_mate[other] == NONE:
        _set_end(search, distance, agent, other)
        return
    search.distance[other] = distance
    search.via[other] = agent
    # Tight teams skip the heap, so that ties are searched breadth first.
    if distance == search.lengths[RADIUS] and search.heap.position[other] == NONE:
        _reach(search, other)
    else:
        heap_lower(search.heap, other, distance)


@inline
def _reach(search: Search, other: int) -> None:
    search.reached[search.state[REACHED]] = other
    search.state[REACHED] += 1


@inline
def _set_end(search: Search, distance: int, agent: int, other: int) -> None:
    search.lengths[END] = distance
    search.state[END_AGENT] = agent
    search.state[END_OTHER] = other


@kernel
def _shift_potentials(work: Workspace, side: Side, search: Search, root: int) -> None:
    """Also forgets the distances, ready for the next search."""
    end, heap = search.lengths[END], search.heap
    count_steps(work, 1 + search.state[REACHED] + heap.size[0])
    side.potential[root] -= end
    for at in range(search.state[REACHED]):
        other = search.reached[at]
        shift = end - search.distance[other]
        side.other_potential[other] += shift
        side.potential[side.other_mate[other]] -= shift
        search.distance[other] = side.scan.infinity
    for at in range(heap.size[0]):
        if heap.item[at] < len(side.other_mate):
            search.distance[heap.item[at]] = side.scan.infinity
    heap_clear(heap)


@kernel
def _flip_path(side: Side, search: Search) -> None:
    agent, other = search.state[END_AGENT], search.state[END_OTHER]
    while True:
        former = side.mate[agent]
        side.mate[agent] = other
        if other != NONE:
            side.other_mate[other] = agent
        if former == NONE:
            break
        agent, other = search.via[former], former
