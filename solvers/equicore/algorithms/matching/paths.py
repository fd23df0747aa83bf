"""Shortest augmenting paths, which make the matching and its prices exact.

A waiting agent searches outwards along teams, measuring by slack, for the nearest *end*: a free agent of
the other side, or one of its own whose price would reach 0 and who can therefore go single. Shifting
the prices by the distances makes the path to that end tight, and the matching is flipped along it.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.matching.side import (
    WAITING,
    Side,
    best_offer,
    bound_of,
    dequeue,
    gain_of,
    load_row,
    renew_shortlist,
)
from equicore.algorithms.scan import BLOCK, open_block
from equicore.runtime.kernels import NONE, Counts, Index, Values, at_index, entry, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.heap import Heap, heap_clear, heap_lower, heap_remove, new_heap

ROOT, END_AGENT, END_OTHER, SCANNED, REACHED = range(5)
RADIUS, END = range(2)


class Search(NamedTuple):
    """Arrays are indexed by agents of the other side."""

    distance: Values  # meaningful once `via` is set
    via: Index  # the agent that offers the shortest way here
    reached: Index  # those whose distance is final, in order; the first SCANNED have had their mates scanned
    heap: Heap  # agents of the other side; then, offset by their number, dense rows that await a full scan
    state: Counts  # ROOT is NONE between searches; END_OTHER is NONE if END_AGENT would go single
    lengths: Values  # the RADIUS searched, and the distance to the nearest END


def new_search(side: Side, arithmetic: Arithmetic) -> Search:
    others = len(side.other_mate)
    heap = new_heap(others + len(side.bound), arithmetic)
    state = np.array([NONE, NONE, NONE, 0, 0], np.int64)
    distance = filled(others, arithmetic.far, arithmetic.dtype)
    return Search(distance, np.empty(others, np.int32), np.empty(others, np.int32), heap, state, arithmetic.zeros(2))


@entry
def run_searches(side: Side, search: Search, patience: int, budget: int) -> int:
    """Serve waiting agents, opening no search after `patience` steps, and return the steps taken."""
    state, spent = search.state, 0
    while spent < budget:
        if state[ROOT] == NONE:  # between two searches
            if side.state[WAITING] == 0 or spent >= patience:
                break
            agent = dequeue(side)
            spent += _begin(side, search, agent)
        elif state[SCANNED] < state[REACHED] and search.lengths[RADIUS] < search.lengths[END]:
            agent = at_index(side.other_mate, search.reached[state[SCANNED]])
            state[SCANNED] += 1
        else:
            spent += _widen_or_finish(side, search)
            continue
        spent += _scan_shortlist(side, search, agent)
    return spent


@kernel
def _begin(side: Side, search: Search, root: int) -> int:
    _, best, _, cost = best_offer(side, root, 1, 0)
    side.price[root] = best
    search.state[ROOT] = root
    search.lengths[RADIUS] = 0
    search.lengths[END] = side.scan.far
    return cost


@kernel
def _widen_or_finish(side: Side, search: Search) -> int:
    heap = search.heap
    if heap.size[0] == 0 or heap.key[0] >= search.lengths[END]:
        cost = 1 + search.state[REACHED] + heap.size[0]
        _shift_prices(side, search)
        _flip_path(side, search)
        return int(cost)
    search.lengths[RADIUS] = heap.key[0]
    item = at_index(heap.item, 0)
    heap_remove(heap, item)
    if item >= len(side.other_mate):
        return _scan_row(side, search, item - len(side.other_mate))
    _reach(search, item)
    return 8


@kernel
def _scan_shortlist(side: Side, search: Search, agent: int) -> int:
    """Offer the teams of an agent that has just been reached, and plan the scan of its whole row."""
    radius = search.lengths[RADIUS]
    single_at = radius + side.price[agent]
    if single_at < search.lengths[END]:
        _set_end(search, single_at, agent, NONE)
    first, last = side.short.start[agent], side.short.start[agent + 1]
    for at in range(first, last):
        _offer(side, search, agent, at_index(side.short.other, at), single_at - gain_of(side, at, 1))
    rest_at = max(single_at - bound_of(side, agent), radius)
    if rest_at < search.lengths[END]:
        heap_lower(search.heap, len(side.other_mate) + agent, rest_at)
    return int(1 + last - first)


@kernel
def _scan_row(side: Side, search: Search, agent: int) -> int:
    cost = load_row(side, agent, 1)
    single_at = side.price[agent]
    if agent != search.state[ROOT]:
        single_at += search.distance[side.mate[agent]]
    for block in range(len(side.scan.peaks)):
        if single_at - side.scan.peaks[block] < search.lengths[END]:
            cost += BLOCK // 2
            open_block(side.scan, side.rows, agent, side.other_price, 1, block)
            for other in range(block * BLOCK, (block + 1) * BLOCK):
                _offer(side, search, agent, other, single_at - side.scan.gains[other])
    renew_shortlist(side, agent, 1)
    return cost


@kernel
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


@kernel
def _reach(search: Search, other: int) -> None:
    search.reached[search.state[REACHED]] = other
    search.state[REACHED] += 1


@kernel
def _set_end(search: Search, distance: int, agent: int, other: int) -> None:
    search.lengths[END] = distance
    search.state[END_AGENT] = agent
    search.state[END_OTHER] = other


@kernel
def _shift_prices(side: Side, search: Search) -> None:
    """Also forgets the distances, ready for the next search."""
    end = search.lengths[END]
    side.price[search.state[ROOT]] -= end
    for other in search.reached[: search.state[REACHED]]:
        shift = end - search.distance[other]
        side.other_price[other] += shift
        side.price[side.other_mate[other]] -= shift
        search.distance[other] = side.scan.far
    for item in search.heap.item[: search.heap.size[0]]:
        if item < len(search.distance):
            search.distance[item] = side.scan.far
    heap_clear(search.heap)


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
    search.state[ROOT] = NONE
    search.state[SCANNED] = search.state[REACHED] = 0
