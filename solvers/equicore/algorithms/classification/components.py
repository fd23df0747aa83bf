"""Finds the fundamental components: the strongly connected components of the nodes, except ground's."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE, find_leaders
from equicore.algorithms.matching import Matching
from equicore.algorithms.picking import ALL, pick_teams
from equicore.model.teams import Teams
from equicore.runtime.kernels import NONE, Index, Values, entry
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.tuning import tuning


class Fundamentals(NamedTuple):
    count: int  # type: ignore[assignment]
    left: Index  # by agent: its fundamental component, or NONE if its profit is fixed
    right: Index
    pair_left: Index  # the matched pairs
    pair_right: Index


class Pairing(NamedTuple):
    """The nodes: pairs in the order of their left agents, then ground."""

    left_node: Index  # by agent
    right_node: Index
    left: Index  # by pair
    right: Index
    tails: Index  # of the arcs to and from ground
    heads: Index


def find_fundamentals(teams: Teams, matching: Matching) -> Fundamentals:
    arithmetic = teams.arithmetic(1)
    pairing = _pair_up(matching, arithmetic)
    left_node, right_node, ground = pairing.left_node, pairing.right_node, len(pairing.left)
    tails, heads, groups = [pairing.tails], [pairing.heads], (left_node, right_node)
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
    return Fundamentals(count, component.take(left_node), component.take(right_node), pairing.left, pairing.right)


def _pair_up(matching: Matching, arithmetic: Arithmetic) -> Pairing:
    left_mate, right_mate, (left_price, right_price, _) = matching
    left = (left_mate != NONE).nonzero()[0].astype(np.int32)
    ground = len(left)
    nodes = filled(len(left_mate), ground), filled(len(right_mate), ground)
    pairing = Pairing(*nodes, left, left_mate.take(left), np.empty(ground, np.int32), np.empty(ground, np.int32))
    arcs = arithmetic.kernel(_link_pairs)(pairing, arithmetic.values(left_price), arithmetic.values(right_price))
    return Pairing(*pairing[:4], pairing.tails[:arcs], pairing.heads[:arcs])


@entry
def _link_pairs(pairing: Pairing, left_price: Values, right_price: Values) -> int:
    """Number the pairs' agents and list their arcs with ground. A pair has at most one, as its weight is positive."""
    ground, arcs = len(pairing.left), 0
    for pair in range(ground):
        left, right = pairing.left[pair], pairing.right[pair]
        pairing.left_node[left] = pairing.right_node[right] = pair
        if left_price[left] == 0 or right_price[right] == 0:
            pairing.tails[arcs], pairing.heads[arcs] = (pair, ground) if left_price[left] == 0 else (ground, pair)
            arcs += 1
    return arcs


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
