"""The kernels of a sweep that tells events. Every state on its way must be in the core, so no team may be missed."""

from typing import NamedTuple

from equicore.algorithms.engine.arcs import Adjacent, build_arcs, tighten, to_differences, travel_of
from equicore.algorithms.engine.members import (
    ANTICLOCKWISE,
    CLOCKWISE,
    Extents,
    SideProfits,
    Topology,
    measure_components,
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
    work: Workspace, topology: Topology, plan: Plan, cuts: ShortCuts, shifts: Values, largest: int
) -> Stage:
    members = topology.members
    extents, floors, max_slack = (
        measure_components(work, members),
        SideProfits(members.left.base, members.right.base),
        0,
    )
    if cuts.cap == ALL:
        max_slack = members.infinity >> 1
    else:
        floors = _floors(work, topology, extents, cuts.cap, largest)
    teams = teams_between(work, topology, floors, 1, max_slack, ALL)
    arcs = build_arcs(work, to_differences(work, teams, topology, False), extents, cuts.tightening_passes, True)
    rules = make_rules(work, plan, extents, arcs, shifts, True, members.infinity)
    return Stage(new_clock(work, shifts), arcs, rules, teams.agent, teams.other, is_within_walls(rules, shifts))


@kernel
def _floors(work: Workspace, topology: Topology, extents: Extents, cap: int, largest: int) -> SideProfits:
    """Profits so low that a team which they overpay is tight nowhere in the core.

    A few teams bound how far each component can move from the fixed agents; or, if there are none, from the first
    component. Moving all alike changes no slack.
    """
    members, travel = topology.members, copy_into(new_values(work, len(extents.room)), extents.room)
    if not extents.any_fixed:
        fill(fill(travel, 2 * largest)[:2], 0)
    few = teams_between(
        work, topology, SideProfits(members.left.base, members.right.base), 1, members.infinity >> 1, cap
    )
    tighten(work, to_differences(work, few, topology, True), travel, _TIGHTENING_PASSES)
    floors = SideProfits(new_values(work, len(members.left.component)), new_values(work, len(members.right.component)))
    for agent in range(len(members.left.component)):
        floors.left[agent] = members.left.base[agent] - travel_of(travel, members.left.component[agent], ANTICLOCKWISE)
    for agent in range(len(members.right.component)):
        floors.right[agent] = members.right.base[agent] - travel_of(travel, members.right.component[agent], CLOCKWISE)
    return floors


@entry
def log_events(
    work: Workspace, clock: Clock, arcs: Adjacent, rules: Bounds, log: Log, batch: int, shifts: Values
) -> None:
    """Advance by about `batch` rows of the log. At the sweep's end, write its `shifts`."""
    run_clock(work, clock, arcs, rules, log, batch, ENDLESS)
    if clock.counters[HALTED]:
        read_shifts(clock, shifts)
