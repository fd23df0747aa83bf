"""A table of deals that are made already: both sides, and a quantity."""

from functools import partial
from itertools import permutations

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.reading.context import Reading
from equicore.reading.layouts.framing import frame
from equicore.reading.layouts.side_tables import as_numbers, positions_by_name, read_other_table
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_text
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import Cell, Row, as_name, place
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

_MOST_COLUMNS, _LOOKED_AT = 12, 200


def read_deals(sides: tuple[Agents, Agents], main: Reading) -> tuple[tuple[Array, Array], Cells]:
    """Each deal's two positions, and its quantity."""
    return read_other_table("fixed", main, partial(_read, sides, main.side_headings))


def _read(
    sides: tuple[Agents, Agents], side_headings: tuple[object, object], rows: list[Row], reading: Reading
) -> tuple[tuple[Array, Array], Cells]:
    rows, known = frame(rows, reading).rows, [*map(positions_by_name, sides)]
    top, used = rows[0], sorted({column for row in rows[:_LOOKED_AT] for column in row.filled})[:_MOST_COLUMNS]
    if len(used) < 2:
        raise InvalidGame(f"row {top.number}: a deal needs both of its agents, and then its quantity")

    def fit(columns: tuple[int, ...]) -> tuple[int, int]:
        """By headings, as numbered agents may fit any column; then by the names that the market knows."""
        called_so = sum(_heads(top.get(columns[side]), side, side_headings) for side in (0, 1))
        names = sum(as_name(row.get(columns[side])) in known[side] for row in rows[:_LOOKED_AT] for side in (0, 1))
        return (called_so if names else 0), names

    columns = max(permutations(used, 2), key=fit)
    is_a_deal = any(as_name(top.get(columns[side])) in known[side] for side in (0, 1))
    has_header = not is_a_deal and all(is_text(top.cells[column]) for column in top.filled)
    body = rows[has_header:]
    counts = _column_of_counts(
        [each for each in used if each not in columns], top if has_header else None, body, reading
    )
    # A saved answer also lists each agent that has no deal.
    body = [
        row for row in body if "" not in map(row.get, columns) or counts is None or row.get(counts) not in ("", 0, "0")
    ]
    left, right = (_positions(body, columns[side], side, known[side]) for side in (0, 1))
    if counts is None:
        reading.tell("took each deal as 1 unit")
    cells = [1 if counts is None else row.get(counts) for row in body]
    located = Cells(cells, lambda at: place(body[at].number, columns[0] if counts is None else counts))
    return (left, right), as_numbers(located, reading)


def _heads(heading: Cell, side: int, side_headings: tuple[object, object]) -> bool:
    return is_text(heading) and (
        headings.is_same(heading, side_headings[side]) or headings.is_same(heading, SIDES[side])
    )


def _column_of_counts(others: list[int], header: Row | None, body: list[Row], reading: Reading) -> int | None:
    """The one that is headed so; else the only one of numbers that is not headed as money."""
    numeric = [column for column in others if not body or not all(is_text(row.get(column)) for row in body)]
    if header is not None:
        words = {column: set(headings.words_of(header.get(column))) for column in others}
        named = [
            each
            for each in others
            if headings.role_of(header.get(each)) == "quantity" or words[each] & lexicon.FIXED_UNITS
        ]
        is_unused = {
            each: headings.amount_role(header.get(each))
            or headings.is_id(header.get(each))
            or words[each] & lexicon.NOT_UNITS
            for each in numeric
        }
        numeric = named or [column for column in numeric if not is_unused[column]]
        if unused := [quote(header.get(column)) for column in others if column not in numeric]:
            reading.set_aside(f"did not use {', '.join(unused)}")
    if len(numeric) > 1:
        raise InvalidGame(f"columns {numeric[0] + 1} and {numeric[1] + 1} may both be quantities; head one 'quantity'")
    return numeric[0] if numeric else None


def _positions(rows: list[Row], column: int, side: int, known: dict[str, int]) -> Array:
    for row in rows:
        if (name := as_name(row.get(column))) not in known:
            raise InvalidGame(f"{place(row.number, column)}: {quote(name)} is not a {SIDES[side]} agent of the market")
    return np.array([known[as_name(row.get(column))] for row in rows], np.int64)
