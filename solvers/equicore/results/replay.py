"""Rebuilds the profits at any clock time from a run's events alone."""

from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from equicore.model.bulk import Numbers
from equicore.model.numbers import read_exact
from equicore.results.columns import columns_of
from equicore.results.events import (
    Activated,
    Attached,
    Direction,
    Event,
    Finished,
    Released,
    Rotation,
    Settled,
    Started,
    SweepStarted,
)
from equicore.results.imputation import Details, Imputation, imputation_of, own_prices


class Replay:
    """Give it one run's events, unfiltered and in order: all at once, or one by one with `apply`."""

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self._events: list[Event] = []
        self._motion = _Motion()
        for event in events:
            self.apply(event)

    def apply(self, event: Event) -> None:
        if event.sequence != len(self._events) + 1:
            raise ValueError(
                f"a replay needs every event: expected number {len(self._events) + 1}, got {event.sequence}"
            )
        self._events.append(event)
        self._motion.apply(event)

    @property
    def current(self) -> Imputation:
        """The profits at the latest event. After `finished`, the solution's last imputation."""
        latest = self._events[-1] if self._events else None
        if isinstance(latest, Finished):
            return list(latest.solution.imputations.values())[-1]
        return self._imputation(self._motion)

    def at(self, clock: object, sweep: str | int = 0) -> Imputation:
        """The profits when a sweep, given by name or position, shows `clock`.

        Before the sweep's first time they are those it started with; after its last, those it ended with.
        """
        openings = [event for event in self._events if isinstance(event, SweepStarted)]
        names = [opening.name for opening in openings]
        if sweep not in (names if isinstance(sweep, str) else range(-len(names), len(names))):
            raise ValueError(f"there is no sweep {sweep!r}; the run has {names}")
        opening = openings[names.index(sweep) if isinstance(sweep, str) else sweep]
        motion = _Motion()
        for event in self._events[: opening.sequence]:
            motion.apply(event)
        time = max(motion.sign * read_exact(clock, "clock"), motion.time)
        for event in self._events[opening.sequence :]:
            if isinstance(event, SweepStarted | Finished):
                break
            if motion.sign * event.clock > time:
                motion.time = time
                break
            motion.apply(event)
        return self._imputation(motion)

    def _imputation(self, motion: "_Motion") -> Imputation:
        started = self._events[0] if self._events else None
        if not isinstance(started, Started):
            raise ValueError("a replay begins with the event 'started'")
        shifts = motion.shifts()
        moved = Numbers.from_fractions(list(shifts.values()))
        gains = Numbers(np.zeros(len(started.components) + 1, moved.numerators.dtype), moved.unit)
        gains.numerators[list(shifts)] = moved.numerators
        return _shifted(started, gains)


def _shifted(started: Started, shifts: Numbers) -> Imputation:
    """`shifts` are by component, with a last one of 0 for a frozen full pair."""
    components, own = columns_of(started.components), own_prices(started.imputation)
    sides, full, own_gains = [], components.full, []
    for side, profits in enumerate((started.imputation.left, started.imputation.right)):
        columns, rises = columns_of(profits), Numbers(-shifts.numerators, shifts.unit) if side else shifts
        rise = rises.take(components.numbers[side])
        margins, totals, count = columns.numbers.plus(rise), columns.totals, len(columns.agents)
        if totals is not None:
            totals = totals.plus(rise.times(_open_units(started, side) if full is None else full.at_margin[side]))
        if full is not None and own is not None and totals is not None and len(full.left):
            agents, own_rise = full.right if side else full.left, rises.take(full.component)
            places = np.maximum((~own.is_fixed).cumsum() - 1, 0)
            own_gains.append(own.gains[side].replaced(~own.is_fixed, own.gains[side].plus(own_rise.take(places))))
            totals = totals.plus(
                own_rise.times(own.quantities.take(np.flatnonzero(~own.is_fixed))).added_up(agents, count)
            )
            # An agent whose deals all have their own prices has the least of those as its margin.
            is_passive, gains = (
                full.at_margin[side].numerators == 0,
                own_gains[side].take(np.flatnonzero(~own.is_fixed)),
            )
            margins = margins.replaced(is_passive, gains.least_by(agents, is_passive[agents], full.has_spare[side]))
        sides.append(columns._replace(numbers=margins, totals=totals))
    own = own._replace(gains=(own_gains[0], own_gains[1])) if own and own_gains else own
    return imputation_of(sides[0], sides[1], Details(own))


def _open_units(started: Started, side: int) -> Numbers:
    """By agent, its quantity less that of its fixed deals."""
    columns = columns_of(started.imputation.right if side else started.imputation.left)
    own = own_prices(started.imputation)
    assert columns.quantities is not None
    if own is None:
        return columns.quantities
    return columns.quantities.minus(own.quantities.added_up(own.right if side else own.left, len(columns.agents)))


class _Motion:
    """How far each component's left profits have moved: intercept + slope × time."""

    def __init__(self) -> None:
        self.sign = 1  # time is the clock, negated when it falls
        self.time = Fraction(0)
        self._lines: dict[int, tuple[Fraction, int]] = {}

    def apply(self, event: Event) -> None:
        if isinstance(event, SweepStarted):
            self.sign = 1 if event.direction == Direction.RISING else -1
        self.time = self.sign * event.clock
        if isinstance(event, Activated | Attached):
            self._turn(event.component, 1 if event.rotation == Rotation.CLOCKWISE else -1)
        elif isinstance(event, Settled | Released):
            for component in event.components:
                self._turn(component, 0)

    def shifts(self) -> dict[int, Fraction]:
        return {component: intercept + slope * self.time for component, (intercept, slope) in self._lines.items()}

    def _turn(self, component: int, slope: int) -> None:
        intercept, former = self._lines.get(component, (Fraction(0), 0))
        self._lines[component] = intercept + (former - slope) * self.time, slope
