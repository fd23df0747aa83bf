"""Bids, which keep every agent that is not waiting within ε of its best choice.

With ε above 0 they end soon, at rough prices. With ε = 0 they are exact, but may never end.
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
from equicore.runtime.kernels import NONE, inline, kernel, prefetch
from equicore.runtime.kernels.workspace import Workspace

_LOOKAHEAD = 8
_MOST_EXACT_BIDS, _IDLE_BID_COST = 32, 16  # for each agent; and what one counts as if it raises no price
_SPARSE_WINDOW = 64  # keeps a sparse bidding war among agents that are still in the cache


@kernel
def run_bids(work: Workspace, side: Side, epsilon: int) -> None:
    while side.state[WAITING]:
        _prefetch_coming_bids(side)
        _bid(work, side, dequeue(side), epsilon)


@kernel
def run_exact_bids(work: Workspace, side: Side) -> None:
    """Serve most agents far more cheaply than paths would, for as long as bids keep up with a random market's.

    There, after k bids for each agent, under 5/(8k) of them still wait.
    """
    count, bids = len(side.mate), 0
    while side.state[WAITING] and bids < min(_MOST_EXACT_BIDS * count, 5 * count * count // (8 * side.state[WAITING])):
        bids += _IDLE_BID_COST if _bid(work, side, dequeue(side), 0) else 1


@inline
def _bid(work: Workspace, side: Side, agent: int, epsilon: int) -> bool:
    """Take the best partner, raising its price to the point of indifference, and by ε to oust a rival.

    Returns whether it was idle: it ousted a rival at the same price.
    """
    at, best, second = best_offer(work, side, agent, 0)
    side.price[agent] = 0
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
    side.other_price[other] += step
    side.other_mate[other] = agent
    side.price[agent] = best - step
    side.mate[agent] = other
    return bool(step == 0 and rival != NONE)


@inline
def _enqueue_ousted(side: Side, agent: int) -> None:
    """One with few teams goes near the front. One with many is costly to serve, so it waits for all the others."""
    teams = side.short.end[agent] - side.short.first[agent]
    if side.rows.step or teams > _SPARSE_WINDOW or side.state[WAITING] <= _SPARSE_WINDOW:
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
