"""Games from DataFrames and Arrow tables."""

import re
from typing import Any

import numpy as np

from equicore.inputs.building import Parts
from equicore.inputs.drafts.finishing import PLURALS, finish
from equicore.model.agents import SIDES, Ids
from equicore.reading import frames
from equicore.reading.context import Options, Reading
from equicore.reading.data_frames import draft_frame_of_edges, draft_matrix
from equicore.runtime.errors import InvalidGame, quote

_ADVICE = re.compile(r"[;,] [^;,]*--.*| \(--[a-z-]+\)")  # on flags, which a constructor does not have


def read_frame(frame: Any, ids: tuple[Ids, Ids], options: Options, arguments: dict[str, Any]) -> tuple[Parts, Reading]:
    reading = Reading("the frame", options, arguments=arguments)
    draft = (
        draft_frame_of_edges(frame, ids, reading) if options.layout == "edges" else draft_matrix(frame, ids, reading)
    )
    return finish(draft, reading), _without_advice(reading)


def take_margins(given: dict[str, Any], paying: int) -> Reading:
    """Trim the frames among `given`, which has "value", "cost" and each side's quantities under their options' names.

    A margin fills whichever of them is None.
    """
    reading = Reading("the frame", Options(), form="a matrix")
    for noun in [noun for noun in ("value", "cost") if frames.is_frame(given[noun])]:
        taken: dict[str, Any] = {option: None if each is None else True for option, each in given.items()}
        reading.options = Options(layout="matrix", minimize=noun == "cost" or None, **taken)
        draft = draft_matrix(given[noun], (None, None), reading)
        left, right = (agents.ids if agents.named else None for agents in draft.sides)
        given[noun] = frames.Frame(right, left, np.reshape(draft.cells.items, [len(side) for side in draft.sides]))
        for role, side, cells, heading in draft.extras:
            assert side is not None
            option = f"{SIDES[side]}_quantities" if role == "quantity" else role
            if given[option] is not None:
                raise InvalidGame(f"{noun}s: {quote(heading)} is a second margin of its kind; drop one")
            if role != "quantity" and (side == paying) != (role == "value"):
                raise InvalidGame(f"{noun}s: {quote(heading)} makes the {SIDES[1 - paying]} side the buyers")
            given[option] = dict(zip(draft.sides[side].ids, cells.items, strict=True))
            reading.notes.append(f"took {quote(heading)} as the {SIDES[side]} agents' {PLURALS[role]}")
    return _without_advice(reading)


def _without_advice(reading: Reading) -> Reading:
    reading.notes, reading.guesses = (
        [_ADVICE.sub("", line) for line in lines] for lines in (reading.notes, reading.guesses)
    )
    for question in reading.questions:
        raise InvalidGame(f"{_ADVICE.sub('', question)}; name it in left_quantities or right_quantities, or drop it")
    return reading
