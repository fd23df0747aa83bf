"""What happens: trees start, grow and stop."""

from equicore.algorithms.engine.arcs import Adjacent
from equicore.algorithms.engine.members import directed_component
from equicore.algorithms.engine.schedule import is_stale, opposite_push_time, prefetch_component, reschedule
from equicore.algorithms.engine.state import (
    ACTIVE,
    ARC,
    BIN,
    BOTH_SIDES,
    CAUGHT,
    CAUSE,
    CHANGED,
    DRAGGED,
    FROZEN,
    HALTED,
    HIT_WALL,
    IS_RELEASED,
    LOGGED,
    MET_FROZEN,
    MET_OPPOSING,
    MET_SETTLED,
    NEXT_MEMBER,
    PARENT,
    REPAIRED,
    ROOT,
    SETTLES,
    SLOPE,
    SOURCE,
    STATUS,
    Bounds,
    Clock,
    Log,
    fact,
    record,
    set_fact,
    set_motion,
)
from equicore.runtime.kernels import NONE, kernel, prefetch
from equicore.runtime.kernels.heap import heap_remove
from equicore.runtime.kernels.workspace import Workspace, count_steps, steps_taken


@kernel
def run_clock(
    work: Workspace, clock: Clock, arcs: Adjacent, rules: Bounds, log: Log, batch: int, step_budget: int
) -> None:
    """Advance until HALTED, or `batch` rows are LOGGED, or `step_budget` steps are taken."""
    counters, last_step = clock.counters, steps_taken(work) + step_budget
    while not counters[HALTED] and counters[LOGGED] < batch and steps_taken(work) < last_step:
        for at in range(counters[CHANGED]):
            count_steps(work, reschedule(clock, arcs, rules, clock.changed[at]))
        counters[CHANGED] = 0
        _take_next(clock, arcs, rules, log)
        count_steps(work, 8)


@kernel
def _take_next(clock: Clock, arcs: Adjacent, rules: Bounds, log: Log) -> None:
    if clock.heap.size[0] == 0:
        clock.counters[HALTED] = 1
        return
    key, component = clock.heap.key[0], clock.heap.item[0]
    prefetch(arcs.target, arcs.start[2 * component])
    prefetch(arcs.slack, arcs.start[2 * component])
    heap_remove(clock.heap, component)
    prefetch_component(clock, arcs, rules, clock.heap.item[0])
    if is_stale(clock, component):
        _mark_changed(clock, component)
    elif key >> 2 >= rules.last_time:
        clock.now[0] = rules.last_time
        clock.counters[HALTED] = 1
    else:
        clock.now[0] = key >> 2
        if fact(clock, component, CAUSE) <= DRAGGED:
            _start(clock, arcs, log, component)
        else:
            _stop(clock, arcs, rules, log, component)


@kernel
def _start(clock: Clock, arcs: Adjacent, log: Log, component: int) -> None:
    """Make a Bin component the root of a new tree, or attach it to the tree that drags it."""
    cause, parent = fact(clock, component, CAUSE), fact(clock, component, SOURCE)
    if cause == CAUGHT:
        root, direction, next_member = component, fact(clock, component, ARC), NONE
    else:
        root, direction = fact(clock, parent, ROOT), fact(clock, parent, SLOPE)
        next_member = fact(clock, root, NEXT_MEMBER)
        set_fact(clock, root, NEXT_MEMBER, component)
    set_fact(clock, component, PARENT, parent)
    set_fact(clock, component, ROOT, root)
    set_fact(clock, component, NEXT_MEMBER, next_member)
    set_motion(clock, component, ACTIVE, direction)
    record(clock, log, cause, component, _team_of(clock, arcs, component))
    _mark_changed(clock, component)


@kernel
def _stop(clock: Clock, arcs: Adjacent, rules: Bounds, log: Log, component: int) -> None:
    """Settle the path from the root to where the tree is blocked, and release the rest."""
    cause, blocker = fact(clock, component, CAUSE), fact(clock, component, SOURCE)
    status, team = REPAIRED, _team_of(clock, arcs, component)
    directed = directed_component(component, fact(clock, component, SLOPE))
    if cause == MET_SETTLED:
        status = fact(clock, blocker, STATUS)
    elif cause == HIT_WALL and _is_team_wall(arcs, rules, directed):
        status, team = FROZEN, arcs.room_team[directed]
    record(clock, log, MET_FROZEN if status == FROZEN else cause, component, team)
    _stop_tree(clock, rules, log, component, cause, status)
    if cause == MET_OPPOSING:
        _stop_tree(clock, rules, log, blocker, cause, status)
    if rules.first_settlement:
        clock.counters[HALTED] = 1


@kernel
def _team_of(clock: Clock, arcs: Adjacent, component: int) -> int:
    """The team behind a component's reminder, if it has one and teams are kept."""
    has_team = len(arcs.team) > 0 and fact(clock, component, SOURCE) != NONE
    team: int = arcs.team[fact(clock, component, ARC)] if has_team else NONE
    return team


@kernel
def _is_team_wall(arcs: Adjacent, rules: Bounds, directed: int) -> bool:
    """Whether a directed component's wall is a team with a frozen agent, rather than a bound on profits."""
    return bool(arcs.room_team[directed] != NONE and rules.wall[directed] == arcs.room[directed] * rules.scale)


@kernel
def _stop_tree(clock: Clock, rules: Bounds, log: Log, end: int, cause: int, status: int) -> None:
    member = root = fact(clock, end, ROOT)
    while member != NONE:
        # Every member that has the clock's profit on its other side is an end.
        if member == end or (cause == BOTH_SIDES and opposite_push_time(clock, rules, member) == clock.now[0]):
            _mark_path(clock, member, status)
        member = fact(clock, member, NEXT_MEMBER)
    member = root
    while member != NONE:
        settles = fact(clock, member, STATUS) != ACTIVE
        set_motion(clock, member, status if settles else BIN, 0)
        record(clock, log, SETTLES if settles else IS_RELEASED, member, NONE)
        _mark_changed(clock, member)
        member = fact(clock, member, NEXT_MEMBER)


@kernel
def _mark_path(clock: Clock, member: int, status: int) -> None:
    while member != NONE and fact(clock, member, STATUS) == ACTIVE:
        set_fact(clock, member, STATUS, status)
        member = fact(clock, member, PARENT)


@kernel
def _mark_changed(clock: Clock, component: int) -> None:
    clock.changed[clock.counters[CHANGED]] = component
    clock.counters[CHANGED] += 1
