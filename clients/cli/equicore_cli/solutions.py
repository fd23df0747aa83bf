"""Solutions as tables, CSV and JSON."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import Any, TextIO

from equicore import Imputation, Solution
from equicore.model.agents import SIDES
from equicore.model.numbers import write_number
from equicore.results.columns import columns_of
from equicore.results.imputation import exact_texts
from equicore.results.solution import is_traded
from equicore.results.trades import Pairs, partners_by_agent
from equicore.runtime.errors import printable
from equicore_cli.deals import deals_document, totals_document, write_deals
from equicore_cli.output import spreadsheet_text
from equicore_cli.tables import figure, name, write_table

FORMAT_VERSION = 1
TRADES_FORMAT_VERSION = 2  # a solution with quantities or prices, which an older reader would misread
SUMMARY = ("least", "greatest", "spread", "left_total", "right_total")


def optional_number(number: Fraction | None) -> str | None:
    return None if number is None else write_number(number)


def imputation_document(imputation: Imputation) -> dict[str, dict[str, str]]:
    sides = {"left": imputation.left, "right": imputation.right}
    return {side: dict(zip(map(str, profits), exact_texts(profits), strict=True)) for side, profits in sides.items()}


def matching_document(matching: Pairs) -> list[list[str]]:
    return [[str(left), str(right)] for left, right in matching]


def solution_document(solution: Solution) -> dict[str, Any]:
    return _pairs_document(solution) | (_trades_document(solution) if is_traded(solution) else {})


def _trades_document(solution: Solution) -> dict[str, Any]:
    imputations = solution.imputations
    return {
        "format_version": TRADES_FORMAT_VERSION,
        "trades": {label: deals_document(solution, each) for label, each in imputations.items()},
        "totals": {label: totals_document(each) for label, each in imputations.items()},
        "buyers": solution.buyers,
        "cost": optional_number(solution.cost),
        "assumed_value": optional_number(solution.assumed_value),
        "unique": solution.unique,
    }


def _pairs_document(solution: Solution) -> dict[str, Any]:
    imputations = solution.imputations
    return {
        "format_version": FORMAT_VERSION,
        "concept": solution.concept,
        "worth": write_number(solution.worth),
        "matching": matching_document(solution.matching),
        "imputations": {label: imputation_document(each) for label, each in imputations.items()},
        "summaries": {
            label: {key: write_number(getattr(each, key)) for key in SUMMARY} for label, each in imputations.items()
        },
        "approximate": solution.approximate,
        "gap": solution.gap,
        **({"gap_proved": solution.gap_proved} if solution.approximate else {}),
        "rounded_to": optional_number(solution.rounded_to),
        "weight_grid": optional_number(solution.weight_grid),
    }


def profit_rows(matching: Pairs, imputations: Mapping[str, Imputation]) -> Iterator[list[str]]:
    """A row for each agent, and a column for each imputation."""
    yield ["side", "agent", "partner", *map(spreadsheet_text, imputations)]
    for number, side in enumerate(SIDES):
        partners = {agent: "; ".join(map(str, each)) for agent, each in partners_by_agent(matching, number).items()}
        columns = [getattr(each, side) for each in imputations.values()]
        for agent, *profits in zip(columns[0], *map(exact_texts, columns), strict=True):
            yield [side, spreadsheet_text(agent), spreadsheet_text(partners.get(agent, "")), *profits]


def headline(solution: Solution) -> str:
    """One line for a game of bare weights; else also what a reader must know of its prices."""
    worth, pairs = f"worth {figure(solution.worth)}", f"{len(solution.matching):,} pairs"
    if not is_traded(solution):
        return f"{worth}, {pairs}"
    units = columns_of(solution.matching).quantities.total()
    facts = [worth] + [f"total cost {figure(solution.cost)}"] * bool(solution.cost)
    lines = [", ".join([*facts, pairs if units == len(solution.matching) else f"{figure(units)} units in {pairs}"])]
    if solution.assumed_value is not None:
        lines.append(
            f"each unit is assumed to be worth {figure(solution.assumed_value)}, so that as many as possible trade; "
            "the prices depend on that (--value)"
        )
    if solution.unique:
        lines.append("competition alone fixes this split, so every concept agrees")
    return "\n".join(lines)


def write_solution_table(file: TextIO, solution: Solution, shorten: bool) -> None:
    matching = solution.matching
    file.write(f"{printable(solution.concept)}: {headline(solution)}\n")
    if solution.approximate:
        standing = "proved" if solution.gap_proved else "said, but not proved,"
        file.write(f"approximate: its objective is {standing} to be within {solution.gap:.1e} of the optimum\n")
    if solution.rounded_to is not None:
        file.write(f"rounded to multiples of {figure(solution.rounded_to)}\n")
    for label, imputation in solution.imputations.items():
        file.write(f"\n{printable(label)}\n" if len(solution.imputations) > 1 else "\n")
        if is_traded(solution):
            write_deals(file, solution, imputation, shorten)
        else:
            _write_pairs(file, matching, imputation, solution.approximate, shorten)
        _write_summary(file, imputation, solution.approximate)
    for number, side in enumerate(SIDES):
        partners = partners_by_agent(matching, number)
        agents = getattr(solution, side)
        if count := len(agents) - len(partners):
            single = [*islice((name(agent) for agent in agents if agent not in partners), 10 if shorten else None)]
            more = f" and {count - len(single):,} more" if count > len(single) else ""
            file.write(f"unmatched on the {side}, with 0: {', '.join(single)}{more}\n")


def _write_pairs(file: TextIO, matching: Pairs, imputation: Imputation, approximate: bool, shorten: bool) -> None:
    def row(pair: tuple[Hashable, Hashable]) -> list[str]:
        left, right = imputation.left[pair[0]], imputation.right[pair[1]]
        return [*map(name, pair), figure(left + right), figure(left, approximate), figure(right, approximate)]

    write_table(file, ["left", "right", "surplus", "left gets", "right gets"], matching, row, 2, shorten)


def _write_summary(file: TextIO, imputation: Imputation, approximate: bool) -> None:
    summary = (f"{key.replace('_', ' ')} {figure(getattr(imputation, key), approximate)}" for key in SUMMARY)
    per_unit = "" if columns_of(imputation.left).quantities is None else "a unit gains: "
    file.write(f"\n{per_unit}{', '.join(summary)}\n")
