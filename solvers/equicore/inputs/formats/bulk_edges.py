"""Reads a long, regular edge list with Arrow.

Anything irregular, and any error, makes it give up. The row-by-row reader then gives the same game, or
says which row is at fault.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from itertools import islice
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from equicore.inputs import building
from equicore.inputs.formats.arrow_text import distinct
from equicore.inputs.formats.plans import SAMPLE_ROWS, EdgePlan, make_plan
from equicore.inputs.formats.reading import Reading
from equicore.inputs.formats.table import SPACES, Row, is_total
from equicore.inputs.formats.weights import read_weights
from equicore.model.agents import Agents
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Index


def read_in_bulk(text: bytes, head: Iterator[Row], reading: Reading) -> building.Parts | None:
    trial = deepcopy(reading)
    try:
        rows = list(islice((row for row in head if row.filled), SAMPLE_ROWS + 1))
        plan = make_plan(rows[:SAMPLE_ROWS], trial) if len(rows) > SAMPLE_ROWS else None
        parts = _read(text, rows[plan.skipped], plan, trial) if isinstance(plan, EdgePlan) else None
    except (InvalidGame, pa.ArrowException):
        return None
    if parts is not None:
        vars(reading).update(vars(trial))
    return parts


def _read(text: bytes, first: Row, plan: EdgePlan, reading: Reading) -> building.Parts | None:
    has_quotes, padded = b'"' in text, (f'{reading.delimiter} "'.encode(), b'\n "')
    has_odd_quotes = has_quotes and (text.count(b'"') % 2 or any(each in text for each in padded))
    if has_odd_quotes or reading.delimiter == " " or len(first.cells) <= max(plan.columns):
        return None
    names = [str(column) for column in range(len(first.cells))]
    strays = [name for name in names if int(name) not in plan.known]
    wanted = [str(column) for column in plan.columns]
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
        sides = threads.map(_number_names, (table[name] for name in wanted[:2]))
        weights = read_weights(table[wanted[2]].combine_chunks(), str, reading)
        (left, rows), (right, columns) = sides
    if is_total(str(left.ids[rows[-1]])) or is_total(str(right.ids[columns[-1]])):
        return None
    return building.from_indices(left, right, rows, columns, weights, str)


def _number_names(column: Any) -> tuple[Agents, Index]:
    names, indices = distinct(column.chunks)
    if not (stripped := pc.utf8_trim(names, SPACES)).equals(names):
        merged = stripped.dictionary_encode()
        names, indices = merged.dictionary, merged.indices.to_numpy().take(indices)
    if pc.min(pc.binary_length(names)).as_py() == 0:
        raise InvalidGame("an agent has no name")
    return Agents(tuple(names.to_numpy(zero_copy_only=False).tolist())), indices
