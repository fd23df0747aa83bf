"""Merges the concepts that give one split, each with what it aims at."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from equicore.model.columns import SplitColumns
from equicore.presentation.outcomes import Outcome
from equicore.presentation.tables import name
from equicore.presentation.words import Words
from equicore.results.descriptor import Descriptor
from equicore.results.solution import Solution, outcome_of
from equicore.runtime.errors import printable
from equicore.runtime.kernels.arithmetic import peak

_NEGLIGIBLE = Fraction(1, 10**8)  # of the greatest gain: an approximate split this near another is shown as that one


class Merged(NamedTuple):
    outcome: Outcome
    label: str
    aims: dict[str, str]  # by label, as it is shown; the first is this one's

    @property
    def split(self) -> SplitColumns:
        return self.outcome.splits[self.label]


def merge(solutions: Sequence[Solution], descriptors: Mapping[str, Descriptor], words: Words) -> list[Merged]:
    merged: list[Merged] = []
    for solution in solutions:
        outcome = outcome_of(solution, words)
        for label, split in outcome.splits.items():
            aim, margin = _aim(descriptors.get(label) or descriptors[solution.concept], words), _margin(solution)
            same = next((each for each in merged if _distance(split, each.split) <= margin), None)
            if same is None:
                merged.append(Merged(outcome, label, {name(label): aim}))
            else:
                same.aims.setdefault(name(label), aim)
    return merged


def _aim(concept: Descriptor, words: Words) -> str:
    return printable(concept.summary).replace("left agent", words.one(0)).replace("right agent", words.one(1))


def _margin(solution: Solution) -> Fraction:
    """Rounding down can turn a negligible shortfall into a whole unit, which is still negligible if the unit is."""
    if not solution.approximate:
        return Fraction(0)
    negligible, unit = (solution.imputation.greatest or 0) * _NEGLIGIBLE, solution.rounded_to or Fraction(0)
    return negligible + (unit if unit <= 10_000 * negligible else 0)


def _distance(one: SplitColumns, other: SplitColumns) -> Fraction:
    """In the core, the left side's gains decide the right side's."""
    differences, unit = one.gains[0].minus(other.gains[0])
    return peak(differences) * unit
