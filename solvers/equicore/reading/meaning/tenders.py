"""Headings that suggest who sells and who pays, as in a tender. That is offered or warned of, and never taken."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from equicore.model.agents import SIDES
from equicore.reading.context import Options
from equicore.reading.meaning import headings, lexicon
from equicore.reading.notes import Remedy


def is_offer(heading: object) -> bool:
    return headings.mentions(heading, lexicon.OFFERS)


def is_a_condition(heading: object, side_headings: Sequence[object]) -> bool:
    """Whether it heads what a seller states beside a price, such as a lead time, and so no buyer's values."""
    words = headings.singulars_of(heading)
    may_be_values = bool(words & {*lexicon.MAXIMUM, "target"}) or any(
        headings.role_of(word) in ("value", "weight") for word in words
    )
    is_stated = bool(words & (lexicon.CONDITIONS | lexicon.ORDER_SIZES)) or headings.suggests_minimizing(heading)
    return selling_side(side_headings) is not None and is_stated and not may_be_values


def selling_side(side_headings: Sequence[object]) -> int | None:
    """None too if a side is called the buyers, as the offers may then be theirs."""
    sides = [*map(headings.singulars_of, side_headings)]
    if any(words & lexicon.BIDDERS for words in sides):
        return None
    return next((side for side, words in enumerate(sides) if words & lexicon.TENDERERS), None)


def as_tender(remedy: Remedy, side_headings: Sequence[object], heading: object, options: Options) -> Remedy | None:
    """The remedy with a tender's direction and quantities, so that one command settles all three."""
    sellers = selling_side(side_headings)
    if sellers is None or not is_offer(heading) or options.minimize is False:
        return None
    terms: dict[str, object] = {"minimize": True, "buyers": options.buyers or SIDES[1 - sellers]}
    option = headings.option_for("quantity", sellers)
    if options.gives_any(option, f"{SIDES[sellers]}_table"):
        return Remedy(f"{remedy.purpose} (the lowest win)", {**remedy.choices, **terms})
    purpose = f"{remedy.purpose} (the lowest win, and a seller may win any number)"
    return Remedy(purpose, {**remedy.choices, **terms, option: "unlimited"})


class Clue(NamedTuple):
    buyers: int
    text: object


def who_pays(side_headings: Sequence[object], quantity_headings: Sequence[object]) -> Clue | None:
    """From what heads each side's names and its quantities. None if they say nothing, or disagree."""
    clues = [*_from_names(side_headings), *_from_quantities(quantity_headings)]
    return clues[0] if len({clue.buyers for clue in clues}) == 1 else None


def _from_names(side_headings: Sequence[object]) -> Iterator[Clue]:
    for side, heading in enumerate(side_headings):
        named = headings.buyers_named_in([heading])
        if named == 0 or headings.side_word(heading)[0] in lexicon.CUSTOMERS:
            yield Clue(side, heading)
        elif named == 1 or selling_side([heading]) is not None:
            yield Clue(1 - side, heading)


def _from_quantities(quantity_headings: Sequence[object]) -> Iterator[Clue]:
    for side, heading in enumerate(quantity_headings):
        if headings.mentions(heading, lexicon.WANTED):
            yield Clue(side, heading)
        elif headings.mentions(heading, lexicon.HELD):
            yield Clue(1 - side, heading)
