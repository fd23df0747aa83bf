"""Groups the concepts that give one split, each with what it aims at."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from equicore import Descriptor, Imputation, Solution
from equicore.presentation.tables import name
from equicore.presentation.words import Words
from equicore.results.columns import columns_of
from equicore.runtime.errors import printable
from equicore.runtime.kernels.arithmetic import peak

_NEGLIGIBLE = Fraction(1, 10**8)  # of the greatest gain: an approximate split this near another is shown as that one


class Merged(NamedTuple):
    solution: Solution
    imputation: Imputation
    aims: dict[str, str]  # by label; the first is that of `imputation`

    @property
    def label(self) -> str:
        return next(iter(self.aims))


def merge(solutions: Sequence[Solution], descriptors: Mapping[str, Descriptor], words: Words) -> list[Merged]:
    groups: list[Merged] = []
    for solution in solutions:
        for label, imputation in solution.imputations.items():
            aim, margin = _aim(descriptors.get(label) or descriptors[solution.concept], words), _margin(solution)
            same = next((group for group in groups if _distance(imputation, group.imputation) <= margin), None)
            if same is None:
                groups.append(Merged(solution, imputation, {name(label): aim}))
            else:
                same.aims.setdefault(name(label), aim)
    return groups


def _aim(concept: Descriptor, words: Words) -> str:
    return printable(concept.summary).replace("left agent", words.one(0)).replace("right agent", words.one(1))


def _margin(solution: Solution) -> Fraction:
    """Rounding down can turn a negligible shortfall into a whole unit, which is still negligible if the unit is."""
    if not solution.approximate:
        return Fraction(0)
    negligible, unit = (solution.imputation.greatest or 0) * _NEGLIGIBLE, solution.rounded_to or Fraction(0)
    return negligible + (unit if unit <= 10_000 * negligible else 0)


def _distance(one: Imputation, other: Imputation) -> Fraction:
    """In the core, the left side's profits decide the right side's."""
    mine, theirs = columns_of(one.left).numbers, columns_of(other.left).numbers
    differences, unit = mine.minus(theirs)
    return peak(differences) * unit
