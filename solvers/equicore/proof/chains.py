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
from equicore.model.trades import NO_LOTS, Trades
from equicore.proof.deals import Party, unsold_lots
from equicore.proof.reach import Reach, search_from
from equicore.proof.tight import STAGE, Tight
from equicore.proof.wording import agent_at, names
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.kernels import Array, Counts, Index, entry, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index

_LISTED = 100


class Links(NamedTuple):
    """The arcs between nodes: the tight teams in their order, and then the links between an agent's copies."""

    left_node: Index  # by agent: where its teams meet
    right_node: Index
    left_end: Index  # by arc
    right_end: Index
    trade: Index  # by link between copies: the trade whose team it is


@entry
def link_trades(work: Workspace, left: Party, right: Party, traded: Counts) -> Links:
    """For trades that are known to be a matching."""
    return link(work, left, right, unsold_lots(work, left, traded)[0], unsold_lots(work, right, traded)[0])


@kernel
def link(work: Workspace, left: Party, right: Party, left_unsold: Counts, right_unsold: Counts) -> Links:
    teams, most_copies = len(left.tight), 4 * len(left.trader) if len(left.lots) else 0
    left_node, right_node = _meeting_nodes(work, left, left_unsold), _meeting_nodes(work, right, right_unsold)
    left_end, right_end = new_index(work, teams + most_copies), new_index(work, teams + most_copies)
    for team in range(teams):
        count_steps(work, 2)
        left_end[team], right_end[team] = left_node[left.tight[team]], right_node[right.tight[team]]
    trade = new_index(work, most_copies)
    count = _link_copies(left.trader, left_node, left_end[teams:], right_end[teams:], trade, 0)
    count = _link_copies(right.trader, right_node, right_end[teams:], left_end[teams:], trade, count)
    return Links(left_node, right_node, left_end[: teams + count], right_end[: teams + count], trade[:count])


@kernel
def _meeting_nodes(work: Workspace, party: Party, unsold: Counts) -> Index:
    node = fill(new_index(work, len(unsold)), len(party.trader))
    for trade in range(len(party.trader)):
        count_steps(work, 1)
        if unsold[party.trader[trade]] == 0:
            node[party.trader[trade]] = trade
    return node


@kernel
def _link_copies(trader: Index, node: Index, copy: Index, partner: Index, trade: Index, count: int) -> int:
    """An agent's copy in one node is tight with its partner in another. Ground's copies have no partner."""
    for other in range(len(trader) if len(trade) else 0):
        meeting = node[trader[other]]
        if meeting != other:
            copy[count], partner[count], trade[count], count = meeting, other, other, count + 1
            if meeting != len(trader):
                copy[count], partner[count], trade[count], count = other, meeting, meeting, count + 1
    return count


def parties(game: GameData, profits: tuple[Array, Array], trades: Trades, tight: Tight) -> tuple[Party, Party]:
    left_lots, right_lots, _ = game.quantities or (NO_LOTS, NO_LOTS, None)
    return Party(profits[0], left_lots, trades.left, tight.left), Party(
        profits[1], right_lots, trades.right, tight.right
    )


class PairGraph:
    """A node for each trade of a core split, and a last one, *ground*, for the unsold lots.

    It is the market of copies, with the copies of one trade merged. An agent's teams meet at one of its nodes,
    which is ground if it has an unsold lot, and tight teams between copies link that node with its others.
    Side 0 is left and side 1 is right. A move is named by the side that gains in it.
    """

    def __init__(self, game: GameData, split: Split, trades: Trades, tight: Tight) -> None:
        self.game, self.split, self.trades = game, split, trades
        self.arithmetic = game.teams.arithmetic(1)
        self.pairs = trades.left, trades.right
        self.ground = len(trades.left)
        self.profits = split.left[trades.left], split.right[trades.right]
        unpaid = np.zeros(len(split.left), np.int64), np.zeros(len(split.right), np.int64)  # links ignore profits
        links = self.arithmetic.run(link_trades, STAGE, *parties(game, unpaid, trades, tight), trades.lots)
        self.nodes, self.ends = (links.left_node, links.right_node), (links.left_end, links.right_end)
        self.teams = (
            np.concatenate((tight.left, trades.left[links.trade])),
            np.concatenate((tight.right, trades.right[links.trade])),
        )

    def other_nodes(self, side: int) -> tuple[Index, Index]:
        """The trades that are not their `side` agent's meeting node, and that node for each."""
        meeting = self.nodes[side][self.pairs[side]]
        others = np.flatnonzero(meeting != np.arange(self.ground)).astype(np.int32)
        return others, meeting[others]

    def forced_by(self, side: int, node: int) -> Reach:
        """The nodes whose `side` must gain if this one's does."""
        return self.arithmetic.run(search_from, STAGE, self.ends[1 - side], self.ends[side], self.ground + 1, node)

    def improvement(self, side: int, nodes: Array, headline: str) -> Verdict:
        return improvement(self.game, self.trades, side, nodes, headline)


def improvement(game: GameData, trades: Trades, side: int, chosen: Array, headline: str) -> Verdict:
    """The verdict that `side` of the chosen trades could gain at their partners' cost."""
    moved = [dict.fromkeys(trades.agents(each)[chosen].tolist()) for each in (side, 1 - side)]
    gainers, losers = (
        tuple(agent_at(game, each, agent) for agent in islice(agents, _LISTED))
        for each, agents in zip((side, 1 - side), moved, strict=True)
    )
    gaining, losing = names(gainers, len(moved[0])), names(losers, len(moved[1]))
    reason = f"{headline}: {gaining} could gain at the cost of {losing}."
    return Verdict("", reason, Fault.IMPROVABLE, gainers, losers)
