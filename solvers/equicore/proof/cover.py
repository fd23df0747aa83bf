"""Finds a matching of tight teams that covers every paid agent, for a split that came without one."""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import gather
from equicore.proof.tight import STAGE, Tight
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.grouping import group_by

HEAD, TAIL, GAINED = range(3)


class Forest(NamedTuple):
    """Alternating trees, grown breadth first from all the uncovered agents of one side at once."""

    start: Counts
    other: Index
    paid: Index  # 1 or 0
    mate: Index
    other_mate: Index
    root: Index  # by agent; a tree is spent once its root is covered
    via: Index  # by agent of the other side; NONE until it is reached
    queue: Index
    state: Counts


def find_cover(tight: Tight, paid: tuple[Array, Array], arithmetic: Arithmetic) -> Index:
    """Each left agent's partner in a matching that covers as many paid agents as can be.

    Covering a left agent uncovers no right agent and no paid left one, and the reverse, so the two sides
    can be done one after the other.
    """
    mates = filled(len(paid[0]), NONE), filled(len(paid[1]), NONE)
    for side, (own, far) in enumerate(((tight.left, tight.right), (tight.right, tight.left))):
        start, order = group_by(own, len(paid[side]), arithmetic, STAGE)
        lists = start, gather(far, order, STAGE), paid[side].astype(np.int32)
        while _grow_forest(lists, mates[side], mates[1 - side], arithmetic):
            checkpoint(STAGE)
    return mates[0]


def _grow_forest(lists: tuple[Counts, Index, Index], mate: Index, other_mate: Index, arithmetic: Arithmetic) -> bool:
    """Returns whether it covered anyone."""
    roots = ((lists[2] == 1) & (mate == NONE)).nonzero()[0]
    queue, state = np.empty(len(mate), np.int32), np.array([0, len(roots), 0], np.int64)
    queue[: len(roots)] = roots
    root, via = np.arange(len(mate), dtype=np.int32), filled(len(other_mate), NONE)
    forest = Forest(*lists, mate, other_mate, root, via, queue, state)
    while state[HEAD] < state[TAIL]:
        checkpoint(STAGE)
        arithmetic.kernel(_grow)(forest, arithmetic.budget)
    return bool(state[GAINED])


@entry
def _grow(forest: Forest, budget: int) -> None:
    state = forest.state
    while state[HEAD] < state[TAIL] and budget > 0:
        agent = forest.queue[state[HEAD]]
        state[HEAD] += 1
        budget -= 1 + forest.start[agent + 1] - forest.start[agent]
        if forest.mate[forest.root[agent]] == NONE and not _take_end(forest, agent):
            _branch(forest, agent)


@kernel
def _take_end(forest: Forest, agent: int) -> bool:
    """If a neighbour is free, or held by someone unpaid, flip the path from the root to it."""
    for other in forest.other[forest.start[agent] : forest.start[agent + 1]]:
        holder = forest.other_mate[other]
        if holder == NONE or forest.paid[holder] == 0:
            if holder != NONE:
                forest.mate[holder] = NONE
            forest.via[other] = agent
            while other != NONE:
                taker = forest.via[other]
                forest.other_mate[other] = taker
                forest.mate[taker], other = other, forest.mate[taker]
            forest.state[GAINED] += 1
            return True
    return False


@kernel
def _branch(forest: Forest, agent: int) -> None:
    for other in forest.other[forest.start[agent] : forest.start[agent + 1]]:
        if forest.via[other] == NONE:
            forest.via[other] = agent
            holder = forest.other_mate[other]
            forest.root[holder] = forest.root[agent]
            forest.queue[forest.state[TAIL]] = holder
            forest.state[TAIL] += 1
