"""The spanning tree. Its nodes are the columns, then the root, then the rows.

Flow runs from rows to columns, from rows to the root, and from the root to columns. So the arc between a node and
its parent points up if the node is a row, and down if it is a column. The one exception is an oversold column's arc
up to the root, whose weight is minus the cap.
"""

from typing import NamedTuple

import numpy as np

from equicore.runtime.kernels import NONE, Counts, Index, Values, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled

# Cells of `Tree.state`: the next node to look at; how many agents in a row have had no excess; the rounds of all
# agents since the cap last rose; the last pivot's number; the steps spent on pivots.
NEXT, CLEAN, ROUNDS, PIVOT, SPENT = range(5)


class Tree(NamedTuple):
    """Only a column stores its potential. A row's follows from its parent's, so a row that is a leaf is in no list."""

    parent: Index
    flow: Counts  # on the arc to the parent
    weight: Values  # of that arc
    potential: Values  # by column, and 0 for the root
    cap: Values  # one cell
    first_child: Index
    next_sibling: Index
    previous_sibling: Index
    visited: Counts  # the last pivot that passed this node on its way up
    queue: Index
    state: Counts


def new_tree(row_lots: Counts, column_lots: Counts, cap: int, arithmetic: Arithmetic) -> Tree:
    """Everything is unsold. An agent with no lots has no teams, and gets one lot so that no arc starts out empty."""
    root, nodes = len(column_lots), len(column_lots) + 1 + len(row_lots)
    flow = np.maximum(np.concatenate((column_lots, [0], row_lots)), 1)
    parent, first_child, next_sibling, previous_sibling = (filled(nodes, each) for each in (root, NONE, NONE, NONE))
    parent[root] = NONE
    if root:
        first_child[root] = 0
        next_sibling[: root - 1], previous_sibling[1:root] = np.arange(1, root), np.arange(root - 1)
    amounts = arithmetic.zeros(nodes), arithmetic.zeros(root + 1), filled(1, cap, arithmetic.dtype)
    scratch = np.zeros(nodes, np.int64), np.empty(2 * root + 2, np.int32), np.zeros(5, np.int64)
    return Tree(parent, flow, *amounts, first_child, next_sibling, previous_sibling, *scratch)


@kernel
def mark_oversold(tree: Tree) -> None:
    """Once the rows have taken their lots from the columns' flows, turn the arcs that have none left."""
    for column in range(root_of(tree)):
        if tree.flow[column] <= 0:
            tree.flow[column], tree.weight[column], tree.potential[column] = (
                -tree.flow[column],
                -tree.cap[0],
                tree.cap[0],
            )


@kernel
def root_of(tree: Tree) -> int:
    return len(tree.potential) - 1


@kernel
def is_row(tree: Tree, node: int) -> bool:
    return node > root_of(tree)


@kernel
def points_up(tree: Tree, node: int) -> bool:
    return is_row(tree, node) or tree.weight[node] < 0


@kernel
def row_potential(tree: Tree, node: int) -> int:
    potential: int = tree.weight[node] - tree.potential[tree.parent[node]]
    return potential


@kernel
def find_join(tree: Tree, one: int, other: int) -> tuple[int, int]:
    """The nearest common ancestor, and the steps taken. The two climb in turns, until one meets the other's trail."""
    tree.state[PIVOT] += 1
    steps = 0
    while True:
        if one != NONE:
            if tree.visited[one] == tree.state[PIVOT]:
                return one, steps
            tree.visited[one] = tree.state[PIVOT]
            one = tree.parent[one]
        one, other = other, one
        steps += 1


@kernel
def rehang(tree: Tree, node: int, last: int, parent: int, flow: int, weight: int) -> None:
    """Hang `node` from `parent`, reverse the path from there up to `last`, and drop the arc above `last`."""
    while True:
        former_parent, former_flow, former_weight = tree.parent[node], tree.flow[node], tree.weight[node]
        _detach(tree, node)
        tree.parent[node], tree.flow[node], tree.weight[node] = parent, flow, weight
        _attach(tree, node)
        if node == last:
            return
        node, parent, flow, weight = former_parent, node, former_flow, former_weight


@kernel
def raise_potentials(tree: Tree, top: int, change: int) -> tuple[int, int]:
    """Add `change` to the potential of each column from `top` down. Returns the nodes passed, and the largest."""
    tree.queue[0] = top
    done, queued, largest = 0, 1, 0
    while done < queued:
        node = tree.queue[done]
        done += 1
        if not is_row(tree, node):
            tree.potential[node] += change
            largest = max(largest, abs(tree.potential[node]))
        child = tree.first_child[node]
        while child != NONE:
            tree.queue[queued] = child
            queued += 1
            child = tree.next_sibling[child]
    return done, largest


@kernel
def _is_listed(tree: Tree, node: int) -> bool:
    return not is_row(tree, node) or tree.first_child[node] != NONE


@kernel
def _detach(tree: Tree, node: int) -> None:
    if _is_listed(tree, node):
        _unlist(tree, node)
        parent = tree.parent[node]
        if not _is_listed(tree, parent):
            _unlist(tree, parent)  # it has lost its last child


@kernel
def _attach(tree: Tree, node: int) -> None:
    if _is_listed(tree, node):
        parent = tree.parent[node]
        if not _is_listed(tree, parent):
            _list(tree, parent)  # it gets its first child
        _list(tree, node)


@kernel
def _list(tree: Tree, node: int) -> None:
    following = tree.first_child[tree.parent[node]]
    tree.next_sibling[node], tree.previous_sibling[node] = following, NONE
    if following != NONE:
        tree.previous_sibling[following] = node
    tree.first_child[tree.parent[node]] = node


@kernel
def _unlist(tree: Tree, node: int) -> None:
    previous, following = tree.previous_sibling[node], tree.next_sibling[node]
    if previous == NONE:
        tree.first_child[tree.parent[node]] = following
    else:
        tree.next_sibling[previous] = following
    if following != NONE:
        tree.previous_sibling[following] = previous
