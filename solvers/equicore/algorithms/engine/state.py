"""The engine's arrays during one sweep."""

import math
from typing import NamedTuple

import numpy as np

from equicore.runtime.kernels import Counts, Index, Values, fill, inline, kernel, prefetch
from equicore.runtime.kernels.arithmetic import Arithmetic
from equicore.runtime.kernels.heap import Heap, new_heap
from equicore.runtime.kernels.workspace import Workspace, index_over, new_counts, new_index, new_values, spend

# The paper's four sets.
BIN, ACTIVE, REPAIRED, FROZEN = range(4)
# What can happen to a component. The last four stop its tree.
CAUGHT, DRAGGED, BOTH_SIDES, HIT_WALL, MET_SETTLED, MET_OPPOSING = range(6)
# The log tells apart the stops at something frozen. It follows each stop with a row for every component in the tree.
MET_FROZEN, SETTLES, IS_RELEASED = range(6, 9)

# A component's record is its 32-bit facts, then its 64-bit amounts, padded to whole cache lines:
#
#     byte 0        4       8       …     36    40          48    56        64
#          | STATUS | SLOPE | STAMP | … | ARC | INTERCEPT | DUE | padding |
#
# When compiled, `Clock.facts` and `Clock.amounts` are two views of that memory.
_FACT_COUNT, _AMOUNT_COUNT, _AMOUNTS_IN_CACHE_LINE = 10, 2, 8
STATUS, SLOPE, STAMP, PARENT, ROOT, NEXT_MEMBER, CAUSE, SOURCE, SOURCE_STAMP, ARC = range(_FACT_COUNT)
_FIRST_AMOUNT = math.ceil(_FACT_COUNT / 2)
INTERCEPT, DUE = range(_FIRST_AMOUNT, _FIRST_AMOUNT + _AMOUNT_COUNT)
# The length of a record in each view.
_AMOUNTS = math.ceil((_FIRST_AMOUNT + _AMOUNT_COUNT) / _AMOUNTS_IN_CACHE_LINE) * _AMOUNTS_IN_CACHE_LINE
_FACTS = 2 * _AMOUNTS
# Cells of `Clock.counters`.
CHANGED, MOVING, LOGGED, HALTED = range(4)


class Rules(NamedTuple):
    """A sweep, in times and shifts. Moving in a course's direction d, it keeps `time + push ≤ d × shift ≤ wall`."""

    push: Values  # by course
    wall: Values  # by course
    pushes_clockwise: bool
    pushes_anticlockwise: bool
    scale: int  # shifts and times count 1/scale of the game's unit
    last_time: int
    first_settlement: bool
    attach_first: bool  # simultaneous events go: attach, stop, activate; else stop, activate, attach
    far: int


class Clock(NamedTuple):
    """Shifts are stored as INTERCEPT + SLOPE × time, so advancing the clock updates none.

    Each component has one reminder: the CAUSE that is DUE first, and the SOURCE component and ARC behind
    it. STAMP changes with a component's motion, so a reminder is stale once its SOURCE_STAMP is old.
    """

    facts: Index
    amounts: Values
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


def slopes(clock: Clock) -> Index:
    return clock.facts[SLOPE::_FACTS]


@kernel
def new_clock(work: Workspace, shifts: Values) -> Clock:
    count = len(shifts)
    amounts, changed = fill(new_values(work, count * _AMOUNTS), 0), new_index(work, count)
    counters, now = fill(new_counts(work, 4), 0), fill(new_values(work, 1), 0)
    clock = Clock(index_over(amounts), amounts, new_heap(work, count), changed, counters, now)
    counters[CHANGED] = count
    for component in range(count):
        spend(work, 2)
        changed[component] = component
        set_amount(clock, component, INTERCEPT, shifts[component])
    return clock


@kernel
def read_shifts(clock: Clock, shifts: Values) -> None:
    for component in range(len(shifts)):
        shifts[component] = amount(clock, component, INTERCEPT) + fact(clock, component, SLOPE) * clock.now[0]


@inline
def fact(clock: Clock, component: int, column: int) -> int:
    return int(clock.facts[component * _FACTS + column])


@inline
def set_fact(clock: Clock, component: int, column: int, value: int) -> None:
    clock.facts[component * _FACTS + column] = value


@inline
def amount(clock: Clock, component: int, column: int) -> int:
    return int(clock.amounts[component * _AMOUNTS + column])


@inline
def set_amount(clock: Clock, component: int, column: int, value: int) -> None:
    clock.amounts[component * _AMOUNTS + column] = value


@inline
def prefetch_state(clock: Clock, component: int) -> None:
    prefetch(clock.facts, component * _FACTS)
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
