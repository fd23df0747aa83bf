"""Newton's method for Nash welfare. Each step is a quadratic program that Clarabel solves.

Shifts are exact integers, and only the steps are floats, each in its own component's scale. That is what
lets profits of 1 and of 10¹⁵ share a market.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from equicore import GameTooLarge, Imputation
from equicore.concepts.methods.quadratic import Step, solve_step
from equicore.plugin import Core
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak

_MAX_STEPS = 200
_RESOLUTION = 10**10  # grid points, at least, in the smallest profit of the core's midpoint
_CONVERGED = 1e-9  # the log-product that a step may still gain, for each agent of average quantity

Multipliers = dict[tuple[int, int], Fraction]  # by the positions of a team's two agents


def approach_optimum(core: Core) -> Iterator[tuple[Imputation, Multipliers]]:
    """Ever better splits that are exactly in the core, each with the multipliers of its last step."""
    if not core.quantity[core.component >= 0].any():
        yield core.imputation(core.lowest), {}
        return
    problem = _Problem(core)
    shifts = problem.middle
    for _ in range(_MAX_STEPS):
        step = problem.newton_step(shifts)
        shifts, gain = problem.advance(shifts, step)
        if gain > _CONVERGED * len(problem.component):
            continue
        if core.add_violated_arcs(shifts, problem.scale):
            shifts = problem.middle
        else:
            yield core.move_inside(shifts, problem.scale), problem.multipliers(step)
        problem.read_arcs()


class _Problem:
    """Amounts count 1/scale of the core's unit. Arrays by agent hold only those whose profits can move."""

    def __init__(self, core: Core) -> None:
        self._core = core
        moving = (core.component >= 0) & (core.quantity > 0)
        self.component, self._sign = core.component[moving], core.sign[moving]
        self._mean_quantity = core.quantity[moving].mean()
        self._weight = core.quantity[moving] / self._mean_quantity  # of each logarithm
        base, lowest, highest = (each.astype(object) for each in (core.base[moving], core.lowest, core.highest))
        twice_smallest = (2 * base + self._sign * (lowest + highest)[self.component]).min()
        self.scale = 4 * 10 ** len(str(_RESOLUTION // (2 * twice_smallest)))
        if ((peak(base) + peak(highest - lowest)) * self.scale).bit_length() > 900:
            raise GameTooLarge("nash-welfare steps in floats, so it takes weights of at most 250 digits")
        self._base, self._lowest, self._highest = base * self.scale, lowest * self.scale, highest * self.scale
        self.middle = (self._lowest + self._highest) // 2
        self._working_pairs = np.empty(0, np.int64)
        self.read_arcs()

    def read_arcs(self) -> None:
        self._arcs = arcs = self._core.arcs
        self._slack = arcs.slack.astype(object) * self.scale
        self._pair = arcs.tail.astype(np.int64) * len(self.middle) + arcs.head

    def newton_step(self, shifts: Array) -> Step:
        component, arcs, profit = self.component, self._arcs, self._profits(shifts)
        poorest = np.full((2, len(shifts)), np.inf)
        np.minimum.at(poorest, ((self._sign < 0).astype(int), component), profit)
        size = np.minimum(poorest.min(axis=0), (self._highest - self._lowest).astype(float))  # of a move that matters
        share = size[component] / profit
        slope = np.bincount(component, self._weight * share * self._sign, len(shifts))
        curvature = np.bincount(component, self._weight * share**2, len(shifts))
        least = np.maximum((self._lowest - shifts).astype(float), -0.9 * poorest[0])
        most = np.minimum((self._highest - shifts).astype(float), 0.9 * poorest[1])
        slack = (self._slack + shifts[arcs.tail] - shifts[arcs.head]).astype(float)
        working = np.isin(self._pair, self._working_pairs)
        step = solve_step(slope, curvature, size, (least, most), (arcs.tail, arcs.head, slack), working)
        self._working_pairs = self._pair[step.arcs]
        return step

    def advance(self, shifts: Array, step: Step) -> tuple[Array, float]:
        """Take as much of the step as pays, and return what it gained."""
        change = step.move[self.component] * self._sign / self._profits(shifts)
        promised, length = self._weight @ change, 1.0
        while self._weight @ np.log1p(length * change) < 0.1 * length * promised - _CONVERGED and length > 1e-3:
            length /= 2
        moves = np.array([round(move) for move in (length * step.move).tolist()], object)
        return shifts + moves, abs(float(promised))

    def multipliers(self, step: Step) -> Multipliers:
        teams = zip(self._arcs.left[step.arcs].tolist(), self._arcs.right[step.arcs].tolist(), strict=True)
        factor = self.scale * Fraction(self._mean_quantity) / self._core.unit
        return {team: Fraction(each) * factor for team, each in zip(teams, step.multipliers.tolist(), strict=True)}

    def _profits(self, shifts: Array) -> Array:
        profits: Array = (self._base + shifts[self.component] * self._sign.astype(object)).astype(float)
        return profits
