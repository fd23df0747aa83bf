"""The network's arcs as the simplex holds them, with the nodes in the tree's order.

A team that stands at its limit, outside the tree, has its weight negated in the simplex's own copy of the rows.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from equicore.model.constraints import UNLIMITED, PairLimits
from equicore.model.network import Network
from equicore.model.teams import Rows, Teams, cross_sparse_rows, is_dense
from equicore.model.trades import NO_LOTS
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import NONE, Array, Counts, Index, inline, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled

STAGE = "matching"
# A node has three arcs with its parent in the forest. The last two break its bounds, at the cap for each lot.
UNSOLD, SHORT, OVERSOLD = range(3)
_NO_LIMIT = filled(1, UNLIMITED, np.int64)


class LimitTable(NamedTuple):
    """`PairLimits`, by row and column."""

    lots: Counts
    cells: Counts  # empty for one limit, or for one for every cell
    row_step: int
    column_step: int


class Arcs(NamedTuple):
    """The arrays after `limits` are by node."""

    rows: Rows
    offset: int
    is_flat: bool
    has_leasts: bool
    is_plain: bool  # with no limit, least or inner node, a pair that is no team may pass for one of weight 0
    limits: LimitTable
    above: Index  # its parent in the forest, or the root
    most: Counts
    spare: Counts  # the most that may stay unsold; UNLIMITED without a least
    is_at_least: Index  # whether its UNSOLD arc stands at that bound, outside the tree
    column_nodes: int  # so many nodes are in the columns' forest
    first_row: int


def arcs_of(network: Network, side: int, arithmetic: Arithmetic) -> Arcs:
    """This `side` has the rows."""
    teams, own, other = network.teams, network.forest(side), network.forest(1 - side)
    count, column_nodes = teams.shape[side], len(other.parent)
    root = column_nodes + len(own.parent) - count
    by_node = partial(in_tree_order, count)
    above = filled(root + 1 + count, root)
    if not network.is_flat:
        own_above = np.where(own.parent == NONE, root, own.parent + (column_nodes - count))
        above = by_node(own_above, np.where(other.parent == NONE, root, other.parent)).astype(np.int32)
    least, most = by_node(own.least, other.least), by_node(own.most, other.most)
    has_leasts = int(np.count_nonzero(least)) > 1  # besides the root's
    is_plain = network.is_flat and network.limits is None and not has_leasts
    rows = _rows_of_side(teams, side, arithmetic)
    if network.limits is not None and np.may_share_memory(rows.weight, teams.rows.weight):
        rows = rows._replace(weight=rows.weight.copy())
    spare = np.where(least > 0, most - least, UNLIMITED) if has_leasts else filled(len(most), UNLIMITED, np.int64)
    is_at_least = np.zeros(len(most), np.int32)
    limits = _limit_table(network.limits, side)
    return Arcs(
        rows,
        teams.offset,
        network.is_flat,
        has_leasts,
        is_plain,
        limits,
        above,
        most,
        spare,
        is_at_least,
        column_nodes,
        root + 1,
    )


def in_tree_order(rows: int, of_rows: Array, of_columns: Array) -> Array:
    """From an amount for each node of both forests. The root's is UNLIMITED."""
    return np.concatenate((of_columns, of_rows[rows:], _NO_LIMIT, of_rows[:rows]))


def _rows_of_side(teams: Teams, side: int, arithmetic: Arithmetic) -> Rows:
    if not teams.is_dense:
        return arithmetic.run(cross_sparse_rows, STAGE, teams.rows) if side else teams.rows
    matrix = teams.matrix.T if side else teams.matrix
    if not matrix.flags.c_contiguous:
        strided, matrix = matrix, np.empty_like(matrix, order="C")
        for part in slices(len(matrix), max((1 << 16) // min(teams.shape), 64), STAGE):
            matrix[part] = strided[part]
    return Teams.dense(matrix, False, teams.largest).rows


def _limit_table(limits: PairLimits | None, side: int) -> LimitTable:
    if limits is None or not len(limits.lots):
        return LimitTable(_NO_LIMIT, NO_LOTS, 0, 0)
    steps = (0, 0) if limits.is_uniform else (1, limits.width) if side else (limits.width, 1)
    return LimitTable(limits.lots, NO_LOTS if limits.cells is None else limits.cells, *steps)


@inline
def forest_arc(node: int, kind: int) -> int:
    """It is negative, and the two functions below undo it."""
    return -1 - (4 * node + kind)


@inline
def owner_of(arc: int) -> int:
    return (-1 - arc) >> 2


@inline
def kind_of(arc: int) -> int:
    return (-1 - arc) & 3


@inline
def runs_to_parent(arcs: Arcs, node: int, kind: int) -> bool:
    """Of one of a node's arcs in its forest."""
    return (node >= arcs.column_nodes) != (kind == OVERSOLD)


@inline
def column_at(rows: Rows, row: int, at: int) -> int:
    column: int = at - rows.start[row] if is_dense(rows) else rows.other[at]
    return column


@kernel
def limit_of(arcs: Arcs, row: int, column: int) -> int:
    """UNLIMITED if it cannot bind."""
    limits = arcs.limits
    cell = row * limits.row_step + column * limits.column_step
    at, end = cell, len(limits.cells)
    if end > 0:
        at = 0
        while end - at > 1:
            middle = (at + end) >> 1
            at, end = (middle, end) if limits.cells[middle] <= cell else (at, middle)
        if limits.cells[at] != cell:
            return UNLIMITED
    limit: int = limits.lots[at]
    return limit if limit < min(arcs.most[arcs.first_row + row], arcs.most[column]) else UNLIMITED
