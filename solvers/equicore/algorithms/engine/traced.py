"""The kernels of a sweep that tells events. Every state on its way must be in the core, so no team may be missed."""

from typing import NamedTuple

from equicore.algorithms.engine.arcs import Adjacent, build_arcs, tighten, to_links, travel_of
from equicore.algorithms.engine.members import (
    ANTICLOCKWISE,
    CLOCKWISE,
    Extents,
    Network,
    SideProfits,
    extents_of,
    teams_between,
)
from equicore.algorithms.engine.rules import Plan, is_within_walls, make_rules
from equicore.algorithms.engine.state import HALTED, Bounds, Clock, Log, new_clock, read_shifts
from equicore.algorithms.engine.trees import run_clock
from equicore.algorithms.engine.untraced import ShortCuts
from equicore.algorithms.picking import ALL
from equicore.runtime.kernels import ENDLESS, Index, Values, copy_into, entry, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, new_values

_TIGHTENING_PASSES = 12


class Stage(NamedTuple):
    clock: Clock
    arcs: Adjacent
    rules: Bounds
    left: Index  # by team in the arcs' list, which the arcs of full pairs follow
    right: Index
    starts_within_bounds: bool


@entry
def prepare_events(
    work: Workspace, network: Network, plan: Plan, cuts: ShortCuts, shifts: Values, largest: int
) -> Stage:
    members = network.members
    extents, floors, max_slack = (
        extents_of(work, network),
        SideProfits(members.left_base, members.right_base),
        0,
    )
    if cuts.cap == ALL:
        max_slack = members.infinity >> 1
    else:
        floors = _floors(work, network, extents, cuts.cap, largest)
    teams = teams_between(work, network, floors, 1, max_slack, ALL)
    arcs = build_arcs(work, to_links(work, teams, network, False), extents, cuts.tightening_passes, True)
    rules = make_rules(work, plan, extents, arcs, shifts, True, members.infinity)
    return Stage(new_clock(work, shifts), arcs, rules, teams.agent, teams.other, is_within_walls(rules, shifts))


@kernel
def _floors(work: Workspace, network: Network, extents: Extents, cap: int, largest: int) -> SideProfits:
    """Profits so low that a team which they overpay is tight nowhere in the core.

    A few teams bound how far each component can move from the fixed agents; or, if there are none, from the first
    component. Moving all alike changes no slack.
    """
    members, travel = network.members, copy_into(new_values(work, len(extents.room)), extents.room)
    if not extents.any_fixed:
        fill(fill(travel, 2 * largest)[:2], 0)
    few = teams_between(
        work, network, SideProfits(members.left_base, members.right_base), 1, members.infinity >> 1, cap
    )
    tighten(work, to_links(work, few, network, True), travel, _TIGHTENING_PASSES)
    floors = SideProfits(new_values(work, len(members.left)), new_values(work, len(members.right)))
    for agent in range(len(members.left)):
        floors.left[agent] = members.left_base[agent] - travel_of(travel, members.left[agent], ANTICLOCKWISE)
    for agent in range(len(members.right)):
        floors.right[agent] = members.right_base[agent] - travel_of(travel, members.right[agent], CLOCKWISE)
    return floors


@entry
def log_events(
    work: Workspace, clock: Clock, arcs: Adjacent, rules: Bounds, log: Log, batch: int, shifts: Values
) -> None:
    """Advance by about `batch` rows of the log. At the sweep's end, write its `shifts`."""
    run_clock(work, clock, arcs, rules, log, batch, ENDLESS)
    if clock.counters[HALTED]:
        read_shifts(clock, shifts)
