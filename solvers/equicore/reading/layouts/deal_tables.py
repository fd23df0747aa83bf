"""A table of deals: which columns hold the two agents, the units and the price.

Fixed deals need no header and no price. Deals that are to be checked need both, and may have any other columns.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.reading.context import Reading
from equicore.reading.layouts.framing import frame
from equicore.reading.layouts.side_tables import as_numbers, positions_by_name, read_other_table
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_number, is_text
from equicore.reading.sheets.cells import Cells, cells_down
from equicore.reading.sheets.rows import Cell, Row, as_name, place, used_columns
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array

GAINS = ("left_gain", "right_gain")
_MOST_COLUMNS, _MOST_BESIDE_A_PRICE, _LOOKED_AT = 12, 8, 200

Known = Sequence[Mapping[Any, int]]  # for each side, its agents' positions by name


class DealColumns(NamedTuple):
    agents: tuple[int, int]
    amounts: dict[str, int]  # by kind: "quantity", "price", "paid" for all units, "surplus", or one of `GAINS`
    label: int | None = None  # of each deal's split

    def deals_in(self, rows: list[Row]) -> list[Row]:
        """A row with one agent and no amount says that it is unmatched."""
        first = next(column for kind, column in self.amounts.items() if kind != "quantity")
        return [row for row in rows if row.get(first) != "" or "" not in map(row.get, self.agents)]


def _agent_columns(
    columns: list[int], rows: list[Row], known: Known, fit: Callable[[tuple[int, int], int], Any]
) -> tuple[int, int]:
    """The two that `fit` best, given how many of the market's agents they name."""
    named = [{at: sum(as_name(row.get(at)) in names for row in rows) for at in columns} for names in known]
    return max(permutations(columns, 2), key=lambda pair: fit(pair, named[0][pair[0]] + named[1][pair[1]]))


def _position(row: Row, column: int, side: int, known: Known) -> int:
    if (name := as_name(row.get(column))) not in known[side]:
        raise InvalidGame(f"{place(row.number, column)}: {quote(name)} is not a {SIDES[side]} agent of the market")
    return known[side][name]


def _headed(top: Row, words: set[str]) -> list[int]:
    return [column for column in top.filled if headings.mentions(top.cells[column], words)]


# Fixed deals


def read_deals(sides: tuple[Agents, Agents], main: Reading) -> tuple[tuple[Array, Array], Cells]:
    """Each fixed deal's two positions, and its quantity."""
    return read_other_table("fixed", main, partial(_read_fixed, [*map(positions_by_name, sides)], main.side_headings))


def _read_fixed(
    known: Known, side_headings: tuple[object, object], rows: list[Row], reading: Reading
) -> tuple[tuple[Array, Array], Cells]:
    rows = frame(rows, reading).rows
    top, used = rows[0], used_columns(rows[:_LOOKED_AT])[:_MOST_COLUMNS]
    if len(used) < 2:
        raise InvalidGame(f"row {top.number}: a deal needs both of its agents, and then its quantity")

    def heads(heading: Cell, side: int) -> bool:
        return is_text(heading) and any(headings.is_same(heading, each) for each in (side_headings[side], SIDES[side]))

    def fit(pair: tuple[int, int], names: int) -> tuple[int, int]:
        """By headings, as numbered agents may fit any column; then by the names that the market knows."""
        return (sum(heads(top.get(pair[side]), side) for side in (0, 1)) if names else 0), names

    columns = _agent_columns(used, rows[:_LOOKED_AT], known, fit)
    is_a_deal = any(as_name(top.get(columns[side])) in known[side] for side in (0, 1))
    has_header = not is_a_deal and all(is_text(top.cells[column]) for column in top.filled)
    body, others = rows[has_header:], [each for each in used if each not in columns]
    counts = _column_of_counts(others, top if has_header else None, body, reading)
    # A saved answer also lists each agent that has no deal.
    body = [
        row for row in body if "" not in map(row.get, columns) or counts is None or row.get(counts) not in ("", 0, "0")
    ]
    left, right = (np.array([_position(row, columns[side], side, known) for row in body], np.int64) for side in (0, 1))
    if counts is not None:
        return (left, right), as_numbers(cells_down(body, counts), reading)
    reading.tell("took each deal as 1 unit")
    return (left, right), as_numbers(cells_down(body, columns[0])._replace(items=[1] * len(body)), reading)


def _column_of_counts(others: list[int], header: Row | None, body: list[Row], reading: Reading) -> int | None:
    """The one that is headed so; else the only one of numbers that is not headed as money."""
    numeric = [column for column in others if not body or not all(is_text(row.get(column)) for row in body)]
    if header is not None:
        counted, money = _headed(header, lexicon.FIXED_UNITS), _headed(header, lexicon.NOT_UNITS)
        named = [at for at in others if at in counted or headings.role_of(header.get(at)) == "quantity"]
        unnamed = [at for at in numeric if not (headings.amount_role(header.get(at)) or headings.is_id(header.get(at)))]
        numeric = named or [at for at in unnamed if at not in money]
        reading.leave_out(quote(header.get(column)) for column in others if column not in numeric)
    if len(numeric) > 1:
        raise InvalidGame(f"columns {numeric[0] + 1} and {numeric[1] + 1} may both be quantities; head one 'quantity'")
    return numeric[0] if numeric else None


# Deals with their prices


def priced_columns(rows: list[Row], known: Known, may_have_units: bool, reading: Reading) -> DealColumns | None:
    """Of a table such as buyer, house and price, with the price first among the amounts. None if it has none."""
    top, *body = rows
    if (price := _price_column(top)) is None:
        return None
    counts = _headed(top, lexicon.UNITS) or [at for at in top.filled if headings.role_of(top.cells[at]) == "quantity"]
    quantity = next((column for column in counts if column != price), None)
    label = top.cells.index("split") if "split" in top.cells else None
    free = [column for column in top.filled if column not in (price, quantity, label)]
    if len(free) < 2:
        raise InvalidGame(f"row {top.number}: a table of deals needs a column for each side")

    def fit(pair: tuple[int, int], names: int) -> tuple[int, int, bool]:
        """By the names that the market knows. Their headings, and then their order, break a tie."""
        return names, sum(headings.role_of(top.cells[pair[side]]) == SIDES[side] for side in (0, 1)), pair[0] < pair[1]

    agents, heading = _agent_columns(free[:_MOST_BESIDE_A_PRICE], body, known, fit), top.cells[price]
    kind = "right_gain" if heading == "right_gain" else "paid" if headings.mentions(heading, {"total"}) else "price"
    amounts = {kind: price} | {gain: top.cells.index(gain) for gain in GAINS if gain in top.cells}
    for column in (each for each in free if each not in (*agents, *amounts.values())):
        if not headings.is_id(top.cells[column]) and any(is_number(str(row.get(column))) for row in body[:10]):
            advice = (
                "; if it holds each deal's units, head it 'quantity'" if quantity is None and may_have_units else ""
            )
            reading.doubt(f"took {quote(heading)} as the price, and did not use {quote(top.cells[column])}{advice}")
    columns = DealColumns(agents, amounts | ({} if quantity is None else {"quantity": quantity}), label)
    for row in columns.deals_in(body):
        for side, column in enumerate(agents):
            _position(row, column, side, known)
    return columns


def _price_column(top: Row) -> int | None:
    unpaid = _headed(top, lexicon.NOT_PAID)
    found = [at for at in _headed(top, lexicon.PRICES) if at not in unpaid and headings.role_of(top.cells[at]) is None]
    found = [at for at in found if len(set(headings.words_of(top.cells[at]))) == 1] or found
    found = found or [at for at in top.filled if top.cells[at] == "right_gain"] or _headed(top, {"rate"})
    return found[0] if len(found) == 1 else None
