"""Several concepts' answers to one game, and the ends of its core."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from equicore.model.columns import AmountColumns
from equicore.presentation.deals import comparison_tables, margin_tables
from equicore.presentation.tables import Table, as_html, brief
from equicore.presentation.words import Words
from equicore.results.columns import columns_of
from equicore.results.imputation import Imputation, Profits, doubles, sides_of
from equicore.results.solution import Solution, outcome_of
from equicore.results.trades import splits_of
from equicore.results.views import ByAgent, Named, agents_frame


class Comparison(Named[Solution]):
    """Each concept's solution. All have the same matching."""

    def __init__(self, solutions: Mapping[str, Solution], words: Words) -> None:
        super().__init__(solutions)
        self._words = words

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(self)}>"

    def _repr_html_(self) -> str:
        first = outcome_of(next(iter(self.values())), self._words)
        parts: list[str | Table] = [*first.shortfall(), first.worth_in_words(), *first.minimums()]
        for title, table in comparison_tables(first, splits_of(*self.values())):
            parts += [title, table]
        return as_html(*parts)

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent`, `partner` and a column of doubles for each imputation of each concept."""
        profits = {label: doubles(each) for solution in self.values() for label, each in solution.imputations.items()}
        return next(iter(self.values())).to_frame().assign(**profits)


class Range(NamedTuple):
    """An agent's gain for a unit, over all the splits that nobody would leave."""

    lowest: Fraction
    """One more unit of the agent adds this to the worth, in a market with no limits or minimums."""
    highest: Fraction
    """One fewer takes this away."""

    def __repr__(self) -> str:
        return f"({brief(self.lowest)}, {brief(self.highest)})"


class AgentRanges(ByAgent[AmountColumns, Range]):
    def __init__(self, lowest: Profits, highest: Profits) -> None:
        super().__init__(columns_of(lowest))
        self._highest = columns_of(highest).numbers

    def _item(self, position: int) -> Range:
        return Range(self._columns.numbers.at(position), self._highest.at(position))

    def _repr_html_(self) -> str:
        ids = self._columns.agents.ids
        return as_html(Table(["agent", *Range._fields], 1, len(self), lambda at: [ids[at], *self._item(at)]))


class Ranges:
    """`left` and `right` give each agent's (lowest, highest) gain for a unit.

    One more unit of an agent adds its `lowest` to the worth, and one fewer takes away its `highest`. That holds for a
    small enough change, and not for an agent whose quantity is 0 or all in fixed deals.

    With limits or minimums, they are only the ends of the agent's least gain, where nobody loses more than under
    leximin.
    """

    def __init__(self, extremes: Solution, words: Words, prices_units: bool) -> None:
        self._extremes, self._words, self._prices_units = extremes, words, prices_units
        best_for_left, best_for_right = extremes.imputations.values()
        self._lowest = Imputation(best_for_right.left, best_for_left.right)
        self._highest = Imputation(best_for_left.left, best_for_right.right)

    @property
    def left(self) -> Mapping[Hashable, Range]:
        return AgentRanges(self._lowest.left, self._highest.left)

    @property
    def right(self) -> Mapping[Hashable, Range]:
        return AgentRanges(self._lowest.right, self._highest.right)

    def __repr__(self) -> str:
        return f"Ranges(left={self.left!r}, right={self.right!r})"

    def _repr_html_(self) -> str:
        meaning, tables = margin_tables(outcome_of(self._extremes, self._words), self._prices_units)
        return as_html(meaning, *tables)

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent`, `lowest` and `highest`, the last two as doubles."""
        ends = {"lowest": doubles(self._lowest), "highest": doubles(self._highest)}
        return agents_frame(*sides_of(self._lowest), ends)
