"""The blocks of a sheet, which empty rows and columns divide, and whether a table has left any out."""

from collections.abc import Iterable, Iterator
from itertools import combinations, groupby, islice

from equicore.reading.context import Options, Reading
from equicore.reading.meaning.amounts import is_amount
from equicore.reading.meaning.remedies import with_quantities
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Grid
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row

_MOST_BLOCKS = 60  # a sheet with more is one table, spaced out
MOST_LISTED = 6


def find_blocks(rows: list[Row]) -> list[CellRange]:
    """Those that hold a number, from the top."""
    blocks = list(islice(_divide(rows, 0, max((len(row.cells) for row in rows), default=0)), _MOST_BLOCKS + 1))
    return [] if len(blocks) > _MOST_BLOCKS else [block for block in blocks if count_amounts(rows, block, 1)]


def _divide(rows: list[Row], start: int, stop: int) -> Iterator[CellRange]:
    by_number = {row.number: row for row in rows if any(cell != "" for cell in row.cells[start:stop])}
    row_runs = list(_runs(by_number))
    for top, bottom in row_runs:
        inside = [by_number[number] for number in range(top, bottom + 1)]
        column_runs = list(_runs(at for at in range(start, stop) if any(row.get(at) != "" for row in inside)))
        for left, right in column_runs:
            if len(column_runs) == 1:
                yield CellRange(top, left, bottom, right)
            else:
                yield from _divide(inside, left, right + 1)


def _runs(numbers: Iterable[int]) -> Iterator[tuple[int, int]]:
    """The first and the last of each run of consecutive ones."""
    for _, counted in groupby(enumerate(numbers), lambda each: each[1] - each[0]):
        run = [number for _, number in counted]
        yield run[0], run[-1]


def count_amounts(rows: list[Row], block: CellRange, enough: int) -> int:
    cells = (cell for row in rows if row.number in block.rows for cell in row.cells[block.left : block.right + 1])
    return sum(1 for _ in islice(filter(is_amount, cells), enough))


def are_parts_of_one(blocks: list[CellRange]) -> bool:
    """Runs of rows with the same columns, or single lines, as a table has when it is spaced out."""
    return len({(block.left, block.right) for block in blocks}) == 1 or all(block.is_line for block in blocks)


def are_sections(blocks: list[CellRange]) -> bool:
    """The first is as wide as the rest, which an empty column parts, as it does under an agent with no amounts."""
    first, *rest = blocks
    are_under_it = all(first.left <= block.left and block.right <= first.right for block in rest)
    return are_under_it and any(one.bottom == other.bottom for one, other in combinations(rest, 2))


def with_loose_quantities(rows: list[Row], blocks: list[CellRange], options: Options) -> Iterator[Remedy]:
    """For a block of bare numbers, if the only other rows are a number for each of its rows and then its columns."""
    for block in blocks:
        loose = [row for row in rows if row.number not in block.rows]
        fits = not block.is_line and tuple(len(row.filled) for row in loose) == block.shape
        if fits and all(is_amount(row.cells[column]) for row in rows for column in row.filled):
            supplies, demands = (Grid([row], row.filled).span for row in loose)
            purpose = f"to read {block}, with {supplies} as its rows' quantities and {demands} as its columns'"
            yield from with_quantities(purpose, block, supplies, demands, options)


def listed(blocks: list[CellRange]) -> str:
    return ", ".join(map(str, blocks[:MOST_LISTED])) + (", …" if len(blocks) > MOST_LISTED else "")


def check_blocks(rows: list[Row], reading: Reading) -> None:
    """After a table has been found among `rows`: stop if it joins blocks that differ, and warn of any left out."""
    blocks, regions = find_blocks(rows), [region for region in reading.regions if region.cells.sheet is None]
    amounts = [region.cells for region in regions if region.meaning == "amounts"]
    if len(blocks) < 2 or not amounts:
        return
    names = [region.cells for region in regions if region.meaning in ("left", "right")]
    spanned = [block for block in blocks if any(map(block.meets, (*amounts, *names)))]
    tables = [block for block in spanned if not block.is_line]
    if any(one.rows != other.rows and one.columns != other.columns for one, other in combinations(tables, 2)):
        whole = Remedy("if it is one table, in sections", {"range": str(blocks[0]._replace(bottom=rows[-1].number))})
        reading.ask("its table would join blocks that differ in shape", *([whole] if are_sections(blocks) else []))
        return
    has_names = {"left", "right"} <= {region.meaning for region in regions}
    is_spaced_out = all(block.is_line for block in blocks) or (
        has_names and len({block.columns for block in spanned}) == 1
    )
    if len(spanned) > 1 and not is_spaced_out:
        apart = [Remedy(f"to read only {block}", {"range": str(block)}) for block in tables[:2]]
        reading.doubt(
            f"took the blocks {listed(spanned)} as one table",
            *with_loose_quantities(rows, tables, reading.options),
            *apart,
        )
    used = [region.cells for region in regions]
    others = [
        block
        for block in blocks
        if block not in spanned
        and not (block.is_line and any(map(block.meets, used)))
        and count_amounts(rows, block, 2) > 1
    ]
    if others and spanned:
        table = CellRange(
            spanned[0].top, min(each.left for each in spanned), spanned[-1].bottom, max(each.right for each in spanned)
        )
        remedy = Remedy("to read only the table", {"range": str(table)})
        reading.doubt(f"the numbers in {listed(others)} stand apart from the table, and may matter", remedy)
