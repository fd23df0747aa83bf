"""Picks the teams of least slack between different groups of agents."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from equicore.algorithms.scan import BLOCK, Scan, best_block, find_peaks, highest, new_scan, take_peak, tie_origin
from equicore.model.split import Split
from equicore.model.teams import Rows, TeamList, Teams, join_teams
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Index, Values, entry, kernel

ALL = 0  # as a cap: none


class Query(NamedTuple):
    price: Values  # of the rows' agents
    other_price: Values
    scale: int  # prices count 1/scale of the weights' unit
    group: Index  # a team inside one group is skipped
    other_group: Index
    max_slack: int  # the greatest slack wanted
    cap: int  # the most teams wanted from a dense row


class Found(NamedTuple):
    agent: Index
    other: Index
    weight: Values


def pick_teams(
    teams: Teams,
    prices: Split,
    groups: tuple[Index, Index],
    stage: str,
    *,
    max_slack: int | None = None,
    cap: int = ALL,
) -> tuple[TeamList, bool]:
    """Return teams with a slack of at most `max_slack`, and whether the cap left any out."""
    pieces = list(pick_in_pieces(teams, prices, groups, stage, max_slack, cap))
    return join_teams([piece for piece, _ in pieces], np.int64), any(capped for _, capped in pieces)


def pick_in_pieces(
    teams: Teams, prices: Split, groups: tuple[Index, Index], stage: str, max_slack: int | None, cap: int = ALL
) -> Iterator[tuple[TeamList, bool]]:
    """`pick_teams`, for a few rows at a time."""
    arithmetic = teams.arithmetic(prices.scale)
    rows = teams.rows_in(arithmetic)
    price, other_price = (arithmetic.values(side) for side in teams.orient(prices.left, prices.right))
    max_slack = arithmetic.far // 2 if max_slack is None else max_slack
    query = Query(price, other_price, prices.scale, *teams.orient(*groups), max_slack, cap)
    scan = new_scan(rows, arithmetic)
    room = min(teams.size, max(len(price) * 8, 1 << 16), arithmetic.budget) + rows.width
    agent = 0
    while agent < len(price):
        checkpoint(stage)
        found = Found(np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, arithmetic.dtype))
        agent, count, capped = arithmetic.kernel(_pick)(rows, scan, query, found, agent, arithmetic.budget)
        yield TeamList(*teams.orient(found.agent[:count], found.other[:count]), found.weight[:count]), capped


@entry
def _pick(rows: Rows, scan: Scan, query: Query, found: Found, agent: int, budget: int) -> tuple[int, int, bool]:
    count, capped = 0, False
    while agent < len(query.price) and budget > 0 and count + rows.width <= len(found.agent):
        least = query.price[agent] - query.max_slack
        length = rows.start[agent + 1] - rows.start[agent]
        if rows.step == 0:
            count = _pick_sparse(rows, query, found, agent, least, count)
            budget -= 1 + length
        else:
            find_peaks(scan, rows, agent, query.other_price, query.scale)
            if query.cap == ALL:
                count = _pick_all(rows, scan, query, found, agent, least, count)
            else:
                count, more = _pick_best(rows, scan, query, found, agent, least, count)
                capped |= more
            budget -= BLOCK + length // 4
        agent += 1
    return agent, count, capped


@kernel
def _pick_sparse(rows: Rows, query: Query, found: Found, agent: int, least: int, count: int) -> int:
    for at in range(rows.start[agent], rows.start[agent + 1]):
        other = rows.other[at]
        is_close = rows.weight[at] * query.scale - query.other_price[other] >= least
        if is_close and query.group[agent] != query.other_group[other]:
            count = _keep(found, count, agent, other, rows.weight[at])
    return count


@kernel
def _open_wanted(rows: Rows, scan: Scan, query: Query, agent: int, block: int) -> None:
    """Open a block without the pairs that are no team or lie inside a group. Its peak may fall."""
    scan.is_open[block] = 1
    prices, groups = (query.other_price[block * BLOCK : (block + 1) * BLOCK], query.other_group[block * BLOCK :])
    weights, gains = rows.weight[rows.start[agent] + block * BLOCK :], scan.gains[block * BLOCK :]
    group, peak = query.group[agent], -scan.far
    for offset in range(len(prices)):
        gain = weights[offset] * query.scale - prices[offset]
        gain = gain if (weights[offset] > 0) & (groups[offset] != group) else -scan.far
        gains[offset], peak = gain, max(peak, gain)
    scan.peaks[block] = peak


@kernel
def _pick_all(rows: Rows, scan: Scan, query: Query, found: Found, agent: int, least: int, count: int) -> int:
    for block in range(len(scan.peaks)):
        if scan.peaks[block] >= least:
            _open_wanted(rows, scan, query, agent, block)
        if scan.peaks[block] >= least:
            for other in range(block * BLOCK, (block + 1) * BLOCK):
                if scan.gains[other] >= least:
                    count = _keep(found, count, agent, other, rows.weight[rows.start[agent] + other])
    return count


@kernel
def _pick_best(
    rows: Rows, scan: Scan, query: Query, found: Found, agent: int, least: int, count: int
) -> tuple[int, bool]:
    """Also returns whether there was one more than the cap allows."""
    turn = 0
    while True:
        best = highest(scan.peaks)
        if best < least:
            return count, False
        block = best_block(scan, best, tie_origin(agent, turn))
        if not scan.is_open[block]:
            _open_wanted(rows, scan, query, agent, block)
        if scan.peaks[block] == best:
            if turn == query.cap:
                return count, True
            other = take_peak(scan, block, tie_origin(agent, turn))
            count = _keep(found, count, agent, other, rows.weight[rows.start[agent] + other])
            turn += 1


@kernel
def _keep(found: Found, count: int, agent: int, other: int, weight: int) -> int:
    found.agent[count] = agent
    found.other[count] = other
    found.weight[count] = weight
    return count + 1
