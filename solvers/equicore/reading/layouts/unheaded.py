"""A matrix's outer row and column, which may be quantities or the rows' numbers with no heading to say so."""

import math
import statistics
from itertools import pairwise

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.layouts.framing import Framed
from equicore.reading.layouts.sample import SAMPLE_ROWS, Line, MatrixLayout, size_of
from equicore.reading.meaning.amounts import is_blank
from equicore.reading.meaning.remedies import as_ranks, both_ways, with_quantities
from equicore.reading.meaning.slips import are_slips
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Grid
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Cell, Row, as_whole
from equicore.runtime.errors import quote

_FEWEST_NUMBERED = 5  # rows


def ask_about_unheaded_margins(table: Framed, columns: list[int], layout: MatrixLayout, reading: Reading) -> None:
    """It stops if they balance. If they only stand out, around an empty corner or one side's total, it warns.

    A corner of 0 may be an amount, so it stands out only if they balance or a size line leaves them out.
    """
    rows, options = table.rows, reading.options
    is_settled = options.gives_any("layout", "header", "left_quantities", "right_quantities")
    if is_settled or len(rows) < 3 or len(columns) < 3:
        return
    if Grid(rows, columns).span.shape != (len(rows), len(columns)):
        return
    is_bare = not layout.has_header and layout.labels is None
    is_sized_without = f"{len(rows) - 1} {len(columns) - 1}" in table.titles
    for end, inner in ((0, slice(1, None)), (-1, slice(None, -1))) if is_bare else ((0, slice(1, None)),):
        supplies = Line("", [row.get(columns[end]) for row in rows[inner]])
        demands = Line("", [rows[end].get(column) for column in columns[inner]])
        if not all(len(line.sizes) == len(line) and min(line.sizes) > 0 for line in (supplies, demands)):
            continue
        corner, total = rows[end].get(columns[end]), sum(supplies.sizes)
        # Ids, and the edges of a table of distances, are the same on both sides.
        if sorted(supplies.sizes) == sorted(demands.sizes) and (not is_bare or _is_symmetric(rows, columns)):
            continue
        balances = math.isclose(total, sum(demands.sizes)) and (is_blank(corner) or size_of(corner) == total)
        amounts = Grid(rows[inner], columns[inner])
        within = Line("", amounts.cells().items)
        stands_out = is_blank(corner) or any(_adds_up(line, corner, within) for line in (supplies, demands))
        if size_of(corner) == 0:
            stands_out = math.isclose(total, sum(demands.sizes)) or is_sized_without
        if not balances and not (is_bare and stands_out and not any(map(is_blank, within.cells))):
            continue
        left, right = amounts.span.column(columns[end]), amounts.span.row(rows[end].number)
        as_found = {"layout": "matrix", "header": layout.has_header, "row_labels": layout.labels is not None}
        (reading.ask if balances else reading.doubt)(
            f"{left} and {right} have no headings, but look like quantities",
            *with_quantities("if they are", amounts.span, left, right, options),
            Remedy(f"if they are {'amounts' if is_bare else 'names'}", as_found),
        )
        return


def _adds_up(line: Line, corner: Cell, within: Line) -> bool:
    """To the corner. Small numbers do that by chance, so these must be larger than most of the amounts."""
    is_large = bool(within.sizes) and min(line.sizes) > statistics.median(within.sizes)
    return is_large and any(math.isclose(sum(line.sizes), size) for size in Line("", [corner]).sizes)


def warn_of_quantities_as_names(names: tuple[Line, Line], reading: Reading) -> None:
    """Where only one side has quantities, the other's names may be its own, if they are numbers that do not count."""
    found = {region.meaning: str(region.cells) for region in reading.regions}
    for side, other, line in zip(SIDES, SIDES[::-1], names, strict=True):
        option = f"{side}_quantities"
        is_open = option not in found and not reading.options.gives_any(option, "layout")
        are_sizes = len(line.sizes) == len(line) > 1 and min(line.sizes) > 0
        counts = all(after - before == 1 for before, after in pairwise(line.sizes))
        if is_open and are_sizes and not counts and {"amounts", side, other, f"{other}_quantities"} <= found.keys():
            stated = {"weight": found["amounts"], option: found[side]}
            stated |= {each: found[each] for each in (other, f"{other}_quantities")}
            reading.doubt(
                f"took the numbers in {found[side]} as names, but they may be quantities",
                *both_ways(Remedy("if they are", stated), reading.options),
                Remedy("if they are names", {"layout": "matrix"}),
            )


def _is_symmetric(rows: list[Row], columns: list[int]) -> bool:
    return len(rows) == len(columns) and all(
        rows[1].get(column) == row.get(columns[1]) for row, column in zip(rows, columns, strict=True)
    )


def warn_of_row_numbers(header: Row, amounts: Grid, reading: Reading) -> None:
    """Under a header, a first column of amounts that, but for a slip, only numbers the rows."""
    rows, columns = amounts
    if reading.options.row_labels is not None or len(rows) < _FEWEST_NUMBERED or len(columns) < 3:
        return
    first, *others = columns
    numbers = [as_whole(row.get(first)) for row in rows[:SAMPLE_ROWS]]
    slips = min(sum(number != at for at, number in enumerate(numbers, start)) for start in (0, 1))
    if not are_slips(slips, len(numbers), "row numbers"):
        return
    table = CellRange(header.number, others[0], rows[-1].number, header.filled[-1])
    without = Remedy("to leave it out", {"range": str(table), "layout": "matrix", "header": True, "row_labels": False})
    ranked = as_ranks(without._replace(purpose="to read the rest"), rows[:SAMPLE_ROWS], others, reading.options)
    reading.doubt(
        f"took {quote(header.get(first))} as an agent, though its column seems to number the rows",
        ranked if "minimize" in ranked.choices else without,
        Remedy("if it is an agent", {"row_labels": False}),
    )
