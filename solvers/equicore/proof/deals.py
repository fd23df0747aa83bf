"""Whether some trades are a *cover*: a matching within its bounds, whose gains agree with the margins."""

from typing import NamedTuple

from equicore.runtime.kernels import NONE, Counts, Index, Values, copy_into, fill, inline, kernel
from equicore.runtime.kernels.grouping import accumulate
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values

# The cells of a list of faults. Each holds the first trade or agent at fault, or NONE. The last two have one a side.
NO_MATCHING, LOOSE_TRADE, OVERPAID, NOT_LEAST, FAULT_CELLS = 0, 1, 2, 4, 6


class Party(NamedTuple):
    """One side of the market. Of its amounts, only the order counts, and which are 0."""

    margin: Values
    gain: Values  # by trade; empty if each pays the margin
    is_at_floor: Index  # by trade; empty if the floors hold nobody
    lots: Counts  # by agent; empty if each has one
    minimums: Counts  # empty if there are none
    trader: Index  # by trade
    tight: Index  # by tight team


class Deals(NamedTuple):
    left: Party
    right: Party
    lots: Counts
    is_at_limit: Index  # empty if none is


@inline
def is_below_limit(deals: Deals, trade: int) -> bool:
    return bool(len(deals.is_at_limit) == 0 or deals.is_at_limit[trade] == 0)


@inline
def is_obliged(party: Party, unsold: Counts, agent: int) -> bool:
    """Whether it trades just its minimum, and so may lose."""
    if len(party.minimums) == 0 or party.minimums[agent] == 0:
        return False
    return bool(party.lots[agent] - unsold[agent] == party.minimums[agent])


@kernel
def unsold_lots(work: Workspace, party: Party, traded: Counts) -> tuple[Counts, bool]:
    """By agent; and False if a trade is empty or names nobody, or an agent is outside its bounds."""
    unsold = copy_into(fill(new_counts(work, len(party.margin)), 1), party.lots)
    for trade in range(len(party.trader) if len(party.trader) == len(traded) else 0):
        count_steps(work, 1)
        agent = party.trader[trade]
        if not (0 <= agent < len(unsold) and 0 < traded[trade] <= unsold[agent]):
            return unsold, False
        unsold[agent] -= traded[trade]
    for agent in range(len(party.minimums)):
        if party.lots[agent] - unsold[agent] < party.minimums[agent]:
            return unsold, False
    return unsold, len(party.trader) == len(traded)


@kernel
def gains_by_trade(work: Workspace, party: Party) -> Values:
    if len(party.gain) > 0:
        return party.gain
    gain = new_values(work, len(party.trader))
    for trade in range(len(gain)):
        gain[trade] = party.margin[party.trader[trade]]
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
def first_overpaid(party: Party, unsold: Counts) -> int:
    """An agent that is paid though it has a lot left; or NONE."""
    for agent in range(len(unsold)):
        if party.margin[agent] > 0 and unsold[agent] > 0:
            return agent
    return NONE


@kernel
def first_not_least(work: Workspace, party: Party, unsold: Counts) -> int:
    """An agent who trades, and whose margin is not its least gain; or NONE. A lot to spare gains 0."""
    if len(party.gain) == 0:
        return NONE
    above = fill(new_index(work, len(unsold)), 2)  # the sign of its least gain less its margin; 2 with no trade
    for trade in range(len(party.gain)):
        agent = party.trader[trade]
        gain, margin = party.gain[trade], party.margin[agent]
        above[agent] = min(above[agent], 1 if gain > margin else 0 if gain == margin else -1)
    for agent in range(len(unsold)):
        if above[agent] < 0 or (above[agent] == 1 and (unsold[agent] == 0 or party.margin[agent] < 0)):
            return agent
    return NONE
