"""Whether some trades are a *cover*: a matching of tight teams that sells out every paid agent."""

from typing import NamedTuple

from equicore.runtime.kernels import NONE, Counts, Index, Values, copy_into, fill, kernel
from equicore.runtime.kernels.grouping import accumulate
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index

# What a check can find. Each comes with a side and a position: a trade's, an agent's or a node's.
SOUND, NO_MATCHING, LOOSE_TRADE, OVERPAID = range(4)

Finding = tuple[int, int, int]


class Party(NamedTuple):
    """One side of the market."""

    profit: Values  # only the order of these counts, and which are 0
    lots: Counts  # by agent; empty if each has one
    trader: Index  # by trade
    tight: Index  # by tight team


@kernel
def unsold_lots(work: Workspace, party: Party, traded: Counts) -> tuple[Counts, bool]:
    """By agent; and False if a trade is empty, names nobody, or takes more than an agent has."""
    unsold = copy_into(fill(new_counts(work, len(party.profit)), 1), party.lots)
    for trade in range(len(party.trader) if len(party.trader) == len(traded) else 0):
        count_steps(work, 1)
        agent = party.trader[trade]
        if not (0 <= agent < len(unsold) and 0 < traded[trade] <= unsold[agent]):
            return unsold, False
        unsold[agent] -= traded[trade]
    return unsold, len(party.trader) == len(traded)


@kernel
def are_in_order(left: Index, right: Index) -> bool:
    """So that no pair is named twice."""
    for trade in range(1, len(left)):
        if left[trade] < left[trade - 1] or (left[trade] == left[trade - 1] and right[trade] <= right[trade - 1]):
            return False
    return True


@kernel
def first_loose(work: Workspace, left: Party, right: Party) -> int:
    """A trade that is no tight team, or NONE."""
    trades = len(left.trader)
    end, is_tight = fill(new_index(work, len(left.profit) + 1), 0), fill(new_index(work, trades), 0)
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
        if is_tight[trade] == 0:
            return trade
    return NONE


@kernel
def first_overpaid(party: Party, unsold: Counts) -> int:
    """An agent that is paid though it has a lot left, or NONE."""
    for agent in range(len(unsold)):
        if unsold[agent] > 0 and party.profit[agent] > 0:
            return agent
    return NONE
