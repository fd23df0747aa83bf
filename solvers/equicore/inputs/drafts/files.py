"""`read_game`."""

import os
from dataclasses import fields, replace
from importlib import import_module
from typing import IO, Any, Literal

from equicore.inputs import saved_games
from equicore.inputs.building import Parts
from equicore.inputs.drafts.finishing import finish, words_for
from equicore.inputs.game import Game, assemble
from equicore.reading.context import Ambiguous, Options, Reading, SeveralSheets, flag
from equicore.reading.lookalikes import find_lookalikes
from equicore.reading.source import FORMATS, decode, detect_format, load, name_of
from equicore.runtime.errors import GameTooLarge, InvalidGame, printable, quote
from equicore.runtime.optional import needed_for

_MOST_SHEETS_TRIED = 5

Source = str | os.PathLike[str] | IO[bytes] | IO[str]


def read_game(
    source: Source,
    *,
    format: str | None = None,
    layout: Literal["edges", "matrix"] | None = None,
    left: str | int | None = None,
    right: str | int | None = None,
    weight: str | int | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    row_labels: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    exact: bool = False,
    totals: bool | None = None,
    minimize: bool | None = None,
    value: object = None,
    cost: object = None,
    buyers: Literal["left", "right"] | None = None,
    left_quantities: Any = None,
    right_quantities: Any = None,
    left_table: Source | None = None,
    right_table: Source | None = None,
) -> Game:
    """Read a path, an open file, "-" for standard input, or the text that `Game.to_json` gives.

    `format` is "csv", "tsv", "xlsx", "json", "mtx", "npy" or "graphml". Like the other options it is
    detected, and is needed only when an error asks for it. `left`, `right` and `weight` choose an edge
    list's columns, and `sheet` a workbook's sheet, by name or by number from 1.

    `minimize` says whether the table's own numbers are costs. `value`, `cost` and the quantities are each a number
    for all, the heading of a column or margin, or "none"; quantities may also be as in `Game.from_matrix`.
    `left_table` and `right_table` are files with a row for each agent of a side.

    The game's `notes` say how the file was read. What is doubtful is warned of too.
    """
    given = {name: choice for name, choice in locals().items() if name != "source"}
    game, reading = read_with_notes(source, Options(**given))
    reading.warn(f"{reading.name}: ")
    return game


def read_with_notes(source: Source, options: Options) -> tuple[Game, Reading]:
    reading = Reading(printable(name_of(source)), options)
    try:
        with needed_for(f"reading {reading.name}"):
            data = load(source)
            if (game := _saved_game(data, reading)) is not None:
                return game, reading
            parts = _read(data, reading)
    except InvalidGame as error:
        kind = GameTooLarge if isinstance(error, GameTooLarge) else InvalidGame
        raise kind(f"{reading.name}: {error}") from None
    for agents in parts.sides:
        if agents.named and (twins := find_lookalikes(agents.ids)):
            reading.guesses.append(f"{quote(twins[0])} and {quote(twins[1])} look alike, but are taken as two agents")
    return assemble(parts, reading.report(), words_for(parts, reading)), reading


def _saved_game(data: bytes, reading: Reading) -> Game | None:
    """What `Game.to_json` wrote, if it is that."""
    if detect_format(data, reading) != "json" or saved_games.FORMAT not in (text := decode(data, reading)):
        return None
    from equicore.reading.json_game import load_json

    if not saved_games.is_saved_game(document := load_json(text)):
        return None
    for option in fields(Options):
        if (
            option.name not in ("format", "encoding", "exact")
            and getattr(reading.options, option.name) is not option.default
        ):
            raise InvalidGame(f"{flag(option.name)}: a saved game holds the whole market already")
    reading.form = "a saved game"
    parts, words, notes = saved_games.read_saved_game(document, reading.rules)
    return assemble(parts, notes, words)


def _read(data: bytes, reading: Reading) -> Parts:
    module = import_module(f"equicore.reading.{FORMATS[detect_format(data, reading)]}")
    try:
        draft = module.read(data, reading)
        draft.titles.append(os.path.basename(reading.name))
        for side, table in enumerate((reading.options.left_table, reading.options.right_table)):
            if table is not None:
                from equicore.reading.side_tables import read_side_table

                draft.extras += read_side_table(table, side, draft.sides[side], reading)
        parts = finish(draft, reading)
    except SeveralSheets as choice:
        needs = [_needs_of_sheet(data, title, reading) for title in choice.titles[:_MOST_SHEETS_TRIED]]
        raise Ambiguous(". ".join([str(choice), *filter(None, needs)])) from None
    except InvalidGame as error:
        # The fault may lie in a provisional answer, or in a guess.
        reading.stop_if_asking()
        if reading.uncalculated:
            raise InvalidGame(reading.uncalculated) from None
        raise type(error)(". Before that, it warned: ".join([str(error), *reading.guesses[-1:]])) from None
    reading.stop_if_asking()
    reading.guesses += [reading.uncalculated] if reading.uncalculated else []
    return parts


def _needs_of_sheet(data: bytes, title: str, reading: Reading) -> str | None:
    try:
        _read(data, Reading(reading.name, replace(reading.options, sheet=title, left_table=None, right_table=None)))
    except InvalidGame as error:
        return f"In {quote(title)}, {error}" if isinstance(error, Ambiguous) else None
    return None
