"""Sweeps that tell no events, and so may take short cuts to the same end."""

import numpy as np

from equicore.algorithms.engine.arcs import ANTICLOCKWISE, CLOCKWISE, STAGE, Arcs
from equicore.algorithms.engine.graph import by_course
from equicore.algorithms.engine.state import HALTED, Rules, new_clock, new_log, shifts_now
from equicore.algorithms.engine.trees import run_clock
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import Arithmetic, filled, peak
from equicore.runtime.tuning import tuning


def sweep_silently(arcs: Arcs, rules: Rules, shifts: Values, arithmetic: Arithmetic) -> Values:
    """Return the shifts at the sweep's end.

    From a lopsided start, each root may drag most of the market, which takes quadratic time. A full
    two-sided sweep ends in the same place from any start, so a slow one starts again from a central one.
    """
    if rules.pushes_clockwise and rules.pushes_anticlockwise and not rules.first_settlement:
        patience = tuning.sweep_patience * (len(arcs.target) + 32 * len(shifts) + 1000)
        if (ended := _try_sweep(arcs, rules, shifts, arithmetic, patience)) is not None:
            return ended
        shifts = _centre(arcs, rules, shifts, arithmetic)
    return _sweep(arcs, rules, shifts, arithmetic)


def _try_sweep(arcs: Arcs, rules: Rules, shifts: Values, arithmetic: Arithmetic, patience: float) -> Values | None:
    clock, no_log = new_clock(shifts, arithmetic), new_log(0, arithmetic)
    while not clock.counters[HALTED]:
        if patience <= 0:
            return None
        checkpoint(STAGE)
        patience -= arithmetic.kernel(run_clock)(clock, arcs, rules, no_log, 1, int(min(arithmetic.budget, patience)))
    return shifts_now(clock)


def _sweep(arcs: Arcs, rules: Rules, shifts: Values, arithmetic: Arithmetic) -> Values:
    ended = _try_sweep(arcs, rules, shifts, arithmetic, np.inf)
    assert ended is not None  # patience without end does not run out
    return ended


def _centre(arcs: Arcs, rules: Rules, shifts: Values, arithmetic: Arithmetic) -> Values:
    """Feasible shifts near each component's own best: the middle of the nearest ones above and below."""

    def nearest(targets: Values, direction: int) -> Values:
        """The shifts that satisfy the arcs and lie least far beyond `targets` in `direction`."""
        behind = shifts - direction * peak(shifts - targets)
        no_wall = filled(len(rules.wall), 4 * (peak(behind) + peak(targets)) + 1, arithmetic.dtype)
        pushing = rules._replace(
            push=by_course(targets),
            wall=no_wall,
            pushes_clockwise=direction == CLOCKWISE,
            pushes_anticlockwise=direction == ANTICLOCKWISE,
            last_time=0,
        )
        return _sweep(arcs, pushing, behind, arithmetic)

    best = (rules.push[0::2] - rules.push[1::2]) // 2
    middle = (nearest(best, CLOCKWISE) + nearest(best, ANTICLOCKWISE)) // 2
    lowest, highest = nearest(-rules.wall[1::2], CLOCKWISE), nearest(rules.wall[0::2], ANTICLOCKWISE)
    centred: Values = np.minimum(np.maximum(middle, lowest), highest)
    return centred
