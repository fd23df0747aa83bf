"""A concept's answer."""

import json
import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np

from equicore.model.agents import SIDES
from equicore.presentation.deals import deals_table
from equicore.presentation.outcomes import Outcome
from equicore.presentation.tables import Table, as_html, brief_record
from equicore.presentation.words import Words
from equicore.results.columns import columns_of
from equicore.results.documents import solution_document
from equicore.results.imputation import Imputation, Profits, doubles, sides_of
from equicore.results.trades import Pairs, TradeList, partners_by_agent, split_columns, splits_of
from equicore.results.views import Named, agents_frame


class Probes(NamedTuple):
    """What a solution finds out by solving again, once it is shown. Each gives None if it cannot tell."""

    value_matters: Callable[[str], bool | None] = lambda _: None  # do this split's prices depend on the assumed value?
    cost_of_minimums: Callable[[], Fraction | None] | None = None  # None without minimums


class Splits(Named[Imputation]):
    """A solution's imputations. Any copy of the solution shares their probes; a pickle has no game to probe."""

    def __init__(self, imputations: Mapping[str, Imputation], probes: Probes | None = None) -> None:
        super().__init__(imputations)
        self._probes = probes or Probes()

    def __reduce__(self) -> tuple[Any, ...]:
        return Splits, (dict(self),)

    def __deepcopy__(self, _: object) -> "Splits":
        return self


class Unmatched(NamedTuple):
    """By id, the units left over, for those agents that have any. An unlimited agent has `math.inf`."""

    left: Mapping[Hashable, Fraction | float]
    right: Mapping[Hashable, Fraction | float]


@dataclass(frozen=True, repr=False)
class Solution:
    """A best matching, and one or more splits of its worth. Each is exactly in the core."""

    concept: str
    worth: Fraction
    matching: Pairs
    imputations: Mapping[str, Imputation]
    approximate: bool = False
    """True if the splits only come near the concept's optimum."""
    gap: float | None = None
    """If approximate, a bound on how far the concept's objective is from its optimum."""
    rounded_to: Fraction | None = None
    """The unit that the profits were rounded to for payment, if one was asked for."""
    weight_grid: Fraction | None = None
    """What the game's weights were rounded to multiples of, or None if rounding changed none."""
    run: str | None = field(default=None, compare=False, repr=False)
    """If it was published on a topic, the label of its events there."""
    gap_proved: bool = field(default=False, compare=False)
    """Whether a check has proved the `gap` of these very splits. If not, it is the concept's own word."""
    explains: Literal["more", "less"] | None = field(default=None, compare=False, repr=False)
    """Whether `explain` says why an agent cannot get more, or less. None leaves that to the installed concept."""
    assumed_value: Fraction | None = None
    """For a game of costs alone, what each unit was assumed to be worth to its buyer."""
    unique: bool = field(default=False, compare=False, repr=False)
    """Whether the core holds just this one split, so that every concept agrees. A 0.1 server never says so."""
    moved_by_rounding: Fraction | None = field(default=None, compare=False, repr=False)
    """With `rounded_to`: how much of the first split that took from the left side, in all, and gave to the right."""

    @property
    def imputation(self) -> Imputation:
        """The first imputation, which for most concepts is the only one."""
        return next(iter(self.imputations.values()))

    @property
    def left(self) -> Profits:
        return self.imputation.left

    @property
    def right(self) -> Profits:
        return self.imputation.right

    @property
    def trades(self) -> TradeList:
        """Who trades how much with whom, at the first imputation's prices."""
        return TradeList(split_columns(self.matching, self.imputation))

    def trades_at(self, imputation: str) -> TradeList:
        """The trades at the prices of the imputation with this name."""
        return TradeList(split_columns(self.matching, self.imputations[imputation]))

    @property
    def buyers(self) -> str | None:
        """The side that pays: "left" or "right". None for a game of bare weights."""
        columns = columns_of(self.matching)
        return None if columns.costs is None or not columns.knows_buyers else SIDES[columns.buyers]

    @property
    def cost(self) -> Fraction | None:
        """What all the trades cost their sellers. None for a game of bare weights."""
        columns = columns_of(self.matching)
        return (
            None
            if columns.costs is None or not columns.knows_buyers
            else columns.costs.times(columns.quantities).total()
        )

    @property
    def paid(self) -> Fraction | None:
        """What the buyers pay in all, at the first imputation's prices. None for a game of bare weights."""
        return columns_of(self.trades).paid

    @property
    def unmatched(self) -> Unmatched:
        split, sides = columns_of(self.trades), []
        for side, agents in enumerate(split.matching.sides):
            unsold = split.unsold(side)
            is_unlimited = split.is_unlimited(side)
            spare = np.flatnonzero((unsold.numerators != 0) | is_unlimited).tolist()
            sides.append({agents.ids[at]: math.inf if is_unlimited[at] else unsold.at(at) for at in spare})
        return Unmatched(*sides)

    def to_json(self) -> str:
        """What the command saves, with every amount as exact text. `read_solution` reads it back."""
        return json.dumps(solution_document(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Solution):
            return NotImplemented
        compared = [each.name for each in fields(self) if each.compare]
        if any(getattr(self, name) != getattr(other, name) for name in compared):
            return False
        return not (is_traded(self) or is_traded(other)) or (self.buyers, self.trades) == (other.buyers, other.trades)

    __repr__ = brief_record

    def _repr_html_(self) -> str:
        outcome, are_several = outcome_of(self, Words.of_market(self.buyers)), len(self.imputations) > 1
        first, *others = outcome.lead(outcome.first)
        cautions = (line for label in outcome.splits for line in outcome.cautions(label, are_several))
        parts: list[str | Table] = [
            f"{outcome.first if others else self.concept}: {first}",
            *others,
            *dict.fromkeys(cautions),
        ]
        for label in outcome.splits:
            parts += [": ".join(filter(None, (label, outcome.payment(label))))] if are_several else []
            parts += [deals_table(outcome, label), " ".join(outcome.summary(label))]
        return as_html(*parts, *outcome.left_out())

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent`, `partner` and a column of doubles for each imputation.

        An agent with several partners has a tuple of them.
        """
        partners: list[object] = []
        for side, agents in enumerate((self.left, self.right)):
            found = partners_by_agent(self.matching, side)
            single = {agent: each[0] if len(each) == 1 else tuple(each) for agent, each in found.items()}
            partners += map(single.get, agents)
        frame = agents_frame(*sides_of(self.imputation), {})
        frame["partner"] = frame["agent"].astype(object)
        frame.loc[:, "partner"] = np.fromiter(partners, object, len(partners))
        return frame.assign(**{name: doubles(imputation) for name, imputation in self.imputations.items()})


def is_traded(solution: Solution) -> bool:
    """Whether it has quantities or prices, and so more to tell than its pairs."""
    if not isinstance(solution.matching, Pairs):
        return False
    return columns_of(solution.matching).costs is not None or columns_of(solution.left).quantities is not None


def outcome_of(solution: Solution, words: Words) -> Outcome:
    probes = getattr(solution.imputations, "_probes", Probes())
    return Outcome(
        solution.concept,
        words,
        splits_of(solution),
        solution.worth,
        solution.cost,
        None if solution.buyers is None else SIDES.index(solution.buyers),
        solution.assumed_value,
        probes.value_matters,
        solution.unique,
        solution.gap if solution.approximate else None,
        solution.gap_proved,
        solution.rounded_to,
        solution.moved_by_rounding,
        probes.cost_of_minimums,
    )
