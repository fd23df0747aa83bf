"""Translates a sweep into the pushes and walls of each course."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.algorithms.engine.arcs import Arcs
from equicore.algorithms.engine.graph import CoreGraph, by_course, opposite
from equicore.algorithms.engine.state import Rules
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import Arithmetic


class Bounds(NamedTuple):
    """A sweep's fixed bounds on profits, as whole numbers at `scale`."""

    floor: int
    ceiling: int | None
    scale: int


def scale_bounds(sweep: Sweep, unit: Fraction, scale: int, largest: int) -> Bounds:
    """Put the bounds on the least even multiple of `scale` that holds them."""
    if sweep.floor == 0 and sweep.ceiling is None:
        return Bounds(0, None, math.lcm(scale, 2))
    # Beyond these limits a bound does nothing that the limit does not.
    top = Fraction(largest + 1)
    floor = min(max(Fraction(sweep.floor) / unit, Fraction(0)), top)
    ceiling = top if sweep.ceiling is None else min(max(Fraction(sweep.ceiling) / unit, Fraction(-1)), top)
    scale = math.lcm(scale, 2, floor.denominator, ceiling.denominator)
    return Bounds(int(floor * scale), None if sweep.ceiling is None else int(ceiling * scale), scale)


def make_rules(
    sweep: Sweep,
    bounds: Bounds,
    graph: CoreGraph,
    arcs: Arcs,
    shifts: Values,
    arithmetic: Arithmetic,
    emit_events: bool,
) -> Rules:
    scale, drive = bounds.scale, sweep.drive
    least, greatest = (arithmetic.values(extent) * scale for extent in graph.extents)
    wall = arcs.room * scale
    if bounds.floor or bounds.ceiling is not None:
        wall = np.minimum(wall, least - bounds.floor)
        if bounds.ceiling is not None:
            wall = np.minimum(wall, bounds.ceiling - opposite(greatest))
        if (wall < by_course(shifts)).any():
            raise ValueError(f"the sweep {sweep.name!r} starts outside its own floor or ceiling")
    two_sided = drive in (Drive.LIFT_LEAST, Drive.LOWER_GREATEST)
    push = (-opposite(least) if drive == Drive.LIFT_LEAST else greatest) if two_sided else by_course(shifts)
    last_time, frozen = arithmetic.far, graph.frozen_profits if sweep.first_settlement and two_sided else None
    if frozen is not None and len(frozen):
        last_time = scale * (int(frozen.min()) if drive == Drive.LIFT_LEAST else -int(frozen.max()))
    return Rules(
        push,
        wall,
        pushes_clockwise=drive != Drive.FAVOUR_RIGHT,
        pushes_anticlockwise=drive != Drive.FAVOUR_LEFT,
        scale=scale,
        last_time=last_time,
        first_settlement=bool(sweep.first_settlement),
        # The paper's order. The other never grows a tree that is about to stop, so it is faster on ties.
        attach_first=emit_events and two_sided,
        far=arithmetic.far,
    )
