"""`read_game`."""

import os
from collections.abc import Callable, Iterable, Mapping
from typing import IO, Any, Literal, TypeVar

from equicore.inputs import saved_games
from equicore.inputs.drafts.finishing import finish, words_for
from equicore.inputs.game import Game, game_of
from equicore.reading.context import Options, Reading
from equicore.reading.drafting import draft_file
from equicore.reading.formats.source import decode, detect_format, load, name_of
from equicore.reading.meaning.lookalikes import find_lookalikes
from equicore.reading.notes import Keywords, Remedy
from equicore.runtime.errors import GameTooLarge, InvalidGame, printable, quote
from equicore.runtime.optional import needed_for

Source = str | os.PathLike[str] | IO[bytes] | IO[str]
_Found = TypeVar("_Found")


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
    left_table: Any = None,
    right_table: Any = None,
    range: str | None = None,
    barred: object | Iterable[object] = None,
    means: Mapping[Any, Any] | None = None,
    pair_limits: Any = None,
    fixed: Any = None,
    left_minimums: Any = None,
    right_minimums: Any = None,
) -> Game:
    """Read a path, an open file, "-" for standard input, or the text that `Game.to_json` gives.

    `format` is "csv", "tsv", "xlsx", "xls", "ods", "parquet", "arrow", "markdown", "json", "mtx", "npy", "graphml",
    "gml" or "dimacs". Like the other options it is detected, and is needed only when an error asks for it. `left`,
    `right` and `weight` choose an edge list's columns, and `sheet` a workbook's sheet, by name or by number from 1.
    "station+shift" names a side by two columns.

    `minimize` says whether the table's own numbers are costs. `value`, `cost`, the quantities, the minimums and
    `pair_limits` are each a number for all, the heading of a column or margin, or "none"; the last three kinds may
    also be as in `Game.from_matrix`. `left_table` and `right_table` have a row for each agent of a side, and `fixed`
    one for each deal that is made already. Each is a file, a sheet or a frame.

    `range` is where the table is, such as "B3:F6", "Sheet!B3:F6" or a defined name. Whatever takes a heading also
    takes a range. `barred` is a word or a number that bars its pair, or several, and `means` gives words amounts.

    The game's `notes` say how the file was read. What is doubtful is warned of too.
    """
    given = {name: choice for name, choice in locals().items() if name != "source"}
    options = Options(**given)
    path = os.fsdecode(source) if isinstance(source, str | os.PathLike) and name_of(source) != "the JSON" else None
    reading = Reading(printable(name_of(source)), options, Keywords(path, options.chosen()))
    game = read_into(reading, source)
    reading.warn(f"{reading.name}: ")
    return game


def read_into(reading: Reading, source: Source) -> Game:
    """If it is refused, `reading` still holds what was found."""
    return read_file(source, reading, _read)


def read_file(source: Source, reading: Reading, interpret: Callable[[bytes, Reading], _Found]) -> _Found:
    """What `interpret` makes of its bytes; or a refusal that shows the options under which that succeeds."""
    name, data = reading.name, b""

    def attempt(options: Options) -> tuple[Reading, InvalidGame | None]:
        trial = Reading(name, options, reading.wording, other_files=reading.other_files)
        try:
            interpret(data, trial)
        except InvalidGame as error:
            return trial, error
        return trial, None

    try:
        with needed_for(f"reading {name}"):
            data = load(source)
            return interpret(data, reading)
    except GameTooLarge as error:
        raise GameTooLarge(f"{reading.name}: {error}") from None
    except InvalidGame as error:
        from equicore.inputs.drafts.refusals import MOST_BYTES_TRIED, explain

        size = len(data) + sum(map(len, reading.other_files.values()))
        raise explain(error, reading, data, attempt if size <= MOST_BYTES_TRIED else None) from None


def _saved_game(data: bytes, reading: Reading) -> Game | None:
    """What `Game.to_json` wrote, if it is that."""
    if detect_format(data, reading) != "json" or saved_games.FORMAT not in (text := decode(data, reading)):
        return None
    from equicore.reading.formats.json_text import load_json

    if not saved_games.is_saved_game(document := load_json(text)):
        return None
    if needless := [option for option in reading.options.chosen() if option not in ("format", "encoding", "exact")]:
        raise reading.refusal(
            f"{reading.wording.name(needless[0])}: a saved game holds the whole market already",
            Remedy("to read it as it is", dict.fromkeys(needless)),
        )
    reading.form = "a saved game"
    return game_of(*saved_games.read_saved_game(document, reading.rules))


def _read(data: bytes, reading: Reading) -> Game:
    if (game := _saved_game(data, reading)) is not None:
        return game
    market = finish(draft_file(data, reading), reading)
    reading.stop_if_asking()
    if reading.uncalculated:
        reading.doubt(reading.uncalculated)
    for agents in market.sides:
        if agents.named and (twins := find_lookalikes(agents.ids)):
            reading.doubt(f"{quote(twins[0])} and {quote(twins[1])} look alike, but are taken as two agents")
    return game_of(market, reading.report(), words_for(market, reading))
