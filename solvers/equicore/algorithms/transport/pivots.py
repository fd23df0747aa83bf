"""Pivots, and the cap on potentials that rises between them."""

from typing import NamedTuple

from equicore.algorithms.transport.pricing import best_in_block, entering_arc
from equicore.algorithms.transport.tree import (
    CLEAN,
    ROUNDS,
    SPENT,
    Tree,
    find_join,
    points_up,
    raise_potentials,
    rehang,
    root_of,
)
from equicore.model.teams import Rows, is_dense
from equicore.runtime.kernels import NONE, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps

OPTIMAL, TOO_LARGE, OUT_OF_STEPS, STILL_SHORT = range(4)
_ROUNDS_PER_CAP = 2


class Stops(NamedTuple):
    heaviest: int
    last_cap: int  # with minimums; at least the heaviest weight
    block: int
    potential_limit: int  # 0 for none
    step_budget: int


@kernel
def run_pivots(work: Workspace, rows: Rows, tree: Tree, stops: Stops) -> int:
    """Go on until the tree is optimal, or one of the `stops` is reached."""
    while tree.state[SPENT] <= stops.step_budget:
        is_clean = tree.state[CLEAN] == len(tree.parent) - 1
        if is_clean or is_cap_due(tree, stops):
            tree.state[ROUNDS] = 0
            count_steps(work, 4 * root_of(tree))
            if _is_any_oversold(tree):
                _raise_cap(tree)
            elif is_clean:
                return OPTIMAL
            continue
        node, excess, looked = best_in_block(rows, tree, stops.block)
        spend(work, tree, looked >> 2 if is_dense(rows) else looked)
        if node != NONE:
            tail, head, weight = entering_arc(rows, tree, node, excess)
            steps, largest = _pivot(tree, tail, head, weight, excess)
            spend(work, tree, 2 * steps)
            if 0 < stops.potential_limit < largest:
                return TOO_LARGE
    return OUT_OF_STEPS


@inline
def is_cap_due(tree: Tree, stops: Stops) -> bool:
    """Whether a low cap has had its share of the pivots."""
    return bool(tree.state[ROUNDS] >= _ROUNDS_PER_CAP and tree.cap[0] <= stops.heaviest)


@inline
def spend(work: Workspace, tree: Tree, steps: int) -> None:
    """The tree keeps the count, which must not depend on how often the pivots were stopped."""
    tree.state[SPENT] += steps
    count_steps(work, steps)


@kernel
def _is_any_oversold(tree: Tree) -> bool:
    oversold = 0
    for column in range(root_of(tree)):
        oversold += tree.weight[column] < 0 and tree.flow[column] > 0
    return oversold > 0


@kernel
def _raise_cap(tree: Tree) -> None:
    """By half. Once it is above every weight, overselling never pays."""
    rise = (tree.cap[0] >> 1) + 1
    tree.cap[0] += rise
    tree.state[CLEAN] = 0
    for column in range(root_of(tree)):
        if tree.weight[column] < 0:
            tree.weight[column] -= rise
            raise_potentials(tree, column, rise)


@kernel
def _pivot(tree: Tree, tail: int, head: int, weight: int, excess: int) -> tuple[int, int]:
    """Flow goes from the join down to the tail, across, and up again. Returns the steps and the largest potential."""
    join, climbed = find_join(tree, tail, head)
    leaving, lots = _leaving_node(tree, tail, head, join)
    if lots > 0:
        _send(tree, tail, join, -lots)
        _send(tree, head, join, lots)
    # The side that is cut off hangs from the other, and its potentials move to make the new arc tight.
    top, parent, change = (tail, head, -excess) if points_up(tree, leaving) else (head, tail, excess)
    rehang(tree, top, leaving, parent, lots, weight)
    moved, largest = raise_potentials(tree, top, change)
    return climbed + moved, largest


@kernel
def _leaving_node(tree: Tree, tail: int, head: int, join: int) -> tuple[int, int]:
    """The node below the arc that empties, and its flow. Taking the last such arc keeps the tree strongly feasible.

    Flow shrinks on the arcs that point up on the tail's side, and on those that point down on the head's.
    """
    leaving, lots = NONE, 0
    while tail != join:
        if points_up(tree, tail) and (leaving == NONE or tree.flow[tail] < lots):
            leaving, lots = tail, tree.flow[tail]
        tail = tree.parent[tail]
    while head != join:
        if not points_up(tree, head) and (leaving == NONE or tree.flow[head] <= lots):
            leaving, lots = head, tree.flow[head]
        head = tree.parent[head]
    return leaving, lots


@kernel
def _send(tree: Tree, node: int, join: int, lots: int) -> None:
    """Send `lots` up from `node` to the join."""
    while node != join:
        tree.flow[node] += lots if points_up(tree, node) else -lots
        node = tree.parent[node]
