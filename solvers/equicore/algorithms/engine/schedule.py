"""When things will happen: keeps each component's reminder at the earliest time that something reaches it."""

from equicore.algorithms.engine.arcs import ANTICLOCKWISE, CLOCKWISE, Arcs, course_of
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
    Clock,
    Rules,
    amount,
    fact,
    prefetch_state,
    set_amount,
    set_fact,
)
from equicore.runtime.kernels import NONE, at_index, kernel, prefetch
from equicore.runtime.kernels.heap import heap_lower, heap_remove


@kernel
def reschedule(clock: Clock, arcs: Arcs, rules: Rules, component: int) -> int:
    """Work out everything that follows from a component's present motion. Returns the steps taken."""
    set_amount(clock, component, DUE, rules.far)
    status, slope = fact(clock, component, STATUS), fact(clock, component, SLOPE)
    _prefetch_neighbours(clock, arcs, component, slope)
    steps = 4
    for direction in (CLOCKWISE, ANTICLOCKWISE):
        if slope == -direction:
            continue
        if status <= ACTIVE:
            _meet_bounds(clock, rules, component, direction)
        if clock.counters[MOVING] > 0:
            steps += _meet_neighbours(clock, arcs, rules, component, direction)
    due, position = amount(clock, component, DUE), clock.heap.position[component]
    if position != NONE and due > clock.heap.key[position]:
        heap_remove(clock.heap, component)
    if due < rules.far:
        heap_lower(clock.heap, component, due)
    return steps


@kernel
def prefetch_component(clock: Clock, arcs: Arcs, rules: Rules, component: int) -> None:
    """Events leap about the market, so in a large one each would begin with cache misses."""
    prefetch_state(clock, component)
    prefetch(arcs.start, 2 * component)
    prefetch(rules.push, 2 * component)
    prefetch(rules.wall, 2 * component)


@kernel
def _prefetch_neighbours(clock: Clock, arcs: Arcs, component: int, slope: int) -> None:
    if clock.counters[MOVING] > 0:
        first = arcs.start[2 * component + (1 if slope == ANTICLOCKWISE else 0)]
        prefetch(arcs.slack, first)
        for arc in range(first, arcs.start[2 * component + (1 if slope == CLOCKWISE else 2)]):
            prefetch_state(clock, at_index(arcs.target, arc))


@kernel
def is_stale(clock: Clock, component: int) -> bool:
    source = fact(clock, component, SOURCE)
    return source != NONE and fact(clock, source, STAMP) != fact(clock, component, SOURCE_STAMP)


@kernel
def is_pushed(rules: Rules, direction: int) -> bool:
    return rules.pushes_clockwise if direction == CLOCKWISE else rules.pushes_anticlockwise


@kernel
def opposite_push_time(clock: Clock, rules: Rules, component: int) -> int:
    """When an active component meets the push from its other side."""
    direction = fact(clock, component, SLOPE)
    lead = direction * amount(clock, component, INTERCEPT)
    time: int = (-lead - rules.push[course_of(component, -direction)]) >> 1
    return time


@kernel
def _meet_bounds(clock: Clock, rules: Rules, component: int, direction: int) -> None:
    lead, course = direction * amount(clock, component, INTERCEPT), course_of(component, direction)
    if fact(clock, component, STATUS) == BIN:
        if is_pushed(rules, direction):
            _remind(clock, rules, component, lead - rules.push[course], CAUGHT, NONE, direction)
        return
    if is_pushed(rules, -direction):
        _remind(clock, rules, component, opposite_push_time(clock, rules, component), BOTH_SIDES, NONE, NONE)
    _remind(clock, rules, component, rules.wall[course] - lead, HIT_WALL, NONE, NONE)


@kernel
def _meet_neighbours(clock: Clock, arcs: Arcs, rules: Rules, component: int, direction: int) -> int:
    """Remind whoever is affected when an arc in `direction` goes tight."""
    course = course_of(component, direction)
    status, lead = fact(clock, component, STATUS), direction * amount(clock, component, INTERCEPT)
    for arc in range(arcs.start[course], arcs.start[course + 1]):
        neighbour = at_index(arcs.target, arc)
        approaches = fact(clock, neighbour, SLOPE) == -direction
        if status != ACTIVE and not approaches:
            continue
        other_status = fact(clock, neighbour, STATUS)
        if other_status == ACTIVE and not approaches:
            continue  # both turn the same way, so the slack is constant
        time = arcs.slack[arc] * rules.scale + direction * amount(clock, neighbour, INTERCEPT) - lead
        if status == ACTIVE and approaches:
            target, source, cause, time = component, neighbour, MET_OPPOSING, time >> 1
        else:
            mover, resting = (component, neighbour) if status == ACTIVE else (neighbour, component)
            in_bin = status == BIN or other_status == BIN
            target, source, cause = (resting, mover, DRAGGED) if in_bin else (mover, resting, MET_SETTLED)
        if _remind(clock, rules, target, time, cause, source, arc) and target != component:
            heap_lower(clock.heap, target, amount(clock, target, DUE))
    return int(arcs.start[course + 1] - arcs.start[course])


@kernel
def _remind(clock: Clock, rules: Rules, component: int, time: int, cause: int, source: int, arc: int) -> bool:
    """Keep the event if it is the component's earliest. For CAUGHT, `arc` is the direction."""
    if cause == DRAGGED:
        rank = 0 if rules.attach_first else 3
    else:
        rank = 2 if cause == CAUGHT else 1
    due = 4 * time + rank
    if due >= amount(clock, component, DUE):
        return False
    set_amount(clock, component, DUE, due)
    set_fact(clock, component, CAUSE, cause)
    set_fact(clock, component, SOURCE, source)
    set_fact(clock, component, ARC, arc)
    if source != NONE:
        set_fact(clock, component, SOURCE_STAMP, fact(clock, source, STAMP))
    return True
