"""A JSON object that keeps a matrix, and perhaps its quantities, under keys of its own."""

from typing import Any

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_text
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.meaning.remedies import both_ways
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.runtime.errors import InvalidGame, quote

_SIDE_WORDS = lexicon.SUPPLIES, lexicon.REQUIREMENTS

Names = list[list[str] | None]  # of each side's agents, if it has any


def _shape(value: Any) -> tuple[int, ...]:
    """Of a list of amounts, or of equal lists of them. Anything else has none."""
    if not isinstance(value, list) or not value:
        return ()
    if all(isinstance(row, list) and row and len(row) == len(value[0]) for row in value):
        return len(value), len(value[0])
    return () if any(isinstance(cell, list | dict) or is_text(cell) for cell in value) else (len(value),)


def _named_rows(value: Any) -> tuple[list[Any], Names] | None:
    """A matrix that is an object with a list, or an object, of amounts for each left agent."""
    if not isinstance(value, dict) or not value:
        return None
    rows, right = list(value.values()), None
    if all(isinstance(row, dict) for row in rows):
        right = list(dict.fromkeys(name for row in rows for name in row))
        rows = [[row.get(name) for name in right] for row in rows]
    is_matrix = len(_shape(rows)) == 2 and all(len(_shape(row)) == 1 for row in rows)
    return (rows, [list(value), right]) if is_matrix else None


def as_lists(document: dict[str, Any], key: str) -> tuple[dict[str, Any], Names]:
    """The names in the matrix under `key`; and the document, with lists for the objects that are keyed by those."""
    if (named := _named_rows(document[key])) is None:
        return document, [None, None]
    rows, names = named

    def in_order(value: Any) -> Any:
        sides = [side for side in names if side and isinstance(value, dict) and value.keys() == set(side)]
        # Where the sides share their names but not their order, an object does not show whose it is.
        return [value[name] for name in sides[0]] if sides and sides[0] == sides[-1] else value

    return {name: rows if name == key else in_order(value) for name, value in document.items()}, names


def matrix_key(document: dict[str, Any], reading: Reading) -> str | None:
    """The one that the caller chose; it is never guessed. None if the object holds no matrix."""
    keys = [key for key, value in document.items() if len(_shape(value)) == 2 or _named_rows(value)]
    if not keys or reading.options.weight in keys:
        return str(reading.options.weight) if keys else None
    amounts = [key for key in keys if not headings.mentions(key, lexicon.LIMIT_KEYS)] or keys
    remedies = (remedy for key in amounts[:3] for remedy in _remedies(as_lists(document, key)[0], key, reading))
    raise reading.refusal(f"it has a matrix under {', '.join(map(quote, keys[:12]))}", *remedies)


def _remedies(document: dict[str, Any], key: str, reading: Reading) -> list[Remedy]:
    shape, options = _shape(document[key]), reading.options

    def named(words: set[str], wanted: tuple[int, ...]) -> str | None:
        others = (each for each in document if each != key and _shape(document[each]) == wanted)
        return next((each for each in others if headings.mentions(each, words)), None)

    counts = [named(words, (count,)) for words, count in zip(_SIDE_WORDS, shape, strict=True)]
    turned = [named(words, (count,)) for words, count in zip(_SIDE_WORDS[::-1], shape, strict=True)]
    is_turned = turned.count(None) < counts.count(None)
    limits = named(lexicon.LIMIT_KEYS, shape)
    terms = {"pair_limits": limits}
    for side, found in enumerate(turned if is_turned else counts):
        terms[headings.option_for("quantity", side)] = found or (limits and "unlimited")
    stated = {option: choice for option, choice in terms.items() if choice and getattr(options, option) is None}
    remedy = Remedy(f"to read {quote(key)}", {"weight": key, **stated})
    return both_ways(remedy, options, SIDES[not is_turned])


def add_keyed(draft: Draft, document: dict[str, Any], key: str, reading: Reading) -> Draft:
    """The lists that options name. Any other that would fit a side is warned of, and so is a named bound."""
    shape, unused = _shape(document[key]), []
    for name, value in document.items():
        if name == key:
            continue
        if (meaning := headings.chosen_meaning(name, reading.options)) is None:
            unused.append(name)
            continue
        role, side = meaning
        if _shape(value) != (shape if side is None else (shape[side],)):
            raise InvalidGame(f"{quote(name)} does not fit a matrix of {shape[0]} by {shape[1]}")
        draft.attributes.append(Attribute(role, side, _cells(name, value, side is None), name))
    if fitting := [name for name in unused if _may_be_a_term(name, document[name], shape)]:
        reading.doubt(f"did not use {', '.join(map(quote, fitting[:12]))}, which may hold terms of the market")
    reading.leave_out(quote(name) for name in unused if name not in fitting)
    draft.titles.append(key)
    return draft


def _may_be_a_term(name: str, value: Any, shape: tuple[int, ...]) -> bool:
    return headings.mentions(name, lexicon.BOUNDS) or _shape(value) in (shape, shape[:1], shape[1:])


def _cells(name: str, value: list[Any], is_matrix: bool) -> Cells:
    items = [cell for row in value for cell in row] if is_matrix else value
    return Cells(items, lambda at: f"{quote(name)}, entry {at + 1}")
