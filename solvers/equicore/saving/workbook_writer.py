"""Writes tables as an xlsx workbook, in which a name is always text and never a formula."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import closing
from fractions import Fraction
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from equicore.model.numbers import to_double, write_number
from equicore.presentation.deals import comparison_tables, tables_of
from equicore.presentation.figures import figures, places_for
from equicore.presentation.outcomes import Outcome
from equicore.presentation.tables import Table, listed
from equicore.runtime.errors import InvalidGame, printable, quote

_MOST_ROWS, _LONGEST_TEXT, _LONGEST_TITLE, _MEASURED_ROWS = 1_048_576, 32_767, 28, 200
_SPARE_WIDTH, _WIDEST = 5, 100  # in characters; rows that were not measured may be longer


_NAMED_IN_CELL = 500


def sheets_of(outcomes: Sequence[Outcome]) -> dict[str, Table]:
    """The deals under the first split; then all splits side by side, if there are several; then the notes."""
    first, splits = outcomes[0], {label: split for each in outcomes for label, split in each.splits.items()}
    cautions = (line for each in outcomes for label in each.splits for line in each.cautions(label, len(splits) > 1))
    notes = [
        f"The deals are those of {first.first}.",
        *first.lead(first.first, _NAMED_IN_CELL),
        *dict.fromkeys(cautions),
    ]
    notes += [*first.summary(first.first), *first.left_out(_NAMED_IN_CELL)]
    return {
        **tables_of(first, first.first),
        **dict(comparison_tables(first, splits) if len(splits) > 1 else ()),
        **({} if first.assumed_value is None else {"assumed": listed(["assumed value"], 0, [[first.assumed_value]])}),
        "notes": listed(["notes"], 1, [[line] for line in notes]),
    }


def write_workbook(file: IO[bytes], sheets: Mapping[str, Table]) -> bool:
    """Returns whether its numbers are all exact."""
    for title, table in sheets.items():
        if table.length >= _MOST_ROWS:
            raise InvalidGame(f"the {title} have more rows than a sheet holds; write CSV instead")
    book = Workbook(write_only=True)
    titles = (re.sub(r"[\\/*?:\[\]']", " ", printable(title))[:_LONGEST_TITLE].capitalize() for title in sheets)
    are_exact = []
    for title, table in zip(titles, sheets.values(), strict=True):
        with closing(book.create_sheet(title)) as sheet:
            are_exact.append(_fill(sheet, table))
    book.save(file)
    return all(are_exact)


def _fill(sheet: Any, table: Table) -> bool:
    first_rows = [table.row(at) for at in range(min(table.length, _MEASURED_ROWS))]
    formats = []
    for at, heading in enumerate(table.headings):
        cells = [row[at] for row in first_rows]
        places = 0 if at < table.names else places_for(cells)
        formats.append("#,##0" + ("." + "0" * places if places else ""))
        texts = [heading, *(map(str, cells) if at < table.names else figures(cells, places))]
        width = max(map(len, texts)) + _SPARE_WIDTH
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(width, _WIDEST)
    sheet.freeze_panes = "A2"
    sheet.append([_text(sheet, heading, Font(bold=True)) for heading in table.headings])
    is_exact = True
    for row in map(table.row, range(table.length)):
        numbers = [_number(sheet, *each) for each in zip(row[table.names :], formats[table.names :], strict=True)]
        sheet.append([*(_text(sheet, cell) for cell in row[: table.names]), *numbers])
        is_exact = is_exact and all(map(_fits, row[table.names :]))
    return is_exact


def _text(sheet: Any, value: object, font: Any = None) -> Any:
    text = printable(str(value))
    stored = re.sub("_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", text)  # else it reads as an escape
    if len(stored) > _LONGEST_TEXT:
        once_escaped = "" if stored == text else ", once what looks like an escape in it is marked as text"
        raise InvalidGame(f"{quote(text)} is longer than a cell holds{once_escaped}; write CSV instead")
    cell = WriteOnlyCell(sheet, stored)
    cell.data_type, cell.number_format, cell.quotePrefix = "s", "@", True
    if font is not None:
        cell.font = font
    return cell


def _number(sheet: Any, amount: Fraction | str, number_format: str) -> Any:
    if isinstance(amount, str):
        return _text(sheet, amount) if amount else None
    if math.isinf(double := to_double(*amount.as_integer_ratio())):
        return _text(sheet, write_number(amount))
    cell = WriteOnlyCell(sheet, double)
    cell.number_format = number_format
    return cell


def _fits(amount: Fraction | str) -> bool:
    """Whether a spreadsheet's 15 digits hold it."""
    if isinstance(amount, str):
        return True
    double = to_double(*amount.as_integer_ratio())
    return math.isinf(double) or Fraction(f"{double:.15g}") == amount
