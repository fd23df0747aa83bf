"""One pass over the teams: finds an underpaid one, or else the tight ones."""

from typing import NamedTuple

import numpy as np

from equicore.model.split import Split
from equicore.model.teams import NO_INDEX, Rows, Teams, dense_row, is_dense
from equicore.model.trades import Trades
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import NONE, Array, Index, Values, Weights, copy_into, entry, inline, kernel, prefetch
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, peak, times
from equicore.runtime.kernels.lanes import LANES, bits, load, load_whole, lowest_bit
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_index

STAGE = "proving"
_LOOKAHEAD = 48


class Tight(NamedTuple):
    left: Index
    right: Index
    underpaid: tuple[int, int] | None = None  # if set, the lists are unfinished
    sampled: bool = False  # some tight teams may be missing, though none that trades


class _Query(NamedTuple):
    profit: Values  # of the rows' agents
    other_profit: Values
    scale: int
    lowest: int  # a slack below this ends the scan
    highest: int  # a slack up to this is collected
    cap: int  # the most to collect from a dense row


def find_tight(teams: Teams, split: Split, trades: Trades, allowance: int, cap: int) -> Tight:
    """Teams whose slack is within `allowance`, given in the split's own scale. A `cap` of 0 is none."""
    if teams.offset or split.has_loss:  # a margin may then be far outside the weights' range, on either side
        split = split._replace(left=split.left + times(np.ones(1, np.int64), teams.offset * split.scale))
        teams = Teams(teams.rows, teams.flipped, max(teams.largest, max(map(peak, split[:2])) // split.scale + 1))
    ceiling = (teams.largest or 1) * split.scale + 2 * allowance + 1  # whoever is paid this much is tight to nobody
    if ceiling <= MAX_MAGNITUDE + 1 or teams.largest > MAX_MAGNITUDE // 8:
        return _scan(teams, split, trades, ceiling, -allowance, allowance, cap)
    # Profits too fine for 64 bits: scan with them rounded down, then judge the few close calls exactly.
    rough = coarsen(split, ceiling, MAX_MAGNITUDE // (ceiling // split.scale + 2) or 1)
    margin = allowance * rough.scale // split.scale + 1
    close = _scan(teams, rough, trades, ceiling * rough.scale // split.scale + 1, -margin - 2, margin, 0)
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


def _slacks(teams: Teams, split: Split, left: Array, right: Array) -> Array:
    paid: Array = split.left[left] + split.right[right]
    return paid - times(teams.weights_at(left, right)[0], split.scale)


def _judge(teams: Teams, split: Split, close: Tight, allowance: int) -> Tight:
    keep = np.empty(len(close.left), bool)
    for part in slices(len(keep), 1 << 13, STAGE):
        slack = _slacks(teams, split, close.left[part], close.right[part]).astype(object)
        if slack.min() < -allowance:
            worst = part.start + int(slack.argmin())
            return Tight(NO_INDEX, NO_INDEX, (int(close.left[worst]), int(close.right[worst])))
        keep[part] = slack <= allowance
    return Tight(close.left[keep], close.right[keep])


def _scan(teams: Teams, split: Split, trades: Trades, ceiling: int, lowest: int, highest: int, cap: int) -> Tight:
    arithmetic = teams.arithmetic(-(-(ceiling - 1) // max(teams.largest, 1)))
    left = arithmetic.values(np.minimum(split.left, ceiling) if split.left.dtype == object else split.left)
    right = arithmetic.values(np.minimum(split.right, ceiling) if split.right.dtype == object else split.right)
    query = _Query(*teams.orient(left, right), split.scale, lowest, highest, cap or teams.rows.width + 1)
    traders = teams.orient(trades.left, trades.right)
    agents, others, agent, worst, sampled = arithmetic.run(find_tight_teams, STAGE, teams.rows, query, *traders)
    return Tight(*teams.orient(agents, others), None if worst == NONE else teams.orient(agent, worst), sampled)


@entry
def find_tight_teams(
    work: Workspace, rows: Rows, query: _Query, traders: Index, partners: Index
) -> tuple[Index, Index, int, int, bool]:
    """Returns both agents of each; an underpaid team, whose second agent is otherwise NONE; and whether capped."""
    room = 2 * len(query.profit) + rows.width + len(traders)
    agents, others, count, capped = new_index(work, room), new_index(work, room), 0, False
    for agent in range(len(query.profit)):
        if count + rows.width + len(traders) > len(agents):
            agents = copy_into(new_index(work, 2 * len(agents)), agents[:count])
            others = copy_into(new_index(work, 2 * len(others)), others[:count])
        if is_dense(rows):
            end, worst = _scan_dense(rows, query, others, agent, count, agent if capped else rows.width)
            capped |= end - count == query.cap
            count_steps(work, 1 + (rows.width >> 3) + end - count)
        else:
            end, worst = _scan_sparse(rows, query, others, agent, count)
            count_steps(work, 1 + rows.start[agent + 1] - rows.start[agent])
        if worst != NONE:
            return agents[:0], others[:0], agent, worst, False
        for at in range(count, end):
            agents[at] = agent
        count = end
    for trade in range(min(len(traders), len(partners)) if capped else 0):
        agents[count], others[count] = traders[trade], partners[trade]
        count += _is_tight_team(rows, query, traders[trade], partners[trade])
    return agents[:count], others[:count], NONE, NONE, capped


@kernel
def _is_tight_team(rows: Rows, query: _Query, agent: int, other: int) -> bool:
    if not (0 <= agent < len(query.profit) and 0 <= other < rows.width):
        return False
    weight = dense_row(rows, agent)[other]
    return bool(weight > 0 and query.profit[agent] + query.other_profit[other] - weight * query.scale <= query.highest)


@kernel
def _scan_sparse(rows: Rows, query: _Query, found: Index, agent: int, count: int) -> tuple[int, int]:
    worst, least = NONE, query.lowest
    for at in range(rows.start[agent], rows.start[agent + 1]):
        prefetch(query.other_profit, rows.other[min(at + _LOOKAHEAD, len(rows.other) - 1)])
        other = rows.other[at]
        slack = query.profit[agent] + query.other_profit[other] - rows.weight[at] * query.scale
        if slack < least:
            worst, least = other, slack
        found[count] = other
        count += slack <= query.highest
    return count, worst


@kernel
def _scan_dense(rows: Rows, query: _Query, found: Index, agent: int, count: int, origin: int) -> tuple[int, int]:
    """It goes round from after `origin`. Rows that start at different places give a sample that reaches every agent."""
    row, profit, limit = dense_row(rows, agent), query.profit[agent], count + query.cap
    worst, least, wanted = NONE, query.lowest, query.highest
    turn = (origin + LANES) & -LANES if origin + LANES < len(row) else 0
    first, end = turn, len(row)
    while True:
        first = _skip_overpaid(row[:end], query, wanted - profit, first)
        if first >= end:
            if end == turn or turn == 0:
                return count, worst
            first, end = 0, turn
            continue
        weights = load(row, first)
        close = bits((load(query.other_profit, first) - weights * query.scale <= wanted - profit) & (weights > 0))
        while close:
            other, close = first + lowest_bit(close), close & (close - 1)
            slack = profit + query.other_profit[other] - row[other] * query.scale
            if slack < least:
                worst, least = other, slack
            if count < limit:
                found[count] = other
                count += 1
            else:
                wanted = least - 1
        first += LANES


@inline
def _skip_overpaid(row: Weights, query: _Query, most: int, first: int) -> int:
    """Pass over whole lanes in which every other agent's profit is more than `most` above the weight."""
    while first + LANES <= len(row):
        if bits(load_whole(query.other_profit, first) - load_whole(row, first) * query.scale <= most):
            break
        first += LANES
    return first
