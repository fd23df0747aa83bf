"""Finds the fundamental components: the strongly connected components of the nodes, except ground's."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE, find_leaders
from equicore.algorithms.classification.nodes import find_nodes
from equicore.algorithms.picking import ALL, pick_teams
from equicore.model.teams import Teams
from equicore.model.trades import Matching, Quantities, Trades
from equicore.runtime.kernels import NONE, Index, entry
from equicore.runtime.tuning import tuning


class Fundamentals(NamedTuple):
    count: int  # type: ignore[assignment]
    left: Index  # by agent: its fundamental component, or NONE if its profit is fixed
    right: Index
    trades: Trades


def find_fundamentals(teams: Teams, matching: Matching, multiples: Quantities | None) -> Fundamentals:
    arithmetic = teams.arithmetic(1)
    nodes = find_nodes(matching, multiples, arithmetic)
    left_node, right_node, ground = nodes.left, nodes.right, nodes.ground
    tails, heads, groups = [nodes.tails], [nodes.heads], (left_node, right_node)
    # A dense game can have millions of tight teams. A few from each row join most of what they would.
    for cap in (tuning.shortlist, 4 * tuning.shortlist, ALL):
        tight, capped = pick_teams(teams, matching.base, groups, STAGE, max_slack=0, cap=cap)
        tails.append(left_node.take(tight.left))
        heads.append(right_node.take(tight.right))
        leader = find_leaders(np.concatenate(tails), np.concatenate(heads), ground + 1, arithmetic)
        if not capped:
            break
        groups = leader[left_node], leader[right_node]
        if all((side == leader[0]).all() for side in groups):
            break
    component = np.empty_like(leader)
    count = arithmetic.kernel(_number_components)(leader, component)
    return Fundamentals(count, component.take(left_node), component.take(right_node), matching.trades)


@entry
def _number_components(leader: Index, component: Index) -> int:
    """Number them in the order of their leaders, except ground's, and return how many there are."""
    count, grounded = 0, leader[len(leader) - 1]
    for node in range(len(leader)):
        if leader[node] == node:
            component[node] = NONE if node == grounded else count
            count += node != grounded
    for node in range(len(leader)):
        component[node] = component[leader[node]]
    return int(count)
