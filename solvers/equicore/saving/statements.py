"""All that a saved answer, a table of deals or a `Solution` states. None of it is trusted yet."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.columns import AmountColumns
from equicore.model.rules import Locate
from equicore.results.columns import columns_of
from equicore.results.imputation import details_of
from equicore.results.solution import Solution
from equicore.results.trades import Pairs, split_columns
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.kernels import Array

DIGITS = 15  # that a spreadsheet holds


class Falsehood(Exception):
    """Something that is stated is not so. The message says what, and where."""

    def as_verdict(self, claim: str) -> Verdict:
        return Verdict(claim, f"It states what is not so: {self}.", Fault.FALSE_STATEMENT)


class StatedDeals(NamedTuple):
    """A list of all the deals.

    Its `amounts` may be `quantity`; `price` and `cost`, for one unit; and `paid`, `surplus`, `left_gain` and
    `right_gain`, for all units.
    """

    sides: tuple[Agents, Agents]  # the names that it uses
    agents: tuple[Array, Array]  # by deal: a position among those
    amounts: dict[str, Numbers]
    locate: Locate
    own_prices: Sequence[str] = ()  # by deal: AT_LIMIT, FIXED or "". An audit goes by the market instead.

    @staticmethod
    def of(
        pairs: Sequence[tuple[Hashable, Hashable]], amounts: Mapping[str, Sequence[Fraction]], locate: Locate
    ) -> "StatedDeals":
        names: tuple[dict[Hashable, int], ...] = ({}, {})
        left, right = (
            np.array([names[side].setdefault(pair[side], len(names[side])) for pair in pairs], np.int32)
            for side in (0, 1)
        )
        columns = {kind: Numbers.from_fractions(column) for kind, column in amounts.items()}
        return StatedDeals((Agents(tuple(names[0])), Agents(tuple(names[1]))), (left, right), columns, locate)


class StatedAmounts(NamedTuple):
    """An amount for each agent of a side."""

    kind: str  # "gain per unit", "gain in all", "quantity", "traded" or "paid in all"
    side: int
    columns: AmountColumns


@dataclass
class StatedSplit:
    profits: tuple[AmountColumns, AmountColumns] | None = None  # None if they are to be worked out from the deals
    deals: list[StatedDeals] = field(default_factory=list)  # a file may list them more than once
    by_agent: list[StatedAmounts] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # by their keys in saved JSON, such as "worth" and "least"


@dataclass
class Statement:
    splits: dict[str, StatedSplit]
    is_saved: bool = True  # if not, a person made the table, and an impossible deal is a slip rather than a claim
    is_marked_as_text: bool = False  # a name that begins like a formula has a ' before it
    is_led_by_first: bool = False  # a claim is about its first split, and the others need only be stable
    slack: Fraction = Fraction(0)  # what any amount of money may be off by, because a spreadsheet holds 15 digits

    def excess(self, more: Numbers, less: Numbers) -> Numbers:
        """Of one quantity over another, beyond what a spreadsheet may have lost of it."""
        if self.slack:
            more = more._replace(unit=more.unit * (1 - Fraction(1, 10 ** (DIGITS - 1))))
        return more.minus(less)


def by_agent(amounts: Mapping[Any, Fraction], unlimited: Collection[Any] = ()) -> AmountColumns:
    """The amount of an agent that is `unlimited` is 0."""
    flags = np.array([agent in unlimited for agent in amounts]) if unlimited else None
    return AmountColumns(Agents(tuple(amounts)), Numbers.from_fractions(list(amounts.values())), unlimited=flags)


def statement_of(solution: Solution) -> Statement:
    """A solution that a program has put together may hold its pairs in a plain list."""
    facts: dict[str, Any] = {"worth": Fraction(solution.worth), "assumed_value": solution.assumed_value}
    facts |= {"rounded_to": solution.rounded_to} | ({"unique": True} if solution.unique else {})
    splits = {}
    for label, imputation in solution.imputations.items():
        profits = columns_of(imputation.left), columns_of(imputation.right)
        if not isinstance(solution.matching, Pairs):
            deals = StatedDeals.of(list(solution.matching), {}, "matching[{}]".format)
        else:
            split = split_columns(solution.matching, imputation)
            costs = {} if solution.cost is None or split.matching.costs is None else {"cost": split.matching.costs}
            deals = StatedDeals(
                split.matching.sides, split.matching.trades[:2], costs | split.amounts, "trades[{}]".format
            )
        summary = {} if imputation.least is None else {"least": imputation.least, "greatest": imputation.greatest}
        stated = None if details_of(imputation).is_partial else profits
        splits[label] = StatedSplit(stated, [deals], [], facts | summary)
    return Statement(splits, is_led_by_first=True)
