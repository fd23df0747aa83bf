"""An auction that finds rough prices fast. Nothing exact rests on it.

It keeps every agent that is not waiting within ε of its best choice.
"""

from equicore.algorithms.matching.side import (
    SCALE,
    WAITING,
    Side,
    best_offer,
    dequeue,
    enqueue_within,
    gain_of,
    queue_index,
)
from equicore.runtime.kernels import NONE, entry, kernel, prefetch

_LOOKAHEAD = 8


@entry
def run_bids(side: Side, epsilon: int, window: int, budget: int) -> int:
    """Let waiting agents bid, an ousted one again within `window` turns, and return the steps taken."""
    scale, spent = int(side.state[SCALE]), 0
    while side.state[WAITING] > 0 and spent < budget:
        _prefetch_coming_bids(side)
        spent += _bid(side, dequeue(side), epsilon, scale, window)
    return spent


@kernel
def _bid(side: Side, agent: int, epsilon: int, scale: int, window: int) -> int:
    """Take the best partner, raising its price to the point of indifference, and by ε to oust a rival."""
    at, best, second, cost = best_offer(side, agent, scale, 0)
    side.price[agent] = 0
    if at == NONE:
        return cost
    if best == second:
        at = _prefer_free(side, agent, at, best, scale)
    other = side.short.other[at]
    rival = side.other_mate[other]
    step = best - second
    if rival != NONE:
        if best <= epsilon:
            return cost
        step = max(step, epsilon)
        side.mate[rival] = NONE
        # An agent with many teams is costly to serve, so it waits until the others have had their say.
        is_hub = side.short.start[rival + 1] - side.short.start[rival] > window
        enqueue_within(side, rival, len(side.queue) if is_hub else window)
    side.other_price[other] += step
    side.other_mate[other] = agent
    side.price[agent] = best - step
    side.mate[agent] = other
    return cost


@kernel
def _prefer_free(side: Side, agent: int, best_at: int, best: int, scale: int) -> int:
    for at in range(best_at, side.short.start[agent + 1]):
        if gain_of(side, at, scale) == best and side.other_mate[side.short.other[at]] == NONE:
            return at
    return best_at


@kernel
def _prefetch_coming_bids(side: Side) -> None:
    if side.state[WAITING] > 2 * _LOOKAHEAD:
        prefetch(side.short.start, side.queue[queue_index(side, 2 * _LOOKAHEAD)])
        first = side.short.start[side.queue[queue_index(side, _LOOKAHEAD)]]
        prefetch(side.short.other, first)
        prefetch(side.short.weight, first)
        prefetch(side.short.other, first + 9)
        prefetch(side.short.weight, first + 9)
