"""Newton's method for Nash welfare. Each step is a quadratic program that Clarabel solves.

Shifts are exact integers, and only the steps are floats, each in its own component's scale. That is what
lets profits of 1 and of 10¹⁵ share a market.
"""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.algorithms.engine.graph import CoreGraph, by_course
from equicore.concepts.methods.quadratic import STAGE, Step, solve_step
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import GameTooLarge
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import compact

_MAX_STEPS = 200
_RESOLUTION = 10**10  # grid points, at least, in the smallest profit of the core's midpoint
_CONVERGED = 1e-9  # the log-product that a step may still gain, for each agent


class Point(NamedTuple):
    """Shifts that are exactly in the core, and multipliers for some teams."""

    shifts: Values
    scale: int
    left: Array
    right: Array
    multipliers: list[Fraction]


def approach_optimum(graph: CoreGraph, lowest: Values, highest: Values, scale: int) -> Iterator[Point]:
    """Ever better points, given the shifts at the core's two ends."""
    if not graph.count:
        yield Point(lowest, scale, np.empty(0, int), np.empty(0, int), [])
        return
    problem = _Problem(graph, lowest.astype(object), highest.astype(object), scale)
    shifts = problem.middle
    for _ in range(_MAX_STEPS):
        step, size = problem.newton_step(shifts)
        shifts, gain = problem.advance(shifts, step)
        if gain > _CONVERGED * len(problem.agent_component):
            continue
        shifts = problem.move_into_core(shifts, size)
        if graph.add_underpaid(compact(shifts), problem.scale):
            problem.read_teams()
            shifts = problem.middle
        else:
            yield problem.point(shifts, step)


class _Problem:
    """Arc k keeps `slack[k] + shifts[tail[k]] − shifts[head[k]]` at or above 0."""

    def __init__(self, graph: CoreGraph, lowest: Array, highest: Array, scale: int) -> None:
        self._graph = graph
        smallest = (graph.extents.least.astype(object) * 2 * scale - by_course(lowest + highest)).min()
        factor = 2 * 10 ** max(len(str(_RESOLUTION // smallest)), 0)
        self.scale = scale * factor
        if (graph.teams.largest * self.scale).bit_length() > 900:
            raise GameTooLarge("nash-welfare steps in floats, so it takes weights of at most 250 digits")
        self._lowest, self._highest = lowest * factor, highest * factor
        self.middle = (self._lowest + self._highest) // 2
        pairs, prices = graph.fundamentals, graph.base
        left, right = (pairs.left != NONE).nonzero()[0], (pairs.right != NONE).nonzero()[0]
        self.agent_component = np.concatenate((pairs.left[left], pairs.right[right]))
        self._sign = np.repeat([1, -1], [len(left), len(right)])
        self._price = np.concatenate((prices.left[left], prices.right[right])).astype(object) * self.scale
        self._working_pairs = np.empty(0, np.int64)
        graph.add_nearest(compact(self.middle), self.scale)
        self.read_teams()

    def read_teams(self) -> None:
        """Keep the tightest candidate team between each two components."""
        graph, teams = self._graph, self._graph.candidates
        tail, head = graph.fundamentals.left[teams.left], graph.fundamentals.right[teams.right]
        slack = graph.base.left[teams.left] + graph.base.right[teams.right] - teams.weight
        order = np.argsort(compact(slack), kind="stable")
        order = order[((tail != head) & (tail != NONE) & (head != NONE))[order]]
        self._pair, first = np.unique(tail[order].astype(np.int64) * graph.count + head[order], return_index=True)
        kept = order[first]
        self._teams = teams.left[kept], teams.right[kept]
        self._tail, self._head, self._slack = tail[kept], head[kept], slack[kept].astype(object) * self.scale

    def newton_step(self, shifts: Array) -> tuple[Step, Array]:
        """The step, and the size of a move that matters to each component."""
        count, component = self._graph.count, self.agent_component
        profit = self._profits(shifts)
        poorest = np.full((2, count), np.inf)
        np.minimum.at(poorest, ((self._sign < 0).astype(int), component), profit)
        size = np.minimum(poorest.min(axis=0), (self._highest - self._lowest).astype(float))
        share = size[component] / profit
        slope, curvature = np.bincount(component, share * self._sign), np.bincount(component, share**2)
        least = np.maximum((self._lowest - shifts).astype(float), -0.9 * poorest[0])
        most = np.minimum((self._highest - shifts).astype(float), 0.9 * poorest[1])
        slack = (self._slack + shifts[self._tail] - shifts[self._head]).astype(float)
        working = np.isin(self._pair, self._working_pairs)
        step = solve_step(slope, curvature, size, (least, most), (self._tail, self._head, slack), working)
        self._working_pairs = self._pair[step.arcs]
        return step, size

    def advance(self, shifts: Array, step: Step) -> tuple[Array, float]:
        """Take as much of the step as pays, and return what it gained."""
        change = step.move[self.agent_component] * self._sign / self._profits(shifts)
        promised, length = change.sum(), 1.0
        while np.log1p(length * change).sum() < 0.1 * length * promised - _CONVERGED and length > 1e-3:
            length /= 2
        moves = np.array([round(move) for move in (length * step.move).tolist()], object)
        return shifts + moves, abs(float(promised))

    def move_into_core(self, shifts: Array, size: Array) -> Array:
        """Fix the components one by one, each as near its shift as the earlier ones allow.

        Small components go first, so that a large one's rounding error never lands on them.
        """
        rooms = self._slack + self.middle[self._tail] - self.middle[self._head]
        forward: list[list[tuple[int, int]]] = [[] for _ in shifts]
        backward: list[list[tuple[int, int]]] = [[] for _ in shifts]
        for tail, head, room in zip(self._tail.tolist(), self._head.tolist(), rooms.tolist(), strict=True):
            forward[tail].append((head, room))
            backward[head].append((tail, room))
        above, below = (self._highest - self.middle).tolist(), (self.middle - self._lowest).tolist()
        wanted, scatter = (shifts - self.middle).tolist(), np.arange(len(shifts)) * 0.618034 % 1
        for component in np.lexsort((scatter, np.log2(size) // 3)).tolist():
            move = min(max(wanted[component], -below[component]), above[component])
            _tighten(above, forward, component, move)
            _tighten(below, backward, component, -move)
        inside: Array = self.middle + np.array(above, object)
        return inside

    def point(self, shifts: Array, step: Step) -> Point:
        multipliers = [Fraction(each) * self.scale for each in step.multipliers.tolist()]
        return Point(compact(shifts), self.scale, self._teams[0][step.arcs], self._teams[1][step.arcs], multipliers)

    def _profits(self, shifts: Array) -> Array:
        profits: Array = (self._price + shifts[self.agent_component] * self._sign.astype(object)).astype(float)
        return profits


def _tighten(limits: list[int], arcs: list[list[tuple[int, int]]], node: int, limit: int) -> None:
    """Lower one limit, and with it all that the arcs imply (Dijkstra's algorithm)."""
    limits[node] = limit
    frontier = [(limit, node)]
    while frontier:
        checkpoint(STAGE)
        limit, node = heapq.heappop(frontier)
        if limit == limits[node]:
            for head, room in arcs[node]:
                if limit + room < limits[head]:
                    limits[head] = limit + room
                    heapq.heappush(frontier, (limit + room, head))
