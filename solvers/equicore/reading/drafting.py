"""From a file's bytes to a draft of its market. A layout's module is imported only when a file needs it."""

import os
from typing import Any

from equicore.reading.context import Reading
from equicore.reading.formats.known import FORMATS, Holds
from equicore.reading.formats.source import detect_format
from equicore.reading.meaning.draft import Draft
from equicore.reading.notes import Remedy


def draft_file(data: bytes, reading: Reading) -> Draft:
    draft = draft_contents(*open_file(data, reading), reading)
    draft.titles.append(os.path.basename(reading.name))
    for side, table in enumerate((reading.options.left_table, reading.options.right_table)):
        if table is not None:
            from equicore.reading.layouts.agent_tables import add_side_table

            add_side_table(draft, side, reading)
    return draft


def open_file(data: bytes, reading: Reading) -> tuple[Holds, Any]:
    """What kind of thing it holds, and that thing."""
    known = FORMATS[detect_format(data, reading)]
    if reading.options.range is not None and known.holds != "book":
        remedy = Remedy("to read it whole", {"range": None})
        raise reading.refusal(f"{reading.wording.name('range')}: only a table has ranges", remedy)
    return known.holds, known.read(data, reading)


def draft_contents(holds: Holds, contents: Any, reading: Reading) -> Draft:
    if holds == "book":
        from equicore.reading.layouts.finding import draft_book

        return draft_book(contents, reading)
    if holds == "document":
        from equicore.reading.layouts.json_game import draft_json

        return draft_json(contents, reading)
    if holds == "graph":
        from equicore.reading.layouts.graph_files import draft_graph

        return draft_graph(contents, reading)
    assert isinstance(contents, Draft)
    return contents
