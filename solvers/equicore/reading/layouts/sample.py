"""The part of a table that is held against each candidate layout, and how it looks under one."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

from equicore.model.numbers import to_double, to_fraction
from equicore.reading.layouts.columns import settles
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_blank, is_money, is_text, possible_values
from equicore.reading.sheets.rows import Cell, Row, as_name, as_whole, used_columns
from equicore.runtime.lazy import lazy

SAMPLE_ROWS = 200
_SAMPLE_CELLS, _SAMPLE_COLUMNS = 2_000, 40


class EdgeLayout(NamedTuple):
    has_header: bool
    left: int
    right: int
    amount: int


class MatrixLayout(NamedTuple):
    has_header: bool
    labels: int | None  # the column of the left agents' names
    notes: tuple[int, ...] = ()  # columns of text that are set aside
    has_index: bool = True  # any column before the names is one

    def amounts_among(self, columns: list[int]) -> list[int]:
        first = self.labels if self.labels is not None and self.has_index else 0
        return [each for each in columns if each >= first and each != self.labels and each not in self.notes]


Layout = EdgeLayout | MatrixLayout


def is_code(cell: Cell) -> bool:
    """Such as 007."""
    return isinstance(cell, str) and cell.startswith("0") and bool(re.fullmatch("0[0-9]+", cell))


def is_wordy(cell: Cell) -> bool:
    return is_text(cell) or is_code(cell) or (is_blank(cell) and cell != "")


@lru_cache(maxsize=1 << 12, typed=True)
def size_of(cell: Cell) -> float | None:
    values = [value for value in possible_values(as_name(cell)).values() if value is not None]
    return to_double(*to_fraction(values[0]).as_integer_ratio()) if values else None


class Line:
    """A row or a column, or any other run of cells."""

    def __init__(self, title: str, cells: Sequence[Cell]) -> None:
        self.title, self.cells = title, cells

    def __len__(self) -> int:
        return len(self.cells)

    @lazy
    def texts(self) -> list[Cell]:
        return [cell for cell in self.cells if is_text(cell)]

    @lazy
    def numbers(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != "" and not is_wordy(cell)]

    @lazy
    def decimals(self) -> list[Cell]:
        return [cell for cell in self.numbers if as_whole(cell) is None]

    @lazy
    def sizes(self) -> list[float]:
        return [size for cell in self.cells if (size := size_of(cell)) is not None]

    @lazy
    def has_words(self) -> bool:
        return bool(self.texts) or any(map(is_code, self.cells))

    @lazy
    def is_numeric(self) -> bool:
        return not any(map(is_wordy, self.cells))

    @lazy
    def has_money(self) -> bool:
        return any(map(is_money, self.numbers))

    @lazy
    def repeats(self) -> int:
        names = [as_name(cell) for cell in self.cells if cell != ""]
        return len(names) - len(set(names))

    @lazy
    def ascends(self) -> bool:
        return len(self.sizes) > 1 and all(one < other for one, other in pairwise(self.sizes))

    @lazy
    def counts_from(self) -> int | None:
        """0 or 1, if the cells count up from there."""
        wholes = [as_whole(cell) for cell in self.cells]
        return next((first for first in (0, 1) if wholes and wholes == [*range(first, first + len(wholes))]), None)

    @lazy
    def text_share(self) -> float:
        return len(self.texts) / sum(not is_blank(cell) for cell in self.cells) if self.texts else 0


class Sample:
    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows[: SAMPLE_ROWS - 1] + rows[SAMPLE_ROWS - 1 :][-1:]  # a total may stand in the last
        self.top, self.body = self.rows[0], self.rows[1:]
        self.used = used_columns(self.rows)
        self.headings: list[Cell] = [self.top.get(column) for column in range(self.used[-1] + 1)]
        self.names = [*map(as_name, self.headings)]
        self._columns: dict[tuple[int, bool], Line] = {}

    def below(self, column: int) -> Line:
        return self.column(column, has_header=True)

    def column(self, column: int, has_header: bool) -> Line:
        if (column, has_header) not in self._columns:
            cells = [row.get(column) for row in self.rows[has_header:]]
            self._columns[column, has_header] = Line(f"column {column + 1}", cells)
        return self._columns[column, has_header]

    def across(self, row: Row, columns: Sequence[int]) -> Line:
        return Line(f"row {row.number}", [row.get(column) for column in columns])

    @lazy
    def has_numbered_columns(self) -> bool:
        """As pandas heads a frame that has no names."""
        return self.across(self.top, self.top.filled).counts_from == 0


class Border(NamedTuple):
    """An outer row or column of distinct numbers that is taken as amounts, and the lines beside it."""

    line: Line
    beside: list[Line]
    inner: Line  # all their cells

    @staticmethod
    def of(line: Line, beside: list[Line]) -> Iterator["Border"]:
        """It, unless the line could not be ids."""
        inner = Line("", [cell for each in beside for cell in each.cells if size_of(cell) is not None])
        if inner and len(set(line.sizes)) == len(line) > 0 and not line.has_money:
            yield Border(line, beside, inner)


class AsMatrix:
    def __init__(self, sample: Sample, layout: MatrixLayout) -> None:
        self.sample, self.layout, self.has_header = sample, layout, layout.has_header
        self.columns = layout.amounts_among(sample.used)
        self.is_empty = not self.columns or (layout.has_header and not sample.body)
        self.top = sample.across(sample.top, self.columns)  # the header, or else the first amounts
        self.labels = None if layout.labels is None else sample.column(layout.labels, layout.has_header)
        self.corner = None if layout.labels is None else sample.top.get(layout.labels)

    @lazy
    def inner(self) -> list[Line]:
        """Some of the rows of amounts, below the top one."""
        columns = self.columns[:_SAMPLE_COLUMNS]
        return [self.sample.across(row, columns) for row in self.sample.body[: _SAMPLE_CELLS // max(len(columns), 1)]]

    @lazy
    def amounts(self) -> Line:
        return Line("the amounts", [*chain.from_iterable(line.cells for line in self.inner)])

    @lazy
    def first(self) -> Line:
        return self.sample.column(self.columns[0], self.has_header)

    @lazy
    def names(self) -> list[Line]:
        header = [self.top] if self.has_header else []
        return header if self.labels is None else [*header, self.labels]

    @lazy
    def roles(self) -> list[str | None]:
        """What the first names in the header would mean as headings. Agents may be called House and Flat, but
        headings would not name the right side twice."""
        roles = roles_of(self.top.cells) if self.has_header else []
        return [] if roles.count("right") > 1 else roles

    @lazy
    def has_index(self) -> bool:
        """Whether its labels merely count, under an empty corner, beside a column with a heading of its own."""
        if not self.has_header or self.labels is None or self.layout.labels != self.sample.used[0]:
            return False
        is_headed = len(self.columns) > 1 and is_text(self.top.cells[0]) and not headings.is_series(self.top.cells[:2])
        return self.corner == "" and self.labels.counts_from is not None and is_headed

    @lazy
    def borders(self) -> list[Border]:
        found: list[Border] = []
        has_empty_corner = not self.has_header and self.top.cells[0] == ""
        start = int(has_empty_corner)
        if not self.has_header:
            top, *inner = (Line(each.title, each.cells[start:_SAMPLE_COLUMNS]) for each in (self.top, *self.inner))
            found += Border.of(top, inner)
        if self.labels is None or self.has_index:
            columns = (self.sample.column(column, self.has_header) for column in self.columns[:10])
            first, *beside = (Line(each.title, each.cells[start:]) for each in columns)
            found += Border.of(first, beside)
        return found

    @lazy
    def repeats_as_pairs(self) -> int:
        """How often the first two columns of amounts repeat a number, if no pair of them repeats."""
        count = len(self.columns)
        is_narrow = count == 3 or (self.labels is None and self.has_header and 3 < count <= 6)
        if not is_narrow or not (self.labels is None or self.has_index):
            return 0
        left, right = (self.sample.column(column, self.has_header) for column in self.columns[:2])
        if left.has_money or right.has_money or any(map(is_blank, (*left.cells, *right.cells))):
            return 0
        are_distinct = len(set(zip(left.cells, right.cells, strict=True))) == len(left)
        return left.repeats + right.repeats if are_distinct else 0


def roles_of(names: Sequence[Cell]) -> list[str | None]:
    return [headings.role_of(name) if len(as_name(name)) > 1 else None for name in names[:8]]


class Unused(NamedTuple):
    column: int
    heading: Cell
    line: Line
    is_index: bool  # it stands first, under a heading that an index might have


class AsEdges:
    def __init__(self, sample: Sample, layout: EdgeLayout, named: dict[str, int]) -> None:
        """`named` holds the columns that headings or options have settled."""
        self.sample, self.layout, self.has_header, self.named = sample, layout, layout.has_header, named
        self.left, self.right, self.all_amounts = (sample.column(each, layout.has_header) for each in layout[1:])
        self.names, self.amounts = [self.left, self.right], sample.below(layout.amount)
        self.top = [sample.top.get(column) for column in layout[1:]]
        self.is_named = len(named) == 3
        self.is_empty = not self.left and not self.is_named

    @lazy
    def has_clashes(self) -> bool:
        return not settles([*zip(self.left.cells, self.right.cells, strict=True)], self.all_amounts.cells)

    @lazy
    def has_matrix_shape(self) -> bool:
        """Numbers on the right, and one row for each left agent."""
        return not self.right.has_words and not self.left.repeats

    @lazy
    def is_like_matrix(self) -> bool:
        left, right, amount = self.layout[1:]
        return self.has_matrix_shape and (not self.is_named or left < amount < right)

    @lazy
    def unused(self) -> list[Unused]:
        """The other columns, less an index of whole numbers."""
        found = []
        for column in (each for each in self.sample.used[:12] if each not in self.layout[1:]):
            heading = self.sample.top.get(column) if self.has_header else ""
            line = self.sample.column(column, self.has_header)
            is_index = column == self.sample.used[0] and headings.is_corner(heading) and not headings.role_of(heading)
            are_whole = all(as_whole(cell) is not None for cell in line.cells)
            if not (is_index and are_whole and (self.has_header or line.counts_from is not None)):
                found.append(Unused(column, heading, line, is_index))
        return found

    @lazy
    def unused_text(self) -> list[Unused]:
        """Those that no heading accounts for."""

        def is_known(each: Unused) -> bool:
            may_be_labels = each.is_index and not self.left.has_words
            return each.heading != "" and ((self.is_named and not may_be_labels) or headings.is_notes(each.heading))

        return [each for each in self.unused if each.line.texts and not is_known(each)]

    @lazy
    def unused_numbers(self) -> list[Unused]:
        """Those that no heading accounts for."""

        def is_known(each: Unused) -> bool:
            role = headings.role_of(each.heading)
            return each.heading != "" and role not in ("left", "right") and (role is not None or self.is_named)

        return [each for each in self.unused if not each.line.texts and not is_known(each)]
