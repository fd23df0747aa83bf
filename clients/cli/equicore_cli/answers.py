"""Solutions for people: in the terminal, and as the sheets of a workbook."""

from collections.abc import Iterator, Sequence
from typing import TextIO

from equicore import Imputation, Solution
from equicore.presentation.tables import Table
from equicore.presentation.words import Words
from equicore.results import deals
from equicore.results.columns import columns_of
from equicore.results.trades import Pairs, prices_of
from equicore_cli.merging import Merged
from equicore_cli.tables import listed, write_lines, write_table

_NAMED_IN_CELL = 500


def write_solution(file: TextIO, solution: Solution, words: Words, shorten: bool) -> None:
    matching, most_named = solution.matching, 10 if shorten else None
    write_lines(file, [f"{solution.concept}: {deals.headline(solution)}", *deals.cautions(solution, words)])
    for label, imputation in solution.imputations.items() if len(matching) else ():
        write_lines(file, ["", label] if len(solution.imputations) > 1 else [""])
        for table in _tables_of(solution, imputation, words).values():
            write_table(file, table, shorten)
            file.write("\n")
        write_lines(file, deals.summary(matching, imputation, words, most_named))
    write_lines(file, deals.left_out(matching, words, most_named) if len(matching) else ())


def _tables_of(solution: Solution, imputation: Imputation, words: Words) -> dict[str, Table]:
    totals = {words.all(side): deals.totals_table(solution.matching, imputation, side, words) for side in (0, 1)}
    tables = {"deals": deals.deals_table(solution.matching, imputation, words), **totals}
    return {title: table for title, table in tables.items() if table is not None}


def write_comparison(file: TextIO, splits: Sequence[Merged], words: Words, shorten: bool) -> None:
    cautions = dict.fromkeys(line for each in splits for line in deals.cautions(each.solution, words, True))
    write_lines(file, [deals.headline(splits[0].solution), *cautions, "", *_aims(splits)])
    for title, table in _comparison(
        {each.label: each.imputation for each in splits}, splits[0].solution.matching, words
    ):
        write_lines(file, ["", title])
        write_table(file, table, shorten)


def _aims(splits: Sequence[Merged]) -> Iterator[str]:
    for split in splits:
        for label, aim in split.aims.items():
            yield f"{label}: {aim}" if label == split.label else f"  {label} (the same split): {aim}"


def _comparison(splits: dict[str, Imputation], matching: Pairs, words: Words) -> Iterator[tuple[str, Table]]:
    per_unit = " per unit" if any(map(deals.has_quantities, splits.values())) else ""
    headings = ["split", f"least gain{per_unit}", "greatest", "gap", *(f"all {words.all(side)}" for side in (0, 1))]
    rows = [
        [label, each.least, each.greatest, each.spread, each.left_total, each.right_total]
        for label, each in splits.items()
    ]
    yield "Splits", listed(headings, 1, rows)
    prices = [price for each in splits.values() if (price := prices_of(matching, each)) is not None]
    if prices:
        yield (
            "Prices",
            Table(
                [*words[:2], *splits], 2, len(matching), lambda at: [*matching[at], *(each.at(at) for each in prices)]
            ),
        )
    for side in (0, 1):
        yield f"Gains{per_unit} of {words.all(side)}", _gains(splits, side, words)


def _gains(splits: dict[str, Imputation], side: int, words: Words) -> Table:
    columns = [columns_of(each.right if side else each.left) for each in splits.values()]
    ids = columns[0].agents.ids
    return Table(
        [words.of(side), *splits], 1, len(ids), lambda at: [ids[at], *(each.numbers.at(at) for each in columns)]
    )


def sheets(solutions: Sequence[Solution], words: Words) -> dict[str, Table]:
    """The deals under the first split; then all splits side by side, if there are several; then the notes."""
    first = solutions[0]
    splits = {label: each for solution in solutions for label, each in solution.imputations.items()}
    label, imputation = next(iter(splits.items()))
    cautions = (line for each in solutions for line in deals.cautions(each, words, len(solutions) > 1))
    notes = [f"The deals are those of {label}.", deals.headline(first), *dict.fromkeys(cautions)]
    notes += [*deals.summary(first.matching, imputation, words), *deals.left_out(first.matching, words, _NAMED_IN_CELL)]
    return {
        **_tables_of(first, imputation, words),
        **dict(_comparison(splits, first.matching, words) if len(splits) > 1 else ()),
        "notes": listed(["notes"], 1, [[line] for line in notes]),
    }
