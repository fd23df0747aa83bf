"""Finds a *detour* for an edge: a path from its left node to its right one, by other arcs that have room.

Two searches take turns. One goes forwards from the left node and one backwards from the right, so in a well-mixed
market they meet after about the square root of the nodes. If there is no detour, the one that is shut in the smaller
part ends the work. A node looks through just a few of its edges at each turn, and goes on where it last stopped, so
neither a dense row nor a large firm holds a search up.
"""

from typing import NamedTuple

from equicore.algorithms.flow_network import FlowNetwork, room_on, usable_ends
from equicore.runtime.kernels import NONE, Counts, Index, fill, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index

_FORWARDS, _BACKWARDS = 0, 1  # each is also the side that it starts from
_EDGES_AT_A_TURN = 4


class Searches(NamedTuple):
    seen: Counts  # by node: twice the number of the last search that reached it, plus its direction
    via: Index  # by node: the end by which that search left the node before
    unread: Index  # by node: the edges that it has yet to look through
    cursor: Index  # by node: the next of those
    queues: Index  # a ring of nodes for each direction
    head: Counts  # by direction
    waiting: Counts  # by direction
    number: Counts  # one cell
    path: Index  # the arcs of the detour that was found, in any order


@kernel
def new_searches(work: Workspace, nodes: int) -> Searches:
    seen, cursor = fill(new_counts(work, nodes), 0), fill(new_index(work, nodes), 0)
    via, unread, path = new_index(work, nodes), new_index(work, nodes), new_index(work, nodes)
    head, waiting, number = fill(new_counts(work, 2), 0), new_counts(work, 2), fill(new_counts(work, 1), 0)
    return Searches(seen, via, unread, cursor, new_index(work, 2 * nodes), head, waiting, number, path)


@kernel
def find_detour(work: Workspace, network: FlowNetwork, searches: Searches, edge: int, shortest: bool) -> int:
    """Returns the length of `searches.path`, or 0. The `shortest` takes a plain breadth-first search."""
    searches.number[0] += 1
    for direction in range(2):
        searches.waiting[direction] = 0
        _reach(network, searches, direction, 2 * edge + direction, NONE)
    direction, turn = _FORWARDS, len(network.ends) if shortest else _EDGES_AT_A_TURN
    while searches.waiting[direction]:
        meeting = _take_turn(work, network, searches, edge, direction, turn)
        if meeting != NONE:
            length = _trace_back(network, searches, direction, meeting, 0)
            beyond = searches.via[network.edges.node[meeting ^ 1]]
            return _trace_back(network, searches, 1 - direction, beyond, length)
        if not shortest:
            direction = 1 - direction
    return 0


@inline
def _take_turn(work: Workspace, network: FlowNetwork, searches: Searches, edge: int, direction: int, turn: int) -> int:
    """Returns the end by which this search steps into the other, or NONE."""
    node, own = _dequeue(searches, direction), 2 * searches.number[0] + direction
    first, count = network.start[node], min(turn, searches.unread[node])
    usable = usable_ends(network, direction, network.ends[first])
    count_steps(work, 2 + 2 * count)
    for _ in range(count):
        at = searches.cursor[node] if searches.cursor[node] < usable else 0
        searches.cursor[node] = at + 1
        end = network.ends[first + at]
        seen = searches.seen[network.edges.node[end ^ 1]]
        if seen != own and end >> 1 != edge and room_on(network.edges, end ^ direction) > 0:
            if seen == own ^ 1:
                return int(end)
            _reach(network, searches, direction, end ^ 1, end)
    searches.unread[node] -= count
    if searches.unread[node]:
        _enqueue(searches, direction, node)
    return NONE


@inline
def _reach(network: FlowNetwork, searches: Searches, direction: int, end: int, via: int) -> None:
    node = network.edges.node[end]
    searches.seen[node], searches.via[node] = 2 * searches.number[0] + direction, via
    searches.unread[node] = usable_ends(network, direction, end)
    _enqueue(searches, direction, node)


@inline
def _enqueue(searches: Searches, direction: int, node: int) -> None:
    nodes, at = len(searches.seen), searches.head[direction] + searches.waiting[direction]
    searches.queues[direction * nodes + (at - nodes if at >= nodes else at)] = node
    searches.waiting[direction] += 1


@inline
def _dequeue(searches: Searches, direction: int) -> int:
    nodes, at = len(searches.seen), searches.head[direction]
    searches.head[direction] = at + 1 if at + 1 < nodes else 0
    searches.waiting[direction] -= 1
    node: int = searches.queues[direction * nodes + at]
    return node


@kernel
def _trace_back(network: FlowNetwork, searches: Searches, direction: int, end: int, length: int) -> int:
    """Add to the path the arcs by which a search came, ending with this end's. Returns its new length."""
    while end != NONE:
        searches.path[length], length = end ^ direction, length + 1
        end = searches.via[network.edges.node[end]]
    return length
