"""Reads what `solve` or `compare` saved as JSON, or anyone's profits in the same shape."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from equicore.model.agents import SIDES, id_from_json
from equicore.model.columns import AmountColumns
from equicore.model.numbers import read_exact
from equicore.model.units import UNLIMITED_TEXT
from equicore.reading.formats.json_text import load_json
from equicore.results.documents import OWN_PRICE, SUMMARY
from equicore.runtime.errors import InvalidGame, quote
from equicore.saving.statements import StatedAmounts, StatedDeals, StatedSplit, Statement, by_agent

_VERSIONS = (1, 2, 3)
_NUMBERS = ("worth", "cost", "assumed_value", "rounded_to", "weight_grid", "gap")
_OTHERS = {"concept": str, "buyers": str, "unique": bool, "approximate": bool, "gap_proved": bool}
_DEAL = ("quantity", "price", "left_gain", "right_gain")


def read_json(text: str) -> Statement:
    document = load_json(text)
    document = document if isinstance(document, dict) else {}
    if (version := document.get("format_version", 1)) not in _VERSIONS:
        raise InvalidGame(f"its format version is {quote(version)}, and this release reads 1 to 3; upgrade Equicore")
    solutions = _expect(document["solutions"], list, "solutions") if document.get("solutions") else [document]
    return Statement({label: split for each in solutions for label, split in _splits(each).items()})


def _splits(document: Any) -> dict[str, StatedSplit]:
    found = _expect(document, dict, "solutions").get("imputations", {"split": document})
    if not isinstance(found, dict) or not found or not all(map(_has_both_sides, found.values())):
        raise InvalidGame('expected a saved solution, or {"left": {name: profit}, "right": {name: profit}}')
    facts: dict[str, Any] = {key: read_exact(document[key], key) for key in _NUMBERS if document.get(key) is not None}
    facts |= {key: _expect(document[key], kind, key) for key, kind in _OTHERS.items() if document.get(key) is not None}
    typed = _expect(document.get("ids", {}), dict, "ids")
    facts["ids"] = {side: [*map(id_from_json, _expect(ids, list, "ids"))] for side, ids in typed.items()}
    splits = {label: StatedSplit(_both_sides(profits, ""), facts=dict(facts)) for label, profits in found.items()}
    for split, label, trades in _by_split(document, "trades", splits):
        split.deals.append(_trades(trades, f"trades[{quote(label)}]"))
    for split, label, totals in _by_split(document, "totals", splits):
        columns = _both_sides(totals, f"totals[{quote(label)}].")
        split.by_agent += [StatedAmounts("gain in all", side, columns[side]) for side in (0, 1)]
    for split, label, summary in _by_split(document, "summaries", splits):
        stated = _expect(summary, dict, "summaries").keys() & set(SUMMARY)
        split.facts |= {key: read_exact(summary[key], f"summaries[{quote(label)}].{key}") for key in stated}
    if "quantities" in document:
        quantities = _both_sides(document["quantities"], "quantities.", are_quantities=True)
        for split in splits.values():
            split.by_agent += [StatedAmounts("quantity", side, quantities[side]) for side in (0, 1)]
    if "matching" in document:
        matching = _matching(document["matching"])
        for split in splits.values():
            split.deals.append(matching)
    return splits


def _expect(value: Any, kind: type, place: str) -> Any:
    if not isinstance(value, kind):
        wanted = {dict: "an object", list: "a list", str: "text", bool: "true or false"}[kind]
        raise InvalidGame(f"{place}: expected {wanted}, got {quote(value)}")
    return value


def _by_split(document: Any, key: str, splits: dict[str, StatedSplit]) -> list[tuple[StatedSplit, str, Any]]:
    parts = _expect(document.get(key, {}), dict, key)
    for label in parts.keys() - splits.keys():
        raise InvalidGame(f"{key}: {quote(label)} is not one of its imputations")
    return [(splits[label], label, part) for label, part in parts.items()]


def _has_both_sides(profits: object) -> bool:
    return isinstance(profits, dict) and all(isinstance(profits.get(side), dict) for side in SIDES)


def _both_sides(amounts: Any, place: str, are_quantities: bool = False) -> tuple[AmountColumns, AmountColumns]:
    if not _has_both_sides(amounts):
        raise InvalidGame(f'{place.rstrip(".")}: expected {{"left": {{name: amount}}, "right": {{name: amount}}}}')
    left, right = (_one_side(amounts[side], f"{place}{side}", are_quantities) for side in SIDES)
    return left, right


def _one_side(amounts: dict[str, Any], place: str, are_quantities: bool) -> AmountColumns:
    unlimited = {name for name, each in amounts.items() if are_quantities and each == UNLIMITED_TEXT}
    finite = amounts | dict.fromkeys(unlimited, 0)
    return by_agent({name: read_exact(each, f"{place}[{quote(name)}]") for name, each in finite.items()}, unlimited)


def _matching(pairs: Any) -> StatedDeals:
    named = [_pair(pair, f"matching[{at}]") for at, pair in enumerate(_expect(pairs, list, "matching"))]
    return StatedDeals.of(named, {}, "matching[{}]".format)


def _pair(names: Any, place: str) -> tuple[Hashable, Hashable]:
    if not isinstance(names, list) or len(names) != 2 or not all(isinstance(name, str | int) for name in names):
        raise InvalidGame(f"{place}: expected a left and a right name, got {quote(names)}")
    return str(names[0]), str(names[1])


def _trades(trades: Any, place: str) -> StatedDeals:
    def locate(at: int) -> str:
        return f"{place}[{at}]"

    deals = [_expect(each, dict, locate(at)) for at, each in enumerate(_expect(trades, list, place))]
    pairs = [_pair([each.get(side) for side in SIDES], locate(at)) for at, each in enumerate(deals)]
    amounts: dict[str, list[Fraction]] = {
        kind: [read_exact(each.get(kind), f"{locate(at)}.{kind}") for at, each in enumerate(deals)]
        for kind in _DEAL
        if kind == "quantity" or any(kind in each for each in deals)
    }
    return StatedDeals.of(pairs, amounts, locate)._replace(own_prices=[str(each.get(OWN_PRICE, "")) for each in deals])
