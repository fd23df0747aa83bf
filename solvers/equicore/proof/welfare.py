"""A proved bound on how far a split's log-product is from the Nash optimum, by Lagrangian duality.

Each logarithm counts once for each unit. Give some teams multipliers μ ≥ 0. Adding Σ μ × slack to the objective
can only raise its maximum, and the sum then falls apart into one concave function for each rigid group of trades.
Each is bounded over the group's range by its slope at the split, and by its least curvature.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.proof.chains import PairGraph
from equicore.proof.core import check_split
from equicore.proof.ends import Ends, check_ends, on_one_scale
from equicore.proof.tight import STAGE, slacks
from equicore.results.imputation import Imputation
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Array


class Multipliers(NamedTuple):
    left: Array  # the teams that have one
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
    core = check_split(game, split, ends.trades)
    if not core.verdict.ok or min(evidence.values, default=0) < 0:
        return math.inf
    graph = PairGraph(game, split, core.trades, core.tight)
    group = _rigid_groups(graph)
    one = 1 << 96 + (game.teams.largest * split.scale).bit_length()  # slopes are whole multiples of 1/one
    multipliers = np.array([int(each * one / split.scale / game.lot) for each in evidence.values], object)
    pull = np.zeros(len(group), object)
    np.add.at(pull, group[graph.nodes[0][evidence.left]], multipliers)
    np.subtract.at(pull, group[graph.nodes[1][evidence.right]], multipliers)
    gap = sum((multipliers * slacks(game.teams, split, evidence.left, evidence.right).astype(object)).tolist())
    order = np.argsort(group[: graph.ground], kind="stable")
    for nodes in np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if graph.ground else ():
        checkpoint(STAGE)
        members = Trades(*(column[nodes] for column in graph.trades))
        rise = _greatest_rise(members, split, highest, lowest, pull[group[nodes[0]]], one)
        if rise is None:
            return math.inf
        gap += rise
    return math.nextafter(float(gap * game.lot / one), math.inf) if gap else 0.0


def _rigid_groups(graph: PairGraph) -> Array:
    """Pairs on a cycle of tight teams move together in the whole core."""
    from scipy import sparse

    nodes = graph.ground + 1
    arcs = sparse.coo_array((np.ones(len(graph.ends[0]), bool), graph.ends), (nodes, nodes))
    groups: Array = sparse.csgraph.connected_components(arcs, connection="strong")[1]
    return groups


def _greatest_rise(members: Trades, split: Split, highest: Split, lowest: Split, pull: int, one: int) -> int | None:
    """The most, in units of 1/one, that turning one group can add; None if that has no bound."""
    first = members.left[0]
    up, down = (int(highest.left[first]) - int(split.left[first]), int(split.left[first]) - int(lowest.left[first]))
    if up == down == 0:
        return 0
    left, right = split.left[members.left].tolist(), split.right[members.right].tolist()
    if min(left + right) <= 0:
        return None
    lots = members.lots.tolist()
    slope = pull + sum(count * one // u - count * one // v for count, u, v in zip(lots, left, right, strict=True))
    error = len(left)  # of the divisions above
    by_slope = max((slope + error) * up, (error - slope) * down, 0)
    # All over the range, each lot adds a curvature of at least 1/profit², at the most that its poorer agent can get.
    curvature = sum(count * one**2 // min(u + up, v + down) ** 2 for count, u, v in zip(lots, left, right, strict=True))
    by_curvature = (abs(slope) + error) ** 2 * one // (2 * curvature) + 1
    return int(min(by_slope, by_curvature))
