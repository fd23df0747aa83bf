"""A solution's deals as JSON and CSV."""

from collections.abc import Hashable, Iterator

from equicore import Imputation, Solution
from equicore.model.agents import SIDES
from equicore.results.deals import deal_columns
from equicore.results.imputation import exact_texts
from equicore.saving.names import spreadsheet_text


def _texts(solution: Solution, imputation: Imputation) -> Iterator[tuple[tuple[Hashable, Hashable], dict[str, str]]]:
    columns = deal_columns(solution.matching, imputation)
    rows = zip(*(numbers.texts() for numbers in columns.values()), strict=True)
    return zip(solution.matching, (dict(zip(columns, row, strict=True)) for row in rows), strict=True)


def deals_document(solution: Solution, imputation: Imputation) -> list[dict[str, str]]:
    return [{"left": str(left), "right": str(right), **texts} for (left, right), texts in _texts(solution, imputation)]


def totals_document(imputation: Imputation) -> dict[str, dict[str, str]]:
    totals = {side: getattr(imputation, side).totals for side in SIDES}
    return {side: dict(zip(map(str, each), exact_texts(each), strict=True)) for side, each in totals.items()}


def deal_rows(solution: Solution) -> Iterator[list[str]]:
    """A row for each trade, under each imputation."""
    yield ["split", *SIDES, *deal_columns(solution.matching, solution.imputation)]
    for label, imputation in solution.imputations.items():
        for pair, texts in _texts(solution, imputation):
            yield [spreadsheet_text(label), *map(spreadsheet_text, pair), *texts.values()]
