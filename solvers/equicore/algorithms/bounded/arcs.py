"""The simplex's arcs with their upper bounds, and the choice of one to enter the tree.

A team that stands at its limit, outside the tree, has its weight negated in the simplex's own copy of the rows.
"""

from typing import NamedTuple

from equicore.algorithms.transport.tree import CLEAN, NEXT, ROUNDS, Tree, is_row, root_of, row_potential
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import Rows, is_dense
from equicore.runtime.kernels import NONE, Counts, Index, Values, inline, kernel
from equicore.runtime.kernels.lanes import (
    LANES,
    Lanes,
    bits,
    choose,
    greater,
    highest,
    load,
    load_whole,
    lowest_bit,
    repeated,
)

# An arc is a team's position in the rows, or one of an agent's three arcs with the root.
UNSOLD, SHORT, OVERSOLD = -2, -3, -4


class LimitTable(NamedTuple):
    """`PairLimits`, by row and column."""

    lots: Counts
    cells: Counts  # empty for one limit, or for one for every cell
    row_step: int
    column_step: int


class Capacities(NamedTuple):
    """Arrays are by node of the tree."""

    limits: LimitTable
    lots: Counts
    spare: Counts  # the most that may stay unsold; UNLIMITED without a minimum
    bonus: Values  # the weight of an unsold lot
    is_spare_used: Index  # whether the UNSOLD arc stands at its bound, outside the tree
    arc: Counts  # to the parent
    bound: Counts  # of that arc


@kernel
def team_bound(tree: Tree, bounds: Capacities, node: int, column: int) -> int:
    limits = bounds.limits
    cell = (node - root_of(tree) - 1) * limits.row_step + column * limits.column_step
    at, end = cell, len(limits.cells)
    if end > 0:
        at = 0
        while end - at > 1:
            middle = (at + end) >> 1
            at, end = (middle, end) if limits.cells[middle] <= cell else (at, middle)
        if limits.cells[at] != cell:
            return UNLIMITED
    limit: int = limits.lots[at]
    return limit if limit < min(bounds.lots[node], bounds.lots[column]) else UNLIMITED


@inline
def column_at(rows: Rows, row: int, at: int) -> int:
    column: int = at - rows.start[row] if is_dense(rows) else rows.other[at]
    return column


@inline
def potential_of(tree: Tree, node: int) -> int:
    potential: int = row_potential(tree, node) if is_row(tree, node) else tree.potential[node]
    return potential


@kernel
def best_in_block(rows: Rows, tree: Tree, bounds: Capacities, block: int) -> tuple[int, int, int]:
    """Of the next few agents, the one with the greatest excess; that excess; and how many teams were looked at."""
    root, agents = root_of(tree), len(tree.parent) - 1
    node, clean = tree.state[NEXT], tree.state[CLEAN]
    best, greatest, looked = NONE, 0, 0
    while looked < block and clean < agents:
        node = node + 1 if node < agents else 0
        if node == root:
            tree.state[ROUNDS] += 1
            continue
        excess, _ = best_root_arc(tree, bounds, node)
        looked += 4
        if node > root:
            row = node - root - 1
            excess = max(excess, team_excess(rows, tree, row, row_potential(tree, node)))
            looked += rows.start[row + 1] - rows.start[row]
        if excess > greatest:
            best, greatest = node, excess
        clean = clean + 1 if best == NONE else 0
    tree.state[NEXT], tree.state[CLEAN] = node, clean
    return best, greatest, looked


@inline
def best_root_arc(tree: Tree, bounds: Capacities, node: int) -> tuple[int, int]:
    """Its excess, and which it is."""
    margin = potential_of(tree, node) - bounds.bonus[node]
    excess, arc = 0, UNSOLD
    if bounds.spare[node] > 0:
        excess = margin if bounds.is_spare_used[node] else -margin
    if bounds.spare[node] != UNLIMITED and -margin - tree.cap[0] > excess:
        excess, arc = -margin - tree.cap[0], SHORT
    if not is_row(tree, node) and margin - tree.cap[0] > excess:
        excess, arc = margin - tree.cap[0], OVERSOLD
    return excess, arc


@inline
def _excesses(weights: Lanes, paid: Lanes) -> Lanes:
    """A team at its limit has an excess if it is paid more than its weight."""
    return choose(weights > 0, weights - paid, choose(weights < 0, weights + paid, repeated(0)))


@inline
def team_excess(rows: Rows, tree: Tree, row: int, potential: int) -> int:
    """The greatest among a row's teams, or 0."""
    weights, best = rows.weight[rows.start[row] : rows.start[row + 1]], 0
    if is_dense(rows):
        whole = len(weights) & -LANES
        excesses = _excesses(load(weights, whole), load(tree.potential, whole) + potential)
        for first in range(0, whole, LANES):
            paid = load_whole(tree.potential, first) + potential
            excesses = greater(excesses, _excesses(load_whole(weights, first), paid))
        return max(highest(excesses), 0)
    columns = rows.other[rows.start[row] :]
    for at in range(len(weights)):
        paid = potential + tree.potential[columns[at]]
        best = max(best, weights[at] - paid if weights[at] > 0 else weights[at] + paid)
    return best


@kernel
def team_with(rows: Rows, tree: Tree, row: int, potential: int, excess: int) -> int:
    """The position of a row's team with this positive excess. Rows break ties from different places."""
    start, length = rows.start[row], rows.start[row + 1] - rows.start[row]
    weights, at = rows.weight[start : start + length], row % length
    while is_dense(rows):
        found = bits(_excesses(load(weights, at), load(tree.potential, at) + potential) == excess)
        if found:
            return int(start + at + lowest_bit(found))
        at = at + LANES if at + LANES < length else 0
    while True:
        paid = potential + tree.potential[rows.other[start + at]]
        if (weights[at] - paid if weights[at] > 0 else weights[at] + paid) == excess:
            return int(start + at)
        at = at + 1 if at + 1 < length else 0
