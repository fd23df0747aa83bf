"""The part of a table that is held against each way of reading it."""

from typing import NamedTuple

from equicore.reading.tables.rows import Cell, Row

SAMPLE_ROWS = 200
_SAMPLE_CELLS = 2_000


class EdgePlan(NamedTuple):
    has_header: bool
    left: int
    right: int
    amount: int


class MatrixPlan(NamedTuple):
    has_header: bool
    labels: int | None  # the column of the left agents' names
    notes: tuple[int, ...] = ()  # columns of text that are set aside
    has_index: bool = True  # any column before the names is one

    def amounts_among(self, columns: list[int]) -> list[int]:
        first = self.labels if self.labels is not None and self.has_index else 0
        return [each for each in columns if each >= first and each != self.labels and each not in self.notes]


Plan = EdgePlan | MatrixPlan


class Sample:
    def __init__(self, rows: list[Row]) -> None:
        rows = rows[: SAMPLE_ROWS - 1] + rows[SAMPLE_ROWS - 1 :][-1:]  # a total may stand in the last
        self.top, self.body = rows[0], rows[1:]
        self.used = sorted({column for row in rows for column in row.filled})
        self.headings: list[Cell] = [self.top.get(column) for column in range(self.used[-1] + 1)]

    def below(self, column: int) -> list[Cell]:
        return [row.get(column) for row in self.body]

    def column(self, column: int, has_header: bool) -> list[Cell]:
        return self.below(column) if has_header else [self.top.get(column), *self.below(column)]

    def inner(self, columns: list[int]) -> list[list[Cell]]:
        """Some of the body's rows, in some of these columns."""
        columns = columns[:40]
        return [[row.get(column) for column in columns] for row in self.body[: _SAMPLE_CELLS // max(len(columns), 1)]]
