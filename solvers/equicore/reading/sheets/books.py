"""The sheets of a workbook, or the one sheet of a text file, and the ranges on them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from equicore.reading.notes import Remedy, Wording
from equicore.reading.sheets.cells import Cells, Grid
from equicore.reading.sheets.ranges import LAST, CellRange, parse_range
from equicore.reading.sheets.rows import Cell, Row
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

MAX_SHEET_CELLS = 20_000_000
_MOST_LISTED = 20


class LongTable(NamedTuple):
    """A table that can also give whole columns, as Arrow's arrays, which is much quicker than giving rows."""

    head: Iterator[Row]  # its first rows
    # Given the first row of the body, the columns that are wanted, and those that must be empty; None if they are not.
    columns_from: Callable[[Row, list[int], list[int]], list[Any] | None]
    all_rows: Callable[[], Iterator[Row]]


class Book:
    def __init__(
        self,
        sheets: Mapping[str, Callable[[], Iterable[Row]]],
        hidden: Collection[str] = (),
        names: Mapping[str, str] | None = None,
        long_table: LongTable | None = None,
    ) -> None:
        """Each sheet is loaded when it is first wanted. `names` are the defined ones, with what each refers to."""
        self.titles, self._sheets, self._hidden = list(sheets), sheets, hidden
        self._names = {name.casefold(): reference for name, reference in (names or {}).items()}
        self.long_table = long_table
        self._loaded: dict[str, list[Row]] = {}

    @staticmethod
    def of(rows: Iterable[Row]) -> "Book":
        return Book({"": lambda: rows})

    def rows(self, title: str) -> list[Row]:
        """Those that are not empty."""
        if title not in self._loaded:
            self._loaded[title] = [row for row in self._sheets[title]() if row.cells.count("") < len(row.cells)]
        return self._loaded[title]

    def title_like(self, wanted: object) -> str | None:
        return next((title for title in self.titles if title and title.casefold() == str(wanted).casefold()), None)

    def filled_titles(self) -> list[str]:
        return [title for title in self.titles if title not in self._hidden and self.rows(title)]

    def choose_sheet(self, wanted: str | int | None, wording: Wording) -> str:
        if self.titles == [""]:
            return ""
        if wanted is None:
            if len(filled := self.filled_titles()) > 1:
                remedies = (Remedy(f"to read {quote(title)}", {"sheet": title}) for title in filled[:_MOST_LISTED])
                raise wording.refusal(f"several sheets hold data: {_listed(filled)}", *remedies)
            if not self.titles:
                raise InvalidGame("it has no sheet of cells")
            return (filled or self.titles)[0]
        by_number = {str(number): title for number, title in enumerate(self.titles, 1)}
        if title := (isinstance(wanted, str) and self.title_like(wanted)) or by_number.get(str(wanted)):
            return title
        remedies = (Remedy(f"to read {quote(title)}", {"sheet": title}) for title in self.titles[:_MOST_LISTED])
        fault = f"there is no sheet {quote(wanted)}, only {_listed(self.titles)}"
        raise wording.refusal(f"{wording.name('sheet')}: {fault}", *remedies)

    def range_named(self, text: str) -> CellRange | None:
        """As it is written, or as the workbook defines it."""
        return parse_range(self._names.get(text.strip().casefold(), text))

    def settle(self, cells: CellRange, title: str, place: str) -> CellRange:
        """With its sheet, which is `title` unless it names another, and with ends where it is open."""
        sheet = title if cells.sheet is None else self.title_like(cells.sheet)
        if sheet is None:
            others = f", only {_listed(self.titles)}" if any(self.titles) else "; a text file has no sheets"
            raise InvalidGame(f"{place}: there is no sheet {quote(cells.sheet)}{others}")
        inside = crop(self.rows(sheet), cells)
        if not inside:
            raise InvalidGame(f"{place}: every cell of that range is empty")
        if cells.bottom == LAST:
            cells = cells._replace(top=inside[0].number, bottom=inside[-1].number)
        if cells.right == LAST:
            ends = [(row.filled[0], row.filled[-1]) for row in inside]
            cells = cells._replace(left=min(first for first, _ in ends), right=max(last for _, last in ends))
        return cells._replace(sheet=sheet)

    def cells(self, cells: CellRange) -> Cells:
        """Of a settled range."""
        check_cells(cells.size)
        by_number = {row.number: row for row in self.rows(cells.sheet or "") if row.number in cells.rows}
        return Grid([by_number.get(number) or Row(number, []) for number in cells.rows], cells.columns).cells()


def _listed(titles: list[str]) -> str:
    return ", ".join(map(quote, titles[:_MOST_LISTED]))


def crop(rows: list[Row], cells: CellRange) -> list[Row]:
    """The rows that hold anything inside the range, with nothing outside it. Cells keep their places."""
    inside = [Row(row.number, row.cells[cells.left : cells.right + 1]) for row in rows if row.number in cells.rows]
    inside = [row for row in inside if row.filled]
    width = max((len(row.cells) for row in inside), default=0)
    check_cells((cells.left + width) * len(inside))
    margin: list[Cell] = [""] * cells.left if inside else []
    # The first keeps its length, as a header with no corner is one cell short.
    return [
        Row(row.number, [*margin, *row.cells, *[""] * (width - len(row.cells) if at else 0)])
        for at, row in enumerate(inside)
    ]


def padded(rows: Iterable[Row]) -> list[Row]:
    """A sheet's rows are all as long as its longest."""
    listed = list(rows)
    width = max((len(row.cells) for row in listed), default=0)
    check_cells(width * len(listed))
    return [Row(row.number, row.cells + [""] * (width - len(row.cells))) for row in listed]


def check_cells(count: int) -> None:
    if count > MAX_SHEET_CELLS:
        raise GameTooLarge(f"the sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells")
