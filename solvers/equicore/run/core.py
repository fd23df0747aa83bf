"""The core as arrays, for a concept that brings its own solver."""

import math
import operator
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.algorithms.matched_game import MatchedGame
from equicore.algorithms.polytope import mending
from equicore.algorithms.polytope.inequalities import Arcs, Inequalities
from equicore.model.bulk import Numbers
from equicore.model.numbers import read_exact
from equicore.results.imputation import Imputation
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, widened
from equicore.runtime.lazy import lazy

_FLOAT_LIMIT = 10**15  # floats are rounded to the finest decimal grid that keeps the largest weight below this


class Core:
    """A read-only view. Each point of the core is one *shift* for each component, and agent a's profit there is

        (base[a] + sign[a] × shifts[component[a]]) × unit,   or base[a] × unit if component[a] is −1.

    The shifts must lie between `lowest` and `highest`, and satisfy the arcs. Arrays by agent hold the left agents
    and then the right ones. Amounts are whole: 64-bit integers where they fit, and else Python's.

    With limits, an agent's entry is its margin. The left gains of the full pairs follow, and then their right gains.

    The methods take shifts as integers or fractions, which are exact, or as floats, which are rounded to 15 digits
    of the largest weight. Each is divided by `denominator`.
    """

    def __init__(self, matched: MatchedGame) -> None:
        self._matched = matched
        self._inequalities = Inequalities(matched)

    @property
    def unit(self) -> Fraction:
        return self._matched.graph.unit

    @lazy
    def component(self) -> Array:
        """By agent: its fundamental component, numbered as in the classification; −1 if its profit is fixed."""
        return self._by_gain(*self._matched.graph.fundamentals[1:])

    @lazy
    def sign(self) -> Array:
        """By agent: 1 on the left and −1 on the right."""
        return self._by_gain(*(np.full(len(self._matched.graph.base.of(side)), 1 - 2 * side) for side in (0, 1)))

    @lazy
    def base(self) -> Array:
        """By agent: its profit where every shift is 0, which is a point of the core. It is negative only for a loss."""
        return self._by_gain(*self._matched.graph.base[:2])

    @lazy
    def quantity(self) -> Array:
        """By agent, as doubles: how many units earn its profit."""
        game, holds = self._matched.game, self._matched.graph.holds
        lots = np.concatenate((game.lots(0), game.lots(1))) if holds is None else self._by_gain(*holds.lots)
        return _read_only(Numbers(lots, game.lot).doubles())

    @property
    def lowest(self) -> Array:
        """By component: its least shift in the core. Together these are the right-optimal split."""
        return _read_only(self._inequalities.lowest)

    @property
    def highest(self) -> Array:
        """By component: its greatest shift. Together these are the left-optimal split."""
        return _read_only(self._inequalities.highest)

    @property
    def arcs(self) -> Arcs:
        """The tightest known team from each component to each other. A dense game begins with a few for each agent."""
        return Arcs(*map(_read_only, self._inequalities.arcs))

    def add_violated_arcs(self, shifts: Iterable[Any], denominator: int = 1) -> bool:
        """Add to `arcs` some that it lacks and that the shifts violate. Returns False if there are none."""
        numerators, scale = self._exact(shifts, denominator)
        return self._inequalities.add_violated(mending.clip_to_box(self._inequalities, numerators, scale), scale)

    def all_arcs(self) -> Iterator[Arcs]:
        """Every team that some shifts between the bounds would violate, in pieces of bounded size."""
        return self._inequalities.all_arcs()

    def imputation(self, shifts: Iterable[Any], denominator: int = 1) -> Imputation:
        """The profits at these shifts, whether or not they are in the core."""
        return self._matched.imputation_at(*self._exact(shifts, denominator))

    def move_inside(self, shifts: Iterable[Any], denominator: int = 1) -> Imputation:
        """The profits at shifts that are exactly in the core, and near these if these are nearly in it."""
        numerators, scale = self._exact(shifts, denominator)
        inside = mending.move_inside(self._inequalities, self._matched.graph.rooms(), numerators, scale)
        return self._matched.imputation_at(inside, scale)

    def _by_gain(self, left: Array, right: Array) -> Array:
        numbering, (left_count, right_count) = self._matched.numbering, self._matched.graph.teams.shape
        margins = numbering.outward(0, left[:left_count]), numbering.outward(1, right[:right_count])
        return _read_only(compact(np.concatenate((*margins, left[left_count:], right[right_count:]))))

    def _exact(self, shifts: Iterable[Any], denominator: int) -> tuple[Array, int]:
        """Whole numerators, and their scale."""
        given = shifts if isinstance(shifts, np.ndarray) else np.array(list(shifts), object)
        denominator, count = operator.index(denominator), self._matched.graph.count
        if given.shape != (count,) or denominator < 1:
            raise ValueError(f"expected a shift for each of {count} components, and a positive denominator")
        if given.dtype.kind in "iu":
            return widened(given), denominator
        items = given.tolist()
        if all(type(shift) is int for shift in items):
            return compact(given.astype(object)), denominator
        numbers = [read_exact(shift, f"shifts[{at}]") / denominator for at, shift in enumerate(items)]
        if any(isinstance(shift, float | np.floating) for shift in items):
            scale = 1
            while 10 * scale * max(self._matched.graph.teams.largest, 1) < _FLOAT_LIMIT:
                scale *= 10
        else:
            scale = math.lcm(*{number.denominator for number in numbers})
        return compact(np.array([round(number * scale) for number in numbers], object)), scale


def _read_only(array: Array) -> Array:
    view = array.view()
    view.flags.writeable = False
    return view
