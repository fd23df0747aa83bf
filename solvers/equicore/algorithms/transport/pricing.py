"""Chooses the arc that enters the tree: the one of greatest excess in the next block."""

import math
from typing import NamedTuple

import numpy as np

from equicore.algorithms.transport.arcs import OVERSOLD, SHORT, UNSOLD, Arcs, column_at, forest_arc, limit_of
from equicore.algorithms.transport.tree import Link, Tree, hang, is_loose, is_row, price_of
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import is_dense
from equicore.runtime.kernels import NONE, Counts, Values, Weights, inline, kernel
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
from equicore.runtime.tuning import tuning

NODE_COST = 4  # pricing a node's own arcs takes about as long as so many teams
_GOLDEN = 0.618034


class Blocks(NamedTuple):
    """Block b has the teams from `team[b]` to `team[b + 1]`, and its share of the nodes that are no rows.

    They are visited in a scattered order. In the order of a sorted input, the two arcs that an exchange needs may be
    a whole round apart.
    """

    team: Counts  # a long sparse row spans several blocks
    row: Counts  # the first that begins in the block
    stride: int


def new_blocks(arcs: Arcs) -> Blocks:
    start, is_dense = arcs.rows.start, arcs.rows.step != 0
    rows, size = len(start) - 1, tuning.dense_block if is_dense else tuning.sparse_block
    cost = start + NODE_COST * np.arange(rows + 1)
    count = max(min(int(cost[-1]) + NODE_COST * arcs.first_row, rows * size if is_dense else UNLIMITED) // size, 1)
    marks = np.arange(count + 1) * int(cost[-1]) // count
    row = cost.searchsorted(marks)
    team = (
        start[row] if is_dense else np.minimum(np.maximum(marks - NODE_COST * row, start[row - (row > 0)]), start[row])
    )
    stride = int(count * _GOLDEN) | 1
    while math.gcd(stride, count) != 1:
        stride += 1
    return Blocks(team, row, stride % count)


@kernel
def best_in_block(arcs: Arcs, tree: Tree, blocks: Blocks, block: int) -> tuple[int, int, int]:
    """Its greatest excess, the node that has it, and the arc; or 0 and anything."""
    rows, count, root = arcs.rows, len(blocks.row) - 1, arcs.first_row - 1
    greatest, best, arc = 0, NONE, 0
    for node in range(block * root // count, (block + 1) * root // count):
        excess, kind = _own_excess(arcs, tree, node, tree.price[node])
        if excess > greatest:
            greatest, best, arc = excess, node, forest_arc(node, kind)
    first, last, first_row = blocks.team[block], blocks.team[block + 1], blocks.row[block]
    for row in range(first_row - (first < rows.start[first_row]), blocks.row[block + 1]):
        node = arcs.first_row + row
        of_teams = _row_excess(arcs, tree, row, max(rows.start[row], first), min(rows.start[row + 1], last))
        excess, kind = _own_excess(arcs, tree, node, price_of(tree, node))
        if max(excess, of_teams) > greatest:
            greatest, best, arc = max(excess, of_teams), node, 0 if of_teams > excess else forest_arc(node, kind)
    if greatest > 0 and arc == 0:
        row = best - arcs.first_row
        first, last = max(rows.start[row], first), min(rows.start[row + 1], last)
        arc = team_with(arcs, tree.price, first, last, price_of(tree, best), greatest, row)
    return greatest, best, arc


@inline
def _row_excess(arcs: Arcs, tree: Tree, row: int, first: int, last: int) -> int:
    """Among some of its teams. A loose row moves to a better unused one at once, as that pivot touches nothing else."""
    node = arcs.first_row + row
    while True:
        price = price_of(tree, node)
        excess = team_excess(arcs, tree.price, first, last, price)
        if excess <= 0 or not is_loose(tree, node):
            return excess
        at = team_with(arcs, tree.price, first, last, price, excess, row)
        if arcs.rows.weight[at] < 0:
            return excess
        column = column_at(arcs.rows, row, at)
        hang(tree, node, Link(column, at, limit_of(arcs, row, column), 0, arcs.offset - arcs.rows.weight[at]))


@inline
def _own_excess(arcs: Arcs, tree: Tree, node: int, price: int) -> tuple[int, int]:
    """The greatest among a node's arcs in its forest, and that arc's kind."""
    margin = price - tree.price[arcs.above[node]]
    margin = margin if node < arcs.column_nodes else -margin
    excess, kind = -margin, UNSOLD
    if arcs.spare[node] != UNLIMITED:
        excess = 0 if arcs.spare[node] == 0 else margin if arcs.is_at_least[node] else -margin
        if -margin - tree.cap[0] > excess:
            excess, kind = -margin - tree.cap[0], SHORT
    if not is_row(tree, node) and margin - tree.cap[0] > excess:
        excess, kind = margin - tree.cap[0], OVERSOLD
    return excess, kind


@inline
def _excesses(arcs: Arcs, weights: Lanes, paid: Lanes) -> Lanes:
    """A team at its limit has an excess if it is paid more than its weight."""
    return choose(weights > -int(arcs.is_plain), weights - paid, choose(weights < 0, weights + paid, repeated(0)))


@inline
def team_excess(arcs: Arcs, prices: Values, first: int, last: int, row_price: int) -> int:
    """The greatest among some of a row's teams, or at most 0. A dense row is always taken whole."""
    weights, level = arcs.rows.weight[first:last], arcs.offset - row_price
    if is_dense(arcs.rows):
        columns = prices[: len(weights)]
        return _best_gain(weights, columns) - level if arcs.is_plain else _dense_excess(arcs, weights, columns, level)
    others, best = arcs.rows.other[first:last], 0
    for at in range(len(weights)):
        paid = level + prices[others[at]]
        best = max(best, weights[at] - paid if weights[at] > 0 else weights[at] + paid)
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
def team_with(arcs: Arcs, prices: Values, first: int, last: int, row_price: int, excess: int, row: int) -> int:
    """The position of one of those teams that has this positive excess. Rows break ties from different places."""
    weights, level, at = arcs.rows.weight[first:last], arcs.offset - row_price, row % (last - first)
    while is_dense(arcs.rows):
        found = bits(_excesses(arcs, load(weights, at), load(prices, at) + level) == excess)
        if found and at + lowest_bit(found) < len(weights):
            return first + at + lowest_bit(found)
        at = at + LANES if at + LANES < len(weights) else 0
    while True:
        paid = level + prices[arcs.rows.other[first + at]]
        if (weights[at] - paid if weights[at] > 0 else weights[at] + paid) == excess:
            return first + at
        at = at + 1 if at + 1 < len(weights) else 0
