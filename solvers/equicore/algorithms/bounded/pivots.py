"""Pivots among arcs that have upper bounds, and the cap that rises between them."""

from typing import NamedTuple

from equicore.algorithms.bounded.arcs import (
    OVERSOLD,
    SHORT,
    UNSOLD,
    Capacities,
    best_in_block,
    best_root_arc,
    column_at,
    team_bound,
    team_with,
)
from equicore.algorithms.bounded.first_tree import grow_first_tree
from equicore.algorithms.transport.pivots import OPTIMAL, OUT_OF_STEPS, STILL_SHORT, TOO_LARGE, Stops, is_cap_due, spend
from equicore.algorithms.transport.tree import (
    CLEAN,
    ROUNDS,
    SPENT,
    Tree,
    find_join,
    is_row,
    raise_potentials,
    rehang,
    root_of,
    row_potential,
)
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import Rows, is_dense
from equicore.runtime.kernels import NONE, entry, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps


class _Entering(NamedTuple):
    """Flow is to go from `tail` to `head`: against the arc, if it stands at its bound."""

    tail: int
    head: int
    agent: int  # whose arc it is; a team is its row's
    arc: int
    weight: int
    bound: int
    is_at_bound: bool


@entry
def match_within_bounds(work: Workspace, rows: Rows, tree: Tree, bounds: Capacities, stops: Stops, is_new: bool) -> int:
    """Go on until the tree is optimal, or one of the `stops` is reached."""
    if is_new:
        grow_first_tree(work, rows, tree, bounds, stops.heaviest)
    state = tree.state
    while state[SPENT] <= stops.step_budget:
        is_clean, cap = state[CLEAN] == len(tree.parent) - 1, tree.cap[0]
        if is_clean or is_cap_due(tree, stops):
            state[ROUNDS] = 0
            count_steps(work, 2 * len(tree.parent))
            if not _pays_the_cap(tree, bounds):
                if is_clean:
                    return OPTIMAL
            elif cap > stops.last_cap:
                return STILL_SHORT
            elif 0 < stops.potential_limit < 32 * cap:
                return TOO_LARGE
            else:
                _raise_cap(tree, bounds, (cap >> 1) + 1 if cap <= stops.heaviest else 15 * cap)
            continue
        node, excess, looked = best_in_block(rows, tree, bounds, stops.block)
        spend(work, tree, looked >> 2 if is_dense(rows) else looked)
        if node != NONE:
            steps, largest = _pivot(rows, tree, bounds, _entering(rows, tree, bounds, node, excess), excess)
            spend(work, tree, 2 * steps)
            if 0 < stops.potential_limit < largest:
                return TOO_LARGE
    return OUT_OF_STEPS


@kernel
def _pays_the_cap(tree: Tree, bounds: Capacities) -> bool:
    """Whether anyone is short or oversold."""
    count = 0
    for node in range(len(tree.parent)):
        count += bounds.arc[node] <= SHORT and tree.flow[node] > 0
    return count > 0


@kernel
def _raise_cap(tree: Tree, bounds: Capacities, rise: int) -> None:
    tree.cap[0] += rise
    tree.state[CLEAN] = 0
    for node in range(len(tree.parent)):
        if bounds.arc[node] <= SHORT:
            tree.weight[node] -= rise
            raise_potentials(tree, node, rise if _points_up(tree, bounds, node) else -rise)


@inline
def _points_up(tree: Tree, bounds: Capacities, node: int) -> bool:
    return bool(is_row(tree, node) or bounds.arc[node] == OVERSOLD)


@kernel
def _entering(rows: Rows, tree: Tree, bounds: Capacities, node: int, excess: int) -> _Entering:
    root = root_of(tree)
    root_excess, arc = best_root_arc(tree, bounds, node)
    other, weight, bound, is_at_bound = root, bounds.bonus[node], UNLIMITED, False
    if root_excess != excess:
        row = node - root - 1
        arc = team_with(rows, tree, row, row_potential(tree, node), excess)
        other, weight, is_at_bound = column_at(rows, row, arc), abs(rows.weight[arc]), rows.weight[arc] < 0
        bound = team_bound(tree, bounds, node, other)
    elif arc == UNSOLD:
        bound, is_at_bound = bounds.spare[node], bounds.is_spare_used[node] == 1
    else:
        weight = (weight if arc == SHORT else -weight) - tree.cap[0]
    tail, head = (node, other) if (node > root or arc == OVERSOLD) != is_at_bound else (other, node)
    return _Entering(tail, head, node, arc, weight, bound, is_at_bound)


@kernel
def _pivot(rows: Rows, tree: Tree, bounds: Capacities, new: _Entering, excess: int) -> tuple[int, int]:
    """Returns the steps and the largest potential."""
    join, climbed = find_join(tree, new.tail, new.head)
    leaving, is_above_tail, lots = _leaving_node(tree, bounds, new, join)
    if lots > 0:
        _send(tree, bounds, new.tail, join, -lots)
        _send(tree, bounds, new.head, join, lots)
    if leaving == NONE:  # the arc goes from one of its bounds to the other
        _turn_over(rows, bounds, new.agent, new.arc)
        return climbed, 0
    if new.is_at_bound:
        _turn_over(rows, bounds, new.agent, new.arc)
    if tree.flow[leaving] > 0:
        _turn_over(rows, bounds, leaving, bounds.arc[leaving])
    top, parent, change = (new.tail, new.head, -excess) if is_above_tail else (new.head, new.tail, excess)
    _pass_arcs_up(tree, bounds, top, leaving, new)
    rehang(tree, top, leaving, parent, new.bound - lots if new.is_at_bound else lots, new.weight)
    moved, largest = raise_potentials(tree, top, change)
    return climbed + moved, largest


@inline
def _turn_over(rows: Rows, bounds: Capacities, agent: int, arc: int) -> None:
    """Note that an arc has come to stand at its bound, or no longer does."""
    if arc == UNSOLD:
        bounds.is_spare_used[agent] ^= 1
    else:
        rows.weight[arc] = -rows.weight[arc]


@kernel
def _leaving_node(tree: Tree, bounds: Capacities, new: _Entering, join: int) -> tuple[int, bool, int]:
    """The node below the last arc to block the cycle, or NONE for the new one; its side; and the lots that move."""
    leaving, is_above_tail, lots, node = NONE, True, new.bound, new.tail
    while node != join:
        room = tree.flow[node] if _points_up(tree, bounds, node) else bounds.bound[node] - tree.flow[node]
        if room < lots:
            leaving, lots = node, room
        node = tree.parent[node]
    node = new.head
    while node != join:
        room = bounds.bound[node] - tree.flow[node] if _points_up(tree, bounds, node) else tree.flow[node]
        if room <= lots:
            leaving, is_above_tail, lots = node, False, room
        node = tree.parent[node]
    return leaving, is_above_tail, lots


@kernel
def _send(tree: Tree, bounds: Capacities, node: int, join: int, lots: int) -> None:
    """Send `lots` up from `node` to the join."""
    while node != join:
        tree.flow[node] += lots if _points_up(tree, bounds, node) else -lots
        node = tree.parent[node]


@kernel
def _pass_arcs_up(tree: Tree, bounds: Capacities, node: int, last: int, new: _Entering) -> None:
    """On the path that `rehang` is about to reverse, each arc comes to belong to its other end."""
    arc, bound = new.arc, new.bound
    while True:
        former_arc, former_bound = bounds.arc[node], bounds.bound[node]
        bounds.arc[node], bounds.bound[node] = arc, bound
        if node == last:
            return
        node, arc, bound = tree.parent[node], former_arc, former_bound
