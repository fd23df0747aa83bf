"""Whether some trades are a *cover*: a matching within its bounds, whose gains agree with the margins."""

from typing import NamedTuple

from equicore.runtime.kernels import NONE, Counts, Index, Values, copy_into, fill, inline, kernel
from equicore.runtime.kernels.grouping import accumulate
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values

# The cells of a list of faults. Each holds the first trade or agent at fault, or NONE. The last two have one a side.
NO_MATCHING, LOOSE_TRADE, OVERPAID, NOT_LEAST, FAULT_CELLS = 0, 1, 2, 4, 6


class MarketSide(NamedTuple):
    """Of its amounts, only the order counts, and which are 0."""

    margin: Values
    gain: Values  # by trade; empty if each pays the margin
    is_at_floor: Index  # by trade; empty if the floors hold nobody
    lots: Counts  # by agent; empty if each has one
    minimums: Counts  # empty if there are none
    trader: Index  # by trade
    tight: Index  # by tight team


class Deals(NamedTuple):
    left: MarketSide
    right: MarketSide
    lots: Counts
    is_at_limit: Index  # empty if none is


@inline
def is_below_limit(deals: Deals, trade: int) -> bool:
    return bool(len(deals.is_at_limit) == 0 or deals.is_at_limit[trade] == 0)


@inline
def is_obliged(side: MarketSide, unsold: Counts, agent: int) -> bool:
    """Whether it trades just its minimum, and so may lose."""
    if len(side.minimums) == 0 or side.minimums[agent] == 0:
        return False
    return bool(side.lots[agent] - unsold[agent] == side.minimums[agent])


@kernel
def unsold_lots(work: Workspace, side: MarketSide, traded: Counts) -> tuple[Counts, bool]:
    """By agent; and False if a trade is empty or names nobody, or an agent is outside its bounds."""
    unsold = copy_into(fill(new_counts(work, len(side.margin)), 1), side.lots)
    for trade in range(len(side.trader) if len(side.trader) == len(traded) else 0):
        count_steps(work, 1)
        agent = side.trader[trade]
        if not (0 <= agent < len(unsold) and 0 < traded[trade] <= unsold[agent]):
            return unsold, False
        unsold[agent] -= traded[trade]
    for agent in range(len(side.minimums)):
        if side.lots[agent] - unsold[agent] < side.minimums[agent]:
            return unsold, False
    return unsold, len(side.trader) == len(traded)


@kernel
def gains_by_trade(work: Workspace, side: MarketSide) -> Values:
    if len(side.gain) > 0:
        return side.gain
    gain = new_values(work, len(side.trader))
    for trade in range(len(gain)):
        gain[trade] = side.margin[side.trader[trade]]
    return gain


@kernel
def are_in_order(left: Index, right: Index) -> bool:
    """So that no pair is named twice."""
    for trade in range(1, len(left)):
        if left[trade] < left[trade - 1] or (left[trade] == left[trade - 1] and right[trade] <= right[trade - 1]):
            return False
    return True


@kernel
def first_loose(work: Workspace, deals: Deals) -> int:
    """A trade below its limit that is no tight team, or NONE."""
    left, right, trades = deals.left, deals.right, len(deals.lots)
    end, is_tight = fill(new_index(work, len(left.margin) + 1), 0), fill(new_index(work, trades), 0)
    for trade in range(trades):
        end[left.trader[trade] + 1] += 1
    accumulate(end)
    for team in range(len(left.tight)):
        count_steps(work, 2)
        low, high = end[left.tight[team]], end[left.tight[team] + 1]
        while high - low > 1:
            middle = (low + high) >> 1
            low, high = (middle, high) if right.trader[middle] <= right.tight[team] else (low, middle)
        if low < high and right.trader[low] == right.tight[team]:
            is_tight[low] = 1
    for trade in range(trades):
        if is_tight[trade] == 0 and is_below_limit(deals, trade):
            return trade
    return NONE


@kernel
def first_overpaid(side: MarketSide, unsold: Counts) -> int:
    """An agent that is paid though it has a lot left; or NONE."""
    for agent in range(len(unsold)):
        if side.margin[agent] > 0 and unsold[agent] > 0:
            return agent
    return NONE


@kernel
def first_not_least(work: Workspace, side: MarketSide, unsold: Counts) -> int:
    """An agent who trades, and whose margin is not its least gain; or NONE. A lot to spare gains 0."""
    if len(side.gain) == 0:
        return NONE
    above = fill(new_index(work, len(unsold)), 2)  # the sign of its least gain less its margin; 2 with no trade
    for trade in range(len(side.gain)):
        agent = side.trader[trade]
        gain, margin = side.gain[trade], side.margin[agent]
        above[agent] = min(above[agent], 1 if gain > margin else 0 if gain == margin else -1)
    for agent in range(len(unsold)):
        if above[agent] < 0 or (above[agent] == 1 and (unsold[agent] == 0 or side.margin[agent] < 0)):
            return agent
    return NONE
