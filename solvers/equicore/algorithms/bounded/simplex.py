"""Runs the simplex on a game, and reads its tree; or, as in `transport`, lets shortest paths take over."""

import numpy as np

from equicore.algorithms.bounded.arcs import UNSOLD, Capacities, LimitTable
from equicore.algorithms.bounded.pivots import match_within_bounds
from equicore.algorithms.bounded.shortfall import check_at_a_glance, refuse_any_shortfall
from equicore.algorithms.transport import (
    FIRST_CAP,
    budget_for_paths,
    first_stops,
    on_python_integers,
    rows_of_side,
    side_for_rows,
    with_more_steps,
)
from equicore.algorithms.transport.paths import STAGE, Bounds, match_by_paths
from equicore.algorithms.transport.pivots import OPTIMAL, STILL_SHORT, TOO_LARGE
from equicore.algorithms.transport.tree import Tree, new_tree
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import Rows
from equicore.model.trades import NO_LOTS, Matching, Quantities, Trades
from equicore.runtime.kernels import ENDLESS, Array
from equicore.runtime.kernels.arithmetic import Arithmetic, ascending, compact, filled


def match_bounded(game: GameData) -> Matching:
    """Its base profits are margins that include the game's bonus. Raises `Infeasible`."""
    check_at_a_glance(game)
    teams, quantities = game.teams, Quantities(game.lots(0), game.lots(1), game.lot)
    side, heaviest = side_for_rows(teams, quantities), max(teams.largest, game.bonus, 1)
    arithmetic = teams.bounded_by(heaviest).arithmetic(1)
    rows = rows_of_side(teams, side == 0, arithmetic)
    if np.may_share_memory(rows.weight, teams.rows.weight):
        rows = rows._replace(weight=rows.weight.copy())
    tree = new_tree(game.lots(side), game.lots(1 - side), (heaviest - game.bonus) // FIRST_CAP + 1, arithmetic)
    bounds, stops, is_new = _capacities(game, side, arithmetic), first_stops(teams, heaviest, arithmetic), True
    while (outcome := arithmetic.run(match_within_bounds, STAGE, rows, tree, bounds, stops, is_new)) != OPTIMAL:
        is_new = False
        if outcome == TOO_LARGE:
            tree, bounds = on_python_integers(tree), bounds._replace(bonus=bounds.bonus.astype(object))
            arithmetic, stops = Arithmetic(False, arithmetic.infinity, object), stops._replace(potential_limit=0)
        elif outcome == STILL_SHORT:
            _refuse_if_shown(game, _potentials(tree, side), int(tree.cap[0]), heaviest)
            stops = stops._replace(last_cap=int(tree.cap[0]))
        elif teams.is_dense:
            stops = stops._replace(step_budget=ENDLESS)
        elif matching := _match_by_paths(game, quantities, side, heaviest, budget_for_paths(stops)):
            return matching
        else:
            stops = with_more_steps(stops)
    return Matching(_trades(game, rows, tree, bounds, side), Split(*_potentials(tree, side), 1))


def _match_by_paths(
    game: GameData, quantities: Quantities, side: int, heaviest: int, step_budget: int
) -> Matching | None:
    """They start again under a higher cap while anyone is short."""
    teams = game.teams
    minimums, bonus = (np.concatenate((get(0), get(1))) for get in (game.minimums, game.bonuses))
    bounds = Bounds(game.limits_at(*teams.listed(STAGE)[:2]), minimums, bonus, 4 * heaviest)
    while matching := match_by_paths(teams, quantities, side, bounds, step_budget):
        if all((matching.trades.sold(each, teams.shape[each]) >= game.minimums(each)).all() for each in (0, 1)):
            break
        _refuse_if_shown(game, (matching.base.left, matching.base.right), bounds.cap, heaviest)
        bounds = bounds._replace(cap=256 * bounds.cap)
    return matching


def _refuse_if_shown(game: GameData, potentials: tuple[Array, Array], cap: int, heaviest: int) -> None:
    """Someone is short under this cap. Raises `Infeasible` if the lowest potentials show why."""
    refuse_any_shortfall(game, [np.flatnonzero(each < -(cap >> 1)) for each in potentials])
    longest_chain = (sum(game.teams.shape) + 1) * heaviest
    assert cap <= 8 * longest_chain, "under a cap that no chain of weights nears, some set falls short"


def _capacities(game: GameData, side: int, arithmetic: Arithmetic) -> Capacities:
    def by_node(rows: Array, columns: Array) -> Array:
        return np.concatenate((columns, np.zeros(1, np.int64), rows))

    lots, minimums, bonus = (by_node(get(side), get(1 - side)) for get in (game.lots, game.minimums, game.bonuses))
    spare, nodes = np.where(minimums > 0, lots - minimums, UNLIMITED), len(lots)
    state = np.zeros(nodes, np.int32), filled(nodes, UNSOLD, np.int64), filled(nodes, UNLIMITED, np.int64)
    return Capacities(_limits(game, side), lots, spare, arithmetic.values(bonus), *state)


def _limits(game: GameData, side: int) -> LimitTable:
    limits = None if game.constraints is None else game.constraints.limits
    if limits is None or not len(limits.lots):
        return LimitTable(filled(1, UNLIMITED, np.int64), NO_LOTS, 0, 0)
    steps = (0, 0) if limits.is_uniform else (1, limits.width) if side else (limits.width, 1)
    return LimitTable(limits.lots, NO_LOTS if limits.cells is None else limits.cells, *steps)


def _potentials(tree: Tree, side: int) -> tuple[Array, Array]:
    """Left, then right."""
    root = len(tree.potential) - 1
    of_rows = compact(tree.weight[root + 1 :] - tree.potential[tree.parent[root + 1 :]])
    of_columns = compact(tree.potential[:root])
    return (of_columns, of_rows) if side else (of_rows, of_columns)


def _trades(game: GameData, rows: Rows, tree: Tree, bounds: Capacities, side: int) -> Trades:
    at_limit, in_tree = np.flatnonzero(rows.weight < 0), (bounds.arc >= 0) & (tree.flow > 0)
    positions = np.concatenate((at_limit, bounds.arc[in_tree]))
    row = np.searchsorted(rows.start, positions, side="right") - 1
    column = positions - rows.start[row] if rows.step else rows.other[positions]
    left, right = (agents.astype(np.int32) for agents in ((column, row) if side else (row, column)))
    lots = np.concatenate((game.limits_at(left[: len(at_limit)], right[: len(at_limit)]), tree.flow[in_tree]))
    order = ascending(left.astype(np.int64) * len(game.right) + right)
    return Trades(left[order], right[order], lots[order])
