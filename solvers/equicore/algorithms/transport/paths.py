"""Successive shortest paths, for the long and thin markets on which the simplex is quadratic.

The agents of one side join one at a time. Each sends its lots along paths of least slack to the nearest *exit*: an
agent of the other side who has a lot left, or one of its own side who would as soon leave a lot unsold. So no path
leaves the agents who have joined. They join in a scattered order, which keeps those in small groups until near the end.

An agent may trade less than its minimum, at a price of the cap for each lot.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.flow_network import Edges, FlowNetwork, new_network, room_on, set_flow, usable_ends
from equicore.algorithms.transport.arcs import STAGE
from equicore.model.constraints import UNLIMITED
from equicore.model.network import Network
from equicore.model.split import Split
from equicore.model.teams import TeamList
from equicore.model.trades import Matching, Trades
from equicore.runtime.kernels import NONE, Counts, Index, Values, entry, fill, inline, kernel
from equicore.runtime.kernels.arithmetic import compact, filled
from equicore.runtime.kernels.heap import Heap, heap_clear, heap_lower, heap_remove, new_heap
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values, steps_taken

_GOLDEN = 2_654_435_769  # 2³² over the golden ratio, whose multiples fall evenly
_EXIT, _REACHED = range(2)
_RADIUS, _END = range(2)


class _Market(NamedTuple):
    """Nodes are the left agents, and then the right ones."""

    weight: Values  # by edge
    lots: Counts
    minimums: Counts
    potential: Values
    traded: Counts  # one who has joined counts the lots that it has yet to send
    side: int  # of those who join
    left_count: int
    cap: int
    infinity: int


class _Search(NamedTuple):
    distance: Values  # by node; infinity until `via` is set
    via: Index  # by node: the end by which the path leaves the node before
    reached: Index  # the nodes whose distance is final, in order
    heap: Heap
    state: Counts  # the nearest _EXIT, and how many are _REACHED
    lengths: Values  # the _RADIUS searched, and the distance to the path's _END


def match_by_paths(network: Network, side: int, cap: int, step_budget: int) -> Matching | None:
    """For sparse teams and no inner nodes; this `side` joins. None if it takes more steps than that."""
    teams, (_, minimums, lots) = network.teams, map(np.concatenate, zip(network.left, network.right, strict=True))
    listed, left_count = teams.listed(STAGE), teams.shape[0]
    arithmetic = teams.bounded_by(teams.largest + 2 * cap).arithmetic(1)
    weights, potential = arithmetic.values(listed.weight), arithmetic.zeros(len(lots))
    sizes = side, left_count, cap, arithmetic.infinity
    market, edges = _Market(weights, lots, minimums, potential, np.zeros_like(lots), *sizes), _edges(network, listed)
    order = scattered(teams.shape[side]) + np.int32(side * left_count)
    if not arithmetic.run(match_along_paths, STAGE, edges, market, order, step_budget):
        return None
    used = np.flatnonzero(edges.flow)
    trades = Trades(listed.left[used], listed.right[used], edges.flow[used])
    return Matching(trades, Split(compact(potential[:left_count]), compact(potential[left_count:]), 1))


def _edges(network: Network, teams: TeamList) -> Edges:
    left, right, _ = teams
    limits = filled(len(left), UNLIMITED, np.int64) if network.limits is None else network.limits.at(left, right)
    limits[limits >= np.minimum(network.left.most[left], network.right.most[right])] = UNLIMITED
    node = np.column_stack((left, right + np.int32(network.teams.shape[0]))).ravel()
    return Edges(node, np.zeros_like(limits), limits, sum(network.teams.shape))


def scattered(count: int) -> Index:
    """With no random numbers, whose streams NumPy may change."""
    return np.argsort(np.arange(count, dtype=np.uint32) * np.uint32(_GOLDEN)).astype(np.int32)


@entry
def match_along_paths(work: Workspace, edges: Edges, market: _Market, order: Index, step_budget: int) -> bool:
    network, nodes = new_network(work, edges), edges.nodes
    distance, via, reached = (
        fill(new_values(work, nodes), market.infinity),
        new_index(work, nodes),
        new_index(work, nodes),
    )
    search = _Search(distance, via, reached, new_heap(work, nodes), new_counts(work, 2), new_values(work, 2))
    for node in range(nodes):
        market.potential[node] = _exit_at(market, node)[0]
    for at in range(len(order)):
        source = order[at]
        _join(work, network, market, source)
        unsent = market.lots[source]
        while unsent > 0:
            if steps_taken(work) > step_budget:
                return False
            _find_exit(work, network, market, search, source)
            _shift_potentials(work, market, search)
            unsent -= _send(network, market, search, unsent)
    return True


@inline
def _joins(market: _Market, node: int) -> bool:
    return (node >= market.left_count) == (market.side == 1)


@inline
def _exit_at(market: _Market, node: int) -> tuple[int, int]:
    """The potential at which a path may end at this node, and the most lots that may."""
    above_minimum = market.traded[node] - market.minimums[node]
    if _joins(market, node):
        if above_minimum > 0 or market.minimums[node] == 0:
            return 0, above_minimum
        return -market.cap, market.traded[node]
    if above_minimum < 0:
        return -market.cap, -above_minimum
    return 0, market.lots[node] - market.traded[node]


@kernel
def _join(work: Workspace, network: FlowNetwork, market: _Market, source: int) -> None:
    """At the least potential that pays all of its teams."""
    market.traded[source] = market.lots[source]
    potential = _exit_at(market, source)[0]
    count_steps(work, 1 + network.degree[source])
    for at in range(network.start[source], network.start[source + 1]):
        end = network.ends[at]
        potential = max(potential, market.weight[end >> 1] - market.potential[network.edges.node[end ^ 1]])
    market.potential[source] = potential


@kernel
def _find_exit(work: Workspace, network: FlowNetwork, market: _Market, search: _Search, source: int) -> None:
    """Dijkstra's search. Tight teams skip the heap, so that ties are searched breadth first."""
    heap, lengths, scanned = search.heap, search.lengths, 0
    lengths[_RADIUS], lengths[_END], search.state[_REACHED] = 0, market.infinity, 0
    _offer(market, search, source, NONE, 0)
    while lengths[_RADIUS] < lengths[_END]:
        if scanned < search.state[_REACHED]:
            _scan(work, network, market, search, search.reached[scanned])
            scanned += 1
        elif heap.size[0] and heap.key[0] < lengths[_END]:
            lengths[_RADIUS], node = heap.key[0], heap.item[0]
            heap_remove(heap, node)
            count_steps(work, 8)
            _reach(search, node)
        else:
            return


@inline
def _scan(work: Workspace, network: FlowNetwork, market: _Market, search: _Search, node: int) -> None:
    first = network.start[node]
    count = usable_ends(network, market.side, network.ends[first]) if network.degree[node] else 0
    count_steps(work, 2 + 2 * count)
    for at in range(first, first + count):
        end = network.ends[at]
        arc, other = end ^ market.side, network.edges.node[end ^ 1]
        if room_on(network.edges, arc) > 0:
            slack = market.potential[node] + market.potential[other] - market.weight[end >> 1]
            _offer(market, search, other, end, search.lengths[_RADIUS] + abs(slack))


@inline
def _offer(market: _Market, search: _Search, node: int, via: int, distance: int) -> None:
    if distance >= search.distance[node] or distance >= search.lengths[_END]:
        return
    search.distance[node], search.via[node] = distance, via
    if distance == search.lengths[_RADIUS] and search.heap.position[node] == NONE:
        _reach(search, node)
    else:
        heap_lower(search.heap, node, distance)
    potential, room = _exit_at(market, node)
    end = distance + abs(market.potential[node] - potential)
    if room > 0 and end < search.lengths[_END]:
        search.lengths[_END], search.state[_EXIT] = end, node


@inline
def _reach(search: _Search, node: int) -> None:
    search.reached[search.state[_REACHED]] = node
    search.state[_REACHED] += 1


@kernel
def _shift_potentials(work: Workspace, market: _Market, search: _Search) -> None:
    """Make the path tight, and forget the distances."""
    heap = search.heap
    count_steps(work, search.state[_REACHED] + heap.size[0])
    for at in range(search.state[_REACHED]):
        node = search.reached[at]
        shift = search.lengths[_END] - search.distance[node]
        market.potential[node] += -shift if _joins(market, node) else shift
        search.distance[node] = market.infinity
    for at in range(heap.size[0]):
        search.distance[heap.item[at]] = market.infinity
    heap_clear(heap)


@kernel
def _send(network: FlowNetwork, market: _Market, search: _Search, unsent: int) -> int:
    """As many lots as the path has room for. Returns their number."""
    edges, last = network.edges, search.state[_EXIT]
    lots, end = min(unsent, _exit_at(market, last)[1]), search.via[last]
    while end != NONE:
        lots, end = min(lots, room_on(edges, end ^ market.side)), search.via[edges.node[end]]
    market.traded[last] += -lots if _joins(market, last) else lots
    end = search.via[last]
    while end != NONE:
        set_flow(network, end >> 1, edges.flow[end >> 1] + (lots if end & 1 == market.side else -lots))
        end = search.via[edges.node[end]]
    return int(lots)
