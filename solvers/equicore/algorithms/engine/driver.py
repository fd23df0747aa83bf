"""The engine as its callers see it: a current imputation that sweeps move."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from equicore.algorithms.engine.graph import CoreGraph, Point
from equicore.algorithms.engine.members import STAGE, Topology
from equicore.algorithms.engine.narration import Narrator
from equicore.algorithms.engine.rules import Plan, make_plan
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.engine.traced import prepare_events
from equicore.algorithms.engine.untraced import ShortCuts, run_a_sweep
from equicore.algorithms.picking import ALL
from equicore.model.split import Split
from equicore.results.repairs import Batch
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import Arithmetic, times
from equicore.runtime.tuning import tuning

_TIGHTENING_PASSES = 3


class Engine:
    def __init__(self, graph: CoreGraph, start: Split | None) -> None:
        """`start` is in the game's unit."""
        self.graph, self._unit = graph, graph.unit
        self.scale = 1 if start is None else start.scale
        self._shifts = None if start is None else graph.shifts(start)  # None at the base profits
        self._point: Point | None = None

    @property
    def shifts(self) -> Values:
        return np.zeros(self.graph.count, np.int64) if self._shifts is None else self._shifts

    @property
    def point(self) -> Point:
        if self._point is None:
            self._point = self.graph.point(self.shifts, self.scale)
        return self._point

    def run_untraced(self, sweep: Sweep) -> None:
        if (leximin := self.graph.leximin) is not None and sweep == Sweep(sweep.name, Drive.LIFT_LEAST):
            self._shifts, self.scale, self._point = self.graph.shifts(leximin), leximin.scale, None
            return
        arithmetic, topology, plan, cuts, shifts = self._prepare(sweep)
        profits = self.graph.new_profits(arithmetic)
        is_within, least, greatest = arithmetic.run(run_a_sweep, STAGE, topology, plan, cuts, shifts, profits)
        _check_start(sweep, is_within)
        self._shifts, self.scale = shifts, plan.scale
        self._point = self.graph.point_of(profits, plan.scale, (least, greatest))

    def trace(self, sweep: Sweep, narrator: Narrator) -> Iterator[Batch]:
        """Run a sweep, yielding its events."""
        arithmetic, topology, plan, cuts, shifts = self._prepare(sweep)
        stage = arithmetic.run(
            prepare_events, STAGE, topology, plan, cuts, shifts, self.graph.teams.largest, lasts=True
        )
        _check_start(sweep, stage.starts_within_bounds)
        if len((more := topology.margin_arcs).tail):
            left, right = (np.maximum(agents, ~agents) for agents in (more.left, more.right))
            stage = stage._replace(left=np.concatenate((stage.left, left)), right=np.concatenate((stage.right, right)))
        narrator.clock = self.opening_clock(sweep.drive)
        yield from narrator.sweep(sweep, stage, shifts, self._unit / plan.scale, arithmetic)
        self._shifts, self.scale, self._point = shifts, plan.scale, None

    def _prepare(self, sweep: Sweep) -> tuple[Arithmetic, Topology, Plan, ShortCuts, Values]:
        """The last is a copy of the shifts, at the plan's scale."""
        teams = self.graph.teams
        plan = make_plan(sweep, self._unit, self.scale, teams.largest)
        arithmetic = teams.arithmetic(plan.scale)
        if self._shifts is None:
            shifts = arithmetic.zeros(self.graph.count)
        else:
            shifts = times(self._shifts, plan.scale // self.scale, teams.largest * self.scale).astype(arithmetic.dtype)
        cap = teams.shortlist if teams.is_dense else ALL
        passes = 0 if cap != ALL else _TIGHTENING_PASSES if teams.size >= tuning.teams_before_renumbering else 1
        return arithmetic, self.graph.topology(arithmetic), plan, ShortCuts(cap, passes, tuning.sweep_budget), shifts

    def opening_clock(self, drive: Drive) -> Fraction:
        least, greatest = self.point.extent
        opening = {Drive.LIFT_LEAST: least, Drive.LOWER_GREATEST: greatest}.get(drive, 0)
        return opening * self._unit / self.scale


def _check_start(sweep: Sweep, is_within_bounds: bool) -> None:
    if not is_within_bounds:
        raise ValueError(f"the sweep {sweep.name!r} starts outside its own floor or ceiling")
