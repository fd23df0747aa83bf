"""The value that is assumed when only costs are given.

It must be high enough for every best matching to sell as many lots as can be. The least cost of selling k lots is
convex in k, so that holds just when the value is above the cost of the last lot. Without barred pairs, that is at
most the dearest cost, as it is when each seller has one cost. Otherwise it can be far more, because a last lot may
push many others onto dearer teams.

A huge cost bars its pair if the others sell as many lots without it, at a value that is below it. It then has no
surplus at a value that is high enough, so no cheapest matching uses it.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from equicore.algorithms.best_matching import best_matching
from equicore.inputs.outline import Outline
from equicore.inputs.terms import outliers
from equicore.inputs.terms.raw import RawTable
from equicore.inputs.terms.surplus import coarsened, count_moved, from_tables
from equicore.inputs.terms.tables import TermTable
from equicore.inputs.weights.losses import write_short
from equicore.model.bulk import Numbers
from equicore.model.columns import with_fixed_deals
from equicore.model.game_data import GameData
from equicore.model.numbers import decimal_places
from equicore.model.rules import Rules
from equicore.model.terms import Scope
from equicore.runtime.errors import Infeasible, InvalidGame
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR, total
from equicore.runtime.lazy import lazy

_FAR_DEARER = 10


def from_terms(outline: Outline, values: RawTable | None, costs: RawTable, rules: Rules) -> GameData:
    if values is not None:
        return _from_values_and_costs(outline, values, costs, rules)
    _, costs = outliers.without_idle(outline, None, costs)
    search = _without_huge_costs(outline, costs, rules) or _Search(outline, _read_closely(outline, costs, rules))
    return _at_found_value(search, rules)


def _from_values_and_costs(outline: Outline, values: RawTable, costs: RawTable, rules: Rules) -> GameData:
    def game_of(tables: tuple[RawTable | None, RawTable], rules: Rules) -> GameData:
        value_table, cost_table = ((each or values).read(outline.cell_count, rules) for each in tables)
        return from_tables(outline, value_table, cost_table, rules)

    screened = outliers.without_idle(outline, values, costs)
    if screened[1] is not costs and outline.constraints is not None:
        try:
            trial = game_of(screened, replace(rules, doubts=[]))
            if outline.has_minimum is not None:
                best_matching(trial)
        except InvalidGame:  # a minimum or a fixed deal needs one of the huge ones
            screened = values, costs
    return game_of(screened, rules)


def _at_found_value(search: "_Search", rules: Rules) -> GameData:
    value, costs = search.found
    game = from_tables(search.outline, TermTable.single(value), costs, rules)
    _warn_of_an_unused_dearest(game, search.in_play(costs), rules)
    return as_assumed(game)


def as_assumed(game: GameData) -> GameData:
    return replace(game, terms=game.terms and replace(game.terms, is_assumed=True))


def _without_huge_costs(outline: Outline, costs: RawTable, rules: Rules) -> "_Search | None":
    """The search without as many of them as can be spared; None if none can."""
    search, most_sold, needed = None, None, None
    for ceiling in outliers.ceilings(outline, [costs]):
        is_huge = costs.floats > np.float64(ceiling)
        if not is_huge.any():
            break
        search = _Search(outline, _read_closely(outline, costs.without(is_huge), rules))
        try:
            value, _ = search.found
        except InvalidGame:  # a fixed deal has one of them
            search, needed = None, np.fmin.reduce(np.where(is_huge, costs.floats, np.nan))
            continue
        if search.most_sold < search.smaller_total and most_sold is None:
            most_sold = _Search(outline, costs.as_zeros().read(outline.cell_count, rules)).most_sold
        cheapest = np.fmin.reduce(np.where(is_huge, costs.floats, np.nan))
        sells_as_many = search.most_sold in (search.smaller_total, most_sold) and search.most_sold >= 0
        # Minimums may draw a chain of agents onto dearer teams.
        reach = value if outline.has_minimum is None else 4 * sum(outline.shape) * max(abs(value), Fraction(ceiling))
        if sells_as_many and reach < 0.99 * float(cheapest):
            rules.warn(
                f"took {np.count_nonzero(is_huge):,} cost(s) of {cheapest:.6g} or more as barring their pairs, since "
                "no best matching uses them; a blank, None or NaN says that plainly"
            )
            break
        search, needed = None, cheapest
    if needed is not None:
        rules.warn(
            f"as many units as possible can trade only with a cost of {needed:.6g} or more, which then sets the "
            "prices. To bar such a pair, leave it blank (None or NaN)"
        )
    return search


def _read_closely(outline: Outline, costs: RawTable, rules: Rules) -> TermTable:
    """A few costs are not rounded at all if that would move them visibly, as it does beside a huge one that is used."""
    table = costs.read(outline.cell_count, rules)
    if outliers.has_few_pairs(outline, [costs]) and count_moved(table):
        return costs.read(outline.cell_count, replace(rules, exact=True))
    return table


def _warn_of_an_unused_dearest(game: GameData, costs: Numbers, rules: Rules) -> None:
    """It still sets the assumed value, and so the prices."""
    numerators = costs.numerators
    if game.terms is None or not len(numerators):
        return
    dearest = int(numerators.max())
    if dearest <= 0 or (numerators > dearest // _FAR_DEARER).sum() > (numerators == dearest).sum():
        return
    others = Numbers(numerators[numerators < dearest], costs.unit)
    if not len(others.numerators) or dearest * costs.unit < _FAR_DEARER * _extent(costs)[2]:
        return
    try:
        trades = with_fixed_deals(game, best_matching(game).trades)
    except Infeasible:
        return
    if (game.terms.costs_at(trades.left, trades.right).numerators == dearest).any():
        return
    rules.warn(
        f"no deal uses the dearest cost, {write_short(dearest * costs.unit)}, and the next is only "
        f"{write_short(_extent(others)[1])}; yet it sets the assumed value, and so the prices. To bar its pair, "
        "leave it blank (None or NaN); or give a value",
        "value",
    )


@dataclass
class _Search:
    outline: Outline
    costs: TermTable

    @lazy
    def found(self) -> tuple[Fraction, TermTable]:
        """One step above the dearest cost; then twice as far above the cheapest, again and again, until enough.

        Also gives the costs, because rounded ones may need a coarser grid beside a much larger value.
        """
        costs, doublings = self.costs, 0
        while True:
            cheapest, dearest, step = _extent(self.in_play(costs))
            value = cheapest + (dearest + step - cheapest) * 2**doublings
            size = max(abs(value), abs(cheapest))
            if 4 * size / step > MAX_NUMERATOR and (coarser := coarsened(costs, size)) is not costs:
                costs = coarser
            # The last lot's cost is a multiple of the step, so half a step below the value nothing ties.
            elif self._has_no_barriers(costs) or self._is_enough(value - step / 2, costs):
                return value, costs
            else:
                doublings += 1

    def _has_no_barriers(self, costs: TermTable) -> bool:
        return self.outline.constraints is None and (costs.present is None or costs.scope != Scope.PAIR)

    def in_play(self, costs: TermTable) -> Numbers:
        """The costs that are not blank, and are not those of an agent who sits out."""
        quantities = self.outline.quantities
        if costs.scope == Scope.MARKET:
            return costs.numbers
        numbers = costs.numbers
        if costs.scope == Scope.AGENT and costs.present is not None:
            numbers = numbers.take(costs.present)
        if quantities is None or not self.outline.has_idle_agents:
            return numbers
        places = np.arange(len(numbers.numerators)) if costs.present is None else costs.present
        if costs.scope == Scope.AGENT:
            has_lots = quantities.of(1 - self.outline.buyers)[places] > 0
        else:
            left, right = np.divmod(places, max(self.outline.shape[1], 1))
            has_lots = (quantities.left[left] > 0) & (quantities.right[right] > 0)
        return numbers.take(np.flatnonzero(has_lots))

    def _is_enough(self, value: Fraction, costs: TermTable) -> bool:
        sold = self._sold_at(value, costs)
        if sold == self.smaller_total:
            self.most_sold = sold  # which spares the matching that would find it
        return sold == self.most_sold

    def _sold_at(self, value: Fraction, costs: TermTable) -> int:
        """In the open market; or −1 if the minimums cannot be met, at this value or any."""
        try:
            return total(best_matching(from_tables(self.outline, TermTable.single(value), costs)).trades.lots)
        except Infeasible:
            return -1

    @lazy
    def smaller_total(self) -> int:
        constraints = self.outline.constraints
        quantities = self.outline.quantities if constraints is None else constraints.open_quantities
        return min(self.outline.shape if quantities is None else (total(quantities.left), total(quantities.right)))

    @lazy
    def most_sold(self) -> int:
        zeros = Numbers.zeros(len(self.costs.numbers.numerators))
        return self._sold_at(Fraction(1), TermTable(self.costs.scope, zeros, self.costs.present))


def _extent(costs: Numbers) -> tuple[Fraction, Fraction, Fraction]:
    """The least, the greatest, and a step that divides all: the last decimal place, or else their denominator's."""
    numerators = costs.numerators
    if not len(numerators):
        return Fraction(0), Fraction(0), Fraction(1)
    denominator = costs.divisor().denominator
    places = decimal_places(denominator)
    step = Fraction(1, denominator if places is None else 10**places)
    return int(numerators.min()) * costs.unit, int(numerators.max()) * costs.unit, step
