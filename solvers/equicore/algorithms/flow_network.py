"""A flow from left nodes to right ones, laid out for searches that change it.

Edge e has the *ends* 2e, on the left, and 2e + 1. It also has the *arcs* 2e, which adds to its flow, and 2e + 1, which
takes from it. A search from side s, 0 for left, leaves a node by an end along the arc `end ^ s`.
"""

from typing import NamedTuple

from equicore.runtime.kernels import Counts, Index, fill, inline, kernel
from equicore.runtime.kernels.grouping import group_by
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index


class Edges(NamedTuple):
    node: Index  # by end
    flow: Counts
    bound: Counts
    nodes: int


class FlowNetwork(NamedTuple):
    """A node lists first the edges that carry flow."""

    edges: Edges
    start: Counts  # by node, into `ends`
    degree: Index  # by node: the ends that it lists
    carrying: Index  # by node: how many of those carry flow
    ends: Index
    place: Index  # by end, in `ends`


@kernel
def new_network(work: Workspace, edges: Edges) -> FlowNetwork:
    start, ends = group_by(work, edges.node, edges.nodes)
    degree, carrying = new_index(work, edges.nodes), fill(new_index(work, edges.nodes), 0)
    network = FlowNetwork(edges, start, degree, carrying, ends, new_index(work, len(ends)))
    for node in range(edges.nodes):
        degree[node] = start[node + 1] - start[node]
        count_steps(work, 1 + degree[node])
        for at in range(start[node], start[node + 1]):
            network.place[ends[at]] = at
            if edges.flow[ends[at] >> 1] > 0:
                _list_as_carrying(network, ends[at])
    return network


@kernel
def peel(work: Workspace, network: FlowNetwork, node: int) -> None:
    """If the node is a leaf, drop its edge from both lists, and so on inwards. No cycle passes along those."""
    while network.degree[node] == 1:
        count_steps(work, 4)
        end = network.ends[network.start[node]] ^ 1
        network.degree[node] = network.carrying[node] = 0
        node = network.edges.node[end]
        if network.edges.flow[end >> 1] > 0:
            _list_as_empty(network, end)
        network.degree[node] -= 1
        _move(network, end, network.start[node] + network.degree[node])


@inline
def is_listed(network: FlowNetwork, edge: int) -> bool:
    node = network.edges.node[2 * edge]
    return bool(network.place[2 * edge] < network.start[node] + network.degree[node])


@inline
def usable_ends(network: FlowNetwork, side: int, end: int) -> int:
    """How many of its node's ends a search from this side may leave by. It takes flow only where there is some."""
    node = network.edges.node[end]
    count: int = network.degree[node] if end & 1 == side else network.carrying[node]
    return count


@inline
def room_on(edges: Edges, arc: int) -> int:
    room: int = edges.flow[arc >> 1] if arc & 1 else edges.bound[arc >> 1] - edges.flow[arc >> 1]
    return room


@kernel
def set_flow(network: FlowNetwork, edge: int, lots: int) -> None:
    before, network.edges.flow[edge] = network.edges.flow[edge], lots
    for end in range(2 * edge, 2 * edge + 2):
        if before == 0 and lots > 0:
            _list_as_carrying(network, end)
        elif before > 0 and lots == 0:
            _list_as_empty(network, end)


@inline
def _list_as_carrying(network: FlowNetwork, end: int) -> None:
    node = network.edges.node[end]
    _move(network, end, network.start[node] + network.carrying[node])
    network.carrying[node] += 1


@inline
def _list_as_empty(network: FlowNetwork, end: int) -> None:
    node = network.edges.node[end]
    network.carrying[node] -= 1
    _move(network, end, network.start[node] + network.carrying[node])


@inline
def _move(network: FlowNetwork, end: int, to: int) -> None:
    """It changes places with the end that is there."""
    other, former = network.ends[to], network.place[end]
    network.ends[former], network.place[other] = other, former
    network.ends[to], network.place[end] = end, to
