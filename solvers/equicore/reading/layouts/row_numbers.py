"""A first column that was taken as amounts, though but for a slip it only numbers the rows."""

from equicore.reading.context import Reading
from equicore.reading.layouts.ranked import as_ranks
from equicore.reading.layouts.sample import SAMPLE_ROWS
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row, as_whole
from equicore.runtime.errors import quote

_ROWS_PER_SLIP = 5


def warn_of_row_numbers(header: Row, rows: list[Row], columns: list[int], reading: Reading) -> None:
    """For a matrix that has a header and no labels."""
    if reading.options.row_labels is not None or len(rows) < _ROWS_PER_SLIP or len(columns) < 3:
        return
    first, *others = columns
    numbers = [as_whole(row.get(first)) for row in rows[:SAMPLE_ROWS]]
    slips = min(sum(number != at for at, number in enumerate(numbers, start)) for start in (0, 1))
    if slips * _ROWS_PER_SLIP > len(numbers):
        return
    table = CellRange(header.number, others[0], rows[-1].number, header.filled[-1])
    without = Remedy("to leave it out", {"range": str(table), "layout": "matrix", "header": True, "row_labels": False})
    ranked = as_ranks(without._replace(purpose="to read the rest"), rows[:SAMPLE_ROWS], others, reading.options)
    reading.doubt(
        f"took {quote(header.get(first))} as an agent, though its column seems to number the rows",
        ranked if "minimize" in ranked.choices else without,
        Remedy("if it is an agent", {"row_labels": False}),
    )
