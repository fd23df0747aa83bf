"""Translates a sweep into the pushes and walls of each course."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.algorithms.engine.arcs import Arcs, Extents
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
    drive = sweep.drive
    extents = Extents(*(arithmetic.values(extent) * bounds.scale for extent in graph.extents))
    wall = _walls(arcs, bounds, extents)
    if (bounds.floor or bounds.ceiling is not None) and (wall < by_course(shifts)).any():
        raise ValueError(f"the sweep {sweep.name!r} starts outside its own floor or ceiling")
    is_two_sided = drive in (Drive.LIFT_LEAST, Drive.LOWER_GREATEST)
    stops_at_frozen = sweep.first_settlement and is_two_sided and len(graph.frozen_profits) > 0
    return Rules(
        _pushes(drive, extents, shifts),
        wall,
        pushes_clockwise=drive != Drive.FAVOUR_RIGHT,
        pushes_anticlockwise=drive != Drive.FAVOUR_LEFT,
        scale=bounds.scale,
        last_time=_first_frozen_time(drive, graph) * bounds.scale if stops_at_frozen else arithmetic.far,
        first_settlement=bool(sweep.first_settlement),
        # The paper's order. The other never grows a tree that is about to stop, so it is faster on ties.
        attach_first=emit_events and is_two_sided,
        far=arithmetic.far,
    )


def _pushes(drive: Drive, extents: Extents, shifts: Values) -> Values:
    """By course, the `push` in `time + push ≤ move`, where `move` is the shift in the course's direction."""
    if drive == Drive.LIFT_LEAST:
        # The side that gains stays above the clock: least + move ≥ time.
        return -opposite(extents.least)
    if drive == Drive.LOWER_GREATEST:
        # The side that loses stays below the clock, which is −time: greatest − move ≤ −time.
        return extents.greatest
    # The favoured side gains as fast as time passes: move ≥ start + time.
    return by_course(shifts)


def _walls(arcs: Arcs, bounds: Bounds, extents: Extents) -> Values:
    """By course, the `wall` in `move ≤ wall`."""
    wall = arcs.room * bounds.scale
    if bounds.floor:
        # The side that loses stays above the floor: least − move ≥ floor.
        wall = np.minimum(wall, extents.least - bounds.floor)
    if bounds.ceiling is not None:
        # The side that gains stays below the ceiling: greatest + move ≤ ceiling.
        wall = np.minimum(wall, bounds.ceiling - opposite(extents.greatest))
    return wall


def _first_frozen_time(drive: Drive, graph: CoreGraph) -> int:
    """When the clock reaches a profit that cannot move."""
    if drive == Drive.LIFT_LEAST:
        return int(graph.frozen_profits.min())
    return -int(graph.frozen_profits.max())
