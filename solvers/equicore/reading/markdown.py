"""The tables of a Markdown page, laid out as on a sheet: each under its heading, with an empty row between them."""

from collections.abc import Iterator
from typing import Any

from markdown_it import MarkdownIt

from equicore.reading.books import Book, check_cells
from equicore.reading.context import Reading
from equicore.reading.source import decode
from equicore.reading.tables.rows import SPACES, Cell, Row
from equicore.runtime.errors import InvalidGame


def open_book(data: bytes, reading: Reading) -> Book:
    text = decode(data, reading)
    check_cells(text.count("|"))
    rows = list(_rows(MarkdownIt("commonmark", {"html": False}).enable("table").parse(text)))
    if not rows:
        raise InvalidGame("it holds no Markdown table; one needs a rule such as |---|---| under its first row")
    return Book.of(rows)


def _rows(tokens: list[Any]) -> Iterator[Row]:
    number, title, before = 1, "", ""
    cells: list[Cell] = []
    for token in tokens:
        if token.type == "inline" and before == "heading_open":
            title = _plain(token)
        elif token.type == "inline" and before in ("th_open", "td_open"):
            cells.append(_plain(token))
        elif token.type == "table_open" and title:
            yield Row(number, [title])
            number, title = number + 2, ""
        elif token.type == "tr_close":
            yield Row(number, cells)
            number, cells = number + 1, []
        elif token.type == "table_close":
            number += 1
        before = token.type


def _plain(inline: Any) -> str:
    """Without emphasis, links or the marks around code."""
    return "".join(each.content for each in inline.children or ()).strip(SPACES)
