"""The simplex's start: each row takes its best teams, whatever the columns have."""

from equicore.algorithms.bounded.arcs import (
    OVERSOLD,
    SHORT,
    UNSOLD,
    Capacities,
    column_at,
    team_bound,
    team_excess,
    team_with,
)
from equicore.algorithms.transport.tree import Tree, root_of
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import Rows
from equicore.runtime.kernels import kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps


@kernel
def grow_first_tree(work: Workspace, rows: Rows, tree: Tree, bounds: Capacities, heaviest: int) -> None:
    """From a tree in which everything is unsold."""
    root = root_of(tree)
    for column in range(root):
        tree.potential[column] = bounds.bonus[column]
    for row in range(len(rows.start) - 1):
        _fill_row(work, rows, tree, bounds, row, heaviest)
    for column in range(root):
        count_steps(work, 1)
        if tree.flow[column] > 0:
            _leave_unsold(tree, bounds, column, tree.flow[column] > bounds.spare[column])
            tree.potential[column] = tree.weight[column]
        else:
            tree.potential[column] += tree.cap[0]
            tree.flow[column], tree.weight[column] = -tree.flow[column], -tree.potential[column]
            bounds.arc[column], bounds.bound[column] = OVERSOLD, UNLIMITED


@kernel
def _fill_row(work: Workspace, rows: Rows, tree: Tree, bounds: Capacities, row: int, heaviest: int) -> None:
    """Fill teams to their limits, until one has room for the rest and becomes the row's arc in the tree."""
    node, lowest = root_of(tree) + 1 + row, -2 * heaviest  # under this potential, only open teams have an excess
    while True:
        count_steps(work, 1 + rows.start[row + 1] - rows.start[row])
        excess, must_sell = team_excess(rows, tree, row, lowest), tree.flow[node] >= bounds.spare[node]
        if excess == 0 or (lowest + excess <= bounds.bonus[node] and not must_sell):
            _leave_unsold(tree, bounds, node, must_sell)
            return
        at = team_with(rows, tree, row, lowest, excess)
        column = column_at(rows, row, at)
        bound = team_bound(tree, bounds, node, column)
        tree.flow[column] -= min(bound, tree.flow[node])
        if tree.flow[node] < bound:
            tree.parent[node], tree.weight[node] = column, rows.weight[at]
            bounds.arc[node], bounds.bound[node] = at, bound
            return
        tree.flow[node] -= bound
        rows.weight[at] = -rows.weight[at]


@kernel
def _leave_unsold(tree: Tree, bounds: Capacities, node: int, is_short: bool) -> None:
    if is_short:
        tree.flow[node] -= bounds.spare[node]
        tree.weight[node], bounds.is_spare_used[node] = bounds.bonus[node] - tree.cap[0], 1
        bounds.arc[node], bounds.bound[node] = SHORT, UNLIMITED
    else:
        tree.weight[node], bounds.arc[node], bounds.bound[node] = bounds.bonus[node], UNSOLD, bounds.spare[node]
