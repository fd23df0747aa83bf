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

    @property
    def first(self) -> str:
        return next(iter(self.splits))

    @property
    def earning_sides(self) -> tuple[int, ...]:
        """Those whose gains are money. Buyers' gains from an assumed value are not."""
        return (0, 1) if self.assumed_value is None or self.buyers is None else (1 - self.buyers,)

    def lead(self, label: str, most_named: int | None = FEW_NAMES) -> list[str]:
        """What is paid, any demand that is unserved, and what the deals are worth; the first of those that apply."""
        payment = self.payment(label)
        return [*([payment] if payment else []), *self.shortfall(most_named), self.worth_in_words()]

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
        yield f"Left unserved: {figure(unsold.total())} of the {figure(demand)} units that are wanted, for {who}."

    def worth_in_words(self) -> str:
        split = self.splits[self.first]
        deals, units = len(split), split.matching.quantities.total()
        if not deals:
            return "No deal gains anything, so nobody is matched."
        traded = counted(deals, "deal") + ("" if units == deals else f" for {figure(units)} units")
        ending = "s" if deals == 1 else ""
        if self.assumed_value is not None and self.cost is not None:
            scope = " for so many" if any(self.shortfall(1)) else ""
            return f"{traded} cost{ending} {figure(self.cost)} in all, the least possible{scope}."
        costs = f", after costs of {figure(self.cost)}" if self.cost else ""
        return f"{traded} gain{ending} {figure(self.worth)} in all{costs}."

    def cautions(self, label: str, is_one_of_several: bool = False) -> Iterator[str]:
        split, which = self.splits[label], f"{name(label)} " if is_one_of_several else ""
        if self.assumed_value is not None and len(split):
            yield f"Each unit is assumed to be worth {figure(self.assumed_value)}, so that as many as possible trade."
            if (matters := self.value_matters(label)) is not None:
                advice = "depend on that, so give the real value." if matters else "do not depend on that."
                yield f"The {which}prices {advice}"
        if self.unique and len(split):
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
            yield f"The {words.all(sellers)} are paid {figure(split.totals[sellers].total())} above their costs in all."
            return
        left, right = (figure(each.total()) for each in split.totals)
        yield f"The {words.all(0)} gain {left} in all, and the {words.all(1)} {right}."
        powerless = list(self._powerless(split, most_named)) if split.least else []
        yield from powerless
        each = f"Every {'other ' if powerless else ''}gain{' per unit' if split.has_quantities else ''}"
        if split.least is not None and split.least == split.greatest:
            yield f"{each} is {figure(split.least)}."
        elif split.least is not None:
            yield f"{each} is between {figure(split.least)} and {figure(split.greatest)}."

    def _powerless(self, split: SplitColumns, most_named: int | None) -> Iterator[str]:
        """Why some who have a deal gain less than the least gain, which counts only the essential agents."""
        for side in (0, 1):
            unpaid = np.unique(split.matching.trades.agents(side)[split.gains[side].numerators == 0])
            if not len(unpaid):
                continue
            if split.has_quantities:
                spared = "one of their units"
            else:
                spared = "any one of them" if len(unpaid) > 1 else "them"
            who = self._names(side, unpaid, most_named)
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
