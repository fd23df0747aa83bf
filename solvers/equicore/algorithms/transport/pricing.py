"""Chooses the arc that enters the tree."""

from equicore.algorithms.transport.tree import CLEAN, NEXT, ROUNDS, Tree, root_of, row_price
from equicore.model.teams import Rows
from equicore.runtime.kernels import NONE, at_index, entry, kernel


@entry
def take_best_teams(rows: Rows, tree: Tree, first: int, last: int) -> None:
    """Send each of these rows' lots to its best team, however many the column has."""
    root = root_of(tree)
    for row in range(first, last):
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
            excess = max(-tree.price[node], tree.price[node] - tree.cap[0])
            looked += 4
        else:
            row = node - root - 1
            excess = _best_gain(rows, tree, row) - row_price(tree, node)
            looked += 4 + rows.start[row + 1] - rows.start[row]
        if excess > greatest:
            best, greatest = node, excess
        clean = clean + 1 if best == NONE else 0
    tree.state[NEXT], tree.state[CLEAN] = node, clean
    return best, greatest, looked


@kernel
def _best_gain(rows: Rows, tree: Tree, row: int) -> int:
    """The most that a team would leave the row at the present prices, or 0 for staying unsold."""
    weights, best = rows.weight[rows.start[row] : rows.start[row + 1]], 0
    if rows.step:
        for column in range(len(weights)):
            best = max(best, weights[column] - tree.price[column])
    else:
        columns = rows.other[rows.start[row] :]
        for at in range(len(weights)):
            # The mask changes nothing, but spares the compiled code a test for a negative index.
            best = max(best, weights[at] - tree.price[columns[at] & 0x7FFF_FFFF])
    return best


@kernel
def entering_arc(rows: Rows, tree: Tree, node: int, excess: int) -> tuple[int, int, int]:
    """The tail, head and weight of an agent's arc with this excess. Rows break ties from different places."""
    root = root_of(tree)
    if node < root:
        return (root, node, 0) if tree.price[node] < 0 else (node, root, -tree.cap[0])
    row, gain = node - root - 1, excess + row_price(tree, node)
    first, length = rows.start[row], rows.start[row + 1] - rows.start[row]
    at = row % max(length, 1)
    for _ in range(length if gain > 0 else 0):
        column = at if rows.step else at_index(rows.other, first + at)
        if rows.weight[first + at] - tree.price[column] == gain:
            return node, column, rows.weight[first + at] + 0
        at = at + 1 if at + 1 < length else 0
    return node, root, 0
