"""Finds the fundamental components.

Make a node of each matched pair, and one *ground* node of all unmatched agents. A tight team is an arc
from its left agent's node to its right agent's. A left agent priced 0 adds an arc to ground, and a right
agent priced 0 an arc from it. Cycles are then exactly the ways to turn one best matching into another.
Each strongly connected component is a fundamental component, except ground's, whose profits are fixed.
"""

from typing import NamedTuple

import numpy as np

from equicore.classification.cycles import STAGE, find_leaders
from equicore.game.picking import ALL, pick_teams
from equicore.game.teams import Teams
from equicore.kernels import NONE, Index
from equicore.kernels.arithmetic import filled
from equicore.matching import Matching
from equicore.tuning import tuning


class Fundamentals(NamedTuple):
    count: int  # type: ignore[assignment]
    left: Index  # by agent: its fundamental component, or NONE if its profit is fixed
    right: Index
    pair_left: Index  # the matched pairs
    pair_right: Index


def find_fundamentals(teams: Teams, matching: Matching) -> Fundamentals:
    pair_left = (matching.left_mate != NONE).nonzero()[0].astype(np.int32)
    pair_right = matching.left_mate[pair_left]
    ground = len(pair_left)
    nodes = np.arange(ground + 1, dtype=np.int32)
    left_node, right_node = (filled(count, ground) for count in teams.shape)
    left_node[pair_left] = right_node[pair_right] = nodes[:ground]

    to_ground = nodes[:ground][matching.prices.left[pair_left] == 0]
    from_ground = nodes[:ground][matching.prices.right[pair_right] == 0]
    tails = [to_ground, filled(len(from_ground), ground)]
    heads = [filled(len(to_ground), ground), from_ground]
    # A dense game can have millions of tight teams. A few from each line join most of what they would.
    leader, groups = nodes, (left_node, right_node)
    for cap in (tuning.shortlist, tuning.shortlist, ALL):
        tight, capped = pick_teams(teams, matching.prices, groups, STAGE, reach=0, cap=cap)
        tails.append(left_node[tight.left])
        heads.append(right_node[tight.right])
        leader = find_leaders(np.concatenate(tails), np.concatenate(heads), ground + 1, teams.arithmetic(1))
        if not capped or (leader == leader[ground]).all():
            break
        groups = leader[left_node], leader[right_node]

    leads = leader == nodes
    leads[leader[ground]] = False
    number = leads.cumsum(dtype=np.int32) - 1
    count = int(number[ground]) + 1
    number[leader[ground]] = NONE
    component = number[leader]
    return Fundamentals(count, component[left_node], component[right_node], pair_left, pair_right)
