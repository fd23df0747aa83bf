"""The report's splits, with identical ones merged, and each deal's range."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from equicore import Descriptor, Imputation, Solution
from equicore.model.bulk import Numbers
from equicore.model.figures import figure, figures, places_for
from equicore.model.words import Words
from equicore.results import deals
from equicore.results.columns import columns_of
from equicore.results.display import Table, name
from equicore.results.trades import Pairs, prices_of
from equicore.runtime.errors import printable
from equicore.runtime.kernels.arithmetic import peak

_NEGLIGIBLE = Fraction(1, 10**8)  # of the greatest gain: an approximate split this near another is shown as that one


def describe(
    solutions: Sequence[Solution], descriptors: Mapping[str, Descriptor], words: Words
) -> list[dict[str, Any]]:
    groups: list[tuple[Solution, Imputation, dict[str, str]]] = []
    for solution in solutions:
        for label, imputation in solution.imputations.items():
            aim = _aim(descriptors.get(label) or descriptors[solution.concept], words)
            same = next(
                (aims for _, other, aims in groups if _are_equal(imputation, other, solution.approximate)), None
            )
            if same is None:
                groups.append((solution, imputation, {name(label): aim}))
            else:
                same.setdefault(name(label), aim)
    return [_split(*group, words) for group in groups]


def _aim(concept: Descriptor, words: Words) -> str:
    return printable(concept.summary).replace("left agent", words.one(0)).replace("right agent", words.one(1))


def _are_equal(one: Imputation, other: Imputation, is_approximate: bool) -> bool:
    """In the core, the left side's profits decide the right side's."""
    mine, theirs = columns_of(one.left).numbers, columns_of(other.left).numbers
    differences, unit = mine.plus(Numbers(-theirs.numerators, theirs.unit))
    return peak(differences) * unit <= (one.greatest or 0) * _NEGLIGIBLE * is_approximate


def _split(solution: Solution, imputation: Imputation, aims: dict[str, str], words: Words) -> dict[str, Any]:
    matching = solution.matching
    totals = (deals.totals_table(matching, imputation, side, words) for side in (0, 1))
    return {
        "aims": list(aims.items()),
        "brief": [
            figure(each)
            for each in (imputation.left_total, imputation.right_total, imputation.least, imputation.greatest)
        ],
        "notes": [*deals.cautions(solution), *deals.summary(matching, imputation, words)],
        "rows": [row[2:] for row in deals.deals_table(matching, imputation, words).texts()],
        "totals": [_whole(table) for table in totals if table is not None],
        "marks": _texts(_ranged(matching, imputation)),
    }


def _whole(table: Table) -> dict[str, Any]:
    rows = [[printable(str(table.row(at)[0])), *row[1:]] for at, row in enumerate(table.texts())]
    return {"headings": table.headings, "rows": rows}


def _ranged(matching: Pairs, imputation: Imputation) -> Numbers:
    """What a deal's range is told in: its price, or else its left agent's gain."""
    return prices_of(matching, imputation) or deals.unit_gains(matching, imputation, 0)


def _texts(numbers: Numbers) -> list[str]:
    return figures([numbers.at(at) for at in range(len(numbers.numerators))])


def ranges(extremes: Solution) -> dict[str, Any]:
    """By deal: the two `ends` of its range, and the `start` and `span` of the bar that it is drawn on."""
    matching, ends = extremes.matching, list(extremes.imputations.values())
    costs, surplus = (
        columns_of(matching).costs,
        deals.unit_gains(matching, ends[0], 0).plus(deals.unit_gains(matching, ends[0], 1)),
    )
    bounds = [_ranged(matching, end) for end in (ends if extremes.buyers == "left" else ends[::-1])]
    amounts = [[each.at(at) for at in range(len(matching))] for each in bounds]
    places = places_for(amount for column in amounts for amount in column)
    return {
        "ends": [figures(column, places) for column in amounts],
        "start": [0] * len(matching) if costs is None else costs.doubles().tolist(),
        "span": surplus.doubles().tolist(),
    }
