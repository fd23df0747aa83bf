"""A best matching of agents with quantities, with whole potentials that prove it.

Problem
    Choose how many lots each team trades, so that no agent trades more than it has and the total weight is
    greatest. This is the transportation problem, in which any lot may stay unsold.

Definitions
    row, column  An agent of the larger side, and one of the smaller; or the reverse, if the larger has a hub.
    root         A node of potential 0. A row's unsold lots flow to it, and a column's from it.
    cap          A potential at which a column may be *oversold*, as if it bought more lots from the root.
    tree         A spanning tree of tight arcs, which carries all the flow and fixes every potential.
    excess       Of a team: its weight less its two potentials. The potentials are optimal when none is positive, no
                 potential is negative, and no column is oversold.
    pivot        Adds an arc of positive excess to the tree, sends flow round the cycle, and drops an arc that empties.

Method
    The network simplex. Every row starts on its best team, under a low cap that then rises. Without a cap, the last
    few unsold lots swing all potentials across their whole range, which takes several times as many pivots to undo.
    In a long and thin market each pivot walks most of the tree. So in a sparse one the simplex has a step budget, after
    which `paths` get a try; the two then take turns, with growing budgets.

Invariant
    The flow is conserved, and the tree is *strongly feasible*: every empty arc in it points towards the root. That
    rules out cycling among pivots that move nothing.

Running time
    A pivot takes time linear in the columns at most, because rows that are leaves store no potential. Markets take a
    few pivots for each agent, though no polynomial bound is known for this rule. A pivot moves as many lots as its
    cycle allows, so the quantities' sizes do not count.

References
    W. H. Cunningham, "A network simplex method", 1976. R. K. Ahuja, T. L. Magnanti and J. B. Orlin, "Network
    Flows", 1993, chapter 11.
"""

import numpy as np

from equicore.algorithms.transport.paths import STAGE, match_by_paths
from equicore.algorithms.transport.pivots import OPTIMAL, TOO_LARGE, Stops, run_pivots
from equicore.algorithms.transport.pricing import take_best_teams
from equicore.algorithms.transport.tree import Tree, mark_oversold, new_tree
from equicore.model.split import Split
from equicore.model.teams import Rows, Teams, cross_sparse_rows
from equicore.model.trades import Matching, Quantities, Trades
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import ENDLESS, entry
from equicore.runtime.kernels.arithmetic import Arithmetic, ascending, compact
from equicore.runtime.kernels.workspace import Workspace
from equicore.runtime.tuning import tuning

FIRST_CAP = 256  # the heaviest weight over the first cap
_HUB = 50  # how many times more scanning makes the larger side give up the rows
_SMALL = 1_000  # teams and agents; budgets are never less than for so many


def transport(teams: Teams, quantities: Quantities) -> Matching:
    arithmetic = teams.arithmetic(1)
    row_side = side_for_rows(teams, quantities)
    left_has_rows = row_side == 0
    rows = rows_of_side(teams, left_has_rows, arithmetic)
    tree = new_tree(quantities.of(row_side), quantities.of(1 - row_side), teams.largest // FIRST_CAP + 1, arithmetic)
    stops, is_new = first_stops(teams, teams.largest, arithmetic), True
    while (outcome := arithmetic.run(match_with_quantities, STAGE, rows, tree, stops, is_new)) != OPTIMAL:
        is_new = False
        if outcome == TOO_LARGE:
            tree, stops = on_python_integers(tree), stops._replace(potential_limit=0)
            arithmetic = Arithmetic(False, arithmetic.infinity, object)
        elif teams.is_dense:
            stops = stops._replace(step_budget=ENDLESS)
        elif matching := match_by_paths(teams, quantities, row_side, None, budget_for_paths(stops)):
            return matching
        else:
            stops = with_more_steps(stops)
    return _read_off(tree, left_has_rows, teams.shape[1])


@entry
def match_with_quantities(work: Workspace, rows: Rows, tree: Tree, stops: Stops, is_new: bool) -> int:
    if is_new:
        take_best_teams(work, rows, tree)
        mark_oversold(tree)
    return run_pivots(work, rows, tree, stops)


def first_stops(teams: Teams, heaviest: int, arithmetic: Arithmetic) -> Stops:
    block, size = (tuning.dense_block, teams.size >> 2) if teams.is_dense else (tuning.sparse_block, teams.size)
    limit, step_budget = tuning.simplex_potential_limit * arithmetic.compiled, size + sum(teams.shape)
    return Stops(heaviest, 2 * heaviest, block, limit, tuning.simplex_budget * (step_budget + _SMALL))


def budget_for_paths(stops: Stops) -> int:
    """A share of what the simplex has had, so that a market that is merely hard loses little."""
    return stops.step_budget // 8 + 10 * _SMALL


def with_more_steps(stops: Stops) -> Stops:
    return stops._replace(step_budget=4 * stops.step_budget + _SMALL)


def on_python_integers(tree: Tree) -> Tree:
    return tree._replace(
        weight=tree.weight.astype(object), potential=tree.potential.astype(object), cap=tree.cap.astype(object)
    )


def side_for_rows(teams: Teams, quantities: Quantities) -> int:
    """The larger, unless it has a hub. Each of a row's deals takes a scan of the whole row, and a column's do not."""
    larger = int(teams.shape[0] < teams.shape[1])
    if teams.is_dense or teams.size < _SMALL:
        return larger
    degrees = np.diff(teams.rows.start), np.bincount(teams.rows.other, minlength=teams.shape[1])
    scanned = [int(degrees[side] @ np.minimum(degrees[side], quantities.of(side))) for side in (0, 1)]
    return 1 - larger if scanned[larger] > _HUB * scanned[1 - larger] else larger


def rows_of_side(teams: Teams, left_has_rows: bool, arithmetic: Arithmetic) -> Rows:
    if not teams.is_dense:
        return teams.rows if left_has_rows else arithmetic.run(cross_sparse_rows, STAGE, teams.rows)
    matrix = teams.matrix if left_has_rows else teams.matrix.T
    if not matrix.flags.c_contiguous:
        strided, matrix = matrix, np.empty_like(matrix, order="C")
        for part in slices(len(matrix), max((1 << 16) // min(teams.shape), 64), STAGE):
            matrix[part] = strided[part]
    return Teams.dense(matrix, False, teams.largest).rows


def _read_off(tree: Tree, left_has_rows: bool, right_count: int) -> Matching:
    root = len(tree.potential) - 1
    row_potential, column_potential = (
        tree.weight[root + 1 :] - tree.potential[tree.parent[root + 1 :]],
        tree.potential[:root],
    )
    child = np.flatnonzero((tree.flow > 0) & (tree.weight > 0)).astype(np.int32)  # arcs of weight 0 are no teams
    parent = tree.parent[child]
    row, column = np.maximum(child, parent) - np.int32(root + 1), np.minimum(child, parent)
    left, right = (row, column) if left_has_rows else (column, row)
    order = ascending(left.astype(np.int64) * right_count + right)
    potentials = (row_potential, column_potential) if left_has_rows else (column_potential, row_potential)
    return Matching(
        Trades(left[order], right[order], tree.flow[child[order]]),
        Split(compact(potentials[0]), compact(potentials[1]), 1),
    )
