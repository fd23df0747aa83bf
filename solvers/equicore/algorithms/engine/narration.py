"""Runs a sweep and tells it as events."""

from collections.abc import Callable, Generator, Hashable
from fractions import Fraction

from equicore.algorithms.engine.arcs import CLOCKWISE, STAGE, Arcs, course_of
from equicore.algorithms.engine.state import (
    BOTH_SIDES,
    CAUGHT,
    DRAGGED,
    HALTED,
    HIT_WALL,
    IS_RELEASED,
    LOGGED,
    MET_OPPOSING,
    SETTLES,
    Log,
    Rules,
    new_clock,
    new_log,
    shifts_now,
    slopes,
)
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.engine.trees import is_team_wall, run_clock
from equicore.results.events import (
    Activated,
    Attached,
    Cause,
    Direction,
    Event,
    Released,
    Rotation,
    Settled,
    SweepStarted,
)
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import Arithmetic
from equicore.runtime.tuning import tuning

TeamIds = tuple[Hashable, Hashable]


class Narrator:
    """Numbers the events of one run. `name_team` gives the ids of a team in the engine's list."""

    def __init__(self, name_team: Callable[[int], TeamIds]) -> None:
        self.clock = Fraction(0)
        self._sequence = 0
        self._name_team = name_team
        self._frozen: set[int] = set()

    def stamp(self) -> tuple[int, Fraction]:
        """The sequence number and clock of the next event."""
        self._sequence += 1
        return self._sequence, self.clock

    def sweep(
        self, sweep: Sweep, arcs: Arcs, rules: Rules, shifts: Values, tick: Fraction, arithmetic: Arithmetic
    ) -> Generator[list[Event], None, Values]:
        """Yield batches of events from the present clock on, and return the shifts at the end."""
        falling = sweep.drive == Drive.LOWER_GREATEST
        tick = -tick if falling else tick
        self._frozen.clear()
        yield [SweepStarted(*self.stamp(), sweep.name, Direction.FALLING if falling else Direction.RISING)]
        clock = new_clock(shifts, arithmetic)
        clock.now[0] = int(self.clock / tick)
        log = new_log(tuning.event_batch + len(shifts) + 1, arithmetic)
        while not clock.counters[HALTED]:
            checkpoint(STAGE)
            arithmetic.kernel(run_clock)(clock, arcs, rules, log, tuning.event_batch, arithmetic.budget)
            if rows := int(clock.counters[LOGGED]):
                clock.counters[LOGGED] = 0
                yield self._tell(Log(*(column[:rows] for column in log)), arcs, rules, tick)
        self.clock = int(clock.now[0]) * tick
        if still_active := slopes(clock).nonzero()[0].tolist():
            yield [Released(*self.stamp(), tuple(still_active))]
        return shifts_now(clock)

    def _tell(self, log: Log, arcs: Arcs, rules: Rules, tick: Fraction) -> list[Event]:
        events: list[Event] = []
        openings = (log.kind < SETTLES).nonzero()[0].tolist()
        rows = zip(*(column[openings].tolist() for column in log), strict=True)
        last_time = None
        for row, end, (kind, time, component, other, direction, arc) in zip(
            openings, [*openings[1:], len(log.kind)], rows, strict=True
        ):
            if time != last_time:
                self.clock, last_time = time * tick, time
            rotation = Rotation.CLOCKWISE if direction == CLOCKWISE else Rotation.ANTICLOCKWISE
            if kind == CAUGHT:
                events.append(Activated(*self.stamp(), component, rotation))
            elif kind == DRAGGED:
                events.append(Attached(*self.stamp(), component, rotation, other, self._name_team(arcs.team[arc])))
            else:
                cause, team = self._cause(arcs, rules, kind, course_of(component, direction), other, arc)
                events += self._tell_stop(log, slice(row, end), cause, team)
        return events

    def _cause(
        self, arcs: Arcs, rules: Rules, kind: int, course: int, other: int, arc: int
    ) -> tuple[Cause, TeamIds | None]:
        if kind == BOTH_SIDES:
            return Cause.BOTH_SIDES, None
        if kind == HIT_WALL:
            if is_team_wall(arcs, rules, course):
                return Cause.MET_FROZEN, self._name_team(arcs.room_team[course])
            return Cause.BOUND, None
        resting = Cause.MET_FROZEN if other in self._frozen else Cause.MET_REPAIRED
        return Cause.MET_OPPOSING if kind == MET_OPPOSING else resting, self._name_team(arcs.team[arc])

    def _tell_stop(self, log: Log, rows: slice, cause: Cause, team: TeamIds | None) -> list[Event]:
        kinds, members = log.kind[rows], log.component[rows]
        settled, released = (tuple(sorted(members[kinds == kind].tolist())) for kind in (SETTLES, IS_RELEASED))
        if cause == Cause.MET_FROZEN:
            self._frozen.update(settled)
        events: list[Event] = [Settled(*self.stamp(), settled, cause, team)]
        return [*events, Released(*self.stamp(), released)] if released else events
