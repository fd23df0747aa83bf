"""What a gain forces, by way of the tight teams.

If an agent gains, its partner loses; so each agent tight to that partner must gain, so their partners
lose, and so on. Every gainer is on one side. The chain is *blocked* by an unmatched agent who would have
to gain, or by a profit of 0 that would have to fall.
"""

from typing import NamedTuple

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import gather
from equicore.proof.core import CoreCheck
from equicore.proof.tight import STAGE
from equicore.proof.wording import agent_at, names
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, kernel, prefetch
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.grouping import group_by

NEXT_SOURCE, HEAD, TAIL = range(3)
_LISTED = 100
_LOOKAHEAD = 8


class Adjacency(NamedTuple):
    start: Counts
    head: Index
    arc: Index  # each entry's position in the list of arcs


class Reach(NamedTuple):
    source: Index  # by node: the first of the sources that reaches it, or NONE
    via: Index  # by node: the arc that it was reached along
    order: Index  # the nodes as they were reached, breadth first
    state: Counts

    @property
    def reached(self) -> Index:
        return self.order[: self.state[TAIL]]


def adjacency(tails: Index, heads: Index, nodes: int, arithmetic: Arithmetic) -> Adjacency:
    start, order = group_by(tails, nodes, arithmetic, STAGE)
    return Adjacency(start, gather(heads, order, STAGE), order)


def search(arcs: Adjacency, sources: Array, arithmetic: Arithmetic) -> Reach:
    """Search from each source in turn, through the nodes that no earlier one reached."""
    nodes = len(arcs.start) - 1
    reach = Reach(filled(nodes, NONE), np.empty(nodes, np.int32), np.empty(nodes, np.int32), np.zeros(3, np.int64))
    sources = sources.astype(np.int32)
    while not arithmetic.kernel(_search)(arcs, sources, reach, arithmetic.budget):
        checkpoint(STAGE)
    return reach


@entry
def _search(arcs: Adjacency, sources: Index, reach: Reach, budget: int) -> bool:
    state = reach.state
    while budget > 0:
        budget -= 2
        if state[HEAD] < state[TAIL]:
            node = reach.order[state[HEAD]]
            state[HEAD] += 1
            budget -= 2 * (arcs.start[node + 1] - arcs.start[node])
            for at in range(arcs.start[node], arcs.start[node + 1]):
                head = arcs.head[at]
                if reach.source[head] == NONE:
                    reach.source[head], reach.via[head] = reach.source[node], arcs.arc[at]
                    reach.order[state[TAIL]] = head
                    state[TAIL] += 1
        elif state[NEXT_SOURCE] < len(sources):
            source = sources[state[NEXT_SOURCE]]
            state[NEXT_SOURCE] += 1
            _prefetch_sources(arcs, sources, reach, state[NEXT_SOURCE])
            if reach.source[source] == NONE:
                reach.source[source] = reach.order[state[TAIL]] = source
                state[TAIL] += 1
        else:
            return True
    return False


@kernel
def _prefetch_sources(arcs: Adjacency, sources: Index, reach: Reach, position: int) -> None:
    if position + 2 * _LOOKAHEAD < len(sources):
        prefetch(arcs.start, sources[position + 2 * _LOOKAHEAD])
        prefetch(reach.source, sources[position + 2 * _LOOKAHEAD])
        prefetch(arcs.head, arcs.start[sources[position + _LOOKAHEAD]])


class PairGraph:
    """A node for each matched pair of a core split, and a last one, *ground*, for the unmatched agents.

    Side 0 is left and side 1 is right. A move is named by the side that gains in it.
    """

    def __init__(self, game: GameData, split: Split, core: CoreCheck) -> None:
        self.game, self.split, self.pairs = game, split, core.pairs
        self.arithmetic = game.teams.arithmetic(1)
        self.ground = len(core.pairs[0])
        self.profits = split.left[core.pairs[0]], split.right[core.pairs[1]]
        self.nodes = filled(len(split.left), self.ground), filled(len(split.right), self.ground)
        self.nodes[0][core.pairs[0]] = self.nodes[1][core.pairs[1]] = np.arange(self.ground)
        self.teams = core.tight.left, core.tight.right
        self.ends = (gather(self.nodes[0], core.tight.left, STAGE), gather(self.nodes[1], core.tight.right, STAGE))
        self._arcs: dict[int, Adjacency] = {}

    def forced_by(self, side: int, node: int) -> Reach:
        """The nodes whose `side` must gain if this one's does."""
        return search(self._leaving(1 - side), np.array([node]), self.arithmetic)

    def first_forced(self, side: int, targets: Array) -> Index:
        """For each node, the first of `targets` whose `side` must gain if its own does; else NONE."""
        return search(self._leaving(side), targets, self.arithmetic).source[: self.ground]

    def blockers(self, side: int) -> Array:
        """The nodes whose `side` cannot gain at all."""
        return np.concatenate(([self.ground], (self.profits[1 - side] == 0).nonzero()[0]))

    def improvement(self, side: int, nodes: Array, headline: str) -> Verdict:
        """The verdict that `side` of these nodes could gain at their partners' cost."""
        gainers, losers = (
            tuple(agent_at(self.game, each, int(agent)) for agent in self.pairs[each][nodes[:_LISTED]])
            for each in (side, 1 - side)
        )
        reason = f"{headline}: {names(gainers, len(nodes))} could gain at the cost of {names(losers, len(nodes))}."
        return Verdict("", reason, Fault.IMPROVABLE, gainers, losers)

    def _leaving(self, side: int) -> Adjacency:
        """The tight teams as arcs from the node of their `side` agent."""
        if side not in self._arcs:
            self._arcs[side] = adjacency(self.ends[side], self.ends[1 - side], self.ground + 1, self.arithmetic)
        return self._arcs[side]
