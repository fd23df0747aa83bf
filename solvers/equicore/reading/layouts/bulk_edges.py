"""Reads a long, regular edge list by whole columns, with Arrow.

Anything irregular makes it give up. The row-by-row reader then gives the same game, or says which row is at fault.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.layouts.candidates import choose_layout
from equicore.reading.layouts.drafting import edge_columns, edge_regions
from equicore.reading.layouts.edge_lists import draft_edges, meanings_beside
from equicore.reading.layouts.framing import frame
from equicore.reading.layouts.pointing import may_point
from equicore.reading.layouts.sample import SAMPLE_ROWS, EdgeLayout
from equicore.reading.layouts.totals import is_total
from equicore.reading.layouts.worded import ask_about_words
from equicore.reading.meaning.cells import Cells
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import rank_of_choice
from equicore.reading.sheets.arrow_text import distinct
from equicore.reading.sheets.rows import SPACES, Row, place
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Index

# Given the first row of the body, the columns that are wanted, and those that must be empty; None if they are not.
ColumnsFrom = Callable[[Row, list[int], list[int]], list[Any] | None]


def read_in_bulk(
    head: Iterator[Row], columns_from: ColumnsFrom, all_rows: Callable[[], Iterator[Row]], reading: Reading
) -> Draft | None:
    """`all_rows` is called only to name the place of a fault."""
    if reading.options.totals or may_point(reading.options):
        return None
    trial = reading.fork()
    try:
        rows = list(islice((row for row in head if row.filled), SAMPLE_ROWS + 1))
        draft = _read(rows[:SAMPLE_ROWS], columns_from, all_rows, trial) if len(rows) > SAMPLE_ROWS else None
    except (InvalidGame, pa.ArrowException):
        return None
    if draft is None or trial.questions:
        return None
    vars(reading).update(vars(trial))
    return draft


def _read(
    head: list[Row], columns_from: ColumnsFrom, all_rows: Callable[[], Iterator[Row]], reading: Reading
) -> Draft | None:
    table = frame(head, reading)
    if any(map(rank_of_choice, table.rows[0].cells)):
        return None
    layout = choose_layout(table, reading)
    if not isinstance(layout, EdgeLayout):
        return None
    ask_about_words(table.rows, layout, reading)
    columns, body = edge_columns(table, layout), table.rows[layout.has_header :]
    first, wanted = body[0], list(layout[1:])
    if any(meanings_beside(columns, reading).values()) or len(first.cells) <= max(wanted):
        return None
    strays = [column for column in range(len(first.cells)) if column not in (*wanted, *columns.others)]
    if (arrays := columns_from(first, wanted, strays)) is None:
        return None
    with ThreadPoolExecutor(2) as threads:
        (left, rows), (right, others) = threads.map(_number_names, arrays[:2])
    if is_total(left.ids[rows[-1]]) or is_total(right.ids[others[-1]]):
        return None

    def locate(position: int) -> str:
        rest = (row for row in all_rows() if row.number >= first.number and row.filled)
        return place(next(islice(rest, position, None)).number, columns.amount)

    amounts = Cells(_as_amounts(arrays[2]), locate)

    def cells_of(column: int) -> Cells:
        """Of an unused column, only the first are looked at."""
        return amounts if column == columns.amount else Cells([row.get(column) for row in body], locate)

    reading.sheet = head
    reading.regions += edge_regions(columns, first.number, body[-1].number + len(rows) - len(body))
    draft = draft_edges(columns, (left, right), (rows, others), cells_of, reading)
    draft.titles += table.titles
    return draft


def text_columns(text: bytes, delimiter: str, skipped: int) -> ColumnsFrom:
    """For delimited text, of which `skipped` lines stand before row 1."""

    def columns_from(first: Row, wanted: list[int], strays: list[int]) -> list[Any] | None:
        has_quotes, padded = b'"' in text, (f'{delimiter} "'.encode(), b'\n "')
        if delimiter == " " or (has_quotes and (text.count(b'"') % 2 or any(each in text for each in padded))):
            return None
        start = 0
        for _ in range(skipped + first.number - 1):
            start, previous = text.index(b"\n", start) + 1, start
            if text.count(b'"', previous, start) % 2:  # a row of several lines
                return None
        names = [str(column) for column in range(len(first.cells))]
        table = csv.read_csv(
            pa.BufferReader(pa.py_buffer(text)[start:]),
            csv.ReadOptions(column_names=names),
            csv.ParseOptions(delimiter=delimiter, newlines_in_values=has_quotes),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[column] for column in (*wanted, *strays)],
                check_utf8=False,
            ),
        )
        if any(pc.any(pc.not_equal(table[names[column]], "")).as_py() for column in strays):
            return None
        return [table[names[column]] for column in wanted]

    return columns_from


def _as_amounts(column: Any) -> Any:
    if pa.types.is_floating(column.type) or (pa.types.is_integer(column.type) and not column.null_count):
        return np.asarray(column.to_numpy())
    if pa.types.is_temporal(column.type) or pa.types.is_boolean(column.type):
        raise InvalidGame("these are read cell by cell")
    texts = column.cast(pa.string())
    return (texts.fill_null("") if texts.null_count else texts).combine_chunks()


def _number_names(column: Any) -> tuple[Agents, Index]:
    if column.null_count or not len(column):
        raise InvalidGame("an agent has no name")
    names, indices = distinct(column.chunks) if column.type == pa.string() else _distinct_values(column)
    if not (stripped := pc.utf8_trim(names, SPACES)).equals(names):
        merged = stripped.dictionary_encode()
        names, indices = merged.dictionary, merged.indices.to_numpy().take(indices)
    if pc.min(pc.binary_length(names)).as_py() == 0:
        raise InvalidGame("an agent has no name")
    return Agents(tuple(names.to_numpy(zero_copy_only=False).tolist())), indices


def _distinct_values(column: Any) -> tuple[Any, Index]:
    """As `distinct`, for whole numbers, and for text that comes with a dictionary."""
    values = None
    if pa.types.is_dictionary(column.type):
        whole = column.unify_dictionaries().combine_chunks()
        values, column = whole.dictionary, pa.chunked_array([whole.indices])
    encoded = column.combine_chunks().dictionary_encode()
    names = encoded.dictionary if values is None else values.take(encoded.dictionary)
    is_text = pa.types.is_string(names.type) or pa.types.is_large_string(names.type)
    if names.null_count or not (is_text or pa.types.is_integer(names.type)):
        raise InvalidGame("these are read cell by cell")
    return names.cast(pa.string()), encoded.indices.to_numpy()
