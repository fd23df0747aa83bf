"""The report's splits, and each deal's range."""

from typing import Any

from equicore.model.bulk import Numbers
from equicore.model.columns import SplitColumns
from equicore.presentation.deals import deals_table, in_brief, totals_table
from equicore.presentation.figures import figure, figures, places_for
from equicore.presentation.outcomes import Outcome
from equicore.presentation.tables import Table
from equicore.results.merging import Merged
from equicore.runtime.errors import printable


def describe(merged: Merged) -> dict[str, Any]:
    outcome, label, aims = merged
    split = outcome.splits[label]
    totals = (totals_table(outcome, label, side) for side in (0, 1))
    return {
        "aims": list(aims.items()),
        "lead": outcome.payment(label) or outcome.worth_in_words(),
        "brief": [(key, figure(amount)) for key, amount in in_brief(outcome, split).items() if key != "gap"],
        "cautions": list(outcome.cautions(label)),
        "notes": list(outcome.summary(label)),
        "rows": [row[2:] for row in deals_table(outcome, label).texts()],
        "totals": [in_full(table) for table in totals if table is not None],
        "marks": figures(_amounts(_ranged(split))),
    }


def in_full(table: Table) -> dict[str, Any]:
    """A table by agent, with no name cut short."""
    rows = [[printable(str(table.row(at)[0])), *row[1:]] for at, row in enumerate(table.texts())]
    return {"headings": table.headings, "rows": rows}


def ranges(extremes: Outcome) -> dict[str, Any]:
    """By deal: the two `ends` of its range, and the `start` and `span` of the bar that it is drawn on."""
    ends = list(extremes.splits.values())
    amounts = [_amounts(_ranged(end)) for end in (ends if extremes.buyers == 0 else ends[::-1])]
    places, costs = places_for(amount for column in amounts for amount in column), ends[0].matching.costs
    start = [0] * len(ends[0]) if costs is None else costs.doubles().tolist()
    span = ends[0].gains[0].plus(ends[0].gains[1]).doubles().tolist()
    for at, (low, high) in enumerate(zip(*amounts, strict=True)):
        if span[at] <= 0 or any(gains.numerators[at] < 0 for end in ends for gains in end.gains):
            # A loss puts the range outside the surplus, so the bar is stretched to hold it.
            points = start[at], start[at] + span[at], float(low), float(high)
            start[at], span[at] = min(points), (max(points) - min(points)) or 1
    return {"ends": [figures(column, places) for column in amounts], "start": start, "span": span}


def _ranged(split: SplitColumns) -> Numbers:
    """What a deal's range is told in: its price, or else its left agent's gain."""
    return split.prices or split.gains[0]


def _amounts(numbers: Numbers) -> list[Any]:
    return [numbers.at(at) for at in range(len(numbers.numerators))]
