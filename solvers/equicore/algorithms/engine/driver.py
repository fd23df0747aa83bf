"""The engine as its callers see it: a current imputation that sweeps move."""

from collections.abc import Iterator
from fractions import Fraction

from equicore.algorithms.engine.graph import CoreGraph
from equicore.algorithms.engine.narration import Narrator
from equicore.algorithms.engine.rules import make_rules, scale_bounds
from equicore.algorithms.engine.silent import sweep_silently
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.model.split import Split
from equicore.results.events import Event
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import times


class Engine:
    def __init__(self, graph: CoreGraph, unit: Fraction, start: Split | None) -> None:
        self.graph = graph
        self._unit = unit
        self.scale = 1 if start is None else start.scale
        self.shifts: Values = graph.teams.arithmetic(1).zeros(graph.count) if start is None else graph.shifts(start)

    def run(self, sweep: Sweep, narrator: Narrator | None) -> Iterator[list[Event]]:
        """Run a sweep from the current imputation, yielding its events if there is a narrator."""
        graph = self.graph
        bounds = scale_bounds(sweep, self._unit, self.scale, graph.teams.largest)
        arithmetic = graph.teams.arithmetic(bounds.scale)
        start = arithmetic.values(times(self.shifts, bounds.scale // self.scale, graph.teams.largest * self.scale))
        while True:
            arcs = graph.arcs(arithmetic)
            rules = make_rules(sweep, bounds, graph, arcs, start, arithmetic, narrator is not None)
            if narrator is None:
                shifts = sweep_silently(arcs, rules, start, arithmetic)
            else:
                narrator.clock = self.opening_clock(sweep.drive)
                shifts = yield from narrator.sweep(sweep, arcs, rules, start, self._unit / bounds.scale, arithmetic)
            # An end that pays the teams left out is also the end of the sweep over all of them.
            if not graph.add_underpaid(shifts, bounds.scale):
                break
        self.shifts, self.scale = shifts, bounds.scale

    def run_silently(self, sweep: Sweep) -> None:
        for _ in self.run(sweep, None):
            pass  # nothing is told without a narrator

    def opening_clock(self, drive: Drive) -> Fraction:
        least, greatest = self.graph.profit_range(self.shifts, self.scale)
        opening = {Drive.LIFT_LEAST: least, Drive.LOWER_GREATEST: greatest}.get(drive, 0)
        return opening * self._unit / self.scale
