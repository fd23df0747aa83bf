"""Reads a long, regular edge list by whole columns, with Arrow.

Anything irregular makes it give up. The row-by-row reader then gives the same game, or says which row is at fault.
"""

from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.layouts.candidates import choose_layout
from equicore.reading.layouts.drafting import edge_columns, edge_regions
from equicore.reading.layouts.edge_lists import draft_edges, meanings_beside
from equicore.reading.layouts.framing import frame
from equicore.reading.layouts.pointing import may_point
from equicore.reading.layouts.sample import SAMPLE_ROWS, EdgeLayout
from equicore.reading.layouts.totals import is_total
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import rank_of_choice
from equicore.reading.sheets.arrow_text import distinct
from equicore.reading.sheets.books import LongTable
from equicore.reading.sheets.cells import Cells, cells_down
from equicore.reading.sheets.rows import SPACES, Row, place
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Index


def read_in_bulk(long_table: LongTable, reading: Reading) -> Draft | None:
    if reading.options.totals or may_point(reading.options):
        return None
    trial = reading.fork()
    try:
        rows = list(islice((row for row in long_table.head if row.filled), SAMPLE_ROWS + 1))
        draft = _read(rows[:SAMPLE_ROWS], long_table, trial) if len(rows) > SAMPLE_ROWS else None
    except (InvalidGame, pa.ArrowException):
        return None
    if draft is None or trial.questions:
        return None
    vars(reading).update(vars(trial))
    return draft


def _read(head: list[Row], long_table: LongTable, reading: Reading) -> Draft | None:
    table = frame(head, reading)
    if any(map(rank_of_choice, table.rows[0].cells)):
        return None
    layout = choose_layout(table, reading)
    if not isinstance(layout, EdgeLayout):
        return None
    columns, body = edge_columns(table, layout), table.rows[layout.has_header :]
    first, wanted = body[0], list(layout[1:])
    if any(meanings_beside(columns, reading).values()) or len(first.cells) <= max(wanted):
        return None
    strays = [column for column in range(len(first.cells)) if column not in (*wanted, *columns.others)]
    if (arrays := long_table.columns_from(first, wanted, strays)) is None:
        return None
    with ThreadPoolExecutor(2) as threads:
        (left, rows), (right, others) = threads.map(_number_names, arrays[:2])
    if is_total(left.ids[rows[-1]]) or is_total(right.ids[others[-1]]):
        return None

    def locate(position: int) -> str:
        rest = (row for row in long_table.all_rows() if row.number >= first.number and row.filled)
        return place(next(islice(rest, position, None)).number, columns.amount)

    amounts = Cells(_as_amounts(arrays[2]), locate)

    def cells_of(column: int) -> Cells:
        """Of an unused column, only the first are looked at."""
        return amounts if column == columns.amount else cells_down(body, column)

    reading.sheet = head
    reading.regions += edge_regions(columns, first.number, body[-1].number + len(rows) - len(body))
    draft = draft_edges(columns, (left, right), (rows, others), cells_of, reading)
    draft.titles += table.titles
    return draft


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
