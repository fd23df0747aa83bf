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
from equicore.algorithms.transport.blocks import Blocks, next_block, revisit, revisits, start_round
from equicore.algorithms.transport.first_tree import grow_first_tree
from equicore.algorithms.transport.hubs import find_bases, raise_piece, rehang_among_hubs
from equicore.algorithms.transport.pricing import best_in_block
from equicore.algorithms.transport.tree import (
    SPENT,
    Link,
    Tree,
    find_join,
    has_hubs,
    is_row,
    price_of,
    queue_subtree,
    raise_prices,
    rehang,
)
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import is_dense
from equicore.runtime.kernels import NONE, entry, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps

OPTIMAL, TOO_LARGE, OUT_OF_STEPS, STILL_SHORT = range(4)
_CALM = 4  # a round is calm if fewer than one block in so many gives a pivot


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
    state, size = tree.state, len(arcs.rows.weight) // (4 if is_dense(arcs.rows) else 1) + 2 * len(tree.parent)
    block_steps = 24 + size // len(blocks.order)
    while state[SPENT] <= stops.step_budget:
        block, steps, walked, largest = next_block(blocks), block_steps, 0, 0
        if block == NONE:
            is_optimal, cap, steps = revisits(blocks) == 0, tree.cap[0], len(tree.parent) >> 2
            if not _breaks_a_bound(tree):
                if is_optimal:
                    return OPTIMAL
            elif is_optimal and cap > stops.last_cap:
                return STILL_SHORT
            elif 0 < stops.price_limit < 32 * cap:
                return TOO_LARGE
            elif is_optimal or cap <= stops.heaviest:
                was_calm = revisits(blocks) < len(blocks.order) // _CALM
                largest = _raise_cap(tree, _rise(cap, stops.heaviest, was_calm))
            start_round(blocks)
        else:
            excess, node, arc = best_in_block(arcs, tree, blocks, block)
            if excess > 0:
                revisit(blocks, block)
                walked, largest = _pivot(arcs, tree, _entering(arcs, node, arc), excess)
        # The tree keeps the count, which must not depend on how often the pivots were stopped.
        state[SPENT] += steps + 3 * walked
        count_steps(work, steps + 3 * walked)
        if 0 < stops.price_limit < largest:
            return TOO_LARGE
    return OUT_OF_STEPS


@inline
def _rise(cap: int, heaviest: int, was_calm: bool) -> int:
    if cap > heaviest:
        return 15 * cap
    return min(3 * cap, heaviest + 1 - cap) if was_calm else (cap >> 1) + 1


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
    largest = 0
    for node in range(len(tree.parent)):
        if _is_at_cap(tree, node):
            change = rise if tree.step[node] > 0 else -rise
            tree.step[node] += change
            largest = max(largest, raise_piece(tree, node, change)[1])
    return max(largest, find_bases(tree))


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
    # Beside limits most pivots are blocked at the tail, and move nothing. That can be seen without finding the join.
    may_be_blocked = tree.room_down[new.tail] == 0 and not has_hubs(tree)
    moved = queue_subtree(tree, new.tail, new.head) if may_be_blocked else 0
    leaving, is_above_tail, lots, climbed = new.tail, True, 0, 0
    if moved == 0:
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
    if has_hubs(tree):
        moved, largest = rehang_among_hubs(tree, top, leaving, link, change)
        return climbed + moved, largest
    rehang(tree, top, leaving, link)
    if moved == 0:
        moved = queue_subtree(tree, top, NONE)
    return climbed + moved, raise_prices(tree, moved, change)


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
