"""Which trades between agents with several lots every best matching must keep, at least in part.

The best matchings are the flows on the usable teams that sell out every essential agent. Give each side a *spare*
agent, who takes the other side's unsold lots, and they are the flows that sell out everyone. A trade is *forced*
if its lots cannot all be sent round cycles instead. Shortest cycles go first, so their number does not depend on
the quantities.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE
from equicore.model.constraints import UNLIMITED
from equicore.model.trades import Quantities, Trades
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, inline, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.grouping import group_by
from equicore.runtime.kernels.workspace import Workspace, count_steps

# What is known of an edge. One that is on no cycle keeps its flow, and takes no part in any search.
UNDECIDED, NOT_FORCED, FORCED, ON_NO_CYCLE = range(4)
SEARCH, HEAD, TAIL = range(3)


class FlowNetwork(NamedTuple):
    """Nodes are the left agents, their spare, the right agents and theirs. Edge e has the ends 2e and 2e + 1."""

    node: Index  # by end: left if even, right if odd
    start: Counts  # by node, into `ends`
    ends: Index
    flow: Counts  # by edge
    bound: Counts  # by edge
    status: Index  # by edge
    degree: Index  # by node: its edges that may be on a cycle
    via: Index  # by node: the end at which the present search reached it
    seen: Counts  # by node: the last search that did
    queue: Index
    state: Counts  # the SEARCH's number, and its queue's HEAD and TAIL


def find_forced(
    usable: tuple[Index, Index],
    trades: Trades,
    quantities: Quantities,
    must_sell: tuple[Array, Array],
    arithmetic: Arithmetic,
    bounds: tuple[Array, Array, Array] | None = None,
) -> Array:
    """By usable team. `bounds` are the teams' limits, and the most that each side's agents may leave unsold.

    Without them it says nothing of an agent with one lot, whose teams its degree decides.
    """
    traded = _traded_on(usable, trades, len(quantities.right))
    is_doubtful = traded > 0
    if bounds is None:
        is_doubtful &= (quantities.left[usable[0]] > 1) & (quantities.right[usable[1]] > 1)
    if not is_doubtful.any():
        return is_doubtful
    network = _network(usable, traded, trades, quantities, must_sell, arithmetic)
    if bounds is not None:
        network.bound[:-1] = np.concatenate((bounds[0], bounds[1][~must_sell[0]], bounds[2][~must_sell[1]]))
    network.status[: len(traded)][is_doubtful] = UNDECIDED
    arithmetic.run(reroute_trades, STAGE, network)
    is_forced: Array = is_doubtful & (network.status[: len(traded)] != NOT_FORCED)
    return is_forced


def _traded_on(usable: tuple[Index, Index], trades: Trades, width: int) -> Counts:
    traded, trade_cells = np.zeros(len(usable[0]), np.int64), trades.left.astype(np.int64) * width + trades.right
    for part in slices(len(traded), 1 << 18, STAGE):
        cells = usable[0][part].astype(np.int64) * width + usable[1][part]
        at = np.minimum(np.searchsorted(trade_cells, cells), len(trade_cells) - 1)
        traded[part] = np.where(trade_cells[at] == cells, trades.lots[at], 0)
    return traded


def _network(
    usable: tuple[Index, Index],
    traded: Counts,
    trades: Trades,
    quantities: Quantities,
    must_sell: tuple[Array, Array],
    arithmetic: Arithmetic,
) -> FlowNetwork:
    spares = len(quantities.left), len(quantities.right)
    free = np.flatnonzero(~must_sell[0]), np.flatnonzero(~must_sell[1])
    unsold = [(quantities.of(side) - trades.sold(side, spares[side]))[free[side]] for side in (0, 1)]
    left = np.concatenate((usable[0], free[0], np.full(len(free[1]) + 1, spares[0])))
    right = np.concatenate((usable[1], np.full(len(free[0]), spares[1]), free[1], [spares[1]]))
    flow = np.concatenate((traded, *unsold, [trades.lots.sum()]))
    nodes, node = sum(spares) + 2, np.column_stack((left, right + spares[0] + 1)).astype(np.int32).ravel()
    start, ends = arithmetic.run(group_by, STAGE, node, nodes)
    status, degree = filled(len(flow), NOT_FORCED), np.diff(start).astype(np.int32)
    scratch = np.empty(nodes, np.int32), np.zeros(nodes, np.int64), np.empty(nodes, np.int32), np.zeros(3, np.int64)
    return FlowNetwork(node, start, ends, flow, filled(len(flow), UNLIMITED, np.int64), status, degree, *scratch)


@entry
def reroute_trades(work: Workspace, network: FlowNetwork) -> None:
    for node in range(len(network.degree)):
        count_steps(work, _peel(network, node))
    for edge in range(len(network.flow)):
        network.state[TAIL] = 0
        while network.status[edge] == UNDECIDED:
            if network.state[TAIL] == 0:
                _begin_search(network, edge)
            elif network.state[HEAD] == network.state[TAIL]:
                network.status[edge] = FORCED
            else:
                count_steps(work, _widen_search(network, edge))


@kernel
def _peel(network: FlowNetwork, node: int) -> int:
    """Set aside a leaf's one edge, and so on inwards. Without ties, that is every edge."""
    steps = 1
    while network.degree[node] == 1:
        at = network.start[node]
        while network.status[network.ends[at] >> 1] == ON_NO_CYCLE:
            at += 1
        steps += 1 + at - network.start[node]
        network.status[network.ends[at] >> 1] = ON_NO_CYCLE
        network.degree[node] = 0
        node = network.node[network.ends[at] ^ 1]
        network.degree[node] -= 1
    return steps


@kernel
def _begin_search(network: FlowNetwork, edge: int) -> None:
    source = network.node[2 * edge]
    network.state[SEARCH] += 1
    network.seen[source], network.via[source], network.queue[0] = network.state[SEARCH], NONE, source
    network.state[HEAD], network.state[TAIL] = 0, 1


@kernel
def _widen_search(network: FlowNetwork, edge: int) -> int:
    """A left node may trade more on an edge below its bound, and a right node less on one that has flow."""
    state = network.state
    node = network.queue[state[HEAD]]
    state[HEAD] += 1
    for at in range(network.start[node], network.start[node + 1]):
        end = network.ends[at]
        along, reached = end >> 1, network.node[end ^ 1]
        is_open = along != edge and network.status[along] != ON_NO_CYCLE and _room(network, end) > 0
        if is_open and network.seen[reached] != state[SEARCH]:
            network.seen[reached], network.via[reached] = state[SEARCH], end ^ 1
            network.queue[state[TAIL]] = reached
            state[TAIL] += 1
            if reached == network.node[2 * edge + 1]:
                _reroute(network, edge)
                state[TAIL] = 0
                break
    return int(1 + network.start[node + 1] - network.start[node])


@inline
def _room(network: FlowNetwork, end: int) -> int:
    """For flow that leaves by this end."""
    room: int = network.flow[end >> 1] if end & 1 else network.bound[end >> 1] - network.flow[end >> 1]
    return room


@kernel
def _reroute(network: FlowNetwork, edge: int) -> None:
    """Move as much of the edge's flow as the path that was found allows."""
    last, lots = network.via[network.node[2 * edge + 1]], network.flow[edge]
    end = last
    while end != NONE:
        lots = min(lots, _room(network, end ^ 1))
        end = network.via[network.node[end ^ 1]]
    _add_flow(network, edge, -lots)
    end = last
    while end != NONE:
        _add_flow(network, end >> 1, lots if end & 1 else -lots)
        end = network.via[network.node[end ^ 1]]


@kernel
def _add_flow(network: FlowNetwork, edge: int, lots: int) -> None:
    network.flow[edge] += lots
    if network.flow[edge] == 0:
        network.status[edge] = NOT_FORCED
