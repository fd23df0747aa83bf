"""Which of the caller's options point at cells, rather than name a heading or give a number."""

from collections.abc import Iterator
from typing import Any

from equicore.model.agents import SIDES
from equicore.reading.context import Options, Reading, Region
from equicore.reading.meaning import headings
from equicore.reading.sheets.books import Book
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.ranges import CellRange, parse_range
from equicore.reading.sheets.rows import UNCALCULATED, Row
from equicore.runtime.errors import InvalidGame, quote

AMOUNT_OPTIONS = ("weight", "cost", "value")
_OPTIONS = (*AMOUNT_OPTIONS, *SIDES, *(option for option in headings.NAMING_OPTIONS if option not in AMOUNT_OPTIONS))

Pointed = dict[str, list[CellRange]]  # by option. Only a side's names may have several parts.


def texts_of(options: Options) -> Iterator[tuple[str, str]]:
    """Each option that might point, with its text. The amounts come first."""
    for option in _OPTIONS:
        choice: Any = (
            headings.heading_named_by(option, options)
            if option in headings.NAMING_OPTIONS
            else getattr(options, option)
        )
        if isinstance(choice, str) and not choice.isdecimal():
            yield option, choice


def may_point(options: Options) -> bool:
    """Whether any option may need more of a text file than its first rows: a range, or several columns as one."""
    return options.range is not None or any("+" in text or parse_range(text) for _, text in texts_of(options))


def ranges_in(option: str, text: str, book: Book) -> list[CellRange]:
    """None at all, unless the whole text is ranges."""
    if (whole := book.range_named(text)) is not None:
        return [whole]
    parts = [book.range_named(part) for part in text.split("+")] if option in SIDES else []
    return [] if None in parts else [part for part in parts if part is not None]


def find_pointed(book: Book, title: str, table: list[Row], reading: Reading) -> Pointed:
    """A text that also stands in the table is a heading, unless the amounts are pointed at."""
    found = {option: ranges_in(option, text, book) for option, text in texts_of(reading.options)}
    found = {option: ranges for option, ranges in found.items() if ranges}
    if not found:
        return {}
    texts = {cell.casefold().removesuffix(":") for row in table for cell in row.cells if isinstance(cell, str)}

    def is_a_heading(option: str) -> bool:
        text = str(getattr(reading.options, option)).strip().casefold().removesuffix(":")
        return text in texts or all(part.strip() in texts for part in text.split("+"))

    has_block = any(
        option in found and not found[option][0].is_line and not is_a_heading(option) for option in AMOUNT_OPTIONS
    )
    return {
        option: [book.settle(each, title, name_of(option, reading)) for each in ranges]
        for option, ranges in found.items()
        if has_block or not is_a_heading(option)
    }


def name_of(option: str, reading: Reading) -> str:
    return f"{reading.wording.name(option)} {quote(getattr(reading.options, option))}"


class Pointer:
    """Takes the cells of ranges, and records what each was taken for."""

    def __init__(self, book: Book, title: str, reading: Reading) -> None:
        self.book, self.title, self._reading = book, title, reading

    def take(self, meaning: str, cells: CellRange) -> Cells:
        elsewhere = "" if cells.sheet == self.title else f"sheet {quote(cells.sheet)}, "
        self._reading.regions.append(Region(meaning, cells if elsewhere else cells._replace(sheet=None)))
        found = self.book.cells(cells)
        taken = Cells(found.items, lambda at: elsewhere + found.locate(at))
        if UNCALCULATED in taken.items:
            self._reading.tell_of_uncalculated(taken.locate(taken.items.index(UNCALCULATED)))
        return taken

    def misfit(self, option: str, cells: CellRange, needed: str) -> InvalidGame:
        height, width = cells.shape
        return InvalidGame(f"{name_of(option, self._reading)} has {height:,} by {width:,} cells, and needs {needed}")
