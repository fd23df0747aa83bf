"""Moves shifts that are nearly in the core exactly into it."""

import heapq

import numpy as np

from equicore.algorithms.polytope.inequalities import Inequalities
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, times

_STAGE = "moving into the core"
_GOLDEN_RATIO = 0.618034

Neighbours = list[list[tuple[int, int]]]  # by component: (another, the slack between them)


def clip_to_box(core: Inequalities, shifts: Array, scale: int) -> Array:
    return compact(np.minimum(np.maximum(shifts, times(core.lowest, scale)), times(core.highest, scale)))


def move_inside(core: Inequalities, rooms: Array, shifts: Array, scale: int) -> Array:
    """`rooms` are as the graph gives them."""
    shifts = clip_to_box(core, shifts, scale)
    order = _small_first(core, rooms, shifts, scale)
    while True:
        inside = _fix_in_turn(core, shifts, scale, order)
        if not core.add_violated(inside, scale):
            return inside


def _small_first(core: Inequalities, rooms: Array, shifts: Array, scale: int) -> list[int]:
    """Components with small profits or little room go first, so that a large one's error never lands on them.

    Those of about one size are scattered, because fixing a chain from end to end would take quadratic time.
    """
    poorest = np.minimum(times(rooms[0::2], scale) - shifts, times(rooms[1::2], scale) + shifts)
    sizes = np.minimum(poorest, times(core.highest - core.lowest, scale))
    magnitude = [size.bit_length() // 3 for size in sizes.tolist()]
    scatter = np.arange(len(shifts)) * _GOLDEN_RATIO % 1
    order: list[int] = np.lexsort((scatter, magnitude)).tolist()
    return order


def _fix_in_turn(core: Inequalities, shifts: Array, scale: int, order: list[int]) -> Array:
    """Fix each component as near its shift as the earlier ones allow."""
    arcs, slack = core.arcs, times(core.arcs.slack, scale)
    if not (slack + shifts[arcs.tail] < shifts[arcs.head]).any():
        return shifts
    forward: Neighbours = [[] for _ in order]
    backward: Neighbours = [[] for _ in order]
    for tail, head, room in zip(arcs.tail.tolist(), arcs.head.tolist(), slack.tolist(), strict=True):
        forward[tail].append((head, room))
        backward[head].append((tail, room))
    above, below, wanted = times(core.highest, scale).tolist(), times(-core.lowest, scale).tolist(), shifts.tolist()
    for component in order:
        shift = min(max(wanted[component], -below[component]), above[component])
        _tighten(above, forward, component, shift)
        _tighten(below, backward, component, -shift)
    return compact(np.array(above, object))


def _tighten(limits: list[int], arcs: Neighbours, node: int, limit: int) -> None:
    """Lower one limit, and with it all that the arcs imply (Dijkstra's algorithm)."""
    limits[node] = limit
    frontier = [(limit, node)]
    while frontier:
        checkpoint(_STAGE)
        limit, node = heapq.heappop(frontier)
        if limit == limits[node]:
            for head, room in arcs[node]:
                if limit + room < limits[head]:
                    limits[head] = limit + room
                    heapq.heappush(frontier, (limit + room, head))
