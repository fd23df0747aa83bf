"""OpenDocument spreadsheets (.ods), as LibreOffice saves them.

calamine gives an error such as #REF! as an empty cell, knows no named ranges, and lays out a sheet's repeated cells
before they can be counted. So the elements are read here.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from equicore.reading.context import Reading
from equicore.reading.formats.guards import check_unpacked_size, reading_a
from equicore.reading.sheets.books import Book, check_cells, padded
from equicore.reading.sheets.rows import UNCALCULATED, Cell, Percentage, Row, as_cell
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.errors import InvalidGame

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "table", "text", "style")
)
_DURATION = re.compile(r"(-?)P(?:([0-9]+)D)?T?(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9.]+)S)?")
_MOST_SPACES = 100

_Runs = list[tuple[int, int, Cell]]  # each filled cell of a row: its column, how often it repeats, and itself
_Sheet = list[tuple[int, int, _Runs]]  # each filled row, likewise


def read(data: bytes, reading: Reading) -> Book:
    reading.is_workbook = True
    with reading_a("OpenDocument spreadsheet"):
        check_unpacked_size(data)
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            manifest = "META-INF/manifest.xml"
            if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
                raise InvalidGame("it is a workbook with a password; save a copy without one")
            with archive.open("content.xml") as content:
                return _read_content(content, reading)


def _read_content(content: IO[bytes], reading: Reading) -> Book:
    sheets: dict[str, _Sheet] = {}
    sheet: _Sheet = []
    hidden, hiding_styles, names, number = [], set(), {}, 1
    for _, element in iterparse(content):
        if element.tag == f"{_TABLE}table-row":
            checkpoint("reading rows")
            count = _repeats(element, "rows")
            if runs := list(_runs(element, reading)):
                sheet.append((number, count, runs))
            number += count
            element.clear()
        elif element.tag == f"{_TABLE}table":
            title = element.get(f"{_TABLE}name") or f"Sheet{len(sheets) + 1}"
            sheets[title], sheet, number = sheet, [], 1
            if element.get(f"{_TABLE}style-name") in hiding_styles:
                hidden.append(title)
        elif element.tag == f"{_STYLE}style" and any(each.get(f"{_TABLE}display") == "false" for each in element):
            hiding_styles.add(element.get(f"{_STYLE}name"))
        elif element.tag == f"{_TABLE}named-range":
            names[element.get(f"{_TABLE}name", "")] = _as_reference(element.get(f"{_TABLE}cell-range-address", ""))
    return Book({title: partial(_laid_out, sheet) for title, sheet in sheets.items()}, hidden, names)


def _repeats(element: Element, lines: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{lines}-repeated", 1)), 1)


def _as_reference(address: str) -> str:
    """$Costs.$B$3:.$F$6 is Costs!$B$3:$F$6."""
    match = re.fullmatch(r"\$?(.+?)\.([$A-Z0-9]+)(?::.*\.([$A-Z0-9]+))?", address)
    return f"{match[1]}!{match[2]}:{match[3] or match[2]}" if match else ""


def _runs(row: Element, reading: Reading) -> Iterator[tuple[int, int, Cell]]:
    column = 0
    for element in row:
        count = _repeats(element, "columns")
        if (cell := as_cell(_value(element, reading))) != "":
            yield column, count, cell
        column += count


def _value(cell: Element, reading: Reading) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    text = "\n".join(map(_text_of, cell.iterfind(f"{_TEXT}p")))
    if any(name.endswith("}value-type") and value == "error" for name, value in cell.items()):
        return text if text.startswith("#") else "#VALUE!"  # LibreOffice also writes such as Err:502
    if kind in ("float", "percentage", "currency"):
        number = cell.attrib[f"{_OFFICE}value"]
        if kind == "percentage" and reading.marks_percentages:
            return Percentage(number)
        return int(number) if re.fullmatch("-?[0-9]{1,18}", number) else float(number)
    if kind == "date":
        return datetime.datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"])
    if kind == "time" and (match := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
        length = datetime.timedelta(days, round(seconds, 3), minutes=minutes, hours=hours)
        return -length if match[1] else length
    if kind is None and not text and cell.get(f"{_TABLE}formula"):
        return "" if cell.find(f"{_TEXT}p") is not None else UNCALCULATED
    return text or cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}boolean-value")


def _text_of(element: Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_text_of(child) + (child.tail or "") for child in element)


def _laid_out(sheet: _Sheet) -> list[Row]:
    width = max((runs[-1][0] + runs[-1][1] for _, _, runs in sheet), default=0)
    check_cells(width * sum(count for _, count, _ in sheet))
    rows = []
    for first, count, runs in sheet:
        cells: list[Cell] = []
        for column, repeats, cell in runs:
            cells += [""] * (column - len(cells)) + [cell] * repeats
        rows += [Row(number, cells) for number in range(first, first + count)]
    return padded(rows)
