"""The report's splits, and each deal's range."""

from typing import Any

from equicore import Imputation, Solution
from equicore.model.bulk import Numbers
from equicore.presentation.figures import figure, figures, places_for
from equicore.presentation.tables import Table
from equicore.presentation.words import Words
from equicore.results import deals
from equicore.results.columns import columns_of
from equicore.results.trades import Pairs, prices_of
from equicore.runtime.errors import printable
from equicore_cli.merging import Merged


def describe(split: Merged, words: Words) -> dict[str, Any]:
    solution, imputation, aims = split
    matching = solution.matching
    totals = (deals.totals_table(matching, imputation, side, words) for side in (0, 1))
    return {
        "aims": list(aims.items()),
        "brief": [
            figure(each)
            for each in (imputation.left_total, imputation.right_total, imputation.least, imputation.greatest)
        ],
        "notes": [*deals.cautions(solution, words), *deals.summary(matching, imputation, words)],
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
