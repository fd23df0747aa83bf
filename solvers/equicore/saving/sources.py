"""Opens a saved answer or a table of deals, in whichever format it has."""

import os
from dataclasses import replace
from typing import Any

from equicore.model.game_data import GameData
from equicore.reading.context import Options, Reading
from equicore.reading.formats.source import decode, detect_format, load, name_of
from equicore.runtime.errors import InvalidGame, printable
from equicore.runtime.optional import needed_for
from equicore.saving.statements import Statement


def read_statement(source: Any, game: GameData | None, decimal: str | None = None) -> tuple[Statement, Reading]:
    reading = Reading(printable(name_of(source)), Options(decimal=decimal))
    try:
        with needed_for(f"reading {reading.name}"):
            statement = _read(load(source), game, reading)
        reading.stop_if_asking()
    except InvalidGame as error:
        raise InvalidGame(f"{reading.name}: {'. Also, '.join(reading.questions) or error}") from None
    return statement, reading


def _read(data: bytes, game: GameData | None, reading: Reading) -> Statement:
    form = detect_format(data, reading)
    if form == "json" or data.lstrip().startswith(b"{"):
        from equicore.saving.json_reader import read_json

        return read_json(decode(data, reading))
    from equicore.reading.layouts.side_tables import read_plain_table
    from equicore.saving.table_reader import read_table

    if form == "xlsx":
        from equicore.reading.formats.workbook import read_sheets
        from equicore.saving.workbook_reader import is_saved_workbook, read_workbook

        if is_saved_workbook(sheets := read_sheets(data, reading, "Deals")):
            return read_workbook(sheets, reading)
    return replace(read_table(read_plain_table(data, reading), game, reading), is_marked_as_text=True)


def read_deals(given: Any, game: GameData) -> tuple[Statement, Reading]:
    """From a file, a frame or rows."""
    if isinstance(given, str | os.PathLike) or hasattr(given, "read"):
        return read_statement(given, game)
    from equicore.saving.row_reader import read_rows

    reading = Reading("the deals", Options())
    statement = read_rows(given, game, reading)
    reading.stop_if_asking()
    return statement, reading
