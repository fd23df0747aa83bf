"""The nucleolus test: in the graph of gains, every arc lies on a cycle of arcs with no larger excess.

Each team is an arc from its left agent's node to its right agent's, with its slack as excess. Each
matched agent adds an arc to (left) or from (right) ground, with its profit as excess. Going up through
the excesses, the arcs of each level must close cycles, and each cycle's nodes are then one *component*.
"""

from collections.abc import Iterator
from itertools import groupby
from typing import NamedTuple

import numpy as np

from equicore.proof.gains import GainGraph
from equicore.proof.reach import search_from
from equicore.proof.tight import STAGE, coarsen
from equicore.results.verdict import Verdict
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import Array, Index
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, compact, times
from equicore.runtime.optional import needed_for


class _Arcs(NamedTuple):
    """An agent one past the last of its side stands for nobody: it is in ground, and is paid 0."""

    left: Index
    right: Index
    weight: Array
    rough: Array  # the excess on the rough scale, too low by less than 2


def check_nucleolus(graph: GainGraph) -> Verdict:
    balance = _Balance(graph)
    balance.merge_copies()
    for level in balance.levels():
        if (loose := balance.merge_cycles(level)) is not None:
            return balance.improvement(*loose)
    return Verdict("", "The split is the nucleolus: no coalition's excess can rise without a smaller one falling.")


class _Balance:
    def __init__(self, graph: GainGraph) -> None:
        self._graph = graph
        split, largest = graph.split, max(graph.game.teams.largest, 1)
        # Only an agent with no lots can have a node of its own, and it has no teams.
        self._nodes = [np.append(np.minimum(side, graph.ground), np.int32(graph.ground)) for side in graph.nodes]
        self._exact = [np.append(side.astype(object), 0) for side in (split.left, split.right)]
        self._rough = coarsen(split, largest * split.scale, min(split.scale, MAX_MAGNITUDE // largest or 1))
        self._component = np.arange(graph.ground + 1)
        self._members = {node: [node] for node in range(graph.ground + 1)}
        self._taken: list[tuple[int, int]] = []

    def merge_copies(self) -> None:
        """An agent's nodes are on a cycle of excess 0: by tight teams, or in ground by its profit of 0."""
        for side in (0, 1):
            meeting = self._graph.nodes[side][self._graph.trades.agents(side)]
            others = np.flatnonzero(meeting != np.arange(len(meeting)))
            for part in slices(len(others), 1 << 10, STAGE):
                links = list(zip(others[part].tolist(), meeting[others[part]].tolist(), strict=True))
                self.merge_cycles(links + [(head, tail) for tail, head in links])

    def levels(self) -> Iterator[list[tuple[int, int]]]:
        """The arcs between components, level by level. Rough excesses choose the few that need exact ones."""
        pieces, quota = list(self._all_arcs()), 2 * len(self._component)
        while pieces := [kept for piece in pieces if len((kept := self._between_components(piece)).left)]:
            lowest = np.concatenate([_lowest(piece.rough, quota) for piece in pieces])
            limit = _lowest(lowest, quota).max() + 2
            arcs = sorted(arc for piece in pieces for arc in self._up_to(piece, limit))
            for _, level in groupby(arcs, key=lambda arc: arc[0]):
                checkpoint(STAGE)
                yield [(tail, head) for _, tail, head in level]

    def merge_cycles(self, level: list[tuple[int, int]]) -> tuple[int, int] | None:
        """Merge the components on the level's cycles, and return an arc that is on none."""
        with needed_for("checking the nucleolus"):
            import networkx

        component = self._component
        level = [(tail, head) for tail, head in level if component[tail] != component[head]]
        if not level:
            return None
        self._taken += level
        arcs = networkx.DiGraph((int(component[tail]), int(component[head])) for tail, head in level)
        for cycle in networkx.strongly_connected_components(arcs):
            largest = max(cycle, key=lambda each: len(self._members[each]))
            for each in cycle - {largest}:
                component[self._members[each]] = largest
                self._members[largest] += self._members.pop(each)
        return next(((tail, head) for tail, head in level if component[tail] != component[head]), None)

    def improvement(self, tail: int, head: int) -> Verdict:
        """Either all that leads to `tail` can turn left's way, or all that `head` leads to can turn right's."""
        graph = self._graph
        tails, heads = np.ascontiguousarray(np.array(self._taken, np.int32).T)
        for side, node, ends in ((0, tail, (heads, tails)), (1, head, (tails, heads))):
            moved = graph.arithmetic.run(search_from, STAGE, *ends, len(self._component), node)
            if graph.ground not in moved.reached or side == 1:
                break
        return graph.improvement(side, moved.reached, "A coalition's excess could rise while no smaller one falls")

    def _all_arcs(self) -> Iterator[_Arcs]:
        graph = self._graph
        (left, right), nobody = graph.trades[:2], [np.full(graph.ground, len(side)) for side in graph.nodes]
        alone = (np.concatenate((left, nobody[0])), np.concatenate((nobody[1], right)), np.zeros(2 * graph.ground, int))
        rough = [compact(np.append(side, 0)) for side in (self._rough.left, self._rough.right)]
        for one, other, weight in (alone, *graph.game.teams.pieces(STAGE)):
            checkpoint(STAGE)
            yield _Arcs(one, other, weight, rough[0][one] + rough[1][other] - times(weight, self._rough.scale))

    def _between_components(self, arcs: _Arcs) -> _Arcs:
        checkpoint(STAGE)
        between = self._component[self._nodes[0]][arcs.left] != self._component[self._nodes[1]][arcs.right]
        return _Arcs(*(column[between] for column in arcs))

    def _up_to(self, arcs: _Arcs, limit: int) -> Iterator[tuple[int, int, int]]:
        """(excess, tail, head) of every arc whose exact excess is at most the rough `limit`."""
        scale = self._graph.split.scale
        exact_limit = int(limit) * scale // self._rough.scale
        near = (arcs.rough <= limit).nonzero()[0]
        for part in slices(len(near), 1 << 13, STAGE):
            left, right, weight = (column[near[part]] for column in arcs[:3])
            excess = self._exact[0][left] + self._exact[1][right] - weight.astype(object) * scale
            found = zip(excess.tolist(), self._nodes[0][left].tolist(), self._nodes[1][right].tolist(), strict=True)
            yield from (arc for arc in found if arc[0] <= exact_limit)


def _lowest(values: Array, count: int) -> Array:
    checkpoint(STAGE)
    return values if len(values) <= count else np.partition(values, count)[:count]
