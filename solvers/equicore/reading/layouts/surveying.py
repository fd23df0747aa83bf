"""Looks over a sheet for amounts, and for the names, quantities, minimums and limits that may go with them."""

from collections.abc import Iterator
from itertools import accumulate, product, starmap, takewhile
from typing import NamedTuple

from equicore.reading.context import Options
from equicore.reading.layouts.titles import REACH, headings_of_names, speak_of_gains, titles_above
from equicore.reading.layouts.totals import is_total
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_amount, is_text
from equicore.reading.meaning.lexicon import BARRING_MARKS, Role
from equicore.reading.notes import Choices
from equicore.reading.sheets.ranges import CellRange, parse_range
from equicore.reading.sheets.rows import UNCALCULATED, Cell, Row

MOST_CELLS = 50_000


class Counts(NamedTuple):
    """A line of quantities or minimums, or a block of limits."""

    cells: CellRange
    heading: Cell = ""
    is_guessed: bool = False  # it would fit the other side as well


def is_nonzero(cell: Cell) -> bool:
    return is_amount(cell) and cell not in (0, "0")


def _is_word(cell: Cell) -> bool:
    return is_text(cell) and not is_amount(cell) and str(cell).lower() not in BARRING_MARKS


def _counts_under(cell: Cell) -> Role | None:
    """What a line with this heading would hold, if that is quantities, minimums or limits."""
    if not is_text(cell):
        return None
    if (role := headings.role_of(cell)) in headings.COUNT_ROLES:
        return role
    words = set(headings.all_words(cell))
    if words & {*lexicon.MINIMUM, "minimums"} and len(words) > 1:
        return "minimum"
    return "quantity" if headings.mentions_quantity(cell) or words & lexicon.MARGINS else None


class Sheet:
    def __init__(self, rows: list[Row], blocks: list[CellRange]) -> None:
        self._rows, self.blocks = {row.number: row for row in rows}, blocks

    def at(self, row: int, column: int) -> Cell:
        return self._rows[row].get(column) if row in self._rows and column >= 0 else ""

    def cells(self, cells: CellRange) -> list[Cell]:
        return [self.at(row, column) for row in cells.rows for column in cells.columns]

    def amounts_in(self, block: CellRange) -> CellRange | None:
        """The rectangle with no word in it that holds the most numbers, less any totals and counts at its ends."""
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
        rows = [row for row in cells.rows if self._is_an_agent(cells.row(row), 0)]
        columns = [at for at in cells.columns if self._is_an_agent(cells.column(at), 1)]
        return CellRange(rows[0], columns[0], rows[-1], columns[-1]) if rows and columns else None

    def _is_an_agent(self, line: CellRange, side: int) -> bool:
        label = self.at(line.top - 1, line.left) if side else self.at(line.top, line.left - 1)
        return any(map(is_amount, self.cells(line))) and not is_total(label) and not _counts_under(label)

    def _lines_before(self, amounts: CellRange, side: int) -> list[CellRange]:
        """The nearest first: above the amounts for the right side, and to their left for the left."""
        if side:
            return [amounts.row(number) for number in range(amounts.top - 1, 0, -1)[:REACH]]
        return [amounts.column(at) for at in range(amounts.left - 1, -1, -1)[:REACH]]

    def names_of(self, amounts: CellRange, side: int) -> CellRange | None:
        for line in self._lines_before(amounts, side):
            cells = self.cells(line)
            if all(map(is_text, cells)) and UNCALCULATED not in cells and len(set(cells)) == len(cells):
                return line
        return None

    def side_headings(self, amounts: CellRange) -> tuple[object, object]:
        if self._pairs(amounts):
            right, left, *_ = self._lines_before(amounts, 0)
            return headings_of_names(self._rows.values(), [left, right])
        return headings_of_names(self._rows.values(), [self.names_of(amounts, side) for side in (0, 1)])

    def titles_above(self, amounts: CellRange) -> list[str]:
        return titles_above(self._rows.values(), amounts)

    def is_titled_as_limits(self, amounts: CellRange, block: CellRange) -> bool:
        """In its own block, or on a line of its own above that. Another block's last line may well be a capacity."""
        titles = self.cells(block._replace(bottom=amounts.top - 1, right=amounts.right))
        if not any(map(is_amount, above := self.cells(block._replace(top=block.top - 2, bottom=block.top - 1)))):
            titles += above
        agents = set(self._agents(amounts)[1])
        texts = [str(title) for title in titles if is_text(title) and title not in agents]
        texts = [text for text in texts if not headings.suggests_minimizing(text) and not speak_of_gains([text])]
        return any(headings.mentions(text, lexicon.LIMIT_TITLES) for text in texts)

    def has_same_agents(self, one: CellRange, other: CellRange) -> bool:
        """In the same order, as far as both have names."""
        sides = zip(self._agents(one), self._agents(other), strict=True)
        return one.shape == other.shape and all(own == theirs or "" in (*own, *theirs) for own, theirs in sides)

    def left_out_by(self, choices: Choices) -> list[CellRange]:
        """The blocks with a number that none of these ranges holds. A 0 says nothing."""
        taken = [cells for choice in choices.values() if isinstance(choice, str) and (cells := parse_range(choice))]

        def is_left_out(row: int, column: int) -> bool:
            return is_nonzero(self.at(row, column)) and not any(each.holds(row, column) for each in taken)

        return [block for block in self.blocks if any(starmap(is_left_out, product(block.rows, block.columns)))]

    def lines_for(self, role: Role, amounts: CellRange, block: CellRange, options: Options) -> dict[int, Counts]:
        """By side: a line that is headed so and fits. Quantities may also stand beyond the names."""
        found: dict[int, Counts] = {}
        agents = self._agents(amounts)
        for line, label in sorted(self._headed_lines(role), key=lambda each: not each[0].meets(block)):  # its own first
            sides = [side for side in (0, 1) if self._fits(line, amounts, side) and side not in found]
            if not sides or line.meets(amounts) or label in (*agents[0], *agents[1]):
                continue
            is_demand, is_supply = headings.mentions_demand(label), "supply" in headings.all_words(label)
            is_in_a_table = any(line.meets(each) and min(each.shape) > 2 for each in self.blocks)
            is_a_margin = is_in_a_table and not self._pairs(amounts)
            side = sides[-1] if is_demand or not (line.is_column or is_supply) else sides[0]
            found[side] = Counts(line, label, is_guessed=len(sides) > 1 and not (is_demand or is_supply or is_a_margin))
        for side in (0, 1) if role == "quantity" else ():
            for line in self._lines_before(amounts, side) if self.names_of(amounts, side) else ():
                if line.meets(block) and all(map(is_amount, self.cells(line))):
                    found.setdefault(side, Counts(line, ""))
        return {side: found[side] for side in sorted(found) if headings.may_guess(role, side, options)}

    def _fits(self, line: CellRange, amounts: CellRange, side: int) -> bool:
        """It has one number for each of the side's agents. Any of the market's names beside it are theirs, in order."""
        agents = self._agents(amounts)
        if (pairs := self._pairs(amounts)) and line.rows == amounts.rows and line.is_column:
            return len(set(zip(pairs[side], self.cells(line), strict=True))) == len(agents[side])
        beside = self._lines_before(line, int(not line.is_column))
        names = self.cells(beside[0]) if beside else []
        is_named = bool(names) and "" not in names and {*names} <= {*agents[0], *agents[1]}
        return names == agents[side] if is_named else line.size == len(agents[side])

    def _pairs(self, amounts: CellRange) -> list[list[Cell]]:
        """After two columns of text, the amounts are an edge list's, and these are its left and right columns."""
        columns = [self.cells(line) for line in self._lines_before(amounts, 0)][:2]
        return columns[::-1] if len(columns) == 2 and all(is_text(cell) for each in columns for cell in each) else []

    def _agents(self, amounts: CellRange) -> list[list[Cell]]:
        """Each side's names, or a blank for each."""
        if pairs := self._pairs(amounts):
            return [[*dict.fromkeys(column)] for column in pairs]
        lines = (self.names_of(amounts, side) for side in (0, 1))
        return [self.cells(line) if line else [""] * count for line, count in zip(lines, amounts.shape, strict=True)]

    def _headed_lines(self, role: Role) -> Iterator[tuple[CellRange, Cell]]:
        for row in self._rows.values():
            for column in row.filled:
                label = row.cells[column]
                if (_counts_under(label) or ("minimum" if headings.is_same(label, "min") else None)) == role:
                    runs = (self._run_from(row.number, column, *step) for step in ((1, 0), (0, 1)))
                    yield from ((line, label) for line in runs if line)

    def _run_from(self, row: int, column: int, down: int, across: int) -> CellRange | None:
        """The numbers that follow a heading in one direction, perhaps after a gap."""

        def cell(step: int) -> Cell:
            return self.at(row + step * down, column + step * across)

        first = next((step for step in range(1, REACH + 1) if cell(step) != ""), 1)
        steps = list(takewhile(lambda step: is_amount(cell(step)), range(first, MOST_CELLS)))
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
