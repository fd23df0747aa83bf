"""Solutions as JSON's objects. They are written here, below `Solution`; `saving` reads them back."""

from collections.abc import Hashable, Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.agents import SIDES, id_to_json
from equicore.model.bulk import Numbers
from equicore.model.columns import SplitColumns
from equicore.model.numbers import write_number
from equicore.model.units import UNLIMITED_TEXT
from equicore.results.columns import columns_of
from equicore.results.imputation import Imputation
from equicore.results.trades import Pairs, splits_of

FORMAT_VERSION = 1
TRADES_FORMAT_VERSION = 2  # a solution with quantities or prices, which an older reader would misread
MARGINS_FORMAT_VERSION = 3  # one with a deal that does not pay its margins, a loss or an unlimited quantity
OWN_PRICE = "own_price"
SUMMARY = ("least", "greatest", "spread", "left_total", "right_total")


def optional_number(number: Fraction | None) -> str | None:
    return None if number is None else write_number(number)


def imputation_document(imputation: Imputation) -> dict[str, dict[str, str]]:
    columns = columns_of(imputation.left), columns_of(imputation.right)
    return {SIDES[side]: _by_name(each.agents.ids, each.numbers) for side, each in enumerate(columns)}


def matching_document(matching: Pairs) -> list[list[str]]:
    return [[str(left), str(right)] for left, right in matching]


def solution_document(solution: Any) -> dict[str, Any]:
    splits = splits_of(solution)
    first = next(iter(splits.values()))
    is_traded = first.prices is not None or first.has_quantities
    return _pairs_document(solution) | (_trades_document(solution, splits) if is_traded else {}) | _ids_document(first)


def deal_texts(split: SplitColumns) -> Iterator[tuple[tuple[Hashable, Hashable], dict[str, str]]]:
    rows = zip(*(numbers.texts() for numbers in split.amounts.values()), strict=True)
    for at, row in enumerate(rows):
        texts, cause = dict(zip(split.amounts, row, strict=True)), split.own_price(at)
        yield split.pair(at), (texts | {OWN_PRICE: cause} if cause else texts)


def deals_document(split: SplitColumns) -> list[dict[str, str]]:
    return [{"left": str(left), "right": str(right), **texts} for (left, right), texts in deal_texts(split)]


def usual_quantities(sold: Numbers) -> Numbers:
    """What a reader takes the agents to have, unless it is told: what they trade, or else 1."""
    return sold.plus(Numbers((sold.numerators == 0).astype(np.int64), Fraction(1)))


def _pairs_document(solution: Any) -> dict[str, Any]:
    imputations = solution.imputations
    return {
        "format_version": FORMAT_VERSION,
        "concept": solution.concept,
        "worth": write_number(solution.worth),
        "matching": matching_document(solution.matching),
        "imputations": {label: imputation_document(each) for label, each in imputations.items()},
        "summaries": {
            label: {key: write_number(amount) for key in SUMMARY if (amount := getattr(each, key)) is not None}
            for label, each in imputations.items()
        },
        "approximate": solution.approximate,
        "gap": solution.gap,
        **({"gap_proved": solution.gap_proved} if solution.approximate else {}),
        "rounded_to": optional_number(solution.rounded_to),
        "weight_grid": optional_number(solution.weight_grid),
    }


def _trades_document(solution: Any, splits: dict[str, SplitColumns]) -> dict[str, Any]:
    first = next(iter(splits.values()))
    ids = [agents.ids for agents in first.matching.sides]
    document = {
        "format_version": MARGINS_FORMAT_VERSION if any(map(needs_deals, splits.values())) else TRADES_FORMAT_VERSION,
        "trades": {label: deals_document(each) for label, each in splits.items()},
        "totals": {
            label: {SIDES[side]: _by_name(ids[side], each.totals[side]) for side in (0, 1)}
            for label, each in splits.items()
        },
        "buyers": solution.buyers,
        "cost": optional_number(solution.cost),
        "assumed_value": optional_number(solution.assumed_value),
        "unique": solution.unique,
    }
    if any(first.quantities(side).minus(usual_quantities(first.sold(side))).numerators.any() for side in (0, 1)):
        document["quantities"] = {SIDES[side]: _quantities(first, side) for side in (0, 1)}
    return document


def needs_deals(split: SplitColumns) -> bool:
    """Whether a reader would go wrong with just a profit and a quantity for each agent."""
    if split.has_loss or any(split.is_unlimited(side).any() for side in (0, 1)):
        return True
    margins = (split.profits[side].numbers.take(split.matching.trades.agents(side)) for side in (0, 1))
    return split.has_own_prices and any(
        gains.minus(margin).numerators.any() for gains, margin in zip(split.gains, margins, strict=True)
    )


def _quantities(split: SplitColumns, side: int) -> dict[str, str]:
    ids = split.matching.sides[side].ids
    unlimited = {str(ids[at]): UNLIMITED_TEXT for at in np.flatnonzero(split.is_unlimited(side)).tolist()}
    return _by_name(ids, split.quantities(side)) | unlimited


def _ids_document(split: SplitColumns) -> dict[str, Any]:
    """Ids that are not text are saved as themselves too."""
    sides = split.matching.sides
    ids = {SIDES[side]: [*map(id_to_json, sides[side].ids)] for side in (0, 1)}
    typed = {side: each for side, each in ids.items() if not all(isinstance(agent, str) for agent in each)}
    return {"ids": typed} if typed else {}


def _by_name(ids: Any, amounts: Numbers) -> dict[str, str]:
    return dict(zip(map(str, ids), amounts.texts(), strict=True))
