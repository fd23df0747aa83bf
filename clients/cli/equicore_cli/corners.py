"""The corner of a sheet, with each cell marked as what it was taken for."""

from collections.abc import Iterable
from typing import TextIO

from rich.cells import cell_len, set_cell_size

from equicore.reading.context import Reading, Region
from equicore.reading.meaning.regions import cells_of, meaning_of
from equicore.reading.sheets.ranges import letters
from equicore.reading.sheets.rows import Row, as_name
from equicore.runtime.errors import printable
from equicore_cli.tables import write_cells, write_lines

_ROWS, _COLUMNS, _WIDEST = 16, 9, 14
_FIRST = 3  # of each region's rows and columns, shown wherever it lies
_MARKS = {"left": "L", "right": "R", "amounts": "#", "total": "T", "value": "V", "cost": "C", "pair_limits": "P"}
_MARKS |= {"left_quantities": "Q", "right_quantities": "q", "left_minimums": "M", "right_minimums": "m"}
_UNUSED = "·"


def write_corner(screen: TextIO, reading: Reading, show_all: bool, is_labelled: bool = True) -> None:
    if not reading.sheet:
        return
    regions = reading.regions if is_labelled else []
    here = [region for region in regions if region.cells.sheet is None]
    rows = {row.number: row for row in reading.sheet}
    numbers = list(rows) if show_all else _shown(rows, [region.cells.rows for region in here], _ROWS)
    used = sorted({column for number in numbers for column in rows[number].filled})
    columns = used if show_all else _shown(used, [region.cells.columns for region in here], _COLUMNS)
    body = [[str(number), *(_cell(rows[number], column, here) for column in columns)] for number in numbers]
    write_cells(screen, ["", *map(letters, columns)], body, len(columns) + 1)
    if len(numbers) < len(rows) or len(columns) < len(used):
        write_lines(screen, ["… and more; see them with --all"])
    legend = [f"{_MARKS[region.meaning]}  {cells_of(region)}: {meaning_of(region, reading)}" for region in regions]
    if any(cell.startswith(_UNUSED) for cells in body for cell in cells) and here:
        legend.append(f"{_UNUSED}  a heading, a title, or left out")
    write_lines(screen, ["", *legend, ""] if legend else [""])


def _shown(lines: Iterable[int], spans: list[range], most: int) -> list[int]:
    """The first few, and the first few of each region."""
    listed = list(lines)
    starts = {line for span in spans for line in range(span.start - 1, min(span.stop, span.start + _FIRST))}
    return [line for at, line in enumerate(listed) if at < most or line in starts]


def _cell(row: Row, column: int, regions: list[Region]) -> str:
    text = printable(as_name(row.get(column)))
    text = text if cell_len(text) <= _WIDEST else set_cell_size(text, _WIDEST - 1) + "…"
    marks = [_MARKS[region.meaning] for region in regions if region.cells.holds(row.number, column)]
    if not regions or not (marks or text):
        return text
    return f"{marks[-1] if marks else _UNUSED} {text}"
