"""The value that is assumed when only costs are given.

It must be high enough for every best matching to sell as many lots as can be. The least cost of selling k lots is
convex in k, so that holds just when the value is above the cost of the last lot. Without barred pairs, that is at
most the dearest cost, as it is when each seller has one cost. Otherwise it can be far more, because a last lot may
push many others onto dearer teams.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from equicore.algorithms.best_matching import best_matching
from equicore.inputs.building import Parts
from equicore.inputs.terms.surplus import coarsened, from_tables
from equicore.inputs.terms.tables import Table
from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.numbers import decimal_places
from equicore.model.teams import Teams
from equicore.model.terms import Scope
from equicore.model.trades import Quantities
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR, total
from equicore.runtime.lazy import lazy


def build(
    sides: tuple[Agents, Agents],
    values: Table | None,
    costs: Table,
    buyers: int,
    quantities: Quantities | None,
    listed: Array | None = None,
) -> Parts:
    """`listed` holds, in order, the only cells that may be allowed."""
    if values is not None:
        return from_tables(sides, values, costs, buyers, listed).with_quantities(quantities)
    value, costs = _Search(sides, costs, buyers, quantities, listed).find()
    return as_assumed(build(sides, Table.single(value), costs, buyers, quantities, listed))


def as_assumed(parts: Parts) -> Parts:
    return parts._replace(terms=parts.terms and replace(parts.terms, is_assumed=True))


@dataclass
class _Search:
    sides: tuple[Agents, Agents]
    costs: Table
    buyers: int
    quantities: Quantities | None
    listed: Array | None

    def find(self) -> tuple[Fraction, Table]:
        """One step above the dearest cost; then twice as far above the cheapest, again and again, until enough.

        Also returns the costs, because rounded ones may need a coarser grid beside a much larger value.
        """
        costs, doublings = self.costs, 0
        while True:
            cheapest, dearest, step = _extent(self._in_play(costs))
            value = cheapest + (dearest + step - cheapest) * 2**doublings
            size = max(abs(value), abs(cheapest))
            if 4 * size / step > MAX_NUMERATOR and (coarser := coarsened(costs, size)) is not costs:
                costs = coarser
            # The last lot's cost is a multiple of the step, so half a step below the value nothing ties.
            elif costs.present is None or costs.scope != Scope.PAIR or self._is_enough(value - step / 2, costs):
                return value, costs
            else:
                doublings += 1

    def _in_play(self, costs: Table) -> Numbers:
        """The costs that are not blank, and are not those of an agent who sits out."""
        if costs.scope == Scope.MARKET:
            return costs.numbers
        places = np.arange(len(costs.numbers.numerators)) if costs.present is None else costs.present
        numbers = costs.numbers.take(places) if costs.scope == Scope.AGENT else costs.numbers
        if self.quantities is None:
            return numbers
        if costs.scope == Scope.AGENT:
            has_lots = self.quantities.of(1 - self.buyers)[places] > 0
        else:
            left, right = np.divmod(places, max(len(self.sides[1]), 1))
            has_lots = (self.quantities.left[left] > 0) & (self.quantities.right[right] > 0)
        return numbers.take(np.flatnonzero(has_lots))

    def _is_enough(self, value: Fraction, costs: Table) -> bool:
        sold = self._sold(self._teams(value, costs))
        return sold == self._smaller_total or sold == self._most_sold

    def _teams(self, value: Fraction, costs: Table) -> Teams:
        return build(self.sides, Table.single(value), costs, self.buyers, self.quantities, self.listed).teams

    def _sold(self, teams: Teams) -> int:
        return total(best_matching(teams, self.quantities).trades.lots)

    @lazy
    def _smaller_total(self) -> int:
        return min(
            len(self.sides[side]) if self.quantities is None else total(self.quantities.of(side)) for side in (0, 1)
        )

    @lazy
    def _most_sold(self) -> int:
        zeros: Array = np.zeros(len(self.costs.numbers.numerators), np.int64)
        free = Table(Scope.PAIR, Numbers(zeros, Fraction(1)), self.costs.present)
        return self._sold(self._teams(Fraction(1), free))


def _extent(costs: Numbers) -> tuple[Fraction, Fraction, Fraction]:
    """The least, the greatest, and a step that divides all: the last decimal place, or else their denominator's."""
    numerators = costs.numerators
    if not len(numerators):
        return Fraction(0), Fraction(0), Fraction(1)
    denominator = (int(np.gcd.reduce(numerators)) * costs.unit).denominator
    places = decimal_places(denominator)
    step = Fraction(1, denominator if places is None else 10**places)
    return int(numerators.min()) * costs.unit, int(numerators.max()) * costs.unit, step
