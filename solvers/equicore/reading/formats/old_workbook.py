"""Excel 97–2003 workbooks (.xls). calamine would give an error such as #REF! as an empty cell, so xlrd reads them."""

import datetime
import io
import re
from functools import partial
from typing import Any

import xlrd

from equicore.reading.context import Reading
from equicore.reading.formats.guards import reading_a
from equicore.reading.sheets.books import Book, check_cells, padded
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Percentage, Row, as_cell, shows_a_percentage
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import InvalidGame

_KIND = ".xls workbook"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def read(data: bytes, reading: Reading) -> Book:
    if _ENCRYPTED in data:
        raise InvalidGame("it is a workbook with a password; save a copy without one")
    reading.is_workbook = True
    with reading_a(_KIND):
        book = xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        titles = book.sheet_names()
        hidden = [title for title, state in zip(titles, book._sheet_visibility, strict=False) if state]  # noqa: SLF001
        names = {name.name: str(cells) for name in book.name_obj_list if (cells := _range_of(name, titles))}
    return Book({title: partial(_read_sheet, book, title, reading) for title in titles}, hidden, names)


def _range_of(name: Any, titles: list[str]) -> CellRange | None:
    if not name.result or name.result.kind != xlrd.oREF or len(name.result.value or ()) != 1:
        return None
    sheet, _, top, bottom, left, right = name.result.value[0].coords
    return CellRange(top + 1, left, bottom, right - 1, titles[sheet]) if 0 <= sheet < len(titles) else None


def _read_sheet(book: Any, title: str, reading: Reading) -> list[Row]:
    with reading_a(_KIND):
        sheet, rows = book.sheet_by_name(title), []
        check_cells(sheet.nrows * sheet.ncols)
        for at in range(sheet.nrows):
            checkpoint("reading rows")
            rows.append(Row(at + 1, [as_cell(_value(cell, book, reading)) for cell in sheet.row(at)]))
        book.unload_sheet(title)
        return padded(row for row in rows if row.filled)


def _value(cell: Any, book: Any, reading: Reading) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        if abs(cell.value) < 1 or re.search(r"\[(h+|m+|s+)\]", _format_of(cell, book), re.IGNORECASE):
            return datetime.timedelta(milliseconds=round(cell.value * 86_400_000))
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if reading.marks_percentages and cell.ctype == xlrd.XL_CELL_NUMBER and shows_a_percentage(_format_of(cell, book)):
        return Percentage(cell.value)
    is_whole = cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer() and abs(cell.value) < 1e15
    return int(cell.value) if is_whole else cell.value


def _format_of(cell: Any, book: Any) -> str:
    return book.format_map[book.xf_list[cell.xf_index].format_key].format_str or ""
