"""Solutions as tables, CSV and JSON."""

from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import islice
from typing import Any, TextIO

from equicore import Imputation, Solution
from equicore.model.numbers import write_number
from equicore.results.imputation import exact_texts
from equicore.results.trades import Pairs
from equicore.runtime.errors import printable
from equicore_cli.output import spreadsheet_text
from equicore_cli.tables import figure, name, write_table

FORMAT_VERSION = 1
SUMMARY = ("least", "greatest", "spread", "left_total", "right_total")


def optional_number(number: Fraction | None) -> str | None:
    return None if number is None else write_number(number)


def imputation_document(imputation: Imputation) -> dict[str, dict[str, str]]:
    sides = {"left": imputation.left, "right": imputation.right}
    return {side: dict(zip(map(str, profits), exact_texts(profits), strict=True)) for side, profits in sides.items()}


def matching_document(matching: Pairs) -> list[list[str]]:
    return [[str(left), str(right)] for left, right in matching]


def solution_document(solution: Solution) -> dict[str, Any]:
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


def partners_by_side(matching: Pairs) -> dict[str, dict[Hashable, Hashable]]:
    return {"left": dict(matching), "right": {right: left for left, right in matching}}


def profit_rows(matching: Pairs, imputations: Mapping[str, Imputation]) -> Iterator[list[str]]:
    """A row for each agent, and a column for each imputation."""
    yield ["side", "agent", "partner", *map(spreadsheet_text, imputations)]
    for side, partners in partners_by_side(matching).items():
        columns = [getattr(each, side) for each in imputations.values()]
        for agent, *profits in zip(columns[0], *map(exact_texts, columns), strict=True):
            yield [side, spreadsheet_text(agent), spreadsheet_text(partners.get(agent, "")), *profits]


def write_solution_table(file: TextIO, solution: Solution, shorten: bool) -> None:
    matching = solution.matching
    file.write(f"{printable(solution.concept)}: worth {figure(solution.worth)}, {len(matching):,} pairs\n")
    if solution.approximate:
        standing = "proved" if solution.gap_proved else "said, but not proved,"
        file.write(f"approximate: its objective is {standing} to be within {solution.gap:.1e} of the optimum\n")
    if solution.rounded_to is not None:
        file.write(f"rounded to multiples of {figure(solution.rounded_to)}\n")
    for label, imputation in solution.imputations.items():
        file.write(f"\n{printable(label)}\n" if len(solution.imputations) > 1 else "\n")
        _write_pairs(file, matching, imputation, solution.approximate, shorten)
    for side, partners in partners_by_side(matching).items():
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
    summary = (f"{key.replace('_', ' ')} {figure(getattr(imputation, key), approximate)}" for key in SUMMARY)
    file.write(f"\n{', '.join(summary)}\n")
