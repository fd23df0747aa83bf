"""One side of the market while it is being matched, with each agent's shortlist."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.scan import Scan, best_block, find_peaks, highest, new_scan, open_block, take_peak, tie_origin
from equicore.model.teams import Rows
from equicore.runtime.kernels import NONE, Array, Counts, Index, Values, at_index, entry, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.tuning import tuning

HEAD, WAITING, SCALE = range(3)


class Side(NamedTuple):
    """The side whose agents look for partners. While they do, the other side's prices only rise.

    So a team that was too poor for an agent's shortlist stays below `bound`, and a dense row needs a
    new scan only once its whole shortlist has fallen below that. A sparse row is its own shortlist.
    """

    rows: Rows
    short: Rows  # always in sparse form
    bound: Values  # no team off the shortlist has a higher gain; at least 0, the gain of staying single
    price: Values
    mate: Index
    other_price: Values
    other_mate: Index
    queue: Index  # a ring of the agents that wait for their turn
    state: Counts  # HEAD and WAITING of the queue; prices count 1/SCALE of the weights' unit
    scan: Scan


def new_side(rows: Rows, prices: tuple[Values, Values], mates: tuple[Index, Index], arithmetic: Arithmetic) -> Side:
    """`prices` and `mates` are this side's and then the other's. Every agent starts out waiting."""
    count = len(mates[0])
    short = rows
    if rows.step:
        length = min(tuning.shortlist, rows.width)
        start = np.arange(count + 1, dtype=np.int64) * length
        short = Rows(
            start, np.zeros(count * length, np.int32), np.zeros(count * length, rows.weight.dtype), rows.width, 0
        )
    bound = filled(count, arithmetic.far, arithmetic.dtype) if rows.step else arithmetic.zeros(0)
    queue, state = np.arange(count, dtype=np.int32), np.array([0, count, 1], np.int64)
    return Side(rows, short, bound, prices[0], mates[0], prices[1], mates[1], queue, state, new_scan(rows, arithmetic))


def set_waiting(side: Side, agents: Array) -> None:
    side.queue[: len(agents)] = agents
    side.state[HEAD], side.state[WAITING] = 0, len(agents)


@kernel
def enqueue(side: Side, agent: int) -> None:
    side.queue[queue_index(side, side.state[WAITING])] = agent
    side.state[WAITING] += 1


@kernel
def enqueue_within(side: Side, agent: int, window: int) -> None:
    """Queue `agent` at most `window` places from the front; whoever stood there goes first."""
    if side.state[WAITING] <= window:
        enqueue(side, agent)
        return
    side.state[HEAD] = queue_index(side, len(side.queue) - 1)
    side.state[WAITING] += 1
    index = queue_index(side, window + 1)
    side.queue[side.state[HEAD]] = side.queue[index]
    side.queue[index] = agent


@kernel
def dequeue(side: Side) -> int:
    agent = at_index(side.queue, side.state[HEAD])
    side.state[HEAD] = queue_index(side, 1)
    side.state[WAITING] -= 1
    return agent


@kernel
def queue_index(side: Side, ahead: int) -> int:
    index: int = side.state[HEAD] + ahead
    return index - len(side.queue) if index >= len(side.queue) else index


@kernel
def bound_of(side: Side, agent: int) -> int:
    bound: int = side.bound[agent] if side.rows.step else 0
    return bound


@kernel
def gain_of(side: Side, at: int, scale: int) -> int:
    """The gain of entry `at` of the shortlists."""
    gain: int = side.short.weight[at] * scale - side.other_price[side.short.other[at]]
    return gain


@kernel
def best_two(side: Side, agent: int, scale: int) -> tuple[int, int, int]:
    """The best entry on the shortlist, its gain and the next best gain. Gains are at least 0."""
    best_at, best, second = NONE, 0, 0
    for at in range(side.short.start[agent], side.short.start[agent + 1]):
        gain = gain_of(side, at, scale)
        second = max(second, min(best, gain))
        best_at = at if gain > best else best_at
        best = max(best, gain)
    return best_at, best, second


@kernel
def load_row(side: Side, agent: int, scale: int) -> int:
    """Scan a dense row, and return the cost in steps."""
    find_peaks(side.scan, side.rows, agent, side.other_price, scale)
    return 64 + (side.rows.width // 8 if side.rows.step == 1 else side.rows.width // 2)


@kernel
def renew_shortlist(side: Side, agent: int, scale: int) -> None:
    """Move the best teams of the row that was just scanned onto its shortlist."""
    first = side.short.start[agent]
    for turn in range(side.short.start[agent + 1] - first):
        block = best_block(side.scan, highest(side.scan.peaks), tie_origin(agent, turn))
        open_block(side.scan, side.rows, agent, side.other_price, scale, block)
        other = take_peak(side.scan, block, tie_origin(agent, turn))
        side.short.other[first + turn] = other
        side.short.weight[first + turn] = side.rows.weight[side.rows.start[agent] + other * side.rows.step]
    side.bound[agent] = max(highest(side.scan.peaks), 0)


@kernel
def best_offer(side: Side, agent: int, scale: int, enough: int) -> tuple[int, int, int, int]:
    """`best_two` for all the agent's teams, and the cost in steps.

    It rescans the row when a team off the shortlist might be better, and gain more than `enough`.
    """
    cost = 0
    while True:
        best_at, best, second = best_two(side, agent, scale)
        cost += 1 + side.short.start[agent + 1] - side.short.start[agent]
        bound = bound_of(side, agent)
        if bound <= max(best, enough):
            return best_at, best, max(second, bound), cost
        cost += load_row(side, agent, scale)
        renew_shortlist(side, agent, scale)


@entry
def unseat(side: Side, epsilon: int, agent: int, budget: int) -> int:
    """Unmatch and queue the agents, from `agent` on, who could gain more than `epsilon`. Returns the next."""
    scale = int(side.state[SCALE])
    while agent < len(side.mate) and budget > 0:
        enough = side.price[agent] + epsilon
        _, best, _, cost = best_offer(side, agent, scale, enough)
        if best > enough:
            if side.mate[agent] != NONE:
                side.other_mate[side.mate[agent]] = NONE
                side.mate[agent] = NONE
            enqueue(side, agent)
        budget -= cost
        agent += 1
    return agent
