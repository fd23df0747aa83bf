"""A maximum-weight matching, with whole prices that prove it.

Problem
    Choose teams, no two with an agent in common, of the greatest total weight. Any agent may stay single.
    For the weights [[70, 110], [0, 100]], the diagonal is worth 170, and the prices (70, 60) and (0, 40) prove it.

Definitions
    price       An agent's dual variable. Outside this package, the final prices are called *base profits*.
    gain        What a team leaves an agent after the other's price: weight − other price.
    slack       Of a team: price + other price − weight. The team is *tight* if that is 0.
    forward     The side that owns the game's rows, and looks for partners first.
    reverse     The pass in which the other side matches each priced, unmatched agent, or lowers its price to 0.

Invariant
    Matched teams are tight, and no team of an agent who has been served has a negative slack. Once nobody waits
    and every unmatched agent has the price 0, the prices add up to the matching's weight, so both are optimal.

Method and running time
    Shortest augmenting paths take O(nm log n) steps at worst, for n agents and m teams, and nearly O(m) on easy
    markets. So they get a *patience* of about m steps, handed out as they advance. In a larger dense game, exact bids
    serve most agents before them; and if both stall at once, paths start again from each agent's best weight. When
    patience runs out, an auction with a shrinking ε finds rough prices, in O(nm log W) steps at worst for weights up to
    W, and paths finish from those. Every choice counts steps, never time, so a game always gets the same matching and
    prices.

References
    R. Jonker and A. Volgenant, "A shortest augmenting path algorithm for dense and sparse linear assignment
    problems", 1987. D. P. Bertsekas, "The auction algorithm: a distributed relaxation method for the assignment
    problem", 1988.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.matching.auction import run_exact_bids
from equicore.algorithms.matching.bidding import find_rough_prices
from equicore.algorithms.matching.paths import run_searches
from equicore.algorithms.matching.side import (
    WAITING,
    Agents,
    Side,
    hand_on_shortlists,
    new_side,
    start_afresh,
    turn_round,
    unseat,
)
from equicore.model.split import Split
from equicore.model.teams import NO_BEST_TEAMS, BestTeams, Rows, Teams, cross_sparse_rows, dense_row
from equicore.model.trades import Matching, Trades
from equicore.runtime.kernels import ENDLESS, entry, kernel
from equicore.runtime.kernels.grouping import sort_by
from equicore.runtime.kernels.lanes import LANES, greater, load, store
from equicore.runtime.kernels.workspace import Workspace, new_index, spend
from equicore.runtime.tuning import tuning

STAGE = "matching"
_COARSE, _FINE = 4, 20  # the first ε divides the largest weight by one of these


class Effort(NamedTuple):
    largest: int
    far: int
    shortlist: int
    patience: int
    bids_first: bool


def match(teams: Teams) -> Matching:
    arithmetic, (count, width) = teams.arithmetic(1), teams.shape
    left = Agents(np.empty(count, arithmetic.dtype), np.empty(count, np.int32))
    right = Agents(np.empty(width, arithmetic.dtype), np.empty(width, np.int32))
    bids_first = teams.is_dense and teams.size > tuning.cells_before_bids
    effort = Effort(teams.largest, arithmetic.far, teams.shortlist, _patience(teams), bids_first)
    best = _new_best_teams(teams) if teams.is_dense and teams.size > tuning.cells_before_best_teams else NO_BEST_TEAMS
    arithmetic.run(match_one_to_one, STAGE, teams.rows, *teams.orient(left, right), effort, best)
    return Matching(Trades.from_partners(left.mate), Split(left.price, right.price, 1), best)


def _new_best_teams(teams: Teams) -> BestTeams:
    count, dtype = min(teams.shape), teams.rows.weight.dtype
    room = 2 * teams.shortlist * count
    rows = Rows(np.zeros(count + 1, np.int64), np.empty(room, np.int32), np.empty(room, dtype), teams.rows.width, 0)
    return BestTeams(rows, np.empty(count, np.result_type(dtype, np.int64)))


def _patience(teams: Teams) -> int:
    """The steps that paths get before the auction is called. A small game gets more, as an auction has many rounds."""
    if teams.is_dense:
        return tuning.path_patience * (16_000 + 30 * min(teams.shape) + teams.size // 12)
    return tuning.path_patience * (min(100 * teams.shape[0], 10_000) + teams.size)


@entry
def match_one_to_one(work: Workspace, rows: Rows, own: Agents, others: Agents, effort: Effort, best: BestTeams) -> None:
    """Fills in both sides' prices and mates, and `best`."""
    forward = new_side(work, rows, own, others, effort.shortlist, effort.far)
    _serve_everyone(work, forward, effort)
    hand_on_shortlists(work, forward, best, effort.largest)


@kernel
def _serve_everyone(work: Workspace, forward: Side, effort: Effort) -> None:
    rows, own, others = (
        forward.rows,
        Agents(forward.price, forward.mate),
        Agents(forward.other_price, forward.other_mate),
    )
    start_afresh(forward)
    if effort.bids_first:
        run_exact_bids(work, forward)
    # From prices of 0, the forward pass prices only agents that it matches, so no reverse pass is needed.
    if run_searches(work, forward, effort.patience):
        return
    columns = Rows(rows.start, rows.other, rows.weight, len(own.mate), rows.width)
    backward = new_side(
        work, columns if rows.step else cross_sparse_rows(work, rows), others, own, effort.shortlist, effort.far
    )
    has_stalled = 4 * forward.state[WAITING] > 3 * len(own.mate)  # as paths do at once where rows are alike
    start_afresh(forward)  # the prices so far are uneven, and an auction would take longer to level them
    if rows.step and has_stalled:
        _price_by_best_weights(work, forward)
        if _search_both_ways(work, forward, backward, effort.patience):
            return
    find_rough_prices(work, forward, backward, effort.largest, _COARSE if has_stalled else _FINE)
    unseat(work, forward, 0)
    _search_both_ways(work, forward, backward, ENDLESS)


@kernel
def _search_both_ways(work: Workspace, forward: Side, backward: Side, patience: int) -> bool:
    """The forward pass, then the reverse pass. Returns False if either runs out of `patience`."""
    if not run_searches(work, forward, patience):
        return False
    turn_round(forward, backward)
    return run_searches(work, backward, patience)


@kernel
def _price_by_best_weights(work: Workspace, side: Side) -> None:
    """Price a dense game's other side by its best weights. Those that would be left over stay at 0."""
    best, count, width = side.scan.gains, len(side.mate), side.rows.width
    for agent in range(count):
        spend(work, width >> 3)
        weights = dense_row(side.rows, agent)
        for first in range(0, width, LANES):
            row = load(weights, first)
            store(best, first, greater(row, load(best, first)) if agent else row)
    order = new_index(work, width)
    sort_by(work, order, best[:width])
    for other in range(width):
        side.other_price[other] = max(best[other] - best[order[width - count]], 0)
