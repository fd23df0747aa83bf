"""Translates a sweep into the pushes and walls of each directed component."""

import math
from fractions import Fraction
from typing import NamedTuple

from equicore.algorithms.engine.arcs import Adjacent
from equicore.algorithms.engine.members import Extents
from equicore.algorithms.engine.state import Bounds
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.runtime.kernels import Values, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_values

LIFT_LEAST, LOWER_GREATEST, FAVOUR_LEFT, FAVOUR_RIGHT = range(4)
_CODES = {
    Drive.LIFT_LEAST: LIFT_LEAST,
    Drive.LOWER_GREATEST: LOWER_GREATEST,
    Drive.FAVOUR_LEFT: FAVOUR_LEFT,
    Drive.FAVOUR_RIGHT: FAVOUR_RIGHT,
}


class Plan(NamedTuple):
    """A sweep in whole numbers, which count 1/scale of the game's unit."""

    drive: int
    floor: int
    ceiling: int
    scale: int
    first_settlement: bool


def make_plan(sweep: Sweep, unit: Fraction, scale: int, largest: int) -> Plan:
    """Put the bounds on the least even multiple of `scale` that holds them."""
    top, scale = largest + 1, math.lcm(scale, 2)  # beyond these limits a bound does nothing that the limit does not
    floor = _clipped(sweep.floor, unit, -top, top) if sweep.floor else -top
    ceiling = top if sweep.ceiling is None else _clipped(sweep.ceiling, unit, -top, top)
    scale = math.lcm(scale, floor.denominator, ceiling.denominator)
    return Plan(_CODES[sweep.drive], int(floor * scale), int(ceiling * scale), scale, bool(sweep.first_settlement))


def _clipped(bound: Fraction | int, unit: Fraction, least: int, most: int) -> Fraction:
    return min(max(Fraction(bound) / unit, Fraction(least)), Fraction(most))


@kernel
def make_rules(
    work: Workspace, plan: Plan, extents: Extents, arcs: Adjacent, shifts: Values, is_traced: bool, infinity: int
) -> Bounds:
    push, wall = new_values(work, len(arcs.room)), new_values(work, len(arcs.room))
    for directed in range(len(wall)):
        count_steps(work, 1)
        push[directed], wall[directed] = (
            _push(plan, extents, shifts, directed, infinity),
            arcs.room[directed] * plan.scale,
        )
        if extents.least[directed] <= extents.greatest[directed]:
            # The side that loses stays above the floor, and the side that gains below the ceiling.
            to_floor = extents.least[directed] * plan.scale - plan.floor
            to_ceiling = plan.ceiling - extents.greatest[directed ^ 1] * plan.scale
            wall[directed] = min(wall[directed], min(to_floor, to_ceiling))
    is_two_sided, last_time = plan.drive <= LOWER_GREATEST, infinity
    if plan.first_settlement and is_two_sided and extents.least_frozen <= extents.greatest_frozen:
        # The clock then stops at the first profit that cannot move.
        last_time = plan.scale * (extents.least_frozen if plan.drive == LIFT_LEAST else -extents.greatest_frozen)
    # Events are told in the paper's order. The other never grows a tree that is about to stop, so it is faster on ties.
    attach_first = is_traced and is_two_sided
    clockwise, anticlockwise = plan.drive != FAVOUR_RIGHT, plan.drive != FAVOUR_LEFT
    return Bounds(
        push, wall, clockwise, anticlockwise, plan.scale, last_time, plan.first_settlement, attach_first, infinity
    )


@kernel
def _push(plan: Plan, extents: Extents, shifts: Values, directed: int, infinity: int) -> int:
    """The `push` in `time + push ≤ move`."""
    if plan.drive <= LOWER_GREATEST and extents.least[directed] > extents.greatest[directed]:
        # Nothing pushes a passive component. Four times this is past infinity, and still within 64 bits.
        return -3 * (infinity >> 3)
    if plan.drive == LIFT_LEAST:
        # The side that gains stays above the clock: least + move ≥ time.
        return int(-extents.least[directed ^ 1] * plan.scale)
    if plan.drive == LOWER_GREATEST:
        # The side that loses stays below the clock, which is −time: greatest − move ≤ −time.
        return int(extents.greatest[directed] * plan.scale)
    # The favoured side gains as fast as time passes: move ≥ start + time.
    return move_of(shifts, directed)


@inline
def move_of(shifts: Values, directed: int) -> int:
    """How far a directed component has moved in its direction."""
    return int(-shifts[directed >> 1] if directed & 1 else shifts[directed >> 1])


@kernel
def is_within_walls(rules: Bounds, shifts: Values) -> bool:
    outside = 0
    for directed in range(len(rules.wall)):
        outside += move_of(shifts, directed) > rules.wall[directed]
    return outside == 0
