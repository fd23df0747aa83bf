"""Chooses the arc that enters the tree: the one of greatest excess in the next block."""

from equicore.algorithms.transport.arcs import OVERSOLD, SHORT, UNSOLD, Arcs, column_at, forest_arc, limit_of
from equicore.algorithms.transport.blocks import Blocks
from equicore.algorithms.transport.tree import Link, Tree, hang, has_hubs, is_loose, is_row, price_of, stored_price
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import dense_row, is_dense
from equicore.runtime.kernels import NONE, Values, Weights, inline, kernel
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


@kernel
def best_in_block(arcs: Arcs, tree: Tree, blocks: Blocks, block: int) -> tuple[int, int, int]:
    """Its greatest excess, the node that has it, and the arc; or 0 and anything."""
    rows, first, last, first_row = arcs.rows, blocks.team[block], blocks.team[block + 1], blocks.row[block]
    if arcs.is_plain and is_dense(rows):
        greatest, best = _best_plain_row(arcs, tree, first_row, blocks.row[block + 1])
    else:
        first_row -= first < rows.start[first_row]  # the block begins within a row
        greatest, best = _best_row(arcs, tree, first_row, blocks.row[block + 1], first, last)
    for node in range(blocks.node[block], blocks.node[block + 1]):
        excess = _own_excess(arcs, tree, node, stored_price(tree, node))[0]
        if excess >= max(greatest, 1):
            greatest, best = excess, node
    if greatest == 0:
        return 0, NONE, 0
    excess, kind = _own_excess(arcs, tree, best, price_of(tree, best))
    if excess == greatest:
        return greatest, best, forest_arc(best, kind)
    row = best - arcs.first_row
    first, last = max(rows.start[row], first), min(rows.start[row + 1], last)
    return greatest, best, team_with(arcs, tree, first, last, price_of(tree, best), greatest, row)


@inline
def _best_row(arcs: Arcs, tree: Tree, first_row: int, end_row: int, first: int, last: int) -> tuple[int, int]:
    """The greatest excess of these rows and these of their teams, and its node."""
    greatest, best, start = 0, NONE, arcs.rows.start
    for row in range(first_row, end_row):
        node = arcs.first_row + row
        excess = _row_excess(arcs, tree, row, max(start[row], first), min(start[row + 1], last))
        excess = max(excess, _own_excess(arcs, tree, node, price_of(tree, node))[0])
        if excess > greatest:
            greatest, best = excess, node
    return greatest, best


@inline
def _best_plain_row(arcs: Arcs, tree: Tree, first_row: int, end_row: int) -> tuple[int, int]:
    """The same, more quickly, for dense rows whose teams have no limits."""
    greatest, best, columns = 0, NONE, tree.price[: arcs.rows.width]
    for row in range(first_row, end_row):
        node = arcs.first_row + row
        excess = max(_best_gain(dense_row(arcs.rows, row), columns) - arcs.offset, 0) + price_of(tree, node)
        if excess > greatest:
            greatest, best = excess, node
    return greatest, best


@inline
def _row_excess(arcs: Arcs, tree: Tree, row: int, first: int, last: int) -> int:
    """Among some of its teams.

    If they are all of them, a loose row moves to a better unused one at once: that pivot touches nothing else.
    """
    node = arcs.first_row + row
    while True:
        price = price_of(tree, node)
        excess = team_excess(arcs, tree, first, last, price)
        if excess <= 0 or not is_loose(tree, node) or last - first < arcs.rows.start[row + 1] - arcs.rows.start[row]:
            return excess
        at = team_with(arcs, tree, first, last, price, excess, row)
        if arcs.rows.weight[at] < 0:
            return excess
        column = column_at(arcs.rows, row, at)
        hang(tree, node, Link(column, at, limit_of(arcs, row, column), 0, arcs.offset - arcs.rows.weight[at]))


@inline
def _own_excess(arcs: Arcs, tree: Tree, node: int, price: int) -> tuple[int, int]:
    """The greatest among a node's arcs in its forest, and that arc's kind."""
    margin = price if arcs.is_flat else price - stored_price(tree, arcs.above[node])
    margin = margin if node < arcs.column_nodes else -margin
    excess, kind = -margin, UNSOLD
    if arcs.has_leasts and arcs.spare[node] != UNLIMITED:
        excess = 0 if arcs.spare[node] == 0 else margin if arcs.is_at_least[node] else -margin
        if -margin - tree.cap[0] > excess:
            excess, kind = -margin - tree.cap[0], SHORT
    if not is_row(tree, node) and margin - tree.cap[0] > excess:
        excess, kind = margin - tree.cap[0], OVERSOLD
    return excess, kind


@inline
def _excess(weight: int, paid: int) -> int:
    """A team at its limit has an excess if it is paid more than its weight. A branch would be mispredicted."""
    negates = -int(weight < 0)
    return weight - ((paid ^ negates) - negates)


@inline
def _excesses(arcs: Arcs, weights: Lanes, paid: Lanes) -> Lanes:
    return choose(weights > -int(arcs.is_plain), weights - paid, choose(weights < 0, weights + paid, repeated(0)))


@inline
def team_excess(arcs: Arcs, tree: Tree, first: int, last: int, row_price: int) -> int:
    """The greatest among some of a row's teams, or at most 0. A dense row is taken whole, and has no hubs."""
    weights, level = arcs.rows.weight[first:last], arcs.offset - row_price
    if is_dense(arcs.rows):
        columns = tree.price[: len(weights)]
        return _best_gain(weights, columns) - level if arcs.is_plain else _dense_excess(arcs, weights, columns, level)
    others, best = arcs.rows.other[first:last], 0
    if has_hubs(tree):
        for at in range(len(weights)):
            best = max(best, _excess(weights[at], level + stored_price(tree, others[at])))
        return best
    for at in range(len(weights)):
        best = max(best, _excess(weights[at], level + tree.price[others[at]]))
    return best


@inline
def _best_gain(weights: Weights, prices: Values) -> int:
    """The most that a team would leave a dense row, or 0."""
    whole = len(weights) & -LANES
    gains = greater(repeated(0), load(weights, whole) - load(prices, whole))
    for first in range(0, whole, LANES):
        gains = greater(gains, load_whole(weights, first) - load_whole(prices, first))
    return highest(gains)


@inline
def _dense_excess(arcs: Arcs, weights: Weights, prices: Values, level: int) -> int:
    whole = len(weights) & -LANES
    excesses = _excesses(arcs, load(weights, whole), load(prices, whole) + level)
    for first in range(0, whole, LANES):
        excesses = greater(excesses, _excesses(arcs, load_whole(weights, first), load_whole(prices, first) + level))
    return highest(excesses)


@kernel
def team_with(arcs: Arcs, tree: Tree, first: int, last: int, row_price: int, excess: int, row: int) -> int:
    """The position of one of those teams that has this positive excess. Rows break ties from different places."""
    weights, level, at = arcs.rows.weight[first:last], arcs.offset - row_price, row % (last - first)
    while is_dense(arcs.rows):
        found = bits(_excesses(arcs, load(weights, at), load(tree.price, at) + level) == excess)
        if found and at + lowest_bit(found) < len(weights):
            return first + at + lowest_bit(found)
        at = at + LANES if at + LANES < len(weights) else 0
    while True:
        if _excess(weights[at], level + stored_price(tree, arcs.rows.other[first + at])) == excess:
            return first + at
        at = at + 1 if at + 1 < len(weights) else 0
