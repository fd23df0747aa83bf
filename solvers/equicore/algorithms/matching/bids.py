"""Bids, which keep every agent that is not waiting within ε of its best choice.

With ε above 0 they end soon, at rough potentials. With ε = 0 they are exact, but may never end.
"""

from equicore.algorithms.matching.side import (
    HEAD,
    SCALE,
    WAITING,
    Side,
    best_offer,
    dequeue,
    enqueue,
    gain_of,
    queue_index,
)
from equicore.model.teams import is_dense
from equicore.runtime.kernels import NONE, inline, kernel, prefetch
from equicore.runtime.kernels.workspace import Workspace

_LOOKAHEAD = 8
_SPARSE_WINDOW = 64  # keeps a sparse bidding war among agents that are still in the cache


@kernel
def run_bids(work: Workspace, side: Side, epsilon: int) -> None:
    while side.state[WAITING]:
        _prefetch_coming_bids(side)
        bid(work, side, dequeue(side), epsilon)


@inline
def bid(work: Workspace, side: Side, agent: int, epsilon: int) -> bool:
    """Take the best partner, raising its potential to the point of indifference, and by ε to oust a rival.

    Returns whether it was idle: it ousted a rival at the same potential.
    """
    at, best, second = best_offer(work, side, agent, 0)
    side.potential[agent] = 0
    if at == NONE:
        return False
    if best == second:
        at = _prefer_free(side, agent, at, best)
    other = side.short.other[at]
    rival = side.other_mate[other]
    step = best - second
    if rival != NONE:
        if best <= epsilon:
            return False
        step = max(step, epsilon)
        side.mate[rival] = NONE
        _enqueue_ousted(side, rival)
    side.other_potential[other] += step
    side.other_mate[other] = agent
    side.potential[agent] = best - step
    side.mate[agent] = other
    return bool(step == 0 and rival != NONE)


@inline
def _enqueue_ousted(side: Side, agent: int) -> None:
    """One with few teams goes near the front. One with many is costly to serve, so it waits for all the others."""
    teams = side.short.end[agent] - side.short.first[agent]
    if is_dense(side.rows) or teams > _SPARSE_WINDOW or side.state[WAITING] <= _SPARSE_WINDOW:
        enqueue(side, agent)
        return
    side.state[HEAD] = queue_index(side, len(side.queue) - 1)
    side.state[WAITING] += 1
    index = queue_index(side, _SPARSE_WINDOW + 1)
    side.queue[side.state[HEAD]] = side.queue[index]
    side.queue[index] = agent


@inline
def _prefer_free(side: Side, agent: int, best_at: int, best: int) -> int:
    for at in range(best_at, side.short.end[agent]):
        if gain_of(side, at, side.state[SCALE]) == best and side.other_mate[side.short.other[at]] == NONE:
            return at
    return best_at


@inline
def _prefetch_coming_bids(side: Side) -> None:
    if side.state[WAITING] > 2 * _LOOKAHEAD:
        prefetch(side.short.first, side.queue[queue_index(side, 2 * _LOOKAHEAD)])
        first = side.short.first[side.queue[queue_index(side, _LOOKAHEAD)]]
        prefetch(side.short.other, first)
        prefetch(side.short.weight, first)
        prefetch(side.short.other, first + 9)
        prefetch(side.short.weight, first + 9)
