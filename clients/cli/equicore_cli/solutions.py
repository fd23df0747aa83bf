"""Solutions as JSON and CSV."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from equicore import Imputation, Solution
from equicore.model.agents import SIDES
from equicore.model.numbers import write_number
from equicore.results.imputation import exact_texts
from equicore.results.solution import is_traded
from equicore.results.trades import Pairs, partners_by_agent
from equicore.saving.names import spreadsheet_text
from equicore_cli.deals import deals_document, totals_document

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
