"""Which side of a table is the people. It is square, so only its words can tell."""

from collections.abc import Collection, Iterator, Sequence

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.meaning import headings, lexicon
from equicore.reading.notes import Remedy
from equicore.rent.household import some_of

_PLACES = ("rows", "columns")


def side_of_people(sides: tuple[Agents, Agents], people: str | None, reading: Reading) -> int:
    """It is always told, and is a warning if the words say nothing, or disagree."""
    clues = [_PLACES.index(people)] if people else [*_from_names(sides), *_from_headings(reading.side_headings)]
    side = clues[0] if clues else 0
    fact = f"took {some_of(sides[side].ids)} as the people, and {some_of(sides[1 - side].ids)} as the rooms"
    turn = Remedy("to turn that round", {"people": _PLACES[1 - side]})
    if len(set(clues)) == 1:
        reading.tell(fact, turn)
    else:
        doubt = "a heading says otherwise" if clues else "nothing in the file says which is which"
        reading.doubt(f"{fact}, though {doubt}", turn, Remedy("if it is right", {"people": _PLACES[side]}))
    return side


def is_called(heading: object, words: Collection[str]) -> bool:
    """By one of these words alone, or before such as "name". "Value per room" heads no rooms."""
    return " ".join(headings.words_of(heading)) in words


def _from_names(sides: tuple[Agents, Agents]) -> Iterator[int]:
    """Most of one side's are such as "Room 1" or "Attic"."""
    counts = [sum(map(_names_a_room, agents.ids)) for agents in sides]
    for side, agents in enumerate(sides):
        if 2 * counts[side] >= len(agents) and counts[side] > counts[1 - side]:
            yield 1 - side


def _names_a_room(name: object) -> bool:
    return any(word.rstrip("0123456789") in lexicon.ROOM_NAMES for word in headings.all_words(name))


def _from_headings(side_headings: Sequence[object]) -> Iterator[int]:
    for side, heading in enumerate(side_headings):
        if is_called(heading, lexicon.ROOMS):
            yield 1 - side
        elif is_called(heading, lexicon.PEOPLE):
            yield side
