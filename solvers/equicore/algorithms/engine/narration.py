"""Runs a sweep and tells it as events."""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from equicore.algorithms.engine import state
from equicore.algorithms.engine.members import CLOCKWISE, STAGE
from equicore.algorithms.engine.state import HALTED, IS_RELEASED, LOGGED, SETTLES, Log, new_log, turning
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.engine.traced import Stage, log_events
from equicore.algorithms.renumbering import Numbering
from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.results.events import Cause, Direction, Released, SweepStarted
from equicore.results.repairs import ACTIVATED, ATTACHED, CAUSES, RELEASED, SETTLED, Batch, Repairs
from equicore.runtime.kernels import NONE, Index, Values
from equicore.runtime.kernels.arithmetic import Arithmetic, filled
from equicore.runtime.tuning import tuning

_MOST_GROWTH = 8  # of the batches, as a run proves long
_STOPS = {
    state.BOTH_SIDES: Cause.BOTH_SIDES,
    state.HIT_WALL: Cause.BOUND,
    state.MET_SETTLED: Cause.MET_REPAIRED,
    state.MET_OPPOSING: Cause.MET_OPPOSING,
    state.MET_FROZEN: Cause.MET_FROZEN,
}
# By kind of row in the log.
_KIND, _CAUSE = filled(IS_RELEASED + 1, SETTLED), filled(IS_RELEASED + 1, NONE)
_KIND[[state.CAUGHT, state.DRAGGED, IS_RELEASED]] = ACTIVATED, ATTACHED, RELEASED
_CAUSE[list(_STOPS)] = [CAUSES.index(cause) for cause in _STOPS.values()]


class Narrator:
    """Numbers the events of one run."""

    def __init__(self, sides: tuple[Agents, Agents], numbering: Numbering) -> None:
        self.clock = Fraction(0)
        self._sequence = 0
        self._sides, self._numbering = sides, numbering

    def stamp(self) -> tuple[int, Fraction]:
        """The sequence number and clock of the next event."""
        self._sequence += 1
        return self._sequence, self.clock

    def sweep(
        self, sweep: Sweep, stage: Stage, shifts: Values, tick: Fraction, arithmetic: Arithmetic
    ) -> Iterator[Batch]:
        """Yield batches of events from the present clock on, and move `shifts` to the end."""
        sign, clock = -1 if sweep.drive == Drive.LOWER_GREATEST else 1, stage.clock
        yield [SweepStarted(*self.stamp(), sweep.name, Direction.FALLING if sign < 0 else Direction.RISING)]
        clock.now[0] = sign * int(self.clock / tick)
        log = new_log(_MOST_GROWTH * tuning.event_batch + len(shifts) + 1, arithmetic)
        while not clock.counters[HALTED]:
            batch = min(tuning.event_batch + self._sequence // 4, _MOST_GROWTH * tuning.event_batch)
            arithmetic.run(log_events, STAGE, clock, stage.arcs, stage.rules, log, batch, shifts)
            if rows := int(clock.counters[LOGGED]):
                clock.counters[LOGGED] = 0
                yield self._tell(Log(*(column[:rows] for column in log)), stage, sign, tick)
        self.clock = sign * int(clock.now[0]) * tick
        if still_active := turning(clock):
            yield [Released(*self.stamp(), tuple(still_active))]

    def _tell(self, log: Log, stage: Stage, sign: int, tick: Fraction) -> Repairs:
        """After each stop, put the components that settle before those that are released, which are one event more."""
        order = np.lexsort((log.component, log.kind, (log.kind < SETTLES).cumsum()))
        kinds = log.kind[order]
        is_first_released = (kinds == IS_RELEASED) & (np.roll(kinds, 1) != IS_RELEASED)
        openings = np.flatnonzero((kinds < SETTLES) | is_first_released)
        rows, kind = order[openings], _KIND[kinds[openings]]
        manner = np.where(kind == SETTLED, _CAUSE[kinds[openings]], log.direction[rows] != CLOCKWISE)
        first, self._sequence = self._sequence + 1, self._sequence + len(rows)
        return Repairs(
            self._sides,
            first,
            kind,
            Numbers(sign * log.time[rows], tick),
            manner,
            log.other[rows],
            self._agents(0, stage.left, log.team[rows]),
            self._agents(1, stage.right, log.team[rows]),
            openings + (kind == SETTLED),
            np.append(openings[1:], len(order)),
            log.component[order],
        )

    def _agents(self, side: int, by_team: Index, teams: Index) -> Index:
        if not len(by_team):
            return teams  # all are NONE
        return np.where(teams == NONE, teams, self._numbering.original(side, by_team[teams]))
