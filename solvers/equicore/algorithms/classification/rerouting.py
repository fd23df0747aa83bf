"""Which trades between agents with several lots every best matching must keep, at least in part.

The best matchings are the flows on the usable teams that keep their bounds, and in which
each steady agent trades as much. Give each side a *spare*
agent, who takes the other side's unsold lots, and they are the flows that sell out everyone.

A trade is *forced* if its lots cannot all be sent along detours instead. Every flow on the way is a best matching, so
any other trade that empties meanwhile is not forced either, and needs no search of its own. After each trade the
flow is put back, or it would break into ever smaller parts, and later trades would need ever more detours.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE
from equicore.algorithms.classification.detours import Searches, find_detour, new_searches
from equicore.algorithms.flow_network import Edges, FlowNetwork, is_listed, new_network, peel, room_on, set_flow
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.model.trades import Trades
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, fill, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index
from equicore.runtime.tuning import tuning

UNDECIDED, NOT_FORCED, FORCED = range(3)


class Journal(NamedTuple):
    """The edges whose flow has changed for the sake of one trade, and what it was."""

    edge: Index
    flow: Counts
    length: Counts  # one cell
    changed_for: Index  # by edge: the last trade that changed it


def find_forced(
    game: GameData, usable: tuple[Index, Index], trades: Trades, is_steady: tuple[Array, Array], arithmetic: Arithmetic
) -> Array:
    """By usable team. It says nothing of an agent with one lot, whose teams its degree decides.

    A *steady* agent trades as much in every best matching.
    """
    traded = _traded_on(usable, trades, len(game.right))
    doubtful = np.flatnonzero(traded)
    doubtful = doubtful[(game.lots(0)[usable[0][doubtful]] > 1) & (game.lots(1)[usable[1][doubtful]] > 1)]
    if not len(doubtful):
        return np.zeros(len(traded), bool)
    edges = _list_edges(game, usable, traded, trades, is_steady)
    status = filled(len(edges.flow), NOT_FORCED)
    status[doubtful] = UNDECIDED
    arithmetic.run(reroute_trades, STAGE, edges, status, tuning.quick_detours * edges.nodes)
    is_forced: Array = status[: len(traded)] != NOT_FORCED
    return is_forced


def _traded_on(usable: tuple[Index, Index], trades: Trades, width: int) -> Counts:
    traded, trade_cells = np.zeros(len(usable[0]), np.int64), trades.left.astype(np.int64) * width + trades.right
    for part in slices(len(traded), 1 << 18, STAGE):
        cells = usable[0][part].astype(np.int64) * width + usable[1][part]
        at = np.minimum(np.searchsorted(trade_cells, cells), len(trade_cells) - 1)
        traded[part] = np.where(trade_cells[at] == cells, trades.lots[at], 0)
    return traded


def _list_edges(
    game: GameData, usable: tuple[Index, Index], traded: Counts, trades: Trades, is_steady: tuple[Array, Array]
) -> Edges:
    """The usable teams come first. Nodes are the left agents, their spare, the right agents and theirs."""
    spares, free = game.teams.shape, (np.flatnonzero(~is_steady[0]), np.flatnonzero(~is_steady[1]))
    unsold = [(game.lots(side) - trades.sold(side, spares[side]))[free[side]] for side in (0, 1)]
    most_unsold = [(game.lots(side) - game.minimums(side))[free[side]] for side in (0, 1)]
    flow = np.concatenate((traded, *unsold, [trades.lots.sum()]))
    node = np.empty((len(flow), 2), np.int32)
    np.concatenate((usable[0], free[0], np.full(len(free[1]) + 1, spares[0])), out=node[:, 0])
    np.concatenate((usable[1], np.full(len(free[0]), spares[1]), free[1], [spares[1]]), out=node[:, 1])
    node[:, 1] += spares[0] + 1
    bound = np.concatenate((game.limits_at(*usable), *most_unsold, [UNLIMITED]))
    return Edges(node.ravel(), flow, bound, sum(spares) + 2)


@entry
def reroute_trades(work: Workspace, edges: Edges, status: Index, quick_detours: int) -> None:
    """Decides the `status` of each edge that may be on a cycle. The others are forced, and stay as they are."""
    network, searches, count = new_network(work, edges), new_searches(work, edges.nodes), len(edges.flow)
    changed_for, length = fill(new_index(work, count), NONE), fill(new_counts(work, 1), 0)
    journal = Journal(new_index(work, count), new_counts(work, count), length, changed_for)
    for node in range(edges.nodes):
        peel(work, network, node)  # without ties, that leaves no edge
    for edge in range(count):
        count_steps(work, 1)
        if status[edge] == UNDECIDED and is_listed(network, edge):
            _drain(work, network, searches, journal, status, edge, quick_detours)
            for end in range(2 * edge, 2 * edge + 2):
                _decide_series(work, network, status, end)
            for at in range(length[0]):
                set_flow(network, journal.edge[at], journal.flow[at])
            length[0] = 0


@kernel
def _drain(
    work: Workspace, network: FlowNetwork, searches: Searches, journal: Journal, status: Index, edge: int, quick: int
) -> None:
    """Leave the edge with its least flow. Only shortest detours are sure to be few, whatever the quantities."""
    detours = 0
    while status[edge] == UNDECIDED:
        length = find_detour(work, network, searches, edge, detours >= quick)
        if length == 0:
            status[edge] = FORCED
        else:
            searches.path[length] = 2 * edge + 1
            _send_round(network, journal, status, searches.path[: length + 1], edge)
            detours += 1


@kernel
def _send_round(network: FlowNetwork, journal: Journal, status: Index, cycle: Index, trade: int) -> None:
    flow = network.edges.flow
    lots = flow[trade]
    for at in range(len(cycle)):
        lots = min(lots, room_on(network.edges, cycle[at]))
    for at in range(len(cycle)):
        edge = cycle[at] >> 1
        if journal.changed_for[edge] != trade:
            journal.changed_for[edge] = trade
            journal.edge[journal.length[0]], journal.flow[journal.length[0]] = edge, flow[edge]
            journal.length[0] += 1
        set_flow(network, edge, flow[edge] - lots if cycle[at] & 1 else flow[edge] + lots)
        if flow[edge] == 0:
            status[edge] = NOT_FORCED


@kernel
def _decide_series(work: Workspace, network: FlowNetwork, status: Index, end: int) -> None:
    """This end's edge has its least flow. So has every second edge beyond it, for as long as no node has a third."""
    first, is_least = end, True
    while network.degree[network.edges.node[end]] == 2:
        count_steps(work, 2)
        start = network.start[network.edges.node[end]]
        onward = network.ends[start + 1] if network.ends[start] == end else network.ends[start]
        end, is_least = onward ^ 1, not is_least
        if end == first:
            return
        if is_least and status[end >> 1] == UNDECIDED:
            status[end >> 1] = FORCED
