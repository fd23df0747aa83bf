"""Puts each agent in a node, and lists the arcs to and from ground."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import connected_leaders
from equicore.model.trades import Matching, Quantities
from equicore.runtime.kernels import Index, Values, entry
from equicore.runtime.kernels.arithmetic import Arithmetic, filled


class Nodes(NamedTuple):
    """They are numbered in the order of their first left agents, and ground comes last."""

    left: Index  # by agent
    right: Index
    ground: int
    tails: Index  # of the arcs to and from ground
    heads: Index


def find_nodes(matching: Matching, multiples: Quantities | None, arithmetic: Arithmetic) -> Nodes:
    trades, base = matching
    if multiples is None:
        ground = len(trades.left)
        left, right = filled(len(base.left), ground), filled(len(base.right), ground)
        left[trades.left] = right[trades.right] = np.arange(ground, dtype=np.int32)
    else:
        left, right, ground = _number_pieces(matching, multiples, arithmetic)
    nodes = Nodes(left, right, ground, np.empty(len(trades.left), np.int32), np.empty(len(trades.left), np.int32))
    profits = arithmetic.values(base.left), arithmetic.values(base.right)
    arcs = arithmetic.kernel(_link_to_ground)(nodes, trades.left, trades.right, *profits)
    return Nodes(left, right, ground, nodes.tails[:arcs], nodes.heads[:arcs])


def _number_pieces(matching: Matching, quantities: Quantities, arithmetic: Arithmetic) -> tuple[Index, Index, int]:
    trades, left_count = matching.trades, len(quantities.left)
    lots = np.concatenate((quantities.left, quantities.right))
    sold = np.concatenate((trades.sold(0, left_count), trades.sold(1, len(quantities.right))))
    leader = connected_leaders(trades.left, trades.right + np.int32(left_count), len(lots), arithmetic)
    is_grounded = np.zeros(len(lots), bool)
    is_grounded[leader[(sold < lots) | (sold == 0)]] = True
    is_node = (leader == np.arange(len(lots))) & ~is_grounded
    ground = int(np.count_nonzero(is_node))
    node = np.where(is_node, is_node.cumsum() - 1, ground).astype(np.int32)[leader]
    return node[:left_count], node[left_count:], ground


@entry
def _link_to_ground(nodes: Nodes, left: Index, right: Index, left_base: Values, right_base: Values) -> int:
    """Returns the number of arcs. A trade has at most one, as its weight is positive."""
    arcs = 0
    for trade in range(len(left)):
        node = nodes.left[left[trade]]
        if left_base[left[trade]] == 0:
            nodes.tails[arcs], nodes.heads[arcs] = node, nodes.ground
            arcs += 1
        elif right_base[right[trade]] == 0:
            nodes.tails[arcs], nodes.heads[arcs] = nodes.ground, node
            arcs += 1
    return arcs
