"""Chooses the arc that enters the tree."""

from equicore.algorithms.transport.tree import CLEAN, NEXT, ROUNDS, Tree, root_of, row_potential
from equicore.model.teams import Rows, is_dense
from equicore.runtime.kernels import NONE, inline, kernel
from equicore.runtime.kernels.lanes import LANES, greater, highest, load, load_whole, repeated
from equicore.runtime.kernels.workspace import Workspace, count_steps


@kernel
def take_best_teams(work: Workspace, rows: Rows, tree: Tree) -> None:
    """Send each row's lots to its best team, however many the column has."""
    root = root_of(tree)
    for row in range(len(rows.start) - 1):
        count_steps(work, 1 + rows.start[row + 1] - rows.start[row])
        node = root + 1 + row
        _, column, weight = entering_arc(rows, tree, node, _best_gain(rows, tree, row))
        if column != root:
            tree.parent[node], tree.weight[node] = column, weight
            tree.flow[column] -= tree.flow[node]


@kernel
def best_in_block(rows: Rows, tree: Tree, block: int) -> tuple[int, int, int]:
    """Of the next few agents, the one with the greatest excess; that excess; and how many teams were looked at."""
    root, agents = root_of(tree), len(tree.parent) - 1
    node, clean = tree.state[NEXT], tree.state[CLEAN]
    best, greatest, looked = NONE, 0, 0
    while looked < block and clean < agents:
        node = node + 1 if node < agents else 0
        if node == root:
            tree.state[ROUNDS] += 1
            continue
        if node < root:
            excess = max(-tree.potential[node], tree.potential[node] - tree.cap[0])
            looked += 4
        else:
            row = node - root - 1
            excess = _best_gain(rows, tree, row) - row_potential(tree, node)
            looked += 4 + rows.start[row + 1] - rows.start[row]
        if excess > greatest:
            best, greatest = node, excess
        clean = clean + 1 if best == NONE else 0
    tree.state[NEXT], tree.state[CLEAN] = node, clean
    return best, greatest, looked


@inline
def _best_gain(rows: Rows, tree: Tree, row: int) -> int:
    """The most that a team would leave the row at the present potentials, or 0 for staying unsold."""
    weights, best = rows.weight[rows.start[row] : rows.start[row + 1]], 0
    if is_dense(rows):
        whole = len(weights) & -LANES
        gains = greater(repeated(0), load(weights, whole) - load(tree.potential[: len(weights)], whole))
        for first in range(0, whole, LANES):
            gains = greater(gains, load_whole(weights, first) - load_whole(tree.potential, first))
        return highest(gains)
    columns = rows.other[rows.start[row] :]
    for at in range(len(weights)):
        best = max(best, weights[at] - tree.potential[columns[at]])
    return best


@kernel
def entering_arc(rows: Rows, tree: Tree, node: int, excess: int) -> tuple[int, int, int]:
    """The tail, head and weight of an agent's arc with this excess. Rows break ties from different places."""
    root = root_of(tree)
    if node < root:
        return (root, node, 0) if tree.potential[node] < 0 else (node, root, -tree.cap[0])
    row, gain = node - root - 1, excess + row_potential(tree, node)
    first, length = rows.start[row], rows.start[row + 1] - rows.start[row]
    at = row % max(length, 1)
    for _ in range(length if gain > 0 else 0):
        column = at if is_dense(rows) else rows.other[first + at]
        if rows.weight[first + at] - tree.potential[column] == gain:
            return node, column, rows.weight[first + at]
        at = at + 1 if at + 1 < length else 0
    return node, root, 0
