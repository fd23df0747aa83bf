"""Reads a long, regular edge list with Arrow.

Anything irregular makes it give up. The row-by-row reader then gives the same game, or says which row is at fault.
"""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from equicore.model.agents import Agents
from equicore.reading.arrow_text import distinct
from equicore.reading.cells import Cells
from equicore.reading.context import Reading
from equicore.reading.draft import Draft
from equicore.reading.edge_lists import EdgeColumns, draft_edges, meanings_beside, missing_term
from equicore.reading.headings import is_total
from equicore.reading.tables.drafting import edge_columns
from equicore.reading.tables.framing import frame
from equicore.reading.tables.plans import choose_plan
from equicore.reading.tables.rows import SPACES, Row, place
from equicore.reading.tables.sample import SAMPLE_ROWS, EdgePlan
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Index


def read_in_bulk(
    text: bytes, head: Iterator[Row], all_rows: Callable[[], Iterator[Row]], reading: Reading
) -> Draft | None:
    """`all_rows` is called only to name the place of a fault."""
    trial = replace(reading, notes=[*reading.notes], guesses=[*reading.guesses], questions=[*reading.questions])
    try:
        rows = list(islice((row for row in head if row.filled), SAMPLE_ROWS + 1))
        if len(rows) <= SAMPLE_ROWS:
            return None
        table = frame(rows[:SAMPLE_ROWS], trial)
        plan = choose_plan(table, trial)
        if not isinstance(plan, EdgePlan) or trial.options.totals:
            return None
        columns = edge_columns(table, plan)
        may_need_others = columns.others and missing_term(columns.headings[columns.amount], trial.options)
        if may_need_others or any(meanings_beside(columns, trial).values()):
            return None
        draft = _read(text, table.rows[plan.has_header], columns, all_rows, trial)
    except (InvalidGame, pa.ArrowException):
        return None
    if draft is None or trial.questions:
        return None
    vars(reading).update(vars(trial))
    draft.titles += table.titles
    return draft


def _read(
    text: bytes, first: Row, columns: EdgeColumns, all_rows: Callable[[], Iterator[Row]], reading: Reading
) -> Draft | None:
    three = columns.left, columns.right, columns.amount
    has_quotes, padded = b'"' in text, (f'{reading.delimiter} "'.encode(), b'\n "')
    has_odd_quotes = has_quotes and (text.count(b'"') % 2 or any(each in text for each in padded))
    if has_odd_quotes or reading.delimiter == " " or len(first.cells) <= max(three):
        return None
    names = [str(column) for column in range(len(first.cells))]
    strays = [name for name in names if int(name) not in (*three, *columns.others)]
    wanted = [str(column) for column in three]
    start = 0
    for _ in range(first.number - 1):
        start = text.index(b"\n", start) + 1
    table = csv.read_csv(
        pa.BufferReader(pa.py_buffer(text)[start:]),
        csv.ReadOptions(column_names=names),
        csv.ParseOptions(delimiter=reading.delimiter, newlines_in_values=has_quotes),
        csv.ConvertOptions(
            column_types=dict.fromkeys(names, pa.string()), include_columns=wanted + strays, check_utf8=False
        ),
    )
    if any(pc.any(pc.not_equal(table[name], "")).as_py() for name in strays):
        return None
    with ThreadPoolExecutor(2) as threads:
        (left, rows), (right, others) = threads.map(_number_names, (table[name] for name in wanted[:2]))
    if is_total(left.ids[rows[-1]]) or is_total(right.ids[others[-1]]):
        return None

    def locate(position: int) -> str:
        body = (row for row in all_rows() if row.number >= first.number and row.filled)
        return place(next(islice(body, position, None)).number, columns.amount)

    cells = Cells(table[wanted[2]].combine_chunks(), locate)
    return draft_edges(columns, (left, right), (rows, others), lambda _: cells, reading)


def _number_names(column: Any) -> tuple[Agents, Index]:
    names, indices = distinct(column.chunks)
    if not (stripped := pc.utf8_trim(names, SPACES)).equals(names):
        merged = stripped.dictionary_encode()
        names, indices = merged.dictionary, merged.indices.to_numpy().take(indices)
    if pc.min(pc.binary_length(names)).as_py() == 0:
        raise InvalidGame("an agent has no name")
    return Agents(tuple(names.to_numpy(zero_copy_only=False).tolist())), indices
