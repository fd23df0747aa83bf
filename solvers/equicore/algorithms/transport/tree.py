"""The spanning tree. Its nodes are the columns' forest, the inner nodes of the rows' forest, the root, and the rows.

Flow runs from rows to columns. On each forest's arcs it counts the lots that stay *unsold*, so there it runs towards
the root on the rows' side, and away from it on the columns'. An arc is tight when its head's price is its tail's plus
its weight. So a column's price is its potential, and a row's is minus its potential.
"""

from typing import NamedTuple

import numpy as np

from equicore.runtime.kernels import NONE, Counts, Index, Values, inline, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic

PIVOT, SPENT = range(2)  # cells of `Tree.state`: the last pivot's number, and the steps taken so far


class Tree(NamedTuple):
    """A row's price is not stored, but follows from its parent's. So a row that is a leaf is in no list of children."""

    parent: Index
    arc: Counts  # to the parent: a team's position in the rows, or else as `forest_arc` gives it
    room_up: Counts  # the lots that could go along that arc to the parent; never 0
    room_down: Counts
    step: Values  # the node's price less its parent's
    price: Values  # of every node but the rows, less its frame's base
    frame: Index  # the place in `hubs` of the node itself, or else of the nearest above; 0 for any other row
    hubs: Index  # the root comes first
    base: Values  # each hub's price
    cap: Values  # one cell
    first_child: Index
    next_sibling: Index
    previous_sibling: Index
    visited: Counts  # the last pivot that passed this node on its way up
    queue: Index
    state: Counts


def new_tree(hubs: Index, nodes: int, cap: int, arithmetic: Arithmetic) -> Tree:
    """No node hangs from another yet."""
    root, (parent, *lists) = int(hubs[0]), np.full((4, nodes), NONE, np.int32)
    arc, room_up, room_down, visited = np.zeros((4, nodes), np.int64)
    frame = np.zeros(nodes, np.int32)
    frame[hubs] = np.arange(len(hubs))
    prices = arithmetic.zeros(nodes), arithmetic.zeros(root + 1), frame, hubs, arithmetic.zeros(len(hubs))
    scratch = visited, np.empty(2 * root + 2, np.int32), np.zeros(2, np.int64)
    caps = np.array([cap], arithmetic.dtype)
    return Tree(parent, arc, room_up, room_down, *prices, caps, lists[0], lists[1], lists[2], *scratch)


def on_python_integers(tree: Tree) -> Tree:
    step, price, base, cap = (each.astype(object) for each in (tree.step, tree.price, tree.base, tree.cap))
    return tree._replace(step=step, price=price, base=base, cap=cap)


class Link(NamedTuple):
    """An arc of the tree, as the node below it holds it."""

    parent: int
    arc: int
    room_up: int
    room_down: int
    step: int


@inline
def root_of(tree: Tree) -> int:
    return len(tree.price) - 1


@inline
def is_row(tree: Tree, node: int) -> bool:
    return node > root_of(tree)


@inline
def is_loose(tree: Tree, row: int) -> bool:
    """Whether it has no child, and hangs by an arc that carries nothing."""
    return bool(tree.room_down[row] == 0 and tree.first_child[row] == NONE)


@inline
def has_hubs(tree: Tree) -> bool:
    return len(tree.hubs) > 1


@inline
def stored_price(tree: Tree, node: int) -> int:
    """Of a node that is no row."""
    price: int = tree.price[node] + tree.base[tree.frame[node]] if has_hubs(tree) else tree.price[node]
    return price


@inline
def price_of(tree: Tree, node: int) -> int:
    if is_row(tree, node):
        return stored_price(tree, tree.parent[node]) + int(tree.step[node])
    return stored_price(tree, node)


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
def hang(tree: Tree, node: int, link: Link) -> None:
    """For a node that hangs from nothing."""
    tree.parent[node], tree.arc[node], tree.step[node] = link.parent, link.arc, link.step
    tree.room_up[node], tree.room_down[node] = link.room_up, link.room_down
    if _is_listed(tree, node):
        if not _is_listed(tree, link.parent):
            _list(tree, link.parent)  # it gets its first child
        _list(tree, node)


@kernel
def rehang(tree: Tree, node: int, last: int, link: Link) -> None:
    """Hang `node` by the link, reverse the path from there up to `last`, and drop the arc above `last`."""
    while True:
        former_parent = int(tree.parent[node])
        reversed_link = Link(node, tree.arc[node], tree.room_down[node], tree.room_up[node], -tree.step[node])
        _detach(tree, node)
        hang(tree, node, link)
        if node == last:
            return
        node, link = former_parent, reversed_link


@inline
def queue_subtree(tree: Tree, top: int, sought: int) -> int:
    """Queue the nodes from `top` down, but for rows that are leaves, and return their number.

    It gives up and returns 0 if the node `sought` is among them, which it learns by climbing from there as it goes.
    """
    tree.queue[0] = top
    done, queued, climber = 0, 1, NONE if sought == NONE else tree.parent[sought]
    while done < queued and climber != top:
        child = tree.first_child[tree.queue[done]]
        done += 1
        while child != NONE and climber != top:
            tree.queue[queued] = child
            queued += 1
            child = tree.next_sibling[child]
            if climber != NONE:
                climber = tree.parent[climber]
    return 0 if climber == top else queued


@kernel
def raise_prices(tree: Tree, queued: int, change: int) -> int:
    """Of so many nodes in the queue. Returns the largest price."""
    largest = 0
    for at in range(queued):
        node = tree.queue[at]
        if not is_row(tree, node):
            tree.price[node] += change
            largest = max(largest, abs(tree.price[node]))
    return largest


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
