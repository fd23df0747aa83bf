"""Finds the fundamental components: the strongly connected components of the agents, except ground's."""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE, Potentials, find_leaders
from equicore.model.teams import Teams
from equicore.model.trades import NO_LOTS, Matching, Quantities, Trades
from equicore.runtime.kernels import NONE, Counts, Index, Values, entry, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index

_UNNUMBERED = -2


class Fundamentals(NamedTuple):
    count: int  # type: ignore[assignment]
    left: Index  # by agent: its fundamental component, or NONE if its profit is fixed
    right: Index
    trades: Trades


class _Side(NamedTuple):
    trader: Index  # by trade
    lots: Counts  # by agent; empty if each has one
    component: Index  # by agent; it is filled in


def find_fundamentals(teams: Teams, matching: Matching, multiples: Quantities | None) -> Fundamentals:
    (trades, base, best), arithmetic = matching, teams.arithmetic(1)
    left = _Side(trades.left, multiples.left if multiples else NO_LOTS, np.empty(len(base.left), np.int32))
    right = _Side(trades.right, multiples.right if multiples else NO_LOTS, np.empty(len(base.right), np.int32))
    potentials = Potentials(
        teams.rows, best, *teams.orient(arithmetic.values(base.left), arithmetic.values(base.right))
    )
    count = arithmetic.run(find_components, STAGE, potentials, *teams.orient(left, right), trades.lots, teams.flipped)
    return Fundamentals(count, left.component, right.component, trades)


@entry
def find_components(
    work: Workspace, teams: Potentials, own: _Side, others: _Side, traded: Counts, flipped: bool
) -> int:
    """Returns how many there are. They are numbered in the order of their first left agents."""
    count, ground = len(teams.potential), len(teams.potential) + len(teams.other_potential)
    tails, heads = new_index(work, len(traded) + 2 * ground), new_index(work, len(traded) + 2 * ground)
    for trade in range(len(traded)):
        tails[trade], heads[trade] = count + others.trader[trade], own.trader[trade]
    arcs = _link_to_ground(work, own, traded, teams.potential, tails, heads, len(traded), 0, ground)
    arcs = _link_to_ground(work, others, traded, teams.other_potential, heads, tails, arcs, count, ground)
    leader = find_leaders(work, teams, tails[:arcs], heads[:arcs], ground + 1)
    number = fill(new_index(work, ground + 1), _UNNUMBERED)
    number[leader[ground]] = NONE
    components = _number(work, leader[count:], number, others.component, 0) if flipped else 0
    components = _number(work, leader, number, own.component, components)
    return _number(work, leader[count:], number, others.component, components)


@kernel
def _link_to_ground(
    work: Workspace,
    side: _Side,
    traded: Counts,
    potential: Values,
    tails: Index,
    heads: Index,
    arcs: int,
    first: int,
    ground: int,
) -> int:
    """Add an arc to ground for each potential of 0, and one back for an unsold lot. Returns the number of arcs."""
    sold = fill(new_counts(work, len(potential)), 0)
    for trade in range(len(traded)):
        sold[side.trader[trade]] += traded[trade]
    for agent in range(len(potential)):
        if potential[agent] == 0:
            tails[arcs], heads[arcs], arcs = first + agent, ground, arcs + 1
        if sold[agent] == 0 or (len(side.lots) > 0 and sold[agent] < side.lots[agent]):
            tails[arcs], heads[arcs], arcs = ground, first + agent, arcs + 1
    return arcs


@kernel
def _number(work: Workspace, leader: Index, number: Index, component: Index, count: int) -> int:
    for agent in range(len(component)):
        count_steps(work, 1)
        if number[leader[agent]] == _UNNUMBERED:
            number[leader[agent]], count = count, count + 1
        component[agent] = number[leader[agent]]
    return count
