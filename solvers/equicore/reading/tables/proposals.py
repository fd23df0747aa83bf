"""Ranges that might read a sheet which was refused. They are only ever offered, so they may guess freely."""

from collections.abc import Iterator
from itertools import accumulate, takewhile, zip_longest

from equicore.model.agents import SIDES
from equicore.reading import headings
from equicore.reading.context import Options
from equicore.reading.directions import both_ways
from equicore.reading.notes import Remedy
from equicore.reading.ranges import CellRange
from equicore.reading.tables.blocks import MOST_LISTED
from equicore.reading.tables.rows import UNCALCULATED, Cell, Row, is_amount, is_text
from equicore.reading.totals import is_total
from equicore.reading.vocabulary import BARRING_MARKS

_MOST_CELLS = 50_000
_REACH = 3  # how far from its numbers a heading or a line of names may stand


def propose(rows: list[Row], blocks: list[CellRange], options: Options) -> list[Remedy]:
    """For each block that could be a market: as a table if there are several, and else cell by cell."""
    if sum(len(row.cells) for row in rows) > _MOST_CELLS:
        return [Remedy(f"to read {block}", {"range": str(block)}) for block in blocks[:MOST_LISTED] if len(blocks) > 1]
    sheet = _Sheet(rows)
    found = [(block, amounts) for block in blocks if not block.is_line and (amounts := sheet.amounts_in(block))]
    # The cells that a solver fills in are all 0, or 0 and 1; and two lines are rather a table for one side.
    found = [(block, amounts) for block, amounts in found if any(map(_is_nonzero, sheet.cells(amounts)))]
    found = [each for each in found if min(each[0].shape) > 2 or not each[1].is_line] or found
    found.sort(key=lambda each: {*map(str, sheet.cells(each[1]))} <= {"", "0", "1"})
    ways = [_remedies(sheet, block, amounts, len(blocks) > 1, options) for block, amounts in found[:MOST_LISTED]]
    return [remedy for rank in zip_longest(*ways) for remedy in rank if remedy is not None]


def _remedies(
    sheet: "_Sheet", block: CellRange, amounts: CellRange, is_one_of_several: bool, options: Options
) -> list[Remedy]:
    as_costs = options.minimize is None and sheet.is_titled_as_costs(amounts)
    direction: dict[str, object] = {"minimize": True} if as_costs else {}
    counts, terms = sheet.quantities_for(amounts, block, options), {**direction}
    for side, (cells, label) in counts.items():
        terms[headings.option_for("quantity", side)] = str(cells)
        if headings.mentions_demand(label) and (as_costs or options.minimize) and options.buyers is None:
            terms["buyers"] = SIDES[side]
    costs = " as costs" if as_costs else ""
    manner = f"{costs}, with quantities" if counts else costs
    names = {SIDES[side]: str(line) for side in (0, 1) if (line := sheet.names_of(amounts, side))}
    ways = []  # the best first
    if is_one_of_several:
        ways.append(Remedy(f"to read {block}{manner}", {"range": str(block), **terms}))
    if not amounts.is_line:
        ways.append(Remedy(f"to read the amounts in {amounts}{manner}", {"weight": str(amounts), **names, **terms}))
    if is_one_of_several and counts:
        ways.append(Remedy(f"to read {block}{costs}", {"range": str(block), **direction}))
    remedy = None
    for way in reversed(ways):
        remedy = way._replace(otherwise=remedy)
    if remedy is None or len(counts) < 2 or sheet.is_titled_as_gains(amounts):
        return [remedy] if remedy else []
    return both_ways(remedy, options, "left" if headings.mentions_demand(counts[0][1]) else "right")


def _is_nonzero(cell: Cell) -> bool:
    return is_amount(cell) and cell not in (0, "0")


def _is_word(cell: Cell) -> bool:
    return is_text(cell) and not is_amount(cell) and str(cell).lower() not in BARRING_MARKS


def _heads_quantities(cell: Cell) -> bool:
    words = set(headings.all_words(cell)) if is_text(cell) else set()
    return bool(words) and (
        headings.role_of(cell) == "quantity"
        or headings.mentions_quantity(cell)
        or bool(words & {"supply", "demand", "capacity"})
    )


class _Sheet:
    def __init__(self, rows: list[Row]) -> None:
        self._rows = {row.number: row for row in rows}

    def at(self, row: int, column: int) -> Cell:
        return self._rows[row].get(column) if row in self._rows and column >= 0 else ""

    def cells(self, cells: CellRange) -> list[Cell]:
        return [self.at(row, column) for row in cells.rows for column in cells.columns]

    def amounts_in(self, block: CellRange) -> CellRange | None:
        """The rectangle with no word in it that holds the most numbers, less any totals and quantities at its ends."""
        sums = [[0] * (len(block.columns) + 1)]  # of the numbers above and before each cell
        heights, best, most = [0] * len(block.columns), None, 0
        for row in block.rows:
            cells = [self.at(row, column) for column in block.columns]
            across = accumulate(map(is_amount, cells), initial=0)
            sums.append([above + count for above, count in zip(sums[-1], across, strict=True)])
            heights = [0 if _is_word(cell) else height + 1 for cell, height in zip(cells, heights, strict=True)]
            for start, stop, height in _rectangles(heights):
                count = sums[-1][stop] - sums[-1][start] - sums[-1 - height][stop] + sums[-1 - height][start]
                if count > most:
                    best, most = CellRange(row - height + 1, block.left + start, row, block.left + stop - 1), count
        return best and self._trimmed(best)

    def _trimmed(self, cells: CellRange) -> CellRange | None:
        rows = [row for row in cells.rows if self._is_an_agent(cells._replace(top=row, bottom=row), 0)]
        columns = [at for at in cells.columns if self._is_an_agent(cells._replace(left=at, right=at), 1)]
        return CellRange(rows[0], columns[0], rows[-1], columns[-1]) if rows and columns else None

    def _is_an_agent(self, line: CellRange, side: int) -> bool:
        label = self.at(line.top - 1, line.left) if side else self.at(line.top, line.left - 1)
        return any(map(is_amount, self.cells(line))) and not is_total(label) and not _heads_quantities(label)

    def _beside(self, amounts: CellRange, side: int, distance: int) -> CellRange | None:
        """The line that far before the amounts: above them for the right side, and to their left for the left."""
        if side:
            return (
                amounts._replace(top=amounts.top - distance, bottom=amounts.top - distance)
                if amounts.top > distance
                else None
            )
        return (
            amounts._replace(left=amounts.left - distance, right=amounts.left - distance)
            if amounts.left >= distance
            else None
        )

    def _lines_before(self, amounts: CellRange, side: int) -> Iterator[CellRange]:
        return filter(None, (self._beside(amounts, side, distance) for distance in range(1, _REACH + 1)))

    def names_of(self, amounts: CellRange, side: int) -> CellRange | None:
        for line in self._lines_before(amounts, side):
            cells = self.cells(line)
            if all(map(is_text, cells)) and UNCALCULATED not in cells and len(set(cells)) == len(cells):
                return line
        return None

    def _titles(self, amounts: CellRange) -> list[Cell]:
        above = CellRange(max(amounts.top - _REACH, 1), max(amounts.left - _REACH, 0), amounts.top - 1, amounts.left)
        return [cell for cell in self.cells(above) if is_text(cell)]

    def is_titled_as_costs(self, amounts: CellRange) -> bool:
        return any(map(headings.suggests_minimizing, self._titles(amounts)))

    def is_titled_as_gains(self, amounts: CellRange) -> bool:
        words = (word for title in self._titles(amounts) for word in headings.all_words(title) if len(word) > 1)
        return any(headings.role_of(word) in ("weight", "value") for word in words)

    def quantities_for(
        self, amounts: CellRange, block: CellRange, options: Options
    ) -> dict[int, tuple[CellRange, Cell]]:
        """By side, with its heading: a line of the right length that is headed so, or that stands beyond the names."""
        found: dict[int, tuple[CellRange, Cell]] = {}
        counts = self._count_agents(amounts)
        for line, label in sorted(self._headed_lines(), key=lambda each: not each[0].meets(block)):  # its own first
            sides = [side for side in (0, 1) if line.size == counts[side] and not line.meets(amounts)]
            if headings.mentions_demand(label) or not (line.is_column or "supply" in headings.all_words(label)):
                sides.reverse()
            if free := [side for side in sides if side not in found]:
                found[free[0]] = line, label
        for side in (0, 1):
            for line in self._lines_before(amounts, side) if self.names_of(amounts, side) else ():
                if line.meets(block) and all(map(is_amount, self.cells(line))):
                    found.setdefault(side, (line, ""))
        return {side: found[side] for side in sorted(found) if headings.may_guess("quantity", side, options)}

    def _count_agents(self, amounts: CellRange) -> tuple[int, int]:
        """After two columns of text, the amounts are an edge list's."""
        columns = [self.cells(line) for line in self._lines_before(amounts, 0)][:2]
        if len(columns) == 2 and all(is_text(cell) for column in columns for cell in column):
            return len(set(columns[1])), len(set(columns[0]))
        return amounts.shape

    def _headed_lines(self) -> Iterator[tuple[CellRange, Cell]]:
        for row in self._rows.values():
            for column in (at for at in row.filled if _heads_quantities(row.cells[at])):
                for down, across in ((1, 0), (0, 1)):
                    if line := self._run_from(row.number, column, down, across):
                        yield line, row.cells[column]

    def _run_from(self, row: int, column: int, down: int, across: int) -> CellRange | None:
        """The numbers that follow a heading in one direction, perhaps after a gap."""

        def cell(step: int) -> Cell:
            return self.at(row + step * down, column + step * across)

        first = next((step for step in range(1, _REACH + 1) if cell(step) != ""), 1)
        steps = list(takewhile(lambda step: is_amount(cell(step)), range(first, _MOST_CELLS)))
        if not steps:
            return None
        return CellRange(
            row + first * down, column + first * across, row + steps[-1] * down, column + steps[-1] * across
        )


def _rectangles(heights: list[int]) -> Iterator[tuple[int, int, int]]:
    """The widest rectangles under a histogram: each one's first column, the one after its last, and its height."""
    stack: list[tuple[int, int]] = []
    for at, height in enumerate([*heights, 0]):
        start = at
        while stack and stack[-1][1] >= height:
            start, taller = stack.pop()
            yield start, at, taller
        stack.append((start, height))
