"""Opens a second small table, which says more about a market's agents or about its deals."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from equicore.model.agents import Agents
from equicore.reading.context import Options, Reading
from equicore.reading.formats.known import FORMATS
from equicore.reading.formats.source import detect_format, load, name_of
from equicore.reading.layouts.framing import frame
from equicore.reading.meaning.amounts import is_text
from equicore.reading.meaning.numbers import CellReader
from equicore.reading.notes import Refusal, Remedy
from equicore.reading.sheets import frames
from equicore.reading.sheets.books import Book, crop
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import Row, as_cell
from equicore.runtime.errors import InvalidGame, printable, quote

_Found = TypeVar("_Found")


def read_plain_table(data: bytes, reading: Reading) -> list[Row]:
    """The rows of a text file or workbook that are not empty, less any titles."""
    book = _open(data, reading)
    title = book.choose_sheet(reading.options.sheet, reading.wording)
    reading.name += f", sheet {quote(title)}" if len(book.titles) > 1 else ""
    return frame(_checked(book.rows(title), reading), reading).rows


def _open(data: bytes, reading: Reading) -> Book:
    if (known := FORMATS[detect_format(data, reading)]).holds != "book":
        raise InvalidGame("expected a table, such as CSV, a workbook or Parquet")
    book: Book = known.read(data, reading)
    return book


def _checked(rows: list[Row], reading: Reading) -> list[Row]:
    if not rows:
        raise InvalidGame("it is empty")
    reading.look_for_uncalculated(rows)
    return rows


def read_other_table(option: str, main: Reading, interpret: Callable[[list[Row], Reading], _Found]) -> _Found:
    """It is read by itself, with its own dialect and decimal mark. What it has to tell goes to the main reading."""
    source = getattr(main.options, option)
    has_name = isinstance(source, str | os.PathLike) or (hasattr(source, "read") and hasattr(source, "name"))
    name = printable(name_of(source)) if has_name else option
    reading = Reading(name, Options(decimal=main.options.decimal, encoding=main.options.encoding), main.wording)
    try:
        found = interpret(_checked(_rows_of(source, option, main, reading), reading), reading)
    except Refusal as refusal:
        raise Refusal(*(main.wording.prefixed(f"{name}: ", note) for note in refusal.notes)) from None
    except InvalidGame as error:
        raise type(error)(f"{name}: {reading.uncalculated or error}") from None
    finally:
        for told, own in (
            (main.notes, reading.notes),
            (main.guesses, reading.guesses),
            (main.questions, reading.questions),
        ):
            told += [main.wording.prefixed(f"{name}: ", note) for note in own]
    return found


def _rows_of(source: Any, option: str, main: Reading, reading: Reading) -> list[Row]:
    """A frame; a file; a sheet or a range of the market's own file; or FILE!SHEET."""
    if frames.is_instance(source, "pandas", "Series"):
        source = source.to_frame("quantity" if source.name is None else source.name)
    if frames.is_frame(source):
        return _rows_of_frame(source)
    path, part = source, None
    if isinstance(source, str) and source != "-" and not os.path.exists(source):
        if main.book is not None and (
            rows := _part_of(main.book, source, str(main.detected.get("sheet", main.book.titles[0])))
        ):
            reading.is_workbook, reading.delimiter = main.is_workbook, main.delimiter
            return rows
        cuts = [at for at, mark in enumerate(source) if mark == "!" and os.path.isfile(source[:at])]
        if cuts:
            path, part = source[: cuts[0]], source[cuts[0] + 1 :]
        elif main.book is not None and len(main.book.titles) > 1:
            raise _which_sheet("there is no such file, sheet or range", "", main.book, option, main)
    key = os.fsdecode(path) if isinstance(path, str | os.PathLike) else option
    if key not in main.other_files:
        main.other_files[key] = load(path)
    book = _open(main.other_files[key], Reading(printable(name_of(path)), reading.options) if part else reading)
    titles = book.filled_titles() or book.titles
    if part is not None and (rows := _part_of(book, part, titles[0])):
        return rows
    if part is None and len(titles) == 1:
        return book.rows(titles[0])
    is_own = main.book is not None and main.book.titles == book.titles and main.name.startswith(reading.name)
    fault = "several sheets hold data" if part is None else f"there is no sheet or range {quote(part)}"
    raise _which_sheet(fault, "" if is_own else f"{name_of(path)}!", book, option, main)


def _part_of(book: Book, text: str, title: str) -> list[Row] | None:
    if (sheet := book.title_like(text)) is not None:
        return book.rows(sheet)
    if (cells := book.range_named(text)) is None:
        return None
    cells = book.settle(cells, title, quote(text))
    return crop(book.rows(cells.sheet or ""), cells)


def _which_sheet(fault: str, prefix: str, book: Book, option: str, main: Reading) -> Refusal:
    titles = [title for title in book.filled_titles()[:20] if prefix or title != main.detected.get("sheet")]
    remedies = (Remedy(f"to use the sheet {quote(title)}", {option: prefix + title}) for title in titles)
    return main.refusal(fault, *remedies)


def _rows_of_frame(table: Any) -> list[Row]:
    """An index that is more than a count is its first column."""
    names, columns = frames.columns_of(table)
    if (labels := frames.labels_of(table)) is not None:
        names, columns = [table.index.name or "", *names], [np.fromiter(labels, object), *columns]
    cells = [[float(str(cell)) for cell in each] if each.dtype == np.float32 else each.tolist() for each in columns]
    rows = [names, *zip(*cells, strict=True)]
    return [row for number, each in enumerate(rows, 1) if (row := Row(number, [*map(as_cell, each)])).filled]


def positions_by_name(agents: Agents) -> dict[str, int]:
    return {str(agent): at for at, agent in enumerate(agents.ids)}


def as_numbers(cells: Cells, reading: Reading) -> Cells:
    """Under this table's own decimal mark. Words stay as they are, for the market's reading to give them a meaning."""
    words = {at: cell for at, cell in enumerate(cells.items) if type(cell) is str and is_text(cell)}
    numbers = CellReader(reading).counts(
        Cells(["" if at in words else cell for at, cell in enumerate(cells.items)], cells.locate)
    )
    return Cells(
        [words.get(at, number) for at, number in enumerate(numbers)], lambda at: f"{reading.name}: {cells.locate(at)}"
    )
