"""A solution in sentences: what is paid, who is left out, and what a reader must know to trust the figures."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from equicore.model.columns import SplitColumns
from equicore.presentation.figures import figure
from equicore.presentation.tables import name
from equicore.presentation.words import Words, counted
from equicore.runtime.kernels import Array

FEW_NAMES = 10


@dataclass(frozen=True)
class Outcome:
    """The fields are a `Solution`'s."""

    concept: str
    words: Words
    splits: Mapping[str, SplitColumns]
    worth: Fraction
    cost: Fraction | None
    buyers: int | None  # the side that pays, if that is known
    assumed_value: Fraction | None
    value_matters: Callable[[str], bool | None]  # whether a split's prices depend on it; None if that is not known
    unique: bool
    gap: float | None
    gap_proved: bool
    rounded_to: Fraction | None
    moved_by_rounding: Fraction | None
    cost_of_minimums: Callable[[], Fraction | None] | None = None  # None without minimums; gives None if unknown

    @property
    def first(self) -> str:
        return next(iter(self.splits))

    @property
    def earning_sides(self) -> tuple[int, ...]:
        """Those whose gains are money. Buyers' gains from an assumed value are not."""
        return (0, 1) if self.assumed_value is None or self.buyers is None else (1 - self.buyers,)

    @property
    def is_constrained(self) -> bool:
        """Whether it is known to have minimums, or deals with prices of their own."""
        split = self.splits[self.first]
        return split.has_own_prices or split.has_loss or self.cost_of_minimums is not None

    def lead(self, label: str, most_named: int | None = FEW_NAMES) -> list[str]:
        """What is paid, any demand that is unserved, and what the deals are worth; the first of those that apply."""
        payment = self.payment(label)
        return [*([payment] if payment else []), *self.shortfall(most_named), self.worth_in_words(), *self.minimums()]

    def payment(self, label: str) -> str | None:
        split = self.splits[label]
        if split.paid is None or not len(split):
            return None
        units = f" for {figure(split.matching.quantities.total())} units" if split.has_quantities else ""
        if self.buyers is None:
            return f"{figure(split.paid)} is paid in all{units}."
        return f"The {self.words.all(self.buyers)} pay {figure(split.paid)} in all{units}."

    def shortfall(self, most_named: int | None = FEW_NAMES) -> Iterator[str]:
        split, side = self.splits[self.first], self.buyers
        if side is None or not len(split) or not len(short := np.flatnonzero(split.unsold(side).numerators > 0)):
            return
        if not split.has_quantities:
            yield f"Left unserved: {self._names(side, short, most_named)}."
            return
        unsold, demand = split.unsold(side), split.quantities(side).total()
        who = self._names(side, short, most_named, lambda at: f" ({figure(unsold.at(at))})")
        wanted = "wanted by those with a set quantity" if split.is_unlimited(side).any() else "wanted"
        yield f"Left unserved: {figure(unsold.total())} of the {figure(demand)} units that are {wanted}, for {who}."

    def worth_in_words(self) -> str:
        split = self.splits[self.first]
        deals, units = len(split), split.matching.quantities.total()
        if not deals:
            return "No deal gains anything, so nobody is matched."
        traded = counted(deals, "deal") + ("" if units == deals else f" for {figure(units)} units")
        ending = "s" if deals == 1 else ""
        if self.assumed_value is not None and self.cost is not None:
            scope = " for so many" if any(self.shortfall(1)) else ""
            return f"{traded} cost{ending} {figure(self.cost)} in all, the least possible{scope}{_given(split)}."
        costs = f", after costs of {figure(self.cost)}" if self.cost else ""
        return f"{traded} {_verb(self.worth)}{ending} {figure(abs(self.worth))} in all{costs}."

    def minimums(self) -> Iterator[str]:
        if self.cost_of_minimums is not None and (cost := self.cost_of_minimums()) is not None:
            yield f"The minimums cost {figure(cost)} in all." if cost else "The minimums cost nothing."

    def cautions(self, label: str, is_one_of_several: bool = False) -> Iterator[str]:
        split, which = self.splits[label], f"{name(label)} " if is_one_of_several else ""
        if self.assumed_value is not None and len(split):
            yield f"Each unit is assumed to be worth {figure(self.assumed_value)}, so that as many as possible trade."
            if (matters := self.value_matters(label)) is not None:
                advice = "depend on that, so give the real value." if matters else "do not depend on that."
                yield f"The {which}prices {advice}"
        if self.unique and len(split) and self.is_constrained:
            yield "Every concept that takes this market gives this same split."
        elif self.unique and len(split):
            yield "Competition alone fixes this split, so every concept agrees."
        if self.gap is not None:
            standing = "proved" if self.gap_proved else "said, but not proved,"
            claim = f"its objective is {standing} to be within {self.gap:.1e} of the best"
            yield f"The {which}split is approximate: {claim}."
        if self.rounded_to is not None:
            yield f"Gains are rounded to multiples of {figure(self.rounded_to)}, so that still nobody would leave."
        if self.moved_by_rounding and label == self.first:
            rounding = f"Under {name(label)}, rounding" if is_one_of_several else "Rounding"
            share = "" if split.totals[0].total() else " (all that they would gain)"
            yield (
                f"{rounding} moved {figure(self.moved_by_rounding)} from the {self.words.all(0)}{share} "
                f"to the {self.words.all(1)}."
            )

    def summary(self, label: str, most_named: int | None = FEW_NAMES) -> Iterator[str]:
        split, words = self.splits[label], self.words
        if not len(split):
            return
        if len(self.earning_sides) == 1:
            (sellers,) = self.earning_sides
            total = split.totals[sellers].total()
            way = "below" if total < 0 else "above"
            yield f"The {words.all(sellers)} are paid {figure(abs(total))} {way} their costs in all."
        else:
            left, right = (each.total() for each in split.totals)
            verb = "" if _verb(left) == _verb(right) else f"{_verb(right)} "
            yield (
                f"The {words.all(0)} {_verb(left)} {figure(abs(left))} in all, "
                f"and the {words.all(1)} {verb}{figure(abs(right))}."
            )
            yield from self._extent(split, most_named)
        yield from self._losses(split, most_named)
        yield from self._own_prices(split)

    def _extent(self, split: SplitColumns, most_named: int | None) -> Iterator[str]:
        every = "Every"
        if split.is_fixed.any():
            split, every = split.take(np.flatnonzero(~split.is_fixed).tolist()), "Outside the fixed deals, every"
        if split.least is None or split.greatest is None or not len(split):
            return
        powerless = [] if split.least <= 0 <= split.greatest else list(self._powerless(split, most_named))
        yield from powerless
        each = f"{every} {'other ' if powerless else ''}gain{' per unit' if split.has_quantities else ''}"
        if split.least == split.greatest:
            yield f"{each} is {_gain(split.least)}."
        else:
            yield f"{each} is between {_gain(split.least)} and {_gain(split.greatest)}."

    def _losses(self, split: SplitColumns, most_named: int | None) -> Iterator[str]:
        for side in self.earning_sides:
            if len(losers := np.flatnonzero(split.profits[side].numbers.numerators < 0)):
                yield f"Meeting a minimum means a loss on some units for {self._names(side, losers, most_named)}."

    def _own_prices(self, split: SplitColumns) -> Iterator[str]:
        price = "split" if split.prices is None else "price"
        if split.is_full.any():
            yield (
                f'A deal marked "at limit" has a {price} of its own, as its pair may trade no more. '
                "A least gain is for one unit, and a unit to spare gains 0."
            )
        if split.is_fixed.any():
            rule = "is split equally" if split.prices is None else "is priced at its cost"
            yield f"A fixed deal {rule}. It counts in the totals, but not in a least gain."

    def _powerless(self, split: SplitColumns, most_named: int | None) -> Iterator[str]:
        """Why some who have a deal gain less than the least gain, which counts only the essential agents."""
        for side in (0, 1):
            unpaid = np.unique(split.matching.trades.agents(side)[split.gains[side].numerators == 0])
            if not len(unpaid):
                continue
            who = self._names(side, unpaid, most_named)
            if self.is_constrained:
                yield f"Some units gain 0 under every concept, for {who}."
                continue
            if split.has_quantities:
                spared = "one of their units"
            else:
                spared = "any one of them" if len(unpaid) > 1 else "them"
            yield f"The gain is 0 for {who}: another matching does as well without {spared}, so they cannot bargain."

    def left_out(self, most_named: int | None = FEW_NAMES) -> Iterator[str]:
        split = self.splits[self.first]
        for side in (0, 1) if len(split) else ():
            single = np.flatnonzero(split.sold(side).numerators == 0)
            if len(single) and side in self.earning_sides:
                yield f"No deal, and so no gain, for {self._names(side, single, most_named)}."

    def _names(self, side: int, agents: Array, most: int | None, detail: Callable[[int], str] = lambda _: "") -> str:
        ids = self.splits[self.first].matching.sides[side].ids
        shown = [name(ids[at]) + detail(at) for at in agents[:most].tolist()]
        if len(agents) == 1:
            return self.words.naming(side, shown[0], 1)
        last = f"{len(agents) - len(shown):,} more" if len(shown) < len(agents) else shown.pop()
        return self.words.naming(side, f"{', '.join(shown)} and {last}", len(agents))


def _verb(amount: Fraction) -> str:
    return "lose" if amount < 0 else "gain"


def _gain(amount: Fraction) -> str:
    return f"{figure(amount)} (a loss)" if amount < 0 else figure(amount)


def _given(split: SplitColumns) -> str:
    """What may keep the deals from costing less."""
    causes = ["the limits"] if split.is_full.any() else []
    causes += ["the minimums"] if split.has_loss else []
    causes += ["the fixed deals"] if split.is_fixed.any() else []
    if len(causes) > 1:
        causes = [", ".join(causes[:-1]), causes[-1]]
    return f" given {' and '.join(causes)}" if causes else ""
