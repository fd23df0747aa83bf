"""Finds a matching of tight teams that covers every paid agent, for a split that came without one."""

from typing import NamedTuple

import numpy as np

from equicore.proof.tight import STAGE, Tight
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, fill, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.kernels.grouping import group_by, take
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index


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


def find_cover(tight: Tight, paid: tuple[Array, Array], arithmetic: Arithmetic) -> Index:
    """Each left agent's partner in a matching that covers as many paid agents as can be.

    Covering a left agent uncovers no right agent and no paid left one, and the reverse, so the two sides
    can be done one after the other.
    """
    mates = filled(len(paid[0]), NONE), filled(len(paid[1]), NONE)
    for side, ends in enumerate(((tight.left, tight.right), (tight.right, tight.left))):
        arithmetic.run(cover_paid_agents, STAGE, *ends, paid[side].astype(np.int32), mates[side], mates[1 - side])
    return mates[0]


@entry
def cover_paid_agents(work: Workspace, own: Index, others: Index, paid: Index, mate: Index, other_mate: Index) -> None:
    start, order = group_by(work, own, len(mate))
    root, via, queue = new_index(work, len(mate)), new_index(work, len(other_mate)), new_index(work, len(mate))
    forest = Forest(start, take(work, others, order), paid, mate, other_mate, root, via, queue)
    while _grow(work, forest):
        count_steps(work, len(mate) + len(other_mate))


@kernel
def _grow(work: Workspace, forest: Forest) -> bool:
    """Returns whether it covered anyone."""
    done, queued, has_gained = 0, 0, False
    fill(forest.via, NONE)
    for agent in range(len(forest.mate)):
        if forest.paid[agent] and forest.mate[agent] == NONE:
            forest.root[agent], forest.queue[queued], queued = agent, agent, queued + 1
    while done < queued:
        agent, done = forest.queue[done], done + 1
        count_steps(work, 1 + forest.start[agent + 1] - forest.start[agent])
        if forest.mate[forest.root[agent]] != NONE:
            continue
        if _take_end(forest, agent):
            has_gained = True
        else:
            queued = _branch(forest, agent, queued)
    return has_gained


@kernel
def _take_end(forest: Forest, agent: int) -> bool:
    """If a neighbour is free, or held by someone unpaid, flip the path from the root to it."""
    for at in range(forest.start[agent], forest.start[agent + 1]):
        other = forest.other[at]
        holder = forest.other_mate[other]
        if holder == NONE or forest.paid[holder] == 0:
            if holder != NONE:
                forest.mate[holder] = NONE
            forest.via[other] = agent
            while other != NONE:
                taker = forest.via[other]
                forest.other_mate[other] = taker
                forest.mate[taker], other = other, forest.mate[taker]
            return True
    return False


@kernel
def _branch(forest: Forest, agent: int, queued: int) -> int:
    for at in range(forest.start[agent], forest.start[agent + 1]):
        other = forest.other[at]
        if forest.via[other] == NONE:
            forest.via[other] = agent
            holder = forest.other_mate[other]
            forest.root[holder] = forest.root[agent]
            forest.queue[queued], queued = holder, queued + 1
    return queued
