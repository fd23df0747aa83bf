"""The simplex's start: each row takes its best teams, whatever the columns have."""

from equicore.algorithms.transport.arcs import (
    OVERSOLD,
    SHORT,
    UNSOLD,
    Arcs,
    column_at,
    forest_arc,
    limit_of,
    runs_to_parent,
)
from equicore.algorithms.transport.hubs import find_bases, is_hub
from equicore.algorithms.transport.pricing import team_excess, team_with
from equicore.algorithms.transport.tree import Link, Tree, hang, root_of
from equicore.model.constraints import UNLIMITED
from equicore.model.teams import is_dense
from equicore.runtime.kernels import Counts, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts

_MOST_SCANS = 32  # of a sparse row. A hub would need one for each of its deals, and is left to the pivots.


@kernel
def grow_first_tree(work: Workspace, arcs: Arcs, tree: Tree) -> None:
    root = root_of(tree)
    traded = fill(new_counts(work, root + 1), 0)
    for row in range(len(arcs.rows.start) - 1):
        traded[arcs.above[arcs.first_row + row]] += _fill_row(work, arcs, tree, traded, row)
    for node in range(root):
        count_steps(work, 2)
        traded[arcs.above[node]] += traded[node]
        # A leaf with no lots has no teams. It gets one lot, so that its price stays 0.
        is_idle = node < arcs.rows.width and arcs.most[node] == 0
        _hang_in_forest(arcs, tree, node, 1 if is_idle else arcs.most[node] - traded[node])
    for node in range(root - 1, -1, -1):
        if not is_hub(tree, node):
            parent = tree.parent[node]
            tree.price[node], tree.frame[node] = tree.price[parent] + tree.step[node], tree.frame[parent]
    find_bases(tree)


@kernel
def _fill_row(work: Workspace, arcs: Arcs, tree: Tree, traded: Counts, row: int) -> int:
    """Fill teams to their limits, until one has room for the rest and joins the tree. Returns that one's lots."""
    rows, node = arcs.rows, arcs.first_row + row
    first, last, unsold, scans = rows.start[row], rows.start[row + 1], arcs.most[node], 0
    while is_dense(rows) or scans < _MOST_SCANS:
        count_steps(work, 1 + last - first)
        stored = team_excess(arcs, tree, first, last, arcs.offset)
        if stored <= (0 if unsold >= arcs.spare[node] else arcs.offset):
            break
        at = team_with(arcs, tree, first, last, arcs.offset, stored, row)
        column = column_at(rows, row, at)
        limit = limit_of(arcs, row, column)
        traded[column] += min(limit, unsold)
        if unsold < limit:
            hang(tree, node, Link(column, at, limit - unsold, unsold, arcs.offset - stored))
            return int(arcs.most[node])
        unsold, rows.weight[at], scans = unsold - limit, -stored, scans + 1
    _hang_in_forest(arcs, tree, node, unsold)
    return int(arcs.most[node] - unsold)


@kernel
def _hang_in_forest(arcs: Arcs, tree: Tree, node: int, unsold: int) -> None:
    """At a bound, it hangs by the arc that leaves room on the way up."""
    nudged, spare = 2 * unsold + (1 if runs_to_parent(arcs, node, UNSOLD) else -1), arcs.spare[node]
    if nudged < 0:
        kind, flow, bound, weight = OVERSOLD, -unsold, UNLIMITED, -tree.cap[0]
    elif nudged > 2 * spare:
        kind, flow, bound, weight = SHORT, unsold - spare, UNLIMITED, -tree.cap[0]
        arcs.is_at_least[node] = 1
    else:
        kind, flow, bound, weight = UNSOLD, unsold, spare, 0
    if runs_to_parent(arcs, node, kind):
        hang(tree, node, Link(int(arcs.above[node]), forest_arc(node, kind), bound - flow, flow, -weight))
    else:
        hang(tree, node, Link(int(arcs.above[node]), forest_arc(node, kind), flow, bound - flow, weight))
