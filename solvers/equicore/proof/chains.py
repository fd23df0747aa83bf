"""What a gain forces, by way of the tight teams.

If an agent gains, all its partners lose; so each agent tight to them must gain, so their partners lose,
and so on. Every gainer is on one side. The chain is *blocked* by an agent with an unsold lot who would have
to gain, or by a profit of 0 that would have to fall.
"""

from itertools import islice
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
    """A node for each trade of a core split, and a last one, *ground*, for the unsold lots.

    It is the market of copies, with the copies of one trade merged. An agent's teams meet at one of its nodes,
    which is ground if it has an unsold lot, and tight teams between copies link that node with its others.
    Side 0 is left and side 1 is right. A move is named by the side that gains in it.
    """

    def __init__(self, game: GameData, split: Split, core: CoreCheck) -> None:
        self.game, self.split, self.trades = game, split, core.trades
        self.arithmetic = game.teams.arithmetic(1)
        self.pairs = core.trades.left, core.trades.right
        self.ground = len(core.trades.left)
        self.profits = split.left[self.pairs[0]], split.right[self.pairs[1]]
        self.nodes = filled(len(split.left), self.ground), filled(len(split.right), self.ground)
        self.nodes[0][self.pairs[0]] = self.nodes[1][self.pairs[1]] = np.arange(self.ground)
        self.teams = core.tight.left, core.tight.right
        for side in () if game.multiples is None else (0, 1):
            self.nodes[side][core.trades.sold(side, len(game.sides[side])) < game.lots(side)] = self.ground
        self.ends = (gather(self.nodes[0], core.tight.left, STAGE), gather(self.nodes[1], core.tight.right, STAGE))
        for side in () if game.multiples is None else (0, 1):
            self._link_copies(side)
        self._arcs: dict[int, Adjacency] = {}

    def other_nodes(self, side: int) -> tuple[Index, Index]:
        """The trades that are not their `side` agent's meeting node, and that node for each."""
        meeting = self.nodes[side][self.pairs[side]]
        others = np.flatnonzero(meeting != np.arange(self.ground)).astype(np.int32)
        return others, meeting[others]

    def _link_copies(self, side: int) -> None:
        """An agent's copy in one node is tight with its partner in another. Ground's copies have no partner."""
        others, meeting = self.other_nodes(side)
        is_matched = meeting != self.ground
        copies = np.concatenate((meeting, others[is_matched]))
        partners = np.concatenate((others, meeting[is_matched]))
        ends = (copies, partners) if side == 0 else (partners, copies)
        self.ends = np.concatenate((self.ends[0], ends[0])), np.concatenate((self.ends[1], ends[1]))
        left, right = (np.concatenate((self.teams[each], self.pairs[each][partners])) for each in (0, 1))
        self.teams = left, right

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
        moved = [dict.fromkeys(self.pairs[each][nodes].tolist()) for each in (side, 1 - side)]
        gainers, losers = (
            tuple(agent_at(self.game, each, agent) for agent in islice(agents, _LISTED))
            for each, agents in zip((side, 1 - side), moved, strict=True)
        )
        gaining, losing = names(gainers, len(moved[0])), names(losers, len(moved[1]))
        reason = f"{headline}: {gaining} could gain at the cost of {losing}."
        return Verdict("", reason, Fault.IMPROVABLE, gainers, losers)

    def _leaving(self, side: int) -> Adjacency:
        """The tight teams as arcs from the node of their `side` agent."""
        if side not in self._arcs:
            self._arcs[side] = adjacency(self.ends[side], self.ends[1 - side], self.ground + 1, self.arithmetic)
        return self._arcs[side]
