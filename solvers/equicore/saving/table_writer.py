"""Solutions as CSV."""

import csv
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TextIO

from equicore.model.agents import SIDES
from equicore.model.columns import SplitColumns
from equicore.results.columns import columns_of
from equicore.results.documents import OWN_PRICE, deal_texts
from equicore.results.imputation import Imputation
from equicore.results.solution import Solution, is_traded
from equicore.results.trades import Pairs, partners_by_agent, splits_of
from equicore.saving.names import spreadsheet_text


def write_csv(file: TextIO, rows: Iterable[Sequence[object]]) -> None:
    """Text is quoted where a spreadsheet with another delimiter would split it."""
    plain = csv.writer(file, lineterminator="\n")
    quoted = csv.writer(file, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        (quoted if any(";" in str(cell) for cell in row) else plain).writerow(row)


def solution_rows(solution: Solution) -> Iterator[list[str]]:
    return deal_rows(solution) if is_traded(solution) else profit_rows(solution.matching, solution.imputations)


def deal_rows(solution: Solution, kinds: Sequence[str] = ()) -> Iterator[list[str]]:
    """A heading, and a row for each trade under each imputation. By default, with the amounts that it has."""
    return _deal_rows(splits_of(solution), kinds)


def comparison_rows(solutions: Sequence[Solution]) -> Iterator[list[str]]:
    """A row for each agent, unless that would lose the deals' own prices."""
    splits = splits_of(*solutions)
    if any(split.has_own_prices for split in splits.values()):
        return _deal_rows(splits, ())
    imputations = {label: each for solution in solutions for label, each in solution.imputations.items()}
    return profit_rows(solutions[0].matching, imputations)


def _deal_rows(splits: Mapping[str, SplitColumns], kinds: Sequence[str]) -> Iterator[list[str]]:
    if not kinds:
        kinds = list(next(iter(splits.values())).amounts)
        kinds += [OWN_PRICE] if any(split.has_own_prices for split in splits.values()) else []
    yield ["split", *SIDES, *kinds]
    for label, split in splits.items():
        for pair, texts in deal_texts(split):
            yield [spreadsheet_text(label), *map(spreadsheet_text, pair), *(texts.get(kind, "") for kind in kinds)]


def profit_rows(matching: Pairs, imputations: Mapping[str, Imputation]) -> Iterator[list[str]]:
    """A row for each agent, and a column for each imputation."""
    yield ["side", "agent", "partner", *map(spreadsheet_text, imputations)]
    for number, side in enumerate(SIDES):
        partners = {agent: "; ".join(map(str, each)) for agent, each in partners_by_agent(matching, number).items()}
        columns = [getattr(each, side) for each in imputations.values()]
        texts = (columns_of(each).numbers.texts() for each in columns)
        for agent, *profits in zip(columns[0], *texts, strict=True):
            yield [side, spreadsheet_text(agent), spreadsheet_text(partners.get(agent, "")), *profits]
