"""What a gain forces.

If an agent's margin rises, so do its gains at that margin, and its partners in those deals lose. If a margin falls,
each agent tight to it must gain, and so on. Every gainer is on one side. The chain is *blocked* by an agent with an
unsold lot who would have to gain, or by a gain that may fall no further.

The nodes are the trades, then *ground*, then the margins. Each arc is a constraint with no slack: if the left side
gains at its `lower` end, it must gain at its `upper` end too, and the reverse for the right side.
"""

from itertools import islice
from typing import NamedTuple

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.proof.deals import Deals, MarketSide, gains_by_trade, is_below_limit, is_obliged, unsold_lots
from equicore.proof.reach import Reach, search_from
from equicore.proof.tight import STAGE
from equicore.proof.wording import agent_at, names
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, fill, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index

_LISTED = 100


class Forcing(NamedTuple):
    left_node: Index  # by agent: its margin's
    right_node: Index
    upper: Index  # by arc
    lower: Index
    nodes: int


@entry
def find_forcing(work: Workspace, deals: Deals, merges: bool) -> Forcing:
    """For a stable split."""
    left_unsold, _ = unsold_lots(work, deals.left, deals.lots)
    return list_arcs(work, deals, left_unsold, unsold_lots(work, deals.right, deals.lots)[0], merges)


@kernel
def list_arcs(work: Workspace, deals: Deals, left_unsold: Counts, right_unsold: Counts, merges: bool) -> Forcing:
    """If it `merges`, a margin shares the node of a trade or of ground, wherever the two can only move together."""
    left, right, teams = deals.left, deals.right, len(deals.left.tight)
    left_node, nodes = _number_margins(work, deals, left, left_unsold, len(deals.lots) + 1, merges)
    right_node, nodes = _number_margins(work, deals, right, right_unsold, nodes, merges)
    room = teams + 4 * len(deals.lots) + 2 * (len(left_node) + len(right_node)) + 1
    upper, lower, count = new_index(work, room), new_index(work, room), 0
    for team in range(teams):
        count_steps(work, 2)
        count = _add(upper, lower, count, left_node[left.tight[team]], right_node[right.tight[team]])
    count = _list_side(work, left, left_unsold, left_node, upper, lower, count)
    count = _list_side(work, right, right_unsold, right_node, lower, upper, count)
    return Forcing(left_node, right_node, upper[:count], lower[:count], nodes)


@kernel
def _number_margins(
    work: Workspace, deals: Deals, side: MarketSide, unsold: Counts, nodes: int, merges: bool
) -> tuple[Index, int]:
    """Each one's node, and the number of nodes afterwards."""
    node, ground = fill(new_index(work, len(unsold)), NONE), len(deals.lots)
    for trade in range(ground if merges else 0):
        count_steps(work, 1)
        if is_below_limit(deals, trade):
            node[side.trader[trade]] = trade
    for agent in range(len(unsold)):
        if (
            merges
            and side.margin[agent] == 0
            and _has_spare(side, unsold, agent)
            and not is_obliged(side, unsold, agent)
        ):
            node[agent] = ground
        elif node[agent] == NONE:
            node[agent], nodes = nodes, nodes + 1
    return node, nodes


@kernel
def _list_side(
    work: Workspace, side: MarketSide, unsold: Counts, node: Index, upper: Index, lower: Index, count: int
) -> int:
    """As if it were the left. Returns the number of arcs afterwards."""
    ground, gain = len(side.trader), gains_by_trade(work, side)
    for trade in range(ground):
        count_steps(work, 1)
        if gain[trade] == side.margin[side.trader[trade]]:
            count = _add(upper, lower, count, trade, node[side.trader[trade]])
        if len(side.is_at_floor) > 0 and side.is_at_floor[trade]:
            count = _add(upper, lower, count, trade, ground)
    for agent in range(len(unsold)):
        if side.margin[agent] == 0 and _has_spare(side, unsold, agent):
            count = _add(upper, lower, count, ground, node[agent])
        if side.margin[agent] == 0 and not is_obliged(side, unsold, agent):
            count = _add(upper, lower, count, node[agent], ground)
    return count


@inline
def _has_spare(side: MarketSide, unsold: Counts, agent: int) -> bool:
    """One with no lots counts as having some, as it can gain nothing."""
    return bool(unsold[agent] > 0 or (len(side.lots) > 0 and side.lots[agent] == 0))


@inline
def _add(upper: Index, lower: Index, count: int, above: int, below: int) -> int:
    upper[count], lower[count] = above, below
    return count + (above != below)


class GainGraph:
    """Of a stable split. Side 0 is left and side 1 is right, and a move is named by the side that gains in it."""

    def __init__(self, game: GameData, split: Split, trades: Trades, deals: Deals, merges: bool = False) -> None:
        self.game, self.split, self.trades, self.deals = game, split, trades, deals
        self.arithmetic, self.ground = game.teams.arithmetic(1), len(trades.left)
        self.profits = split.gains_at(trades.left, trades.right)
        left, right, self.upper, self.lower, self.count = self.arithmetic.run(find_forcing, STAGE, deals, merges)
        self.nodes = left, right

    def tails(self, side: int) -> Index:
        """By arc, the node whose gain for this side forces the other's."""
        return self.upper if side else self.lower

    def forced_by(self, side: int, node: int) -> Reach:
        """The nodes at which `side` must gain if it does at this one."""
        return self.arithmetic.run(search_from, STAGE, self.tails(side), self.tails(1 - side), self.count, node)

    def improvement(self, side: int, nodes: Array, headline: str) -> Verdict:
        """The verdict that `side` of the trades among these nodes could gain at their partners' cost."""
        chosen = nodes[nodes < self.ground]
        moved = [dict.fromkeys(self.trades.agents(each)[chosen].tolist()) for each in (side, 1 - side)]
        gainers, losers = (
            tuple(agent_at(self.game, each, agent) for agent in islice(agents, _LISTED))
            for each, agents in zip((side, 1 - side), moved, strict=True)
        )
        gaining, losing = names(gainers, len(moved[0])), names(losers, len(moved[1]))
        reason = f"{headline}: {gaining} could gain at the cost of {losing}."
        return Verdict("", reason, Fault.IMPROVABLE, gainers, losers)
