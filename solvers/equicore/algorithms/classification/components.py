"""Finds the fundamental components: the strongly connected components of the gains, except ground's."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE, Potentials, find_leaders
from equicore.model.split import Split
from equicore.model.teams import Teams
from equicore.model.trades import NO_LOTS, Matching, Quantities
from equicore.runtime.kernels import NONE, Counts, Index, Values, entry, fill, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index

_UNNUMBERED = -2


class Fundamentals(NamedTuple):
    count: int  # type: ignore[assignment]
    left: Index  # by gain: its fundamental component, or NONE if it is fixed
    right: Index

    def of(self, side: int) -> Index:
        return self.right if side else self.left


class _Side(NamedTuple):
    trader: Index  # by trade
    lots: Counts  # by agent; empty if each has one
    base: Values  # by gain
    floor: Values  # by gain; empty if all are 0
    component: Index  # by gain; it is filled in


class _Arcs(NamedTuple):
    """As one side sees them. An arc from a to b says that if b moves that side's way, so must a."""

    tails: Index
    heads: Index
    size: Counts  # one cell


def find_fundamentals(
    teams: Teams, matching: Matching, multiples: Quantities | None, floors: Split | None
) -> Fundamentals:
    """`teams` are those below their limits, and the matching has gains for the deals that are not."""
    (trades, base, best, is_at_limit), arithmetic, sides = matching, teams.arithmetic(1), []
    for side in (0, 1):
        floor = NO_LOTS if floors is None else arithmetic.values(floors.of(side))
        lots, gains = multiples.of(side) if multiples else NO_LOTS, arithmetic.values(base.of(side))
        sides.append(_Side(trades.agents(side), lots, gains, floor, np.empty(len(gains), np.int32)))
    own, others = teams.orient(*sides)
    potential = own.base[: len(teams.rows.start) - 1]
    potentials = Potentials(
        teams.rows, best, potential + teams.offset if teams.offset else potential, others.base[: teams.rows.width]
    )
    count = arithmetic.run(find_components, STAGE, potentials, own, others, trades.lots, is_at_limit, teams.flipped)
    return Fundamentals(count, sides[0].component, sides[1].component)


@entry
def find_components(
    work: Workspace, teams: Potentials, own: _Side, others: _Side, traded: Counts, is_at_limit: Index, flipped: bool
) -> int:
    """Returns how many there are. They are numbered in the order of their first left agents, right agents and deals.

    The nodes are the rows' agents, the other agents, the deals at their limits, and ground.
    """
    count, agents = len(teams.potential), len(teams.potential) + len(teams.other_potential)
    ground = agents + len(own.base) - count
    room = len(traded) + 3 * ground
    arcs = _Arcs(new_index(work, room), new_index(work, room), fill(new_counts(work, 1), 0))
    for trade in range(len(traded)):
        if len(is_at_limit) == 0 or not is_at_limit[trade]:
            _add(arcs, count + others.trader[trade], own.trader[trade])
    _link_side(work, arcs, own, traded, is_at_limit, 0, agents, ground)
    _link_side(work, _Arcs(arcs.heads, arcs.tails, arcs.size), others, traded, is_at_limit, count, agents, ground)
    leader = find_leaders(work, teams, arcs.tails[: arcs.size[0]], arcs.heads[: arcs.size[0]], ground + 1)
    number = fill(new_index(work, ground + 1), _UNNUMBERED)
    number[leader[ground]] = NONE
    components = _number(work, leader[count:agents], number, others.component, 0) if flipped else 0
    components = _number(work, leader[:count], number, own.component, components)
    components = _number(work, leader[count:agents], number, others.component, components)
    components = _number(work, leader[agents:ground], number, own.component[count:], components)
    return _number(work, leader[agents:ground], number, others.component[agents - count :], components)


@inline
def _add(arcs: _Arcs, tail: int, head: int) -> None:
    arcs.tails[arcs.size[0]], arcs.heads[arcs.size[0]] = tail, head
    arcs.size[0] += 1


@kernel
def _link_side(
    work: Workspace, arcs: _Arcs, side: _Side, traded: Counts, is_at_limit: Index, first: int, deals: int, ground: int
) -> None:
    """Its agents' nodes begin at `first`, and those of the deals at their limits at `deals`."""
    count = len(side.base) - (ground - deals)
    sold, gain = fill(new_counts(work, count), 0), count
    for trade in range(len(traded)):
        agent = side.trader[trade]
        sold[agent] += traded[trade]
        if len(is_at_limit) > 0 and is_at_limit[trade]:
            if side.base[gain] == side.base[agent]:
                _add(arcs, deals + gain - count, first + agent)
            if _is_at_floor(side, gain):
                _add(arcs, deals + gain - count, ground)
            gain += 1
    for agent in range(count):
        if _is_at_floor(side, agent):
            _add(arcs, first + agent, ground)
        if side.base[agent] == 0 and (sold[agent] == 0 or (len(side.lots) > 0 and sold[agent] < side.lots[agent])):
            _add(arcs, ground, first + agent)


@inline
def _is_at_floor(side: _Side, gain: int) -> bool:
    return bool(side.base[gain] == (side.floor[gain] if len(side.floor) > 0 else 0))


@kernel
def _number(work: Workspace, leader: Index, number: Index, component: Index, count: int) -> int:
    for node in range(len(leader)):
        count_steps(work, 1)
        if number[leader[node]] == _UNNUMBERED:
            number[leader[node]], count = count, count + 1
        component[node] = number[leader[node]]
    return count
