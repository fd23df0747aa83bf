"""The engine's arrays during one sweep."""

from typing import NamedTuple

import numpy as np

from equicore.runtime.kernels import Counts, Index, Values, fill, inline, kernel, prefetch
from equicore.runtime.kernels.arithmetic import Arithmetic
from equicore.runtime.kernels.heap import Heap, new_heap
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values

# The paper's four sets.
BIN, ACTIVE, REPAIRED, FROZEN = range(4)
# What can happen to a component. The last four stop its tree.
CAUGHT, DRAGGED, BOTH_SIDES, HIT_WALL, MET_SETTLED, MET_OPPOSING = range(6)
# The log tells apart the stops at something frozen. It follows each stop with a row for every component in the tree.
MET_FROZEN, SETTLES, IS_RELEASED = range(6, 9)

# A component's record is eight cells, which is one cache line. Its 32-bit facts are packed two to a cell:
#
#     cell 0               1              …  4                   5           6     7
#          | STATUS SLOPE | STAMP PARENT | … | SOURCE_STAMP ARC | INTERCEPT | DUE | unused |
_CELLS, _FACT_BITS = 8, 32
_FACT_MASK, _SIGN_BIT = (1 << _FACT_BITS) - 1, 1 << _FACT_BITS - 1
STATUS, SLOPE, STAMP, PARENT, ROOT, NEXT_MEMBER, CAUSE, SOURCE, SOURCE_STAMP, ARC = range(10)
INTERCEPT, DUE = 5, 6
# Cells of `Clock.counters`.
CHANGED, MOVING, LOGGED, HALTED = range(4)


class Bounds(NamedTuple):
    """A sweep, in times and shifts. Moving in the direction d, a component keeps `time + push ≤ d × shift ≤ wall`."""

    push: Values  # by directed component
    wall: Values  # by directed component
    pushes_clockwise: bool
    pushes_anticlockwise: bool
    scale: int  # shifts and times count 1/scale of the game's unit
    last_time: int
    first_settlement: bool
    attach_first: bool  # simultaneous events go: attach, stop, activate; else stop, activate, attach
    infinity: int


class Clock(NamedTuple):
    """Shifts are stored as INTERCEPT + SLOPE × time, so advancing the clock updates none.

    Each component has one reminder: the CAUSE that is DUE first, and the SOURCE component and ARC behind
    it. STAMP changes with a component's motion, so a reminder is stale once its SOURCE_STAMP is old.
    """

    records: Values
    heap: Heap  # of the components that have something DUE
    changed: Index  # the components that the last event CHANGED, which are yet to be rescheduled
    counters: Counts
    now: Values  # one cell


class Log(NamedTuple):
    """Empty unless events are wanted."""

    kind: Index
    time: Values
    component: Index
    other: Index
    direction: Index
    team: Index  # the one that went tight, or NONE


def new_log(rows: int, arithmetic: Arithmetic) -> Log:
    kind, component, other, direction, team = (np.empty(rows, np.int32) for _ in range(5))
    return Log(kind, np.empty(rows, arithmetic.dtype), component, other, direction, team)


def turning(clock: Clock) -> list[int]:
    """The components whose SLOPE is not 0."""
    components: list[int] = (clock.records[::_CELLS] >> _FACT_BITS).nonzero()[0].tolist()
    return components


@kernel
def new_clock(work: Workspace, shifts: Values) -> Clock:
    count = len(shifts)
    records, changed = fill(new_values(work, count * _CELLS), 0), new_index(work, count)
    counters, now = fill(new_counts(work, 4), 0), fill(new_values(work, 1), 0)
    clock = Clock(records, new_heap(work, count), changed, counters, now)
    counters[CHANGED] = count
    for component in range(count):
        count_steps(work, 2)
        changed[component] = component
        set_amount(clock, component, INTERCEPT, shifts[component])
    return clock


@kernel
def read_shifts(clock: Clock, shifts: Values) -> None:
    for component in range(len(shifts)):
        shifts[component] = amount(clock, component, INTERCEPT) + fact(clock, component, SLOPE) * clock.now[0]


@inline
def fact(clock: Clock, component: int, column: int) -> int:
    bits = (clock.records[component * _CELLS + (column >> 1)] >> _FACT_BITS * (column & 1)) & _FACT_MASK
    return int((bits ^ _SIGN_BIT) - _SIGN_BIT)


@inline
def set_fact(clock: Clock, component: int, column: int, value: int) -> None:
    cell, shift = component * _CELLS + (column >> 1), _FACT_BITS * (column & 1)
    clock.records[cell] = (clock.records[cell] & ~(_FACT_MASK << shift)) | ((value & _FACT_MASK) << shift)


@inline
def amount(clock: Clock, component: int, column: int) -> int:
    return int(clock.records[component * _CELLS + column])


@inline
def set_amount(clock: Clock, component: int, column: int, value: int) -> None:
    clock.records[component * _CELLS + column] = value


@inline
def prefetch_state(clock: Clock, component: int) -> None:
    prefetch(clock.records, component * _CELLS)
    prefetch(clock.heap.position, component)


@kernel
def set_motion(clock: Clock, component: int, status: int, slope: int) -> None:
    """Start or stop a component, keeping its present shift."""
    change = fact(clock, component, SLOPE) - slope
    set_amount(clock, component, INTERCEPT, amount(clock, component, INTERCEPT) + change * clock.now[0])
    clock.counters[MOVING] += 1 if status == ACTIVE else -1
    set_fact(clock, component, STATUS, status)
    set_fact(clock, component, SLOPE, slope)
    set_fact(clock, component, STAMP, (fact(clock, component, STAMP) + 1) & 0x7FFF_FFFF)


@kernel
def record(clock: Clock, log: Log, kind: int, component: int, team: int) -> None:
    if len(log.kind) > 0:
        row = clock.counters[LOGGED]
        clock.counters[LOGGED] = row + 1
        log.kind[row] = kind
        log.time[row] = clock.now[0]
        log.component[row] = component
        log.other[row] = fact(clock, component, SOURCE)
        log.direction[row] = fact(clock, component, SLOPE)
        log.team[row] = team
