"""The best matchings, as the flows of one network.

They are the flows on the usable teams that sell out every essential agent. Give each side a *spare* agent, who takes
the other side's unsold lots, and they are the flows that sell out everyone. Edge e has the *ends* 2e, on the left, and
2e + 1. It also has the *arcs* 2e, which adds to its flow, and 2e + 1, which takes from it.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE
from equicore.model.constraints import UNLIMITED
from equicore.model.trades import Quantities, Trades
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array, Counts, Index, fill, inline, kernel
from equicore.runtime.kernels.grouping import group_by
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index


class Edges(NamedTuple):
    """The usable teams come first. Nodes are the left agents, their spare, the right agents and theirs."""

    node: Index  # by end
    flow: Counts
    bound: Counts
    nodes: int


class FlowNetwork(NamedTuple):
    """A node lists only the edges that may be on a cycle, and first those that carry flow."""

    edges: Edges
    start: Counts  # by node, into `ends`
    degree: Index  # by node: the ends that it lists
    carrying: Index  # by node: how many of those carry flow
    ends: Index
    place: Index  # by end, in `ends`


def traded_on(usable: tuple[Index, Index], trades: Trades, width: int) -> Counts:
    traded, trade_cells = np.zeros(len(usable[0]), np.int64), trades.left.astype(np.int64) * width + trades.right
    for part in slices(len(traded), 1 << 18, STAGE):
        cells = usable[0][part].astype(np.int64) * width + usable[1][part]
        at = np.minimum(np.searchsorted(trade_cells, cells), len(trade_cells) - 1)
        traded[part] = np.where(trade_cells[at] == cells, trades.lots[at], 0)
    return traded


def list_edges(
    usable: tuple[Index, Index],
    traded: Counts,
    trades: Trades,
    quantities: Quantities,
    must_sell: tuple[Array, Array],
    bounds: tuple[Array, Array, Array] | None,
) -> Edges:
    spares = len(quantities.left), len(quantities.right)
    free = np.flatnonzero(~must_sell[0]), np.flatnonzero(~must_sell[1])
    unsold = [(quantities.of(side) - trades.sold(side, spares[side]))[free[side]] for side in (0, 1)]
    flow = np.concatenate((traded, *unsold, [trades.lots.sum()]))
    node = np.empty((len(flow), 2), np.int32)
    np.concatenate((usable[0], free[0], np.full(len(free[1]) + 1, spares[0])), out=node[:, 0])
    np.concatenate((usable[1], np.full(len(free[0]), spares[1]), free[1], [spares[1]]), out=node[:, 1])
    node[:, 1] += spares[0] + 1
    bound = np.full(len(flow), UNLIMITED, np.int64)
    if bounds is not None:
        bound[:-1] = np.concatenate((bounds[0], bounds[1][free[0]], bounds[2][free[1]]))
    return Edges(node.ravel(), flow, bound, sum(spares) + 2)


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
    for node in range(edges.nodes):
        _peel(work, network, node)
    return network


@kernel
def _peel(work: Workspace, network: FlowNetwork, node: int) -> None:
    """Drop a leaf's one edge, whose flow cannot change, and so on inwards. Without ties, that is every edge."""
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
