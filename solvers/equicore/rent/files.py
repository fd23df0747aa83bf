"""A household from a file, which is read as a market's is."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from equicore.inputs.files import read_file
from equicore.model.agents import SIDES
from equicore.model.numbers import to_fraction
from equicore.reading.context import Options, Reading
from equicore.reading.drafting import draft_contents, open_file
from equicore.reading.layouts.finding import draft_book
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_percentage
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.numbers import CellReader
from equicore.rent.household import Household, household_of
from equicore.rent.people import is_called, side_of_people
from equicore.rent.tables import draft_rows
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

# A household has no costs, quantities or limits, so no line of its table holds them.
_NO_TERMS: dict[str, Any] = {"minimize": False, **dict.fromkeys(headings.NAMING_OPTIONS, "none"), "value": None}


@dataclass(frozen=True)
class HouseholdOptions(Options):
    people: str | None = None  # "rows" or "columns"


def read_household_file(source: str, total: Fraction, reading: Reading) -> Household:
    """The reading's options are `HouseholdOptions`."""
    return read_file(source, reading, partial(_read, total))


def _read(total: Fraction, data: bytes, reading: Reading) -> Household:
    given = reading.given
    assert isinstance(given, HouseholdOptions)
    if terms := sorted(given.chosen().keys() & {*_NO_TERMS, "buyers", "barred", "means"}):  # as a remedy may try
        raise InvalidGame(f"a rent takes no {reading.wording.name(terms[0])}")
    reading.options, reading.marks_percentages = replace(given, **_NO_TERMS), True
    holds, contents = open_file(data, reading)
    if holds == "book":
        draft = draft_book(contents, reading, partial(draft_rows, total))
    else:
        is_object = holds == "document" and isinstance(contents, dict)
        draft = draft_contents(holds, _with_names(contents, given, reading) if is_object else contents, reading)
    values = _values(draft, total, reading)
    reading.stop_if_asking()
    side = side_of_people(draft.sides, given.people, reading)
    return household_of(draft.sides[side].ids, draft.sides[1 - side].ids, values.T if side else values)


def _with_names(document: dict[str, Any], given: HouseholdOptions, reading: Reading) -> dict[str, Any]:
    """A matrix beside lists such as "tenants" and "rooms", restated as one beside "left" and "right"."""
    key = "matrix" if given.weight is None else str(given.weight)
    if not isinstance(document.get(key), list) or not document.keys().isdisjoint(("teams", "edges", *SIDES)):
        return document
    people, rooms = (
        next((name for name, value in document.items() if is_called(name, words) and isinstance(value, list)), None)
        for words in (lexicon.PEOPLE, lexicon.ROOMS)
    )
    down, across = (rooms, people) if given.people == "columns" else (people, rooms)
    keys = {"left": given.left or down, "right": given.right or across, "matrix": key}
    for side in SIDES:
        if keys[side] is not None and keys[side] not in document:
            raise InvalidGame(f"{reading.wording.name(side)}: there is no key {quote(keys[side])}")
    reading.side_headings = keys["left"] or "", keys["right"] or ""
    others = {name: value for name, value in document.items() if name not in keys.values()}
    return others | {usual: document[str(name)] for usual, name in keys.items() if name is not None}


def _values(draft: Draft, total: Fraction, reading: Reading) -> Array:
    """A row for each left agent, with None where a value is missing."""
    numbers, items = CellReader(reading).numbers(draft.cells), draft.cells.as_list()
    shares = [at for at, cell in enumerate(items) if is_percentage(cell)]
    if shares:
        reading.tell("took its percentages as shares of the total")
    if shares and (plain := [at for at, cell in enumerate(items) if numbers[at] and not is_percentage(cell)]):
        where, cell = draft.cells.locate(plain[0]), quote(items[plain[0]])
        reading.doubt(f"{where}: took {cell} as money, though other values are percentages")
    for at in shares:
        numbers[at] = to_fraction(numbers[at] or 0) * total
    values = np.full([len(agents) for agents in draft.sides], None, object)
    pairs = np.ndindex(values.shape) if draft.pairs is None else zip(*draft.pairs, strict=True)
    for at, (pair, number) in enumerate(zip(pairs, numbers, strict=True)):
        if values[pair] is not None and values[pair] != number:
            left, right = (quote(agents.ids[each]) for agents, each in zip(draft.sides, pair, strict=True))
            raise InvalidGame(f"{draft.cells.locate(at)}: {left} and {right} have another value already")
        values[pair] = number
    return values
