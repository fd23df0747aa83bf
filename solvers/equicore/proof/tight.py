"""One pass over the teams: finds an underpaid one, or else the tight ones."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.split import Split
from equicore.model.teams import NO_INDEX, Rows, Teams
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import NONE, Array, Index, Values, entry, kernel, prefetch
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, times

STAGE = "proving"
_BLOCK = 64
_LOOKAHEAD = 48


class Tight(NamedTuple):
    left: Index
    right: Index
    underpaid: tuple[int, int] | None = None  # if set, the lists are unfinished
    sampled: bool = False  # some tight teams may be missing


class Window(NamedTuple):
    profit: Values  # of the rows' agents
    other_profit: Values
    scale: int
    lowest: int  # a slack below this ends the scan
    highest: int  # a slack up to this is collected
    cap: int  # the most to collect from a dense row


def find_tight(teams: Teams, split: Split, tolerance: Fraction | int, cap: int) -> Tight:
    """Teams whose slack is within `tolerance`, given in the split's own scale. A `cap` of 0 is none."""
    allowance = math.floor(tolerance)
    ceiling = (teams.largest or 1) * split.scale + 2 * allowance + 1  # whoever is paid this much is tight to nobody
    if ceiling <= MAX_MAGNITUDE + 1 or teams.largest > MAX_MAGNITUDE // 8:
        return _scan(teams, split, ceiling, -allowance, allowance, cap)
    # Profits too fine for 64 bits: scan with them rounded down, then judge the few close calls exactly.
    rough = coarsen(split, ceiling, MAX_MAGNITUDE // (ceiling // split.scale + 2) or 1)
    margin = allowance * rough.scale // split.scale + 1
    close = _scan(teams, rough, ceiling * rough.scale // split.scale + 1, -margin - 2, margin, 0)
    return close if close.underpaid else _judge(teams, split, close, allowance)


def coarsen(split: Split, ceiling: int, scale: int) -> Split:
    """The profits, cut off at `ceiling`, rounded down to `scale`."""
    sides = []
    for profits in (split.left, split.right):
        rough = np.empty(len(profits), object)
        for part in slices(len(profits), 1 << 14, STAGE):
            rough[part] = np.minimum(profits[part].astype(object), ceiling) * scale // split.scale
        sides.append(rough)
    return Split(sides[0], sides[1], scale)


def slacks(teams: Teams, split: Split, left: Array, right: Array) -> Array:
    paid: Array = split.left[left] + split.right[right]
    return paid - times(teams.weights_at(left, right), split.scale)


def _judge(teams: Teams, split: Split, close: Tight, allowance: int) -> Tight:
    keep = np.empty(len(close.left), bool)
    for part in slices(len(keep), 1 << 13, STAGE):
        slack = slacks(teams, split, close.left[part], close.right[part]).astype(object)
        if slack.min() < -allowance:
            worst = part.start + int(slack.argmin())
            return Tight(NO_INDEX, NO_INDEX, (int(close.left[worst]), int(close.right[worst])))
        keep[part] = slack <= allowance
    return Tight(close.left[keep], close.right[keep])


def _scan(teams: Teams, split: Split, ceiling: int, lowest: int, highest: int, cap: int) -> Tight:
    arithmetic = teams.arithmetic(-(-(ceiling - 1) // max(teams.largest, 1)))
    rows = teams.rows_in(arithmetic)
    profit, other_profit = (
        arithmetic.values(np.minimum(side, ceiling) if side.dtype == object else side)
        for side in teams.orient(split.left, split.right)
    )
    window = Window(profit, other_profit, split.scale, lowest, highest, cap or rows.width + 1)
    room = min(teams.size, arithmetic.budget) + rows.width
    agents, others, agent, sampled = [NO_INDEX], [NO_INDEX], 0, False
    while agent < len(profit):
        checkpoint(STAGE)
        found_agent, found_other = np.empty(room, np.int32), np.empty(room, np.int32)
        agent, count, worst, capped = arithmetic.kernel(_scan_rows)(
            rows, window, found_agent, found_other, agent, arithmetic.budget
        )
        if worst != NONE:
            return Tight(NO_INDEX, NO_INDEX, teams.orient(agent, int(worst)))
        agents.append(found_agent[:count].copy())
        others.append(found_other[:count].copy())
        sampled |= capped
    return Tight(*teams.orient(np.concatenate(agents), np.concatenate(others)), None, sampled)


@entry
def _scan_rows(
    rows: Rows, window: Window, found_agent: Index, found_other: Index, agent: int, budget: int
) -> tuple[int, int, int, bool]:
    """Returns the next agent, the number found, the agent's underpaid partner if any, and whether capped."""
    count, capped = 0, False
    while agent < len(window.profit) and budget > 0 and count + rows.width <= len(found_other):
        if rows.step == 0:
            end, worst = _scan_sparse(rows, window, found_other, agent, count)
        else:
            end, worst = _scan_dense(rows, window, found_other, agent, count)
            capped |= end - count == window.cap
        if worst != NONE:
            return agent, count, worst, capped
        found_agent[count:end] = agent
        budget -= 1 + (rows.start[agent + 1] - rows.start[agent]) // (1 + 3 * rows.step)
        count, agent = end, agent + 1
    return agent, count, NONE, capped


@kernel
def _scan_sparse(rows: Rows, window: Window, found: Index, agent: int, count: int) -> tuple[int, int]:
    worst, least = NONE, window.lowest
    for at in range(rows.start[agent], rows.start[agent + 1]):
        prefetch(window.other_profit, rows.other[min(at + _LOOKAHEAD, len(rows.other) - 1)])
        other = int(rows.other[at])
        slack = window.profit[agent] + window.other_profit[other] - rows.weight[at] * window.scale
        if slack < least:
            worst, least = other, slack
        found[count] = other
        count += 1 if slack <= window.highest else 0
    return count, worst


@kernel
def _scan_dense(rows: Rows, window: Window, found: Index, agent: int, count: int) -> tuple[int, int]:
    """Most blocks hold nothing tight, which one vectorised pass shows.

    Rows start at different blocks and offsets, so that a capped sample still reaches every agent.
    """
    row = rows.weight[rows.start[agent] : rows.start[agent + 1]]
    blocks, limit = (rows.width + _BLOCK - 1) // _BLOCK, count + window.cap
    worst, least = NONE, window.lowest
    block = agent % blocks
    for _ in range(blocks):
        block = block + 1 if block + 1 < blocks else 0
        first = block * _BLOCK
        weights, profits = row[first : first + _BLOCK], window.other_profit[first : first + _BLOCK]
        tightest = window.highest + 1 - window.profit[agent]
        for offset in range(len(weights)):
            tightest = min(tightest, profits[offset] - weights[offset] * window.scale)
        tightest += window.profit[agent]
        if tightest >= least and (tightest > window.highest or count == limit):
            continue
        offset = agent // blocks * 17 % len(weights)
        for _ in range(len(weights)):
            offset = offset + 1 if offset + 1 < len(weights) else 0
            slack = window.profit[agent] + profits[offset] - weights[offset] * window.scale
            if slack <= window.highest and weights[offset] > 0:
                if slack < least:
                    worst, least = first + offset, slack
                if count < limit:
                    found[count] = first + offset
                    count += 1
    return count, worst
