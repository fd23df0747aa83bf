"""Games from DataFrames and Arrow tables."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs.drafts.finishing import finish
from equicore.model.agents import SIDES, Ids
from equicore.model.game_data import GameData
from equicore.reading.context import Options, Reading
from equicore.reading.layouts.data_frames import draft_frame_of_edges, draft_matrix, is_edge_list
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Draft
from equicore.reading.notes import ConstructorKeywords
from equicore.reading.sheets import frames
from equicore.runtime.errors import InvalidGame, quote


def read_frame(frame: Any, ids: tuple[Ids, Ids], options: Options) -> tuple[GameData, Reading]:
    reading = Reading("the frame", options, ConstructorKeywords())
    draft = (
        draft_frame_of_edges(frame, ids, reading) if options.layout == "edges" else draft_matrix(frame, ids, reading)
    )
    _stop_if_asking(reading)
    game = finish(draft, reading)
    _stop_if_asking(reading)
    return game, reading


class _ByPair(NamedTuple):
    """A mapping from pairs, in which a pair that repeats is not lost before it can be checked."""

    pairs: list[tuple[Hashable, Hashable]]
    amounts: Any

    def items(self) -> Iterator[tuple[tuple[Hashable, Hashable], Any]]:
        return zip(self.pairs, self.amounts, strict=True)


def take_margins(given: dict[str, Any], ids: tuple[Ids, Ids], paying: int) -> Reading | None:
    """Trim the frames among `given`, which has "value", "cost" and the other arguments under their options' names.

    A margin or a further column fills whichever of them is None. With ids, a matrix is taken as it stands.
    """
    reading = Reading("the frame", Options(), ConstructorKeywords())
    for noun in [noun for noun in ("value", "cost") if frames.is_frame(given[noun])]:
        frame = given[noun]
        taken: dict[str, Any] = {option: None if each is None else True for option, each in given.items()}
        if is_edge_list(frame):
            if noun == "value" and given["cost"] is None:
                taken["cost"] = _column_of_costs(frame)
            taken[noun] = None
            reading.options = Options(layout="edges", minimize=noun == "cost", **taken)
            draft = draft_frame_of_edges(frame, (None, None), reading)
            given[noun] = _by_pair(draft, draft.cells.items)
        elif ids[0] is None and ids[1] is None:
            reading.options = Options(layout="matrix", minimize=noun == "cost" or None, **taken)
            draft = draft_matrix(frame, ids, reading)
            left, right = (agents.ids if agents.named else None for agents in draft.sides)
            given[noun] = frames.Frame(right, left, np.reshape(draft.cells.items, [len(side) for side in draft.sides]))
        else:
            continue
        _take_attributes(draft, noun, given, paying, reading)
    _stop_if_asking(reading)
    return reading if reading.form else None


def _column_of_costs(frame: Any) -> Hashable:
    """Its heading, if there is one beside a column of values."""
    names = {headings.role_of(name): name for name in frames.columns_of(frame[:1])[0]}
    return names.get("cost") if "value" in names else None


def _by_pair(draft: Draft, amounts: Any) -> _ByPair:
    assert draft.pairs is not None
    left, right = (
        [agents.ids[at] for at in positions.tolist()]
        for agents, positions in zip(draft.sides, draft.pairs, strict=True)
    )
    return _ByPair(list(zip(left, right, strict=True)), amounts)


def _take_attributes(draft: Draft, noun: str, given: dict[str, Any], paying: int, reading: Reading) -> None:
    for role, side, cells, heading in draft.attributes:
        option = headings.option_for(role, side)
        if given.get(option) is not None:
            raise InvalidGame(f"{noun}s: {quote(heading)} is a second margin of its kind; drop one")
        if side is None:
            given[option] = _by_pair(draft, cells.items)
            reading.tell(f"took {quote(heading)} as the {headings.PLURALS[role]}")
            continue
        if role in ("value", "cost") and (side == paying) != (role == "value"):
            raise InvalidGame(f"{noun}s: {quote(heading)} makes the {SIDES[1 - paying]} side the buyers")
        by_agent = zip(draft.sides[side].ids, cells.items, strict=True)
        given[option] = {
            agent: cell for agent, cell in by_agent if role != "minimum" or (cell not in ("", None) and cell == cell)
        }
        reading.tell(f"took {quote(heading)} as the {SIDES[side]} agents' {headings.PLURALS[role]}")


def _stop_if_asking(reading: Reading) -> None:
    if reading.questions:
        raise InvalidGame(
            f"{reading.questions[0]}; drop that column, or give it by itself in the argument that it is for"
        )
