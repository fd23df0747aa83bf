"""The outer row and column of a bare matrix, which may be supplies and demands with no heading to say so."""

import math

from equicore.reading.amounts import is_blank
from equicore.reading.context import Reading
from equicore.reading.notes import Remedy
from equicore.reading.ranges import CellRange
from equicore.reading.tables.rows import Row
from equicore.reading.tables.sample import Line, MatrixLayout, size_of


def ask_about_unheaded_margins(rows: list[Row], columns: list[int], layout: MatrixLayout, reading: Reading) -> None:
    """It stops if they balance. If they only stand out, around an empty corner, it warns."""
    options = reading.options
    is_settled = any(
        each is not None for each in (options.layout, options.header, options.left_quantities, options.right_quantities)
    )
    if is_settled or len(rows) < 3 or len(columns) < 3:
        return
    whole = CellRange(rows[0].number, columns[0], rows[-1].number, columns[-1])
    if whole.shape != (len(rows), len(columns)):
        return
    is_bare = not layout.has_header and layout.labels is None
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
        if not balances and not (is_bare and is_blank(corner) and _is_full(rows[inner], columns[inner])):
            continue
        amounts = CellRange(rows[inner][0].number, columns[inner][0], rows[inner][-1].number, columns[inner][-1])
        stated = {
            "weight": amounts,
            "left_quantities": amounts._replace(left=columns[end], right=columns[end]),
            "right_quantities": amounts._replace(top=rows[end].number, bottom=rows[end].number),
        }
        fact = (
            f"{stated['left_quantities']} and {stated['right_quantities']} have no headings, but look like quantities"
        )
        as_found = {"layout": "matrix", "header": layout.has_header, "row_labels": layout.labels is not None}
        remedies = (
            Remedy("if they are", {option: str(cells) for option, cells in stated.items()}),
            Remedy(f"if they are {'amounts' if is_bare else 'names'}", as_found),
        )
        (reading.ask if balances else reading.doubt)(fact, *remedies)
        return


def _is_symmetric(rows: list[Row], columns: list[int]) -> bool:
    return len(rows) == len(columns) and all(
        rows[1].get(column) == row.get(columns[1]) for row, column in zip(rows, columns, strict=True)
    )


def _is_full(rows: list[Row], columns: list[int]) -> bool:
    return not any(is_blank(row.get(column)) for row in rows for column in columns)
