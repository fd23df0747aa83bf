"""Picks the teams of least slack between different groups of agents."""

from typing import NamedTuple

import numpy as np

from equicore.game.scan import BLOCK, Scan, find_peaks, highest, new_scan, take_best
from equicore.game.split import Split
from equicore.game.teams import Lines, TeamList, Teams, join_teams
from equicore.interrupts import checkpoint
from equicore.kernels import Index, Values, entry, kernel

ALL = 0  # as a cap: every team within reach


class Query(NamedTuple):
    price: Values  # of the lines' agents
    other_price: Values
    scale: int  # prices count 1/scale of the weights' unit
    group: Index  # a team inside one group is skipped
    other_group: Index
    reach: int  # the greatest slack wanted
    cap: int  # the most teams wanted from a dense line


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
    reach: int | None = None,
    cap: int = ALL,
) -> tuple[TeamList, bool]:
    """Return teams with a slack of at most `reach`, and whether the cap left any out."""
    arithmetic = teams.arithmetic(prices.scale)
    lines = teams.lines_in(arithmetic)
    price, other_price = (arithmetic.values(side) for side in teams.orient(prices.left, prices.right))
    reach = arithmetic.far // 2 if reach is None else reach
    query = Query(price, other_price, prices.scale, *teams.orient(*groups), reach, cap)
    scan = new_scan(lines, arithmetic)
    room = min(teams.size, max(len(price) * 8, 1 << 16), arithmetic.budget) + lines.width
    pieces, agent, capped = [], 0, False
    while agent < len(price):
        checkpoint(stage)
        found = Found(np.empty(room, np.int32), np.empty(room, np.int32), np.empty(room, arithmetic.dtype))
        agent, count, more = arithmetic.kernel(_pick)(lines, scan, query, found, agent, arithmetic.budget)
        pieces.append(TeamList(*teams.orient(found.agent[:count], found.other[:count]), found.weight[:count]))
        capped |= more
    return join_teams(pieces, arithmetic.dtype), capped


@entry
def _pick(
    lines: Lines, scan: Scan, query: Query, found: Found, agent: int, budget: int
) -> tuple[int, int, bool]:
    count, capped = 0, False
    while agent < len(query.price) and budget > 0 and count + lines.width <= len(found.agent):
        least = query.price[agent] - query.reach
        length = lines.start[agent + 1] - lines.start[agent]
        if lines.step == 0:
            count = _pick_sparse(lines, query, found, agent, least, count)
            budget -= 1 + length
        else:
            _load_other_groups(lines, scan, query, agent)
            if query.cap == ALL:
                count = _pick_all(lines, scan, found, agent, least, count)
            else:
                count = _pick_best(lines, scan, found, agent, least, count, query.cap)
                capped |= highest(scan.peaks) >= least
            budget -= BLOCK + length // 4
        agent += 1
    return agent, count, capped


@kernel
def _pick_sparse(lines: Lines, query: Query, found: Found, agent: int, least: int, count: int) -> int:
    for at in range(lines.start[agent], lines.start[agent + 1]):
        other = lines.other[at]
        within_reach = lines.weight[at] * query.scale - query.other_price[other] >= least
        if within_reach and query.group[agent] != query.other_group[other]:
            count = _keep(found, count, agent, other, lines.weight[at])
    return count


@kernel
def _load_other_groups(lines: Lines, scan: Scan, query: Query, agent: int) -> None:
    weights = lines.weight[lines.start[agent] : lines.start[agent + 1]]
    group, lowest = query.group[agent], -scan.far
    for other in range(len(weights)):
        value = weights[other] * query.scale - query.other_price[other]
        wanted = (weights[other] > 0) & (query.other_group[other] != group)
        scan.values[other] = value if wanted else lowest
    find_peaks(scan)


@kernel
def _pick_all(lines: Lines, scan: Scan, found: Found, agent: int, least: int, count: int) -> int:
    for block in range(len(scan.peaks)):
        if scan.peaks[block] >= least:
            for other in range(block * BLOCK, (block + 1) * BLOCK):
                if scan.values[other] >= least:
                    count = _keep(found, count, agent, other, lines.weight[lines.start[agent] + other])
    return count


@kernel
def _pick_best(lines: Lines, scan: Scan, found: Found, agent: int, least: int, count: int, cap: int) -> int:
    for turn in range(cap):
        best = highest(scan.peaks)
        if best < least:
            break
        other = take_best(scan, best, agent, turn)
        count = _keep(found, count, agent, other, lines.weight[lines.start[agent] + other])
    return count


@kernel
def _keep(found: Found, count: int, agent: int, other: int, weight: int) -> int:
    found.agent[count] = agent
    found.other[count] = other
    found.weight[count] = weight
    return count + 1
