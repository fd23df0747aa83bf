"""The subpar teams as arcs between components, with slacks taken at the matching's prices."""

from typing import NamedTuple

import numpy as np

from equicore.classification.components import Fundamentals
from equicore.game.split import Split
from equicore.game.teams import TeamList
from equicore.interrupts import slices
from equicore.kernels import NONE, Counts, Index, Values, entry, kernel
from equicore.kernels.arithmetic import Arithmetic, filled

STAGE = "repairing"
CLOCKWISE, ANTICLOCKWISE = 1, -1


class Arcs(NamedTuple):
    """By slot: the components that a move in that direction approaches, and how much room there is."""

    start: Counts
    target: Index
    slack: Values
    team: Index  # position in the team list; empty unless events are wanted
    room: Values  # the shift at which a profit reaches 0, or a team with a fixed agent goes tight
    room_team: Index  # that team, or NONE


class Priced(NamedTuple):
    """Each agent's component and price."""

    left: Index
    right: Index
    left_price: Values
    right_price: Values


class Extents(NamedTuple):
    """By slot: the least and greatest price on the side that loses in that direction."""

    least: Values
    greatest: Values


@kernel
def slot_of(component: int, direction: int) -> int:
    return 2 * component + (1 if direction < 0 else 0)


def price_agents(fundamentals: Fundamentals, prices: Split, arithmetic: Arithmetic) -> Priced:
    return Priced(
        fundamentals.left, fundamentals.right, arithmetic.values(prices.left), arithmetic.values(prices.right)
    )


def measure(fundamentals: Fundamentals, priced: Priced, arithmetic: Arithmetic) -> Extents:
    slots = 2 * fundamentals.count
    extents = Extents(filled(slots, arithmetic.far, arithmetic.dtype), arithmetic.zeros(slots))
    for part in slices(len(fundamentals.pair_left), arithmetic.budget, STAGE):
        arithmetic.kernel(_measure)(
            priced, fundamentals.pair_left[part], fundamentals.pair_right[part], extents
        )
    return extents


@entry
def _measure(priced: Priced, pair_left: Index, pair_right: Index, extents: Extents) -> None:
    for pair in range(len(pair_left)):
        component = priced.left[pair_left[pair]]
        if component != NONE:
            _include(extents, slot_of(component, CLOCKWISE), priced.right_price[pair_right[pair]])
            _include(extents, slot_of(component, ANTICLOCKWISE), priced.left_price[pair_left[pair]])


@kernel
def _include(extents: Extents, slot: int, price: int) -> None:
    extents.least[slot] = min(extents.least[slot], price)
    extents.greatest[slot] = max(extents.greatest[slot], price)


def build_arcs(
    teams: TeamList, priced: Priced, extents: Extents, keep_teams: bool, arithmetic: Arithmetic
) -> Arcs:
    slots = len(extents.least)
    no_index, no_values = np.empty(0, np.int32), arithmetic.zeros(0)
    arcs = Arcs(
        np.zeros(slots + 2, np.int64),
        no_index,
        no_values,
        no_index,
        extents.least.copy(),
        filled(slots, NONE),
    )

    def visit(step: int) -> None:
        for part in slices(len(teams.left), arithmetic.budget, STAGE):
            weights = arithmetic.values(teams.weight[part])
            arithmetic.kernel(_visit)(
                teams.left[part], teams.right[part], weights, part.start, priced, arcs, step
            )

    visit(_NARROW)
    visit(_COUNT)
    count = int(arcs.start.cumsum(out=arcs.start)[-1])
    team = np.empty(count, np.int32) if keep_teams else no_index
    arcs = Arcs(arcs.start, np.empty(count, np.int32), np.empty(count, arithmetic.dtype), team, *arcs[4:])
    visit(_PLACE)
    return arcs


_NARROW, _COUNT, _PLACE = range(3)


@entry
def _visit(
    left: Index, right: Index, weight: Values, first: int, priced: Priced, arcs: Arcs, step: int
) -> None:
    """One of three passes: narrow the rooms; count the arcs that could go tight; place them."""
    for team in range(len(left)):
        lower, upper = priced.left[left[team]], priced.right[right[team]]
        if lower == upper or (lower == NONE or upper == NONE) != (step == _NARROW):
            continue
        # The slack shrinks as the left agent's component turns anticlockwise, or the other clockwise.
        down, up = slot_of(lower, ANTICLOCKWISE), slot_of(upper, CLOCKWISE)
        slack = priced.left_price[left[team]] + priced.right_price[right[team]] - weight[team]
        if step == _NARROW:
            _narrow(arcs, up if lower == NONE else down, slack, first + team)
        elif slack <= arcs.room[down] + arcs.room[up]:
            if step == _COUNT:
                arcs.start[down + 2] += 1
                arcs.start[up + 2] += 1
            else:
                _place(arcs, down, upper, slack, first + team)
                _place(arcs, up, lower, slack, first + team)


@kernel
def _narrow(arcs: Arcs, slot: int, slack: int, team: int) -> None:
    if slack < arcs.room[slot]:
        arcs.room[slot] = slack
        arcs.room_team[slot] = team


@kernel
def _place(arcs: Arcs, slot: int, target: int, slack: int, team: int) -> None:
    """Each slot's cursor sits one cell up, so it ends as the next slot's start."""
    at = arcs.start[slot + 1]
    arcs.start[slot + 1] = at + 1
    arcs.target[at] = target
    arcs.slack[at] = slack
    if len(arcs.team) > 0:
        arcs.team[at] = team
