"""Pivots, and the cap on potentials that rises between them."""

from equicore.algorithms.transport.pricing import best_in_block, entering_arc
from equicore.algorithms.transport.tree import (
    CLEAN,
    ROUNDS,
    Tree,
    find_join,
    points_up,
    raise_potentials,
    rehang,
    root_of,
)
from equicore.model.teams import Rows, is_dense
from equicore.runtime.kernels import NONE, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps

_ROUNDS_PER_CAP = 2


@kernel
def run_pivots(work: Workspace, rows: Rows, tree: Tree, heaviest: int, block: int, potential_limit: int) -> bool:
    """Pivot until the tree is optimal; or return False once a potential passes a `potential_limit` other than 0."""
    state = tree.state
    while True:
        is_clean = state[CLEAN] == len(tree.parent) - 1
        if is_clean or (state[ROUNDS] >= _ROUNDS_PER_CAP and tree.cap[0] <= heaviest):
            state[ROUNDS] = 0
            count_steps(work, 4 * root_of(tree))
            if _is_any_oversold(tree):
                _raise_cap(tree)
            elif is_clean:
                return True
            continue
        node, excess, looked = best_in_block(rows, tree, block)
        count_steps(work, looked >> 2 if is_dense(rows) else looked)
        if node != NONE:
            tail, head, weight = entering_arc(rows, tree, node, excess)
            steps, largest = _pivot(tree, tail, head, weight, excess)
            count_steps(work, 2 * steps)
            if 0 < potential_limit < largest:
                return False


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
