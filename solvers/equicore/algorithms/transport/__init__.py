"""A best matching of a network, with whole potentials that prove it.

Problem
    Choose how many lots each team trades, so that the total weight is greatest and every arc is within its bounds: a
    team's limit, and each node's least and most. With neither limits nor inner nodes, it is the transportation problem.

Definitions
    row, column  A leaf of the larger side, and one of the smaller; or the reverse, if the larger has a hub.
    hub          In a sparse network, a node that may have very many deals.
    root         Ground: a node of potential 0, from which both forests hang.
    margin       A node's potential less its parent's.
    cap          What it costs, for each lot, to be *oversold* beyond a node's most, or *short* of its least.
    tree         A spanning tree of tight arcs, which fixes every potential. Every other arc stands at a bound.
    excess       What one lot along an arc with room would gain at these potentials. They are optimal when no arc has
                 any, and nobody is oversold or short.
    pivot        Sends flow round the cycle that an arc with an excess closes, and swaps it for an arc that blocks it.

Method
    The network simplex. Every row starts on its best teams, under a low cap that then rises. Without a cap, the last
    few unsold lots swing all potentials across their whole range, which takes several times as many pivots to undo.
    It rises after each round of pricing, and faster after one with few pivots.
    If a bound is still broken under a cap that no chain of weights comes near, the bounds cannot be met.
    In a long and thin market each pivot walks most of the tree. So in a sparse one with no inner nodes the simplex has
    a step budget, after which `paths` get a try; the two then take turns, with growing budgets.

Invariant
    The flow is conserved, and the tree is *strongly feasible*: some flow can go from any node to the root. That
    rules out cycling among pivots that move nothing.

Running time
    A pivot takes time linear in the nodes that are no rows at most, because rows that are leaves of the tree store no
    potential. Markets take a few pivots for each agent, though no polynomial bound is known for this rule. A pivot
    moves as many lots as its cycle allows, so the sizes of the bounds do not count.

References
    W. H. Cunningham, "A network simplex method", 1976. R. K. Ahuja, T. L. Magnanti and J. B. Orlin, "Network
    Flows", 1993, chapter 11.
"""

from collections.abc import Callable

import numpy as np

from equicore.algorithms.transport.arcs import STAGE, Arcs, arcs_of, in_tree_order
from equicore.algorithms.transport.blocks import new_blocks
from equicore.algorithms.transport.paths import match_by_paths
from equicore.algorithms.transport.pivots import OPTIMAL, STILL_SHORT, TOO_LARGE, Stops, run_the_simplex
from equicore.algorithms.transport.tree import Tree, new_tree, on_python_integers
from equicore.model.network import Network
from equicore.model.split import Split
from equicore.model.trades import Matching, Trades
from equicore.runtime.errors import Infeasible
from equicore.runtime.kernels import ENDLESS, Array
from equicore.runtime.kernels.arithmetic import Arithmetic, ascending, compact
from equicore.runtime.tuning import tuning

_FIRST_CAP = 256  # the heaviest weight over the first cap
_MOST_HUBS = 64
_MORE_SCANNING = 50  # by so many times, and the larger side gives up the rows
_MANY_TEAMS = 8  # for each agent
_SMALL = 1_000  # teams and agents; budgets are never less than for so many

Accuse = Callable[[list[Array]], None]  # given some nodes of each side, it may raise `Infeasible`


def transport(network: Network, accuse: Accuse = lambda _: None) -> Matching:
    """The base profits are by node. While a least goes unmet, the nodes of very low potential are accused."""
    teams, (side, hubs) = network.teams, _survey(network)
    arithmetic = teams.arithmetic(1)
    arcs = arcs_of(network, side, arithmetic)
    first_cap = (teams.largest - teams.offset) // _FIRST_CAP + 1
    tree = new_tree(np.array([arcs.first_row - 1, *hubs], np.int32), len(arcs.most), first_cap, arithmetic)
    blocks = new_blocks(arcs, bool(hubs) or not network.is_flat)
    stops, is_new = _first_stops(network, arithmetic, bool(hubs)), True
    while (outcome := arithmetic.run(run_the_simplex, STAGE, arcs, tree, blocks, stops, is_new)) != OPTIMAL:
        is_new = False
        if outcome == TOO_LARGE:
            tree, stops = on_python_integers(tree), stops._replace(price_limit=0)
            arithmetic = Arithmetic(False, arithmetic.infinity, object)
        elif outcome == STILL_SHORT:
            _refuse_if_shown(network, _potentials(arcs, tree, side), int(tree.cap[0]), accuse)
            stops = stops._replace(last_cap=int(tree.cap[0]))
        elif matching := _try_paths(network, side, stops.step_budget, accuse):
            return matching
        else:
            stops = stops._replace(step_budget=4 * stops.step_budget + _SMALL)
    return Matching(_trades(network, arcs, tree, side), _potentials(arcs, tree, side))


def _survey(network: Network) -> tuple[int, list[int]]:
    """The side that has the rows, and a sparse network's hubs, as nodes of the tree.

    The larger side has them, unless it has a hub: each deal moves a row's potential, and so all of its teams.
    """
    teams = network.teams
    larger = int(teams.shape[0] < teams.shape[1])
    if teams.is_dense or teams.size < tuning.hub_deals:
        return larger, []
    degrees = np.diff(teams.rows.start), np.bincount(teams.rows.other, minlength=teams.shape[1])
    deals, scanned = [network.left.most.copy(), network.right.most.copy()], []
    for most, degree in zip(deals, degrees, strict=True):
        scanned.append(degree @ np.minimum(degree, most[: len(degree)], out=most[: len(degree)]))
    side = 1 - larger if scanned[larger] > _MORE_SCANNING * scanned[1 - larger] else larger
    by_node = in_tree_order(teams.shape[side], deals[side], deals[1 - side])
    hubs = (by_node >= tuning.hub_deals).nonzero()[0]
    return side, hubs[np.argsort(-by_node[hubs], kind="stable")][1 : 1 + _MOST_HUBS].tolist()  # after the root


def _first_stops(network: Network, arithmetic: Arithmetic, has_hubs: bool) -> Stops:
    teams, heaviest = network.teams, max(network.teams.largest, 1)
    step_budget = tuning.simplex_budget * (teams.size + sum(teams.shape) + _SMALL)
    if teams.size >= _MANY_TEAMS * max(teams.shape):  # such a market takes more pivots, and is seldom long and thin
        step_budget *= 4
    has_paths = network.is_flat and not teams.is_dense
    price_limit = (tuning.simplex_potential_limit >> has_hubs) * arithmetic.compiled  # a price then has two parts
    return Stops(heaviest, 2 * heaviest, price_limit, step_budget if has_paths else ENDLESS)


def _try_paths(network: Network, side: int, spent: int, accuse: Accuse) -> Matching | None:
    """They get a share of what the simplex has `spent`, so that a market that is merely hard loses little.

    They start again under a higher cap while anyone is short.
    """
    leasts = network.left.least, network.right.least
    step_budget = spent // 8 + 13 * (network.teams.size + sum(network.teams.shape) + _SMALL)
    cap = 4 * max(network.teams.largest, 1) if any(least.any() for least in leasts) else 0
    while matching := match_by_paths(network, side, cap, step_budget):
        if all((matching.trades.sold(each, len(least)) >= least).all() for each, least in enumerate(leasts)):
            break
        _refuse_if_shown(network, matching.base, cap, accuse)
        cap *= 256
    return matching


def _refuse_if_shown(network: Network, potentials: Split, cap: int, accuse: Accuse) -> None:
    """A bound is broken under this cap."""
    accuse([np.flatnonzero(each < -(cap >> 1)) for each in (potentials.left, potentials.right)])
    longest_chain = (sum(network.teams.shape) + 1) * max(network.teams.largest, 1)
    if cap > 8 * longest_chain:
        raise Infeasible("no matching keeps all the bounds")


def _potentials(arcs: Arcs, tree: Tree, side: int) -> Split:
    rows, inner = np.s_[arcs.first_row :], np.s_[arcs.column_nodes : arcs.first_row - 1]
    prices = tree.price + tree.base[tree.frame[: arcs.first_row]] if len(tree.hubs) > 1 else tree.price
    own = compact(-np.concatenate((prices[tree.parent[rows]] + tree.step[rows], prices[inner])))
    others = compact(prices[: arcs.column_nodes])
    return Split(others, own, 1) if side else Split(own, others, 1)


def _trades(network: Network, arcs: Arcs, tree: Tree, side: int) -> Trades:
    """Those in the tree, and those at their limits."""
    rows, root = arcs.rows, arcs.first_row - 1
    flow = np.concatenate((tree.room_up[:root], tree.room_down[root:]))
    child = ((tree.arc >= 0) & (flow > 0)).nonzero()[0]
    child = child[rows.weight[tree.arc[child]] > 0]  # a weight of 0 is no team
    parent, lots = tree.parent[child], flow[child]
    row, column = np.maximum(child, parent) - arcs.first_row, np.minimum(child, parent)
    if network.limits is not None:
        at_limit = (rows.weight < 0).nonzero()[0]
        owner = rows.start.searchsorted(at_limit, side="right") - 1
        other = at_limit - rows.start[owner] if rows.step else rows.other[at_limit]
        limits = network.limits.at(other, owner) if side else network.limits.at(owner, other)
        row, column, lots = (np.concatenate(each) for each in ((row, owner), (column, other), (lots, limits)))
    left, right = (column, row) if side else (row, column)
    order = ascending(left.astype(np.int64) * network.teams.shape[1] + right)
    return Trades(left[order].astype(np.int32), right[order].astype(np.int32), lots[order])
