"""A maximum-weight matching, with whole potentials that prove it.

Problem
    Choose teams, no two with an agent in common, of the greatest total weight. Any agent may stay single. For the
    weights [[70, 110], [0, 100]], the diagonal is worth 170, and the potentials (70, 60) and (0, 40) prove it.

Definitions
    potential   An agent's dual variable. Outside this package, the final ones are called *base profits*.
    gain        What a team leaves an agent after the other's potential: weight − other potential.
    slack       Of a team: its two potentials less its weight. The team is *tight* if that is 0.
    forward     The side that looks for partners first: that of the game's rows, unless it is much the larger.
    reverse     The pass in which the other side matches each single agent that has a potential, or lowers it to 0.

Invariant
    Matched teams are tight, and no team of an agent who has been served has a negative slack. Once nobody waits
    and every unmatched agent has the potential 0, the potentials add up to the matching's weight, so both are optimal.

Method and running time
    Shortest augmenting paths take O(nm log n) steps at worst, for n agents and m teams, and nearly O(m) on easy
    markets. So they get a *step budget* of about m, handed out as they advance. In a larger dense game, augmenting row
    reduction serves most agents before them; and if both stall at once, paths start again from each agent's best
    weight. When the budget runs out, an ε-scaling auction finds rough potentials, in O(nm log W) steps at worst for
    weights up to W, and paths finish from those. Every choice counts steps, never time, so a game always gets the same
    matching and potentials.

References
    R. Jonker and A. Volgenant, "A shortest augmenting path algorithm for dense and sparse linear assignment
    problems", 1987. D. P. Bertsekas, "The auction algorithm: a distributed relaxation method for the assignment
    problem", 1988.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.matching.augmenting_row_reduction import reduce_rows
from equicore.algorithms.matching.epsilon_scaling_auction import find_rough_potentials
from equicore.algorithms.matching.paths import run_searches
from equicore.algorithms.matching.side import (
    WAITING,
    Duals,
    Side,
    hand_on_shortlists,
    new_side,
    start_afresh,
    turn_round,
    unseat,
)
from equicore.model.split import Split
from equicore.model.teams import NO_BEST_TEAMS, BestTeams, Rows, Teams, cross_sparse_rows, dense_row, is_dense
from equicore.model.trades import Matching, Trades
from equicore.runtime.kernels import ENDLESS, entry, kernel
from equicore.runtime.kernels.grouping import sort_by
from equicore.runtime.kernels.lanes import LANES, greater, load, store
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index
from equicore.runtime.tuning import tuning

STAGE = "matching"
_TALL = 1.1  # a sparse game with so many times more rows than columns is matched from the columns' side
_COARSE, _FINE = 4, 20  # the first ε divides the largest weight by one of these


class Effort(NamedTuple):
    largest: int
    infinity: int
    shortlist: int
    step_budget: int
    bids_first: bool


def match(teams: Teams) -> Matching:
    arithmetic, (count, width) = teams.arithmetic(1), teams.shape
    left = Duals(np.empty(count, arithmetic.dtype), np.empty(count, np.int32))
    right = Duals(np.empty(width, arithmetic.dtype), np.empty(width, np.int32))
    bids_first = teams.is_dense and teams.size > tuning.cells_before_bids
    effort = Effort(teams.largest, arithmetic.infinity, teams.shortlist, _step_budget(teams), bids_first)
    best = _new_best_teams(teams) if teams.is_dense and teams.size > tuning.cells_before_best_teams else NO_BEST_TEAMS
    rows, (own, others) = teams.rows, teams.orient(left, right)
    if len(own.mate) > _TALL * len(others.mate):  # each who must stay single would search through all who are tied
        rows, own, others = arithmetic.run(cross_sparse_rows, STAGE, rows), others, own
    arithmetic.run(match_one_to_one, STAGE, rows, own, others, effort, best)
    return Matching(Trades.from_partners(left.mate), Split(left.potential, right.potential, 1), best)


def _new_best_teams(teams: Teams) -> BestTeams:
    count, dtype = min(teams.shape), teams.rows.weight.dtype
    room = 2 * teams.shortlist * count
    rows = Rows(np.zeros(count + 1, np.int64), np.empty(room, np.int32), np.empty(room, dtype), teams.rows.width, 0)
    return BestTeams(rows, np.empty(count, np.result_type(dtype, np.int64)))


def _step_budget(teams: Teams) -> int:
    """The steps that paths get before the auction is called. A small game gets more, as an auction has many rounds."""
    if teams.is_dense:
        return tuning.path_budget * (16_000 + 30 * min(teams.shape) + teams.size // 12)
    return tuning.path_budget * (min(100 * teams.shape[0], 10_000) + teams.size)


@entry
def match_one_to_one(work: Workspace, rows: Rows, own: Duals, others: Duals, effort: Effort, best: BestTeams) -> None:
    """Fills in both sides' potentials and mates, and `best`."""
    forward = new_side(work, rows, own, others, effort.shortlist, effort.infinity)
    _serve_everyone(work, forward, effort)
    hand_on_shortlists(work, forward, best, effort.largest)


@kernel
def _serve_everyone(work: Workspace, forward: Side, effort: Effort) -> None:
    rows, own, others = (
        forward.rows,
        Duals(forward.potential, forward.mate),
        Duals(forward.other_potential, forward.other_mate),
    )
    start_afresh(forward)
    if effort.bids_first:
        reduce_rows(work, forward)
    # From potentials of 0, the forward pass raises only those of matched agents, so no reverse pass is needed.
    if run_searches(work, forward, effort.step_budget):
        return
    columns = Rows(rows.start, rows.other, rows.weight, len(own.mate), rows.width)
    backward = new_side(
        work,
        columns if is_dense(rows) else cross_sparse_rows(work, rows),
        others,
        own,
        effort.shortlist,
        effort.infinity,
    )
    has_stalled = 4 * forward.state[WAITING] > 3 * len(own.mate)  # as paths do at once where rows are alike
    start_afresh(forward)  # the potentials so far are uneven, and would slow an auction
    if is_dense(rows) and has_stalled:
        _start_from_best_weights(work, forward)
        if _search_both_ways(work, forward, backward, effort.step_budget):
            return
    find_rough_potentials(work, forward, backward, effort.largest, _COARSE if has_stalled else _FINE)
    unseat(work, forward, 0)
    _search_both_ways(work, forward, backward, ENDLESS)


@kernel
def _search_both_ways(work: Workspace, forward: Side, backward: Side, step_budget: int) -> bool:
    """The forward pass, then the reverse pass. Returns False if either runs out of `step_budget`."""
    if not run_searches(work, forward, step_budget):
        return False
    turn_round(forward, backward)
    return run_searches(work, backward, step_budget)


@kernel
def _start_from_best_weights(work: Workspace, side: Side) -> None:
    """Set the potentials of a dense game's other side by its best weights. Those that would be left over stay at 0."""
    best, count, width = side.scan.gains, len(side.mate), side.rows.width
    for agent in range(count):
        count_steps(work, width >> 3)
        weights = dense_row(side.rows, agent)
        for first in range(0, width, LANES):
            row = load(weights, first)
            store(best, first, greater(row, load(best, first)) if agent else row)
    order = new_index(work, width)
    sort_by(work, order, best[:width])
    for other in range(width):
        side.other_potential[other] = max(best[other] - best[order[width - count]], 0)
