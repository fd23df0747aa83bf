"""The tables of a Markdown page, laid out as on a sheet: each under its heading, with an empty row between them.

A page with no table may hold them in code fences, as CSV or as Markdown.
"""

from collections.abc import Iterator
from typing import Any

from markdown_it import MarkdownIt

from equicore.reading.context import Reading
from equicore.reading.formats.delimited import split_rows
from equicore.reading.formats.source import decode
from equicore.reading.sheets.books import Book, check_cells
from equicore.reading.sheets.rows import SPACES, Cell, Row
from equicore.runtime.errors import InvalidGame

_TABLE_LANGUAGES = ("", "csv", "tsv", "text", "txt", "plaintext", "md", "markdown")

_Table = tuple[int, list[list[Cell]]]  # the position of its last token, and its rows


def read(data: bytes, reading: Reading) -> Book:
    text = decode(data, reading)
    check_cells(text.count("|"))
    tokens = _parse(text)
    tables = list(_tables(tokens)) or list(_fenced_tables(tokens, reading))
    if not tables:
        raise InvalidGame("it holds no Markdown table; one needs a rule such as |---|---| under its first row")
    return Book.of(_laid_out(tables, tokens))


def _parse(text: str) -> list[Any]:
    return MarkdownIt("commonmark", {"html": False}).enable("table").parse(text)


def _tables(tokens: list[Any]) -> Iterator[_Table]:
    rows: list[list[Cell]] = []
    for at, token in enumerate(tokens):
        if token.type == "tr_open":
            rows.append([])
        elif token.type in ("th_open", "td_open"):
            rows[-1].append(_plain(tokens[at + 1]))
        elif token.type == "table_close":
            yield at, rows
            rows = []


def _fenced_tables(tokens: list[Any], reading: Reading) -> Iterator[_Table]:
    for at, token in enumerate(tokens):
        if token.type != "fence" or token.info.strip().lower() not in _TABLE_LANGUAGES:
            continue
        if tables := [(at, rows) for _, rows in _tables(_parse(token.content))]:
            yield from tables
        else:
            yield at, [row.cells for row in split_rows(token.content, reading)]
            del reading.detected["delimiter"]  # each has its own


def _laid_out(tables: list[_Table], tokens: list[Any]) -> Iterator[Row]:
    number, start = 1, 0
    for end, rows in tables:
        if titles := [_plain(tokens[at + 1]) for at in range(start, end) if tokens[at].type == "heading_open"]:
            yield Row(number, [titles[-1]])
            number += 2
        yield from (Row(each, cells) for each, cells in enumerate(rows, number))
        number, start = number + len(rows) + 1, end


def _plain(inline: Any) -> str:
    """Without emphasis, links or the marks around code."""
    return "".join(each.content for each in inline.children or ()).strip(SPACES)
