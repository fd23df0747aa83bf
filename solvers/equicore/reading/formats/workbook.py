"""Excel workbooks (.xlsx), in transitional or strict Open XML."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

from openpyxl.cell.text import Text
from openpyxl.reader.excel import ExcelReader
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from equicore.reading.context import Reading
from equicore.reading.formats.guards import check_unpacked_size, reading_a
from equicore.reading.sheets.books import Book, check_cells, padded
from equicore.reading.sheets.rows import UNCALCULATED, Cell, Percentage, Row, as_cell, shows_a_percentage
from equicore.runtime.checkpoints import checkpoint

_STRICT = b"http://purl.oclc.org/ooxml/"
_TRANSITIONAL = {
    b"spreadsheetml/main": b"http://schemas.openxmlformats.org/spreadsheetml/2006/main",
    b"officeDocument/relationships": b"http://schemas.openxmlformats.org/officeDocument/2006/relationships",
}
_ESCAPES = re.compile("(?:_x[0-9A-Fa-f]{4}_)+")


def read(data: bytes, reading: Reading) -> Book:
    reading.is_workbook = True
    with _guarded():
        check_unpacked_size(data)
        data = _as_transitional(data)
        book = _load(data, has_results=False)
        sheets = book.worksheets
        scopes = [*(sheet.defined_names for sheet in reversed(sheets)), book.defined_names]
        return Book(
            {sheet.title: partial(_read_sheet, data, sheet, reading.marks_percentages) for sheet in sheets},
            [sheet.title for sheet in sheets if sheet.sheet_state != "visible"],
            {name: defined.attr_text or "" for scope in scopes for name, defined in scope.items()},
        )


def read_sheets(data: bytes, reading: Reading, needed: str) -> dict[str, list[Row]]:
    """All of them, by title; or none, unless one has the `needed` title."""
    book = read(data, reading)
    sheets = {title: book.rows(title) for title in book.titles if needed in book.titles}
    for rows in sheets.values():
        reading.look_for_uncalculated(rows)
    return sheets


@contextmanager
def _guarded() -> Iterator[None]:
    with reading_a(".xlsx workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        yield


class _Reader(ExcelReader):  # type: ignore[misc]
    def read_strings(self) -> None:
        """openpyxl's own drops "x005F_", after which an escape cannot be told from text that looks like one."""
        if (part := self.package.find(SHARED_STRINGS)) is None:
            return
        with self.archive.open(part.PartName[1:]) as source:
            for _, node in iterparse(source):
                if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                    self.shared_strings.append(Text.from_tree(node).content)
                    node.clear()


def _load(data: bytes, has_results: bool) -> Any:
    reader = _Reader(io.BytesIO(data), read_only=True, data_only=has_results)
    reader.read()
    return reader.wb


def _as_transitional(data: bytes) -> bytes:
    """As far as cells go, strict Open XML differs only in its namespaces."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "_rels/.rels" not in archive.namelist() or _STRICT not in archive.read("_rels/.rels"):
            return data
        with zipfile.ZipFile(file := io.BytesIO(), "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                part = archive.read(name)
                for strict, transitional in _TRANSITIONAL.items():
                    part = part.replace(_STRICT + strict, transitional)
                copy.writestr(name, part)
    return file.getvalue()


def _read_sheet(data: bytes, sheet: Any, marks_percentages: bool) -> list[Row]:
    with _guarded():
        rows = list(_rows(sheet))
        if any(map(_is_formula, (cell for _, cells in rows for cell in cells))):
            _put_results(rows, _load(data, has_results=True)[sheet.title], _awaits_calculation(data))
        if marks_percentages:
            _mark_percentages(rows, sheet)
        return padded(Row(number, [*map(_cell, cells)]) for number, cells in rows)


def _rows(sheet: Any) -> Iterator[tuple[int, list[Any]]]:
    sheet.reset_dimensions()  # the declared ones are often wrong
    cells = 0
    for number, row in enumerate(sheet.iter_rows(values_only=True), 1):
        checkpoint("reading rows")
        check_cells(cells := cells + len(row) + 1)
        if row.count(None) < len(row):
            yield number, list(row)


def _is_formula(value: object) -> bool:
    return (isinstance(value, str) and value.startswith("=")) or type(value).__name__.endswith("Formula")


def _awaits_calculation(data: bytes) -> bool:
    """A library that cannot calculate saves 0 for each result, and asks for all to be calculated on opening."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        books = (archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
        return any(re.search(rb"fullCalcOnLoad=[\"'](1|true)", book) for book in books)


def _put_results(rows: list[tuple[int, list[Any]]], computed: Any, zero_is_none: bool) -> None:
    """Put each formula's saved result in its place, or else an error, which is refused if its cell is used."""
    computed.reset_dimensions()
    by_number = dict(rows)
    for number, results in enumerate(computed.iter_rows(), 1):
        for column, value in enumerate(cells := by_number.get(number, [])):
            if _is_formula(value):
                result = results[column]
                is_missing = result.data_type == "n" and (result.value is None or (zero_is_none and result.value == 0))
                cells[column] = UNCALCULATED if is_missing else result.value


def _mark_percentages(rows: list[tuple[int, list[Any]]], sheet: Any) -> None:
    by_number = dict(rows)
    for number, styled in enumerate(sheet.iter_rows(), 1):
        for column, value in enumerate(cells := by_number.get(number, [])):
            if type(value) in (int, float) and shows_a_percentage(styled[column].number_format):
                cells[column] = Percentage(value)


def _cell(value: object) -> Cell:
    return as_cell(_ESCAPES.sub(_unescape, value) if isinstance(value, str) and "_x" in value else value)


def _unescape(escapes: re.Match[str]) -> str:
    """Each _xHHHH_ is a unit of UTF-16."""
    return bytes.fromhex(escapes[0].replace("_x", "").replace("_", "")).decode("utf-16-be", "replace")
