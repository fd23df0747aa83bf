"""Solutions in the terminal."""

from collections.abc import Iterator, Sequence
from typing import TextIO

from equicore.presentation.deals import comparison_tables, tables_of
from equicore.presentation.outcomes import FEW_NAMES, Outcome
from equicore.presentation.tables import name
from equicore.results.merging import Merged
from equicore_cli.tables import write_lines, write_table


def write_solution(file: TextIO, outcome: Outcome, shorten: bool) -> None:
    most_named, are_several = FEW_NAMES if shorten else None, len(outcome.splits) > 1
    first, *others = outcome.lead(outcome.first, most_named)
    cautions = (line for label in outcome.splits for line in outcome.cautions(label, are_several))
    write_lines(
        file, [f"{name(outcome.first if others else outcome.concept)}: {first}", *others, *dict.fromkeys(cautions)]
    )
    for label, split in outcome.splits.items():
        if not len(split):
            return
        write_lines(file, ["", ": ".join(filter(None, (label, outcome.payment(label))))] if are_several else [""])
        for table in tables_of(outcome, label).values():
            write_table(file, table, shorten)
            file.write("\n")
        write_lines(file, outcome.summary(label, most_named))
    write_lines(file, outcome.left_out(most_named))


def write_comparison(file: TextIO, splits: Sequence[Merged], shorten: bool) -> None:
    first = splits[0].outcome
    cautions = dict.fromkeys(line for each in splits for line in each.outcome.cautions(each.label, True))
    write_lines(file, [*first.shortfall(), first.worth_in_words(), *first.minimums(), *cautions, "", *_aims(splits)])
    for title, table in comparison_tables(first, {name(each.label): each.split for each in splits}):
        write_lines(file, ["", title])
        write_table(file, table, shorten)


def _aims(splits: Sequence[Merged]) -> Iterator[str]:
    for split in splits:
        for at, (label, aim) in enumerate(split.aims.items()):
            yield f"  {label} (the same split): {aim}" if at else f"{label}: {aim}"
