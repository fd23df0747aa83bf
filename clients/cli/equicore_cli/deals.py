"""A solution with quantities or prices as deals: who trades with whom, how many, at what price and with what gain."""

from collections.abc import Hashable, Iterator
from typing import Any, TextIO

from equicore import Imputation, Solution
from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.results.columns import columns_of
from equicore.results.imputation import exact_texts
from equicore.results.trades import prices_of
from equicore_cli.output import spreadsheet_text
from equicore_cli.tables import figure, name, write_table


def deal_columns(solution: Solution, imputation: Imputation) -> dict[str, Numbers]:
    """By trade. A gain is for the whole trade, and a price for each unit."""
    matching = columns_of(solution.matching)
    prices = prices_of(solution.matching, imputation)
    columns = {"quantity": matching.quantities} | ({} if prices is None else {"price": prices})
    for side, profits in enumerate((imputation.left, imputation.right)):
        columns[f"{SIDES[side]}_gain"] = (
            columns_of(profits).numbers.take(matching.trades.agents(side)).times(matching.quantities)
        )
    return columns


def _texts(solution: Solution, imputation: Imputation) -> Iterator[tuple[tuple[Hashable, Hashable], dict[str, str]]]:
    columns = deal_columns(solution, imputation)
    rows = zip(*(numbers.texts() for numbers in columns.values()), strict=True)
    return zip(solution.matching, (dict(zip(columns, row, strict=True)) for row in rows), strict=True)


def deals_document(solution: Solution, imputation: Imputation) -> list[dict[str, str]]:
    return [{"left": str(left), "right": str(right), **texts} for (left, right), texts in _texts(solution, imputation)]


def totals_document(imputation: Imputation) -> dict[str, dict[str, str]]:
    totals = {side: getattr(imputation, side).totals for side in SIDES}
    return {side: dict(zip(map(str, each), exact_texts(each), strict=True)) for side, each in totals.items()}


def deal_rows(solution: Solution) -> Iterator[list[str]]:
    """A row for each trade, under each imputation."""
    yield ["split", *SIDES, *deal_columns(solution, solution.imputation)]
    for label, imputation in solution.imputations.items():
        for pair, texts in _texts(solution, imputation):
            yield [spreadsheet_text(label), *map(spreadsheet_text, pair), *texts.values()]


def write_deals(file: TextIO, solution: Solution, imputation: Imputation, shorten: bool) -> None:
    columns = deal_columns(solution, imputation)
    has_quantities = columns_of(imputation.left).quantities is not None
    if not has_quantities:
        del columns["quantity"]
    words = {"left": ("buyer", "seller"), "right": ("seller", "buyer"), None: SIDES}[solution.buyers]
    headings = [*words, *(key for key in columns if not key.endswith("_gain")), *(f"{word} gains" for word in words)]

    def row(at: int) -> list[str]:
        figures = (figure(each.at(at), solution.approximate and key != "quantity") for key, each in columns.items())
        return [*map(name, solution.matching[at]), *figures]

    write_table(file, headings, range(len(solution.matching)), row, 2, shorten)
    for side in (0, 1) if has_quantities else ():
        _write_totals(file, solution, getattr(imputation, SIDES[side]), side, words[side], shorten)


def _write_totals(file: TextIO, solution: Solution, profits: Any, side: int, word: str, shorten: bool) -> None:
    """Left out for a side whose agents each have one unit, as their deals say it all."""
    (agents, per_unit, quantities), matching = columns_of(profits), columns_of(solution.matching)
    if not len(agents) or ((quantities.numerators == quantities.numerators[0]).all() and quantities.at(0) == 1):
        return
    sold = Numbers(matching.trades.sold(side, len(agents)), matching.lot)

    def row(at: int) -> list[str]:
        gains = per_unit.at(at), per_unit.at(at) * quantities.at(at)
        return [
            name(agents.ids[at]),
            figure(quantities.at(at)),
            figure(sold.at(at)),
            *(figure(each, solution.approximate) for each in gains),
        ]

    file.write("\n")
    write_table(file, [word, "quantity", "traded", "gains a unit", "in all"], range(len(agents)), row, 1, shorten)
