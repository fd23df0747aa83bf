"""Moves prices in a tree that has hubs.

A hub's price moves with most of its deals, and many nodes hang below it. So each stored price counts from that of the
nearest hub above, and moving a hub changes only its *base*. A *piece* is what lies below a node and above any hub.
"""

from equicore.algorithms.transport.tree import Link, Tree, is_row, price_of, rehang, root_of
from equicore.runtime.kernels import NONE, inline, kernel


@inline
def is_hub(tree: Tree, node: int) -> bool:
    return bool(tree.hubs[tree.frame[node]] == node)


@kernel
def rehang_among_hubs(tree: Tree, top: int, last: int, link: Link, change: int) -> tuple[int, int]:
    """`rehang`, and add `change` to every price from `top` down. Returns the steps taken and the largest price."""
    _refresh_base(tree, top)
    _refresh_base(tree, link.parent)
    rehang(tree, top, last, link)
    steps, largest, has_met_hub = raise_piece(tree, top, change)
    node = last
    while has_met_hub and node != top:  # what lay above a hub on the reversed path now lies below it
        if is_hub(tree, tree.parent[node]):
            more, price, _ = raise_piece(tree, node, 0)
            steps, largest = steps + more, max(largest, price)
        node = tree.parent[node]
    if has_met_hub:
        steps, largest = steps + len(tree.hubs), max(largest, find_bases(tree))
    return steps, largest


@inline
def _refresh_base(tree: Tree, node: int) -> None:
    """A row with no child moves with its parent, unseen."""
    if is_row(tree, node) and is_hub(tree, node):
        tree.base[tree.frame[node]] = price_of(tree, node)


@kernel
def raise_piece(tree: Tree, top: int, change: int) -> tuple[int, int, bool]:
    """Its prices then count from the hub that is now above them. Also returns whether a hub lies in or below it."""
    above = tree.parent[top]
    if is_row(tree, above) and not is_hub(tree, above):
        above = tree.parent[above]
    tree.queue[0] = top
    done, queued, largest, has_met_hub, frame = 0, 1, 0, False, tree.frame[above]
    while done < queued:
        node = tree.queue[done]
        done += 1
        if is_hub(tree, node):
            has_met_hub = True
            continue
        if not is_row(tree, node):
            tree.price[node] += change + tree.base[tree.frame[node]] - tree.base[frame]
            tree.frame[node], largest = frame, max(largest, abs(tree.price[node]))
        child = tree.first_child[node]
        while child != NONE:
            tree.queue[queued] = child
            queued += 1
            child = tree.next_sibling[child]
    return done, largest, has_met_hub


@kernel
def find_bases(tree: Tree) -> int:
    """Returns the largest."""
    largest = 0
    for frame in range(1, len(tree.hubs)):
        base, node = 0, tree.hubs[frame]
        while node != root_of(tree):
            base, node = base + tree.step[node], tree.parent[node]
            if not is_row(tree, node):
                base, node = base + tree.price[node], tree.hubs[tree.frame[node]]
        tree.base[frame], largest = base, max(largest, abs(base))
    return largest
