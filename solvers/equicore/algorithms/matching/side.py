"""One side of the market while it is being matched, with each agent's shortlist."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.scan import Scan, best_block, find_peaks, highest, new_scan, open_block, take_peak, tie_origin
from equicore.model.teams import Lines
from equicore.runtime.kernels import NONE, Array, Counts, Index, Values, at_index, entry, kernel
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.tuning import tuning

HEAD, WAITING, SCALE = range(3)


class Side(NamedTuple):
    """The side whose agents look for partners. While they do, the other side's prices only rise.

    So a team that was too poor for an agent's shortlist stays below `bound`, and a dense line needs a
    new scan only once its whole shortlist has fallen below that. A sparse line is its own shortlist.
    """

    lines: Lines
    short: Lines  # always in sparse form
    bound: Values  # no team off the shortlist has a higher value; at least 0, the value of staying single
    price: Values
    mate: Index
    other_price: Values
    other_mate: Index
    queue: Index  # a ring of the agents that wait for their turn
    state: Counts  # HEAD and WAITING of the queue; prices count 1/SCALE of the weights' unit
    scan: Scan


def new_side(lines: Lines, prices: tuple[Values, Values], mates: tuple[Index, Index], arithmetic: Arithmetic) -> Side:
    """`prices` and `mates` are this side's and then the other's. Every agent starts out waiting."""
    count = len(mates[0])
    short = lines
    if lines.step:
        length = min(tuning.shortlist, lines.width)
        start = np.arange(count + 1, dtype=np.int64) * length
        short = Lines(
            start, np.zeros(count * length, np.int32), np.zeros(count * length, lines.weight.dtype), lines.width, 0
        )
    bound = filled(count, arithmetic.far, arithmetic.dtype) if lines.step else arithmetic.zeros(0)
    queue, state = np.arange(count, dtype=np.int32), np.array([0, count, 1], np.int64)
    return Side(
        lines, short, bound, prices[0], mates[0], prices[1], mates[1], queue, state, new_scan(lines, arithmetic)
    )


def set_waiting(side: Side, agents: Array) -> None:
    side.queue[: len(agents)] = agents
    side.state[HEAD], side.state[WAITING] = 0, len(agents)


@kernel
def enqueue(side: Side, agent: int) -> None:
    side.queue[queue_slot(side, side.state[WAITING])] = agent
    side.state[WAITING] += 1


@kernel
def enqueue_within(side: Side, agent: int, window: int) -> None:
    """Queue `agent` at most `window` places from the front; whoever stood there goes first."""
    if side.state[WAITING] <= window:
        enqueue(side, agent)
        return
    side.state[HEAD] = queue_slot(side, len(side.queue) - 1)
    side.state[WAITING] += 1
    slot = queue_slot(side, window + 1)
    side.queue[side.state[HEAD]] = side.queue[slot]
    side.queue[slot] = agent


@kernel
def dequeue(side: Side) -> int:
    agent = at_index(side.queue, side.state[HEAD])
    side.state[HEAD] = queue_slot(side, 1)
    side.state[WAITING] -= 1
    return agent


@kernel
def queue_slot(side: Side, ahead: int) -> int:
    slot: int = side.state[HEAD] + ahead
    return slot - len(side.queue) if slot >= len(side.queue) else slot


@kernel
def bound_of(side: Side, agent: int) -> int:
    bound: int = side.bound[agent] if side.lines.step else 0
    return bound


@kernel
def value_of(side: Side, at: int, scale: int) -> int:
    """The value of entry `at` of the shortlists."""
    value: int = side.short.weight[at] * scale - side.other_price[side.short.other[at]]
    return value


@kernel
def best_two(side: Side, agent: int, scale: int) -> tuple[int, int, int]:
    """The best entry on the shortlist, its value and the next best value. Values are at least 0."""
    best_at, best, second = NONE, 0, 0
    for at in range(side.short.start[agent], side.short.start[agent + 1]):
        value = value_of(side, at, scale)
        second = max(second, min(best, value))
        best_at = at if value > best else best_at
        best = max(best, value)
    return best_at, best, second


@kernel
def load_line(side: Side, agent: int, scale: int) -> int:
    """Scan a dense line, and return the cost in steps."""
    find_peaks(side.scan, side.lines, agent, side.other_price, scale)
    return 64 + (side.lines.width // 8 if side.lines.step == 1 else side.lines.width // 2)


@kernel
def renew_shortlist(side: Side, agent: int, scale: int) -> None:
    """Move the best teams of the line that was just scanned onto its shortlist."""
    first = side.short.start[agent]
    for turn in range(side.short.start[agent + 1] - first):
        block = best_block(side.scan, highest(side.scan.peaks), tie_origin(agent, turn))
        open_block(side.scan, side.lines, agent, side.other_price, scale, block)
        other = take_peak(side.scan, block, tie_origin(agent, turn))
        side.short.other[first + turn] = other
        side.short.weight[first + turn] = side.lines.weight[side.lines.start[agent] + other * side.lines.step]
    side.bound[agent] = max(highest(side.scan.peaks), 0)


@kernel
def best_offer(side: Side, agent: int, scale: int, enough: int) -> tuple[int, int, int, int]:
    """`best_two` for the whole line, and the cost. It is scanned only if it may hold more than `enough`."""
    cost = 0
    while True:
        best_at, best, second = best_two(side, agent, scale)
        cost += 1 + side.short.start[agent + 1] - side.short.start[agent]
        bound = bound_of(side, agent)
        if bound <= max(best, enough):
            return best_at, best, max(second, bound), cost
        cost += load_line(side, agent, scale)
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
