"""Balances a strongly connected graph, by the parametric shortest paths of Young, Tarjan and Orlin.

An arc's excess is its slack plus its tail's position less its head's. A level λ rises, and every excess
must stay at or above it. Nodes sit as high as that allows, on a tree of shortest paths from a root, so a
node's position is `base − depth × λ`. An arc that comes down to λ either gives its head a new parent or
closes a cycle of least mean. The cycle's nodes then keep their distances for good, as one *cluster*.

All amounts are whole multiples of 1/scale, and the scale grows whenever a cycle's mean needs it.
"""

import heapq
import math
from collections.abc import Iterable
from typing import NamedTuple

from equicore.plugin import checkpoint

STAGE = "balancing"
_HEADROOM = 720_720**2  # refining by more than is needed makes it rare


class Balanced(NamedTuple):
    positions: list[int]
    scale: int
    order: list[int]  # the nodes, with each cluster that ever formed side by side
    joins: list[int]  # between neighbours in `order`: the number of the cycle that joined them
    levels: list[int]  # by cycle, ascending


def balance(arcs: Iterable[tuple[int, int, int]], nodes: int) -> Balanced:
    """`arcs` are (tail, head, slack), with no slack negative."""
    tree = _Tree(arcs, nodes)
    tree.plant(0)
    while len(tree.members) > 1:
        checkpoint(STAGE)
        tree.take_next()
    common = math.gcd(tree.scale, *tree.offset, *tree.levels)
    positions, levels = ([amount // common for amount in amounts] for amounts in (tree.offset, tree.levels))
    return Balanced(positions, tree.scale // common, tree.members[tree.root], tree.joins[tree.root], levels)


class _Tree:
    """A cluster is known by one of its nodes. `leaving` and `entering` hold its least slack to each other cluster."""

    def __init__(self, arcs: Iterable[tuple[int, int, int]], nodes: int) -> None:
        self.scale, self.level, self.root = 1, 0, 0
        self.offset = [0] * nodes  # a node's position within its cluster
        self.base, self.depth, self.parent = [0] * nodes, [0] * nodes, [0] * nodes
        self.members = {node: [node] for node in range(nodes)}
        self.joins: list[list[int]] = [[] for _ in range(nodes)]
        self.levels: list[int] = []
        self.children: list[set[int]] = []
        self.leaving: list[dict[int, int]] = [{} for _ in range(nodes)]
        self.entering: list[dict[int, int]] = [{} for _ in range(nodes)]
        for tail, head, slack in arcs:
            self._add_arc(tail, head, slack)
        # Levels are fractions with denominators up to `nodes`; this many extra bits keep their order.
        self._bits = 2 * nodes.bit_length() + 1
        self._due: list[tuple[int, int, int]] = []  # (level, tail, head); no arc is due before its entry
        self._due_limit = 0

    def plant(self, root: int) -> None:
        """Grow the tree afresh from `root` at the present level, by Dijkstra's algorithm."""
        position = {cluster: self._position(cluster) for cluster in self.members}
        self.root, self.children = root, [set() for _ in self.base]
        frontier, best = [(0, root, root)], {root: 0}
        while frontier:
            distance, cluster, parent = heapq.heappop(frontier)
            if distance > best[cluster]:
                continue
            checkpoint(STAGE)
            self.parent[cluster] = parent
            if cluster == root:
                self.base[root], self.depth[root] = position[root], 0
            else:
                self.children[parent].add(cluster)
                self.base[cluster] = self.base[parent] + self.leaving[parent][cluster]
                self.depth[cluster] = self.depth[parent] + 1
            for head, slack in self.leaving[cluster].items():
                through = distance + slack + position[cluster] - position[head] - self.level
                if head not in best or through < best[head]:
                    best[head] = through
                    heapq.heappush(frontier, (through, head, cluster))
        self._list_all()

    def take_next(self) -> None:
        key, tail, head = heapq.heappop(self._due)
        rate = self.depth[tail] + 1 - self.depth[head]
        if rate <= 0 or head not in self.leaving[tail]:
            return
        room = self.leaving[tail][head] + self.base[tail] - self.base[head]
        if (true_key := (room << self._bits) // rate) > key:
            heapq.heappush(self._due, (true_key, tail, head))
            return
        path = [tail]
        while self.depth[path[-1]] > self.depth[head]:
            path.append(self.parent[path[-1]])
        if path[-1] == head:
            self._contract(path, room)
        else:
            self._adopt(tail, head, room, rate)
        if len(self._due) > self._due_limit:
            self._list_all()

    def _adopt(self, tail: int, head: int, room: int, rate: int) -> None:
        self.children[self.parent[head]].discard(head)
        self.children[tail].add(head)
        self.parent[head] = tail
        for cluster in self._shift_subtrees([head], room, rate):
            self._list_leaving(cluster)

    def _contract(self, cycle: list[int], room: int) -> None:
        """`cycle` runs up the tree, so its last cluster is the ancestor of the others."""
        if room % len(cycle):
            room *= self._refine(len(cycle))
        self.level = room // len(cycle)
        self.levels.append(self.level)
        top, parent = cycle[-1], self.parent[cycle[-1]]
        self.children[parent].discard(top)
        kept = max(cycle, key=lambda cluster: len(self.members[cluster]))
        raised = self._raise_to_top(cycle)
        for cluster in cycle:
            if cluster != kept:
                self._absorb(kept, cluster)
        if top == self.root:
            self.root = kept
        else:
            self.parent[kept] = parent
            self.children[parent].add(kept)
        if len(self.members[kept]) > 2 * len(self.members[self.root]):
            self.plant(kept)  # the largest cluster has the most arcs, so it is the one to hold still
            return
        for cluster in raised:
            if cluster in self.members:
                self._list_entering(cluster)

    def _raise_to_top(self, cycle: list[int]) -> list[int]:
        """Give the cycle its top's depth, and what hangs from it the depths that follow. Nothing moves."""
        for cluster in cycle:
            self.children[cluster].difference_update(cycle)
        raised = []
        for climb, cluster in enumerate(reversed(cycle[:-1]), 1):
            raised += self._shift_subtrees([cluster], -climb * self.level, -climb)
        return raised

    def _absorb(self, kept: int, cluster: int) -> None:
        apart = self.base[cluster] - self.base[kept]
        for node in self.members[cluster]:
            self.offset[node] += apart
        self.members[kept] += self.members.pop(cluster)
        self.joins[kept] += [len(self.levels) - 1, *self.joins[cluster]]
        for child in self.children[cluster]:
            self.parent[child] = kept
        self.children[kept] |= self.children[cluster]
        leaving, entering = self.leaving[cluster], self.entering[cluster]
        self.leaving[cluster], self.entering[cluster] = {}, {}
        for head, slack in leaving.items():
            del self.entering[head][cluster]
            self._relink(kept, head, slack + apart)
        for tail, slack in entering.items():
            del self.leaving[tail][cluster]
            self._relink(tail, kept, slack - apart)

    def _relink(self, tail: int, head: int, slack: int) -> None:
        if tail != head and self._add_arc(tail, head, slack):
            rate = self.depth[tail] + 1 - self.depth[head]
            if rate > 0:
                room = slack + self.base[tail] - self.base[head]
                heapq.heappush(self._due, ((room << self._bits) // rate, tail, head))

    def _add_arc(self, tail: int, head: int, slack: int) -> bool:
        if head in self.leaving[tail] and self.leaving[tail][head] <= slack:
            return False
        self.leaving[tail][head] = self.entering[head][tail] = slack
        return True

    def _shift_subtrees(self, clusters: list[int], base: int, depth: int) -> list[int]:
        for cluster in clusters:
            self.base[cluster] += base
            self.depth[cluster] += depth
            clusters += self.children[cluster]
        return clusters

    def _position(self, cluster: int) -> int:
        return self.base[cluster] - self.depth[cluster] * self.level

    def _refine(self, divisor: int) -> int:
        factor = divisor * _HEADROOM
        self.scale *= factor
        for amounts in (self.offset, self.base, self.levels):
            amounts[:] = [amount * factor for amount in amounts]
        for cluster in self.members:
            checkpoint(STAGE)
            for head, slack in self.leaving[cluster].items():
                self.leaving[cluster][head] = self.entering[head][cluster] = slack * factor
        self._list_all()
        return factor

    def _list_all(self) -> None:
        self._due = []
        for cluster in self.members:
            self._list_leaving(cluster)
        self._due_limit = 4 * (len(self._due) + len(self.members)) + 64

    def _list_leaving(self, tail: int) -> None:
        checkpoint(STAGE)
        due, bits, bases, depths = self._due, self._bits, self.base, self.depth
        base, below = bases[tail], depths[tail] + 1
        for head, slack in self.leaving[tail].items():
            if (rate := below - depths[head]) > 0:
                heapq.heappush(due, (((slack + base - bases[head]) << bits) // rate, tail, head))

    def _list_entering(self, head: int) -> None:
        checkpoint(STAGE)
        due, bits, bases, depths = self._due, self._bits, self.base, self.depth
        base, above = bases[head], depths[head] - 1
        for tail, slack in self.entering[head].items():
            if (rate := depths[tail] - above) > 0:
                heapq.heappush(due, (((slack + bases[tail] - base) << bits) // rate, tail, head))
