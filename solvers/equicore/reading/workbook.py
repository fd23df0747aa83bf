"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

import openpyxl

from equicore.reading.context import Reading, SeveralSheets
from equicore.reading.draft import Draft
from equicore.reading.tables.drafting import draft_table
from equicore.reading.tables.rows import SPACES, Cell, Row, place
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

MAX_UNPACKED_BYTES = 256 << 20
MAX_SHEET_CELLS = 20_000_000
_MAX_RATIO = 100  # real sheets pack 5 to 30 times
_HARMLESS_BYTES = 8 << 20


def read(data: bytes, reading: Reading) -> Draft:
    return draft_table(read_rows(data, reading), reading)


def read_rows(data: bytes, reading: Reading) -> list[Row]:
    with _opened(data, reading) as book:
        sheet = _choose_sheet(book.worksheets, reading.options.sheet)
        reading.name += f", sheet {quote(sheet.title)}" if len(book.worksheets) > 1 else ""
        return _read_sheet(data, sheet, reading)


def read_sheets(data: bytes, reading: Reading, needed: str) -> dict[str, list[Row]]:
    """All of them, by title; or none, unless one has the `needed` title."""
    with _opened(data, reading) as book:
        sheets = book.worksheets if needed in book.sheetnames else []
        return {sheet.title: _read_sheet(data, sheet, reading) for sheet in sheets}


@contextmanager
def _opened(data: bytes, reading: Reading) -> Iterator[Any]:
    reading.is_workbook = True
    try:
        _check_unpacked_size(data)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
            yield openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    except (InvalidGame, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can fail anywhere in the reader
        raise InvalidGame(f"it is not a readable .xlsx workbook ({type(error).__name__}: {error})") from None


def _check_unpacked_size(data: bytes) -> None:
    """The archive's own sizes bind, because `zipfile` unpacks no more than they say."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(MAX_UNPACKED_BYTES, max(_HARMLESS_BYTES, _MAX_RATIO * len(data))):
        raise GameTooLarge(
            f"the workbook unpacks to {unpacked:,} bytes; the limit is {MAX_UNPACKED_BYTES >> 20} MiB, and "
            f"{_MAX_RATIO} times its packed size. Save the sheet as CSV"
        )


def _read_sheet(data: bytes, sheet: Any, reading: Reading) -> list[Row]:
    rows = list(_rows(sheet))
    if any(map(_is_formula, (cell for _, cells in rows for cell in cells))):
        computed = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)[sheet.title]
        rows = _with_results(rows, computed, _awaits_calculation(data), reading)
    width = max((len(cells) for _, cells in rows), default=0)
    _check_cells(width * len(rows))
    return [Row(number, [*map(_cell, cells), *[""] * (width - len(cells))]) for number, cells in rows]


def _choose_sheet(sheets: list[Any], wanted: str | int | None) -> Any:
    titles = ", ".join(quote(sheet.title) for sheet in sheets[:20])
    if wanted is not None:
        found = [sheet for sheet in sheets if isinstance(wanted, str) and sheet.title.casefold() == wanted.casefold()]
        found += [sheet for number, sheet in enumerate(sheets, 1) if str(number) == str(wanted)]
        if not found:
            raise InvalidGame(f"--sheet: there is no sheet {quote(wanted)}, only {titles}")
        return found[0]
    filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and list(islice(_rows(sheet), 1))]
    if len(filled) > 1:
        raise SeveralSheets([sheet.title for sheet in filled])
    return (filled or sheets)[0]


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    sheet.reset_dimensions()  # the declared ones are often wrong
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        checkpoint("reading rows")
        _check_cells(cells := cells + len(row) + 1)
        if row.count(None) < len(row):
            yield number, list(row)


def _check_cells(count: int) -> None:
    if count > MAX_SHEET_CELLS:
        raise GameTooLarge(f"the sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells")


def _is_formula(value: object) -> bool:
    return (isinstance(value, str) and value.startswith("=")) or type(value).__name__.endswith("Formula")


def _awaits_calculation(data: bytes) -> bool:
    """A library that cannot calculate saves 0 for each result, and asks for all to be calculated on opening."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        return any(re.search(rb"fullCalcOnLoad=[\"'](1|true)", book) for book in books)


def _with_results(
    rows: list[tuple[int, list[Any]]], computed: Any, zero_is_none: bool, reading: Reading
) -> list[tuple[int, list[Any]]]:
    """Put each formula's saved result in its place, or else an error, which is refused if its cell is used."""
    computed.reset_dimensions()
    by_number = dict(rows)
    for number, results in enumerate(computed.iter_rows(), 1):
        for column, value in enumerate(cells := by_number.get(number, [])):
            if _is_formula(value):
                result = results[column]
                if result.data_type == "n" and (result.value is None or (zero_is_none and result.value == 0)):
                    fault = f"{place(number, column)}: the formula has no saved result; open and save the workbook"
                    reading.uncalculated, cells[column] = reading.uncalculated or fault, "#UNCALCULATED!"
                else:
                    cells[column] = result.value
    return rows


def _cell(value: object) -> Cell:
    if type(value) in (int, float):
        return value  # type: ignore[return-value]
    return "" if value is None else str(value).strip(SPACES)
