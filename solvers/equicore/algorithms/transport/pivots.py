"""Pivots, and the cap on breaking a bound, which rises between them."""

from typing import NamedTuple

from equicore.algorithms.transport.arcs import (
    UNSOLD,
    Arcs,
    column_at,
    kind_of,
    limit_of,
    owner_of,
    runs_to_parent,
)
from equicore.algorithms.transport.first_tree import grow_first_tree
from equicore.algorithms.transport.pricing import Blocks, best_in_block
from equicore.algorithms.transport.tree import (
    BLOCK,
    CLEAN,
    PRICED,
    SPENT,
    Link,
    Tree,
    find_join,
    is_row,
    price_of,
    raise_prices,
    rehang,
)
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import is_dense
from equicore.runtime.kernels import NONE, entry, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps

OPTIMAL, TOO_LARGE, OUT_OF_STEPS, STILL_SHORT = range(4)
_ROUNDS_PER_CAP = 2


class Stops(NamedTuple):
    heaviest: int
    last_cap: int  # at least the heaviest weight
    price_limit: int  # 0 for none
    step_budget: int


class _Entering(NamedTuple):
    """Flow is to go from `tail` to `head`: against the arc, if it stands at its bound."""

    tail: int
    head: int
    arc: int
    bound: int
    is_at_bound: bool


@entry
def run_the_simplex(work: Workspace, arcs: Arcs, tree: Tree, blocks: Blocks, stops: Stops, is_new: bool) -> int:
    """Go on until the tree is optimal, or one of the `stops` is reached."""
    if is_new:
        grow_first_tree(work, arcs, tree)
    state, count = tree.state, len(blocks.row) - 1
    block_steps = 8 + (len(arcs.rows.weight) // (4 if is_dense(arcs.rows) else 1) + 2 * len(tree.parent)) // count
    while state[SPENT] <= stops.step_budget:
        is_clean, cap = state[CLEAN] == count, tree.cap[0]
        if is_clean or (state[PRICED] >= _ROUNDS_PER_CAP * count and cap <= stops.heaviest):
            state[PRICED] = 0
            count_steps(work, 2 * len(tree.parent))
            if not _breaks_a_bound(tree):
                if is_clean:
                    return OPTIMAL
            elif cap > stops.last_cap:
                return STILL_SHORT
            elif 0 < stops.price_limit < 32 * cap:
                return TOO_LARGE
            else:
                largest = _raise_cap(tree, (cap >> 1) + 1 if cap <= stops.heaviest else 15 * cap)
                if 0 < stops.price_limit < largest:
                    return TOO_LARGE
            continue
        block = state[BLOCK] + blocks.stride
        state[BLOCK] = block = block - count if block >= count else block
        excess, node, arc = best_in_block(arcs, tree, blocks, block)
        state[PRICED], state[CLEAN], steps, largest = state[PRICED] + 1, state[CLEAN] + 1, 0, 0
        if excess > 0:
            state[CLEAN] = 0
            steps, largest = _pivot(arcs, tree, _entering(arcs, node, arc), excess)
        # The tree keeps the count, which must not depend on how often the pivots were stopped.
        state[SPENT] += block_steps + 2 * steps
        count_steps(work, block_steps + 2 * steps)
        if 0 < stops.price_limit < largest:
            return TOO_LARGE
    return OUT_OF_STEPS


@inline
def _is_at_cap(tree: Tree, node: int) -> bool:
    return bool(tree.arc[node] < 0 and kind_of(tree.arc[node]) != UNSOLD)


@kernel
def _breaks_a_bound(tree: Tree) -> bool:
    """Whether anyone is short or oversold. Such an arc has no bound, so it is empty only if one room is 0."""
    count = 0
    for node in range(len(tree.parent)):
        count += _is_at_cap(tree, node) and tree.room_down[node] > 0
    return count > 0


@kernel
def _raise_cap(tree: Tree, rise: int) -> int:
    """Returns the largest price that moved."""
    tree.cap[0] += rise
    tree.state[CLEAN], largest = 0, 0
    for node in range(len(tree.parent)):
        if _is_at_cap(tree, node):
            change = rise if tree.step[node] > 0 else -rise
            tree.step[node] += change
            largest = max(largest, raise_prices(tree, node, change)[1])
    return largest


@kernel
def _entering(arcs: Arcs, node: int, arc: int) -> _Entering:
    if arc >= 0:
        other = column_at(arcs.rows, node - arcs.first_row, arc)
        bound, is_at_bound, leaves = limit_of(arcs, node - arcs.first_row, other), arcs.rows.weight[arc] < 0, True
    else:
        other, is_unsold, leaves = arcs.above[node], kind_of(arc) == UNSOLD, runs_to_parent(arcs, node, kind_of(arc))
        bound, is_at_bound = arcs.spare[node] if is_unsold else UNLIMITED, is_unsold and arcs.is_at_least[node] == 1
    tail, head = (node, int(other)) if leaves != is_at_bound else (int(other), node)
    return _Entering(tail, head, arc, bound, is_at_bound)


@kernel
def _pivot(arcs: Arcs, tree: Tree, new: _Entering, excess: int) -> tuple[int, int]:
    """Flow goes from the join down to the tail, across, and up again. Returns the steps and the largest price."""
    join, climbed = find_join(tree, new.tail, new.head)
    leaving, is_above_tail, lots = _leaving_node(tree, new, join)
    if lots > 0:
        _send_up(tree, new.tail, join, -lots)
        _send_up(tree, new.head, join, lots)
    if leaving == NONE or new.is_at_bound:
        _turn_over(arcs, new.arc)
    if leaving == NONE:  # the arc went from one of its bounds to the other
        return climbed, 0
    if _runs_up(arcs, tree, leaving) != is_above_tail:  # it was filled, and not emptied
        _turn_over(arcs, tree.arc[leaving])
    # The side that is cut off hangs from the other, and its prices move to make the new arc tight.
    step = price_of(tree, new.tail) - price_of(tree, new.head) - excess
    if is_above_tail:
        top, change, link = new.tail, -excess, Link(new.head, new.arc, new.bound - lots, lots, step)
    else:
        top, change, link = new.head, excess, Link(new.tail, new.arc, lots, new.bound - lots, -step)
    rehang(tree, top, leaving, link)
    moved, largest = raise_prices(tree, top, change)
    return climbed + moved, largest


@inline
def _runs_up(arcs: Arcs, tree: Tree, node: int) -> bool:
    """Whether the arc between a node and its parent in the tree runs from the node."""
    arc = tree.arc[node]
    if arc >= 0:
        return is_row(tree, node)
    return runs_to_parent(arcs, owner_of(arc), kind_of(arc)) == (owner_of(arc) == node)


@inline
def _turn_over(arcs: Arcs, arc: int) -> None:
    """Note that an arc has come to stand at its bound, or no longer does."""
    if arc < 0:
        arcs.is_at_least[owner_of(arc)] ^= 1
    else:
        arcs.rows.weight[arc] = -arcs.rows.weight[arc]


@kernel
def _leaving_node(tree: Tree, new: _Entering, join: int) -> tuple[int, bool, int]:
    """The node below the arc that blocks the cycle, or NONE for the new one; its side; and the lots that move.

    Taking the last such arc keeps the tree strongly feasible.
    """
    leaving, is_above_tail, lots, node = NONE, True, new.bound, new.tail
    while node != join:
        if tree.room_down[node] < lots:
            leaving, lots = node, tree.room_down[node]
        node = tree.parent[node]
    node = new.head
    while node != join and lots > 0:
        if tree.room_up[node] <= lots:
            leaving, is_above_tail, lots = node, False, tree.room_up[node]
        node = tree.parent[node]
    return leaving, is_above_tail, lots


@kernel
def _send_up(tree: Tree, node: int, join: int, lots: int) -> None:
    while node != join:
        tree.room_up[node] -= lots
        tree.room_down[node] += lots
        node = tree.parent[node]
