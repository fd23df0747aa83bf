"""Sweeps that tell no events, and so may take short cuts to the same end."""

from typing import NamedTuple

from equicore.algorithms.engine.arcs import Adjacent, build_arcs, to_differences
from equicore.algorithms.engine.members import (
    ANTICLOCKWISE,
    CLOCKWISE,
    SideProfits,
    Topology,
    measure_components,
    split_the_worth,
    teams_between,
)
from equicore.algorithms.engine.rules import Plan, is_within_walls, make_rules, move_of
from equicore.algorithms.engine.state import HALTED, Bounds, Log, new_clock, read_shifts
from equicore.algorithms.engine.trees import run_clock
from equicore.algorithms.picking import ALL, EdgeList, joined
from equicore.runtime.kernels import ENDLESS, Values, copy_into, entry, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, mark, new_index, new_values, release

_CAPPED_ROUNDS = 6


class ShortCuts(NamedTuple):
    cap: int  # on the candidate teams that a dense row gives at a time; or ALL
    tightening_passes: int
    step_budget: int  # passes over the arcs


@entry
def run_a_sweep(
    work: Workspace, topology: Topology, plan: Plan, cuts: ShortCuts, shifts: Values, profits: SideProfits
) -> tuple[bool, int, int]:
    """Move `shifts` to the sweep's end. Returns whether they began within its bounds, and what `split_the_worth` does.

    A dense game starts with a few *candidate* teams for each agent, and gains those that prove to matter. An end that
    pays the teams left out is also the end of the sweep over all of them.
    """
    members, start = topology.members, copy_into(new_values(work, len(shifts)), shifts)
    extents, rounds = measure_components(work, members), 0
    teams, is_complete = EdgeList(new_index(work, 0), new_index(work, 0), new_values(work, 0)), True
    if members.components + extents.any_fixed > 1:
        split_the_worth(work, members, shifts, plan.scale, profits)
        teams = teams_between(work, topology, profits, plan.scale, members.infinity >> 1, cuts.cap)
        is_complete = cuts.cap == ALL
    while True:
        marked = mark(work)
        arcs = build_arcs(
            work, to_differences(work, teams, topology, is_complete), extents, cuts.tightening_passes, False
        )
        rules = make_rules(work, plan, extents, arcs, start, False, members.infinity)
        if not is_within_walls(rules, start):
            return False, 0, 0
        _sweep_from_a_good_start(work, arcs, rules, copy_into(shifts, start), cuts.step_budget)
        release(work, marked)
        least, greatest = split_the_worth(work, members, shifts, plan.scale, profits)
        if is_complete:
            return True, least, greatest
        rounds += 1
        underpaid = teams_between(work, topology, profits, plan.scale, -1, cuts.cap if rounds % _CAPPED_ROUNDS else ALL)
        if len(underpaid.agent) == 0:
            return True, least, greatest
        teams = joined(work, teams, underpaid, len(teams.agent) + len(underpaid.agent))


@kernel
def _sweep_from_a_good_start(work: Workspace, arcs: Adjacent, rules: Bounds, shifts: Values, passes: int) -> None:
    """From a lopsided start, each root may drag most of the market, which takes quadratic time. A full
    two-sided sweep ends in the same place from any start, so a slow one starts again from a central one.
    """
    if rules.pushes_clockwise and rules.pushes_anticlockwise and not rules.first_settlement:
        if _sweep(work, arcs, rules, shifts, passes * (2 * len(arcs.target) + 10 * len(shifts) + 1000)):
            return
        _centre(work, arcs, rules, shifts)
    _sweep(work, arcs, rules, shifts, ENDLESS)


@kernel
def _sweep(work: Workspace, arcs: Adjacent, rules: Bounds, shifts: Values, step_budget: int) -> bool:
    """Returns whether it ended in time. If not, the shifts stay as they were."""
    marked, clock, empty = mark(work), new_clock(work, shifts), new_index(work, 0)
    run_clock(work, clock, arcs, rules, Log(empty, clock.now, empty, empty, empty, empty), 1, step_budget)
    has_ended = clock.counters[HALTED] == 1
    if has_ended:
        read_shifts(clock, shifts)
    release(work, marked)
    return bool(has_ended)


@kernel
def _centre(work: Workspace, arcs: Adjacent, rules: Bounds, shifts: Values) -> None:
    """Move to feasible shifts near each component's own best: the middle of the nearest ones above and below."""
    count = len(shifts)
    best, middle = new_values(work, count), new_values(work, count)
    for component in range(count):
        best[component] = (rules.push[2 * component] - rules.push[2 * component + 1]) >> 1
    above = _nearest(work, arcs, rules, shifts, best, CLOCKWISE)
    below = _nearest(work, arcs, rules, shifts, best, ANTICLOCKWISE)
    for component in range(count):
        middle[component] = (above[component] + below[component]) >> 1
    if not is_within_walls(rules, middle):
        _bring_within_walls(work, arcs, rules, shifts, middle)
    copy_into(shifts, middle)


@kernel
def _bring_within_walls(work: Workspace, arcs: Adjacent, rules: Bounds, shifts: Values, moved: Values) -> None:
    """`moved` satisfies the arcs, and still does afterwards."""
    lowest, highest = new_values(work, len(shifts)), new_values(work, len(shifts))
    for component in range(len(shifts)):
        lowest[component], highest[component] = -rules.wall[2 * component + 1], rules.wall[2 * component]
    lowest = _nearest(work, arcs, rules, shifts, lowest, CLOCKWISE)
    highest = _nearest(work, arcs, rules, shifts, highest, ANTICLOCKWISE)
    for component in range(len(shifts)):
        moved[component] = min(max(moved[component], lowest[component]), highest[component])


@kernel
def _nearest(work: Workspace, arcs: Adjacent, rules: Bounds, shifts: Values, targets: Values, direction: int) -> Values:
    """The shifts that satisfy the arcs and lie least far beyond `targets` in `direction`. `shifts` satisfy them."""
    behind, lead = new_values(work, len(shifts)), 0
    marked, push = mark(work), new_values(work, len(rules.push))
    for directed in range(len(push)):
        push[directed] = move_of(targets, directed)
        lead = max(lead, move_of(shifts, directed) - push[directed])
    for component in range(len(shifts)):
        behind[component] = shifts[component] - direction * lead
    no_wall, is_clockwise = fill(new_values(work, len(push)), rules.infinity >> 3), direction == CLOCKWISE
    pushing = Bounds(push, no_wall, is_clockwise, not is_clockwise, rules.scale, 0, False, False, rules.infinity)
    _sweep(work, arcs, pushing, behind, ENDLESS)
    release(work, marked)
    return behind
