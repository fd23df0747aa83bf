"""Strongly connected components, by Tarjan's algorithm with an explicit stack."""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import gather
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Counts, Index, entry, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.grouping import group_by

STAGE = "classifying"
NEXT_ROOT, DEPTH, OPEN, VISITED = range(4)


class Walk(NamedTuple):
    start: Counts
    head: Index
    cursor: Counts  # the node's next arc
    number: Index  # order of visit, from 1; 0 before
    low: Index  # the least number that the node reaches among open nodes
    leader: Index  # the first-visited node of its component; NONE while it is open
    path: Index
    open: Index
    state: Counts


def find_leaders(tails: Index, heads: Index, nodes: int, arithmetic: Arithmetic) -> Index:
    """For each node, the one node that stands for its strongly connected component."""
    start, order = group_by(tails, nodes, arithmetic, STAGE)
    number, low, path, open_nodes = (np.zeros(nodes, np.int32) for _ in range(4))
    leader, state = filled(nodes, NONE), np.zeros(4, np.int64)
    walk = Walk(start, gather(heads, order, STAGE), start.copy(), number, low, leader, path, open_nodes, state)
    while not arithmetic.kernel(_walk)(walk, arithmetic.budget):
        checkpoint(STAGE)
    return leader


def connected_leaders(one: Index, other: Index, nodes: int, arithmetic: Arithmetic) -> Index:
    """For each node, the first node of its connected piece, given edges that run both ways."""
    return find_leaders(np.concatenate((one, other)), np.concatenate((other, one)), nodes, arithmetic)


@entry
def _walk(walk: Walk, budget: int) -> bool:
    state = walk.state
    for _ in range(budget):
        if state[DEPTH] == 0:
            if state[NEXT_ROOT] == len(walk.number):
                return True
            if walk.number[state[NEXT_ROOT]] == 0:
                _enter(walk, state[NEXT_ROOT])
            state[NEXT_ROOT] += 1
            continue
        node = walk.path[state[DEPTH] - 1]
        if walk.cursor[node] == walk.start[node + 1]:
            _leave(walk, node)
            continue
        head = walk.head[walk.cursor[node]]
        if walk.number[head] == 0:
            _enter(walk, head)  # the arc is looked at again on the way back
            continue
        if walk.leader[head] == NONE:
            walk.low[node] = min(walk.low[node], walk.low[head])
        walk.cursor[node] += 1
    return False


@kernel
def _enter(walk: Walk, node: int) -> None:
    state = walk.state
    state[VISITED] += 1
    walk.number[node] = walk.low[node] = state[VISITED]
    walk.path[state[DEPTH]] = walk.open[state[OPEN]] = node
    state[DEPTH] += 1
    state[OPEN] += 1


@kernel
def _leave(walk: Walk, node: int) -> None:
    walk.state[DEPTH] -= 1
    if walk.low[node] == walk.number[node]:
        while walk.leader[node] == NONE:
            walk.state[OPEN] -= 1
            walk.leader[walk.open[walk.state[OPEN]]] = node
