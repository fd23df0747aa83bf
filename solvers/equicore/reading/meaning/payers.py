"""Which side a sheet's words would have pay. That is offered or warned of, and never taken."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from equicore.reading.meaning import headings, lexicon, tenders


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
        elif named == 1 or tenders.selling_side([heading]) is not None:
            yield Clue(1 - side, heading)


def _from_quantities(quantity_headings: Sequence[object]) -> Iterator[Clue]:
    for side, heading in enumerate(quantity_headings):
        if headings.mentions(heading, lexicon.WANTED):
            yield Clue(side, heading)
        elif headings.mentions(heading, lexicon.HELD):
            yield Clue(1 - side, heading)
