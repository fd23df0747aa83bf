"""A proved bound on how far a split's log-product is from the Nash optimum, by Lagrangian duality.

Each logarithm counts once for each unit. Give some teams multipliers μ ≥ 0. Adding Σ μ × slack to the objective
can only raise its maximum, and the sum then falls apart into one concave function for each rigid component of trades.
Each is bounded over the component's range by its slope at the split, and by its least curvature.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.cells import find_pairs
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.proof import check_stable
from equicore.proof.ends import Ends, check_ends, on_one_scale
from equicore.proof.gains import GainGraph
from equicore.proof.tight import STAGE
from equicore.results.imputation import Imputation
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import times


class Multipliers(NamedTuple):
    left: Array  # the teams that have one; a complemented agent marks its gain's bound in a full pair
    right: Array
    values: list[Fraction]  # for each unit of the game


def check_welfare(game: GameData, imputation: Imputation, ends: Ends, evidence: Multipliers) -> Verdict:
    if not (verdict := check_ends(game, ends)):
        return verdict
    gap = _bound_gap(game, imputation, ends, evidence)
    if gap == math.inf:
        return Verdict("nash-welfare", "The evidence puts no bound on the gap.", Fault.IMPROVABLE)
    return Verdict("nash-welfare", f"The log-product is within {gap} of the greatest in the core.", gap=gap)


def _bound_gap(game: GameData, imputation: Imputation, ends: Ends, evidence: Multipliers) -> float:
    """Valid if the ends are the true ones. Infinite if the split is outside the core."""
    split, highest, lowest = on_one_scale(game, imputation, ends.left_optimal, ends.right_optimal)
    _, proved = check_stable(game, split, ends.trades, split.each(np.zeros_like) if game.has_minimums else None)
    if proved is None or split.has_loss or min(evidence.values, default=0) < 0:
        return math.inf
    graph = proved.graph()
    one = 1 << 96 + (game.teams.largest * split.scale).bit_length()  # slopes are whole multiples of 1/one
    multipliers = np.array([int(each * one / split.scale / game.lot) for each in evidence.values], object)
    component, (upper, lower, slack) = _rigid_components(graph), _constraints(graph, evidence)
    pull = np.zeros(len(component), object)
    np.add.at(pull, component[upper], multipliers)
    np.subtract.at(pull, component[lower], multipliers)
    gap, trades = sum((multipliers * slack.astype(object)).tolist()), graph.trades
    by_trade = [Split(*each.gains_at(trades.left, trades.right), split.scale) for each in (split, highest, lowest)]
    order = np.argsort(component[: graph.ground], kind="stable")
    for nodes in np.split(order, np.flatnonzero(np.diff(component[order])) + 1) if graph.ground else ():
        checkpoint(STAGE)
        rise = _greatest_rise(nodes, trades.lots[nodes].tolist(), by_trade, pull[component[nodes[0]]], one)
        if rise is None:
            return math.inf
        gap, pull[component[nodes[0]]] = gap + rise, 0
    # What is left pulls on margins that are no gains, and so have no logarithm.
    now, most, least = (
        np.concatenate((each.margins.left, -each.margins.right)).astype(object) for each in (split, highest, lowest)
    )
    components, members = np.unique(component[graph.ground + 1 :], return_index=True)
    gap += sum(np.maximum(pull[components] * (most - now)[members], pull[components] * (least - now)[members]).tolist())
    return math.nextafter(float(gap * game.lot / one), math.inf) if gap else 0.0


def _constraints(graph: GainGraph, evidence: Multipliers) -> tuple[Array, Array, Array]:
    """For each multiplier: the node whose left gain adds to its slack, the one whose takes from it, and that slack."""
    game, split = graph.game, graph.split
    left, right = np.maximum(evidence.left, ~evidence.left), np.maximum(evidence.right, ~evidence.right)
    margins, nodes = (split.left[left], split.right[right]), (graph.nodes[0][left], graph.nodes[1][right])
    trade, is_traded = find_pairs(graph.trades[:2], (left, right)) if len(left) else (left, left > 0)
    weights, is_team = game.weights_at(left, right)
    is_at_limit = is_traded & (graph.trades.lots[trade] == game.limits_at(left, right))
    kinds = [is_traded & (evidence.left < 0), is_traded & (evidence.right < 0), is_team & ~is_at_limit]
    slack = [
        graph.profits[0][trade] - margins[0],
        graph.profits[1][trade] - margins[1],
        sum(margins) - times(weights, split.scale),
    ]
    # A multiplier for anything that is no constraint counts for nothing.
    return (
        np.select(kinds, [trade, nodes[1], nodes[0]]),
        np.select(kinds, [nodes[0], trade, nodes[1]]),
        np.select(kinds, slack),
    )


def _rigid_components(graph: GainGraph) -> Array:
    """Pairs on a cycle of tight teams move together in the whole core."""
    from scipy import sparse

    arcs = sparse.coo_array((np.ones(len(graph.upper), bool), (graph.upper, graph.lower)), (graph.count,) * 2)
    components: Array = sparse.csgraph.connected_components(arcs, connection="strong")[1]
    return components


def _greatest_rise(members: Array, lots: list[int], by_trade: list[Split], pull: int, one: int) -> int | None:
    """The most, in units of 1/one, that turning one component can add; None if that has no bound."""
    first, (split, highest, lowest) = members[0], by_trade
    up, down = (int(highest.left[first]) - int(split.left[first]), int(split.left[first]) - int(lowest.left[first]))
    if up == down == 0:
        return 0
    left, right = split.left[members].tolist(), split.right[members].tolist()
    if min(left + right) <= 0:
        return None
    slope = pull + sum(count * one // u - count * one // v for count, u, v in zip(lots, left, right, strict=True))
    error = len(left)  # of the divisions above
    by_slope = max((slope + error) * up, (error - slope) * down, 0)
    # All over the range, each lot adds a curvature of at least 1/profit², at the most that its poorer agent can get.
    curvature = sum(count * one**2 // min(u + up, v + down) ** 2 for count, u, v in zip(lots, left, right, strict=True))
    by_curvature = (abs(slope) + error) ** 2 * one // (2 * curvature) + 1
    return int(min(by_slope, by_curvature))
