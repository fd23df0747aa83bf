"""When things will happen: keeps each component's reminder at the earliest time that something reaches it."""

from equicore.algorithms.engine.arcs import Adjacent
from equicore.algorithms.engine.members import ANTICLOCKWISE, CLOCKWISE, directed_component
from equicore.algorithms.engine.state import (
    ACTIVE,
    ARC,
    BIN,
    BOTH_SIDES,
    CAUGHT,
    CAUSE,
    DRAGGED,
    DUE,
    HIT_WALL,
    INTERCEPT,
    MET_OPPOSING,
    MET_SETTLED,
    MOVING,
    SLOPE,
    SOURCE,
    SOURCE_STAMP,
    STAMP,
    STATUS,
    Bounds,
    Clock,
    amount,
    fact,
    prefetch_state,
    set_amount,
    set_fact,
)
from equicore.runtime.kernels import NONE, inline, kernel, prefetch
from equicore.runtime.kernels.heap import heap_lower, heap_remove

_CACHED = 1 << 14  # directed components whose state stays in the processor's cache


@kernel
def reschedule(clock: Clock, arcs: Adjacent, rules: Bounds, component: int) -> int:
    """Work out everything that follows from a component's present motion. Returns the steps taken."""
    set_amount(clock, component, DUE, rules.infinity)
    status, slope = fact(clock, component, STATUS), fact(clock, component, SLOPE)
    _prefetch_neighbours(clock, arcs, component, slope)
    if status == ACTIVE:
        steps = _schedule_moving(clock, arcs, rules, component, slope)
    else:
        steps = _schedule_resting(clock, arcs, rules, component)
    due, position = amount(clock, component, DUE), clock.heap.position[component]
    if position != NONE and due > clock.heap.key[position]:
        heap_remove(clock.heap, component)
    if due < rules.infinity:
        heap_lower(clock.heap, component, due)
    return 4 + steps


@kernel
def prefetch_component(clock: Clock, arcs: Adjacent, rules: Bounds, component: int) -> None:
    """Events leap about the market, so in a large one each would begin with cache misses."""
    prefetch_state(clock, component)
    prefetch(arcs.start, 2 * component)
    prefetch(rules.push, 2 * component)
    prefetch(rules.wall, 2 * component)


@kernel
def _prefetch_neighbours(clock: Clock, arcs: Adjacent, component: int, slope: int) -> None:
    if clock.counters[MOVING] > 0 and len(arcs.start) > _CACHED:
        first = arcs.start[2 * component + (1 if slope == ANTICLOCKWISE else 0)]
        prefetch(arcs.slack, first)
        for arc in range(first, arcs.start[2 * component + (1 if slope == CLOCKWISE else 2)]):
            prefetch_state(clock, arcs.target[arc])


@kernel
def is_stale(clock: Clock, component: int) -> bool:
    source = fact(clock, component, SOURCE)
    return source != NONE and fact(clock, source, STAMP) != fact(clock, component, SOURCE_STAMP)


@kernel
def is_pushed(rules: Bounds, direction: int) -> bool:
    return rules.pushes_clockwise if direction == CLOCKWISE else rules.pushes_anticlockwise


@kernel
def opposite_push_time(clock: Clock, rules: Bounds, component: int) -> int:
    """When an active component meets the push from its other side."""
    direction = fact(clock, component, SLOPE)
    time: int = (-_lead(clock, component, direction) - rules.push[directed_component(component, -direction)]) >> 1
    return time


@kernel
def _schedule_moving(clock: Clock, arcs: Adjacent, rules: Bounds, component: int, direction: int) -> int:
    """An active component will meet its opposite push, its wall, or a neighbour that does not turn with it."""
    directed = directed_component(component, direction)
    if is_pushed(rules, -direction):
        _remind(clock, rules, component, opposite_push_time(clock, rules, component), BOTH_SIDES, NONE, NONE)
    _remind(clock, rules, component, rules.wall[directed] - _lead(clock, component, direction), HIT_WALL, NONE, NONE)
    for arc in range(arcs.start[directed], arcs.start[directed + 1]):
        neighbour = arcs.target[arc]
        slope = fact(clock, neighbour, SLOPE)
        if slope == direction:
            continue  # both turn the same way, so the slack is constant
        slack = _slack_at_time_zero(clock, arcs, rules, component, direction, arc)
        if slope == -direction:
            _remind(clock, rules, component, slack >> 1, MET_OPPOSING, neighbour, arc)  # it shrinks twice as fast
        elif fact(clock, neighbour, STATUS) == BIN:
            _remind_neighbour(clock, rules, neighbour, slack, DRAGGED, component, arc)
        else:
            _remind(clock, rules, component, slack, MET_SETTLED, neighbour, arc)
    return int(arcs.start[directed + 1] - arcs.start[directed])


@kernel
def _schedule_resting(clock: Clock, arcs: Adjacent, rules: Bounds, component: int) -> int:
    """A component in Bin will be caught by a push or dragged by a neighbour. A settled one will stop that neighbour."""
    in_bin, steps = fact(clock, component, STATUS) == BIN, 0
    for direction in range(CLOCKWISE, ANTICLOCKWISE - 1, -2):
        directed = directed_component(component, direction)
        if in_bin and is_pushed(rules, direction):
            time = _lead(clock, component, direction) - rules.push[directed]
            _remind(clock, rules, component, time, CAUGHT, NONE, direction)
        if clock.counters[MOVING] == 0:
            continue
        for arc in range(arcs.start[directed], arcs.start[directed + 1]):
            neighbour = arcs.target[arc]
            if fact(clock, neighbour, SLOPE) == -direction:
                time = _slack_at_time_zero(clock, arcs, rules, component, direction, arc)
                if in_bin:
                    _remind(clock, rules, component, time, DRAGGED, neighbour, arc)
                else:
                    _remind_neighbour(clock, rules, neighbour, time, MET_SETTLED, component, arc)
        steps += arcs.start[directed + 1] - arcs.start[directed]
    return int(steps)


@inline
def _lead(clock: Clock, component: int, direction: int) -> int:
    """How far a component's line is in `direction` at time 0."""
    return direction * amount(clock, component, INTERCEPT)


@inline
def _slack_at_time_zero(clock: Clock, arcs: Adjacent, rules: Bounds, component: int, direction: int, arc: int) -> int:
    """While just one of the arc's ends approaches the other, this is also the time at which it goes tight."""
    ahead = _lead(clock, arcs.target[arc], direction) - _lead(clock, component, direction)
    slack: int = arcs.slack[arc] * rules.scale + ahead
    return slack


@inline
def _remind_neighbour(
    clock: Clock, rules: Bounds, neighbour: int, time: int, cause: int, source: int, arc: int
) -> None:
    if _remind(clock, rules, neighbour, time, cause, source, arc):
        heap_lower(clock.heap, neighbour, amount(clock, neighbour, DUE))


@inline
def _remind(clock: Clock, rules: Bounds, component: int, time: int, cause: int, source: int, arc: int) -> bool:
    """Keep the event if it is the component's earliest. For CAUGHT, `arc` is the direction."""
    due = 4 * time + _rank(rules, cause)
    if due >= amount(clock, component, DUE):
        return False
    set_amount(clock, component, DUE, due)
    set_fact(clock, component, CAUSE, cause)
    set_fact(clock, component, SOURCE, source)
    set_fact(clock, component, ARC, arc)
    if source != NONE:
        set_fact(clock, component, SOURCE_STAMP, fact(clock, source, STAMP))
    return True


@inline
def _rank(rules: Bounds, cause: int) -> int:
    """The order of simultaneous events, from 0 to 3."""
    if cause == DRAGGED:
        return 0 if rules.attach_first else 3
    return 2 if cause == CAUGHT else 1
