"""Finds a market's sheet, and its table on that sheet."""

from collections.abc import Callable

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.layouts.blocks import are_parts_of_one, check_blocks, find_blocks
from equicore.reading.layouts.drafting import draft_table
from equicore.reading.layouts.pointing import Pointed, Pointer, find_pointed, name_of, ranges_in, texts_of
from equicore.reading.layouts.stated import add_pointed, draft_stated, find_amounts
from equicore.reading.layouts.titles import titles_of_pointed
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text, with_plain_digits
from equicore.reading.meaning.draft import Draft
from equicore.reading.sheets.books import Book, crop
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row
from equicore.runtime.errors import InvalidGame, quote


def draft_book(book: Book, reading: Reading, draft_rows: Callable[[list[Row], Reading], Draft] = draft_table) -> Draft:
    """`draft_rows` reads the table, unless the caller has pointed at its amounts."""
    if book.long_table is not None:
        from equicore.reading.layouts.bulk_edges import read_in_bulk

        if (draft := read_in_bulk(book.long_table, reading)) is not None:
            return draft
    reading.book, area = book, _area(book, reading)
    title = _title(book, area, reading)
    if len(book.titles) > 1:
        reading.name += f", sheet {quote(title)}"
        reading.detected["sheet"] = title
    rows = reading.sheet = with_plain_digits(book.rows(title))
    if area is not None:
        area = book.settle(area, title, name_of("range", reading))
        rows = crop(rows, area)
    pointed, pointer = (
        find_pointed(book, title, _with_headings(rows, area, reading), reading),
        Pointer(book, title, reading),
    )
    if (amounts := find_amounts(pointed, area)) is not None:
        draft = draft_stated(*amounts, pointed, pointer, reading)
    else:
        rows = _without_pointed(rows, pointed, title, reading)
        reading.look_for_uncalculated(rows)
        draft = draft_rows(rows, reading)
        add_pointed(draft, pointed, pointer, reading)
    if area is None and amounts is None:
        check_blocks(reading.sheet, reading)
    else:
        draft.titles += titles_of_pointed(title, reading)
    return draft


def _area(book: Book, reading: Reading) -> CellRange | None:
    if (text := reading.options.range) is None:
        return None
    if not isinstance(text, str) or (area := book.range_named(text)) is None:
        raise InvalidGame(
            f"{name_of('range', reading)} is no range such as B3:F6, nor a name that the workbook defines"
        )
    return area


def _title(book: Book, area: CellRange | None, reading: Reading) -> str:
    """The table's own sheet; else the chosen one; else that of the amounts or the names."""
    wanted = reading.options.sheet
    ranges = [] if area is None else [area]
    if wanted is None:
        texts = [
            (option, text)
            for option, text in texts_of(reading.options)
            if option not in headings.NAMING_OPTIONS or option in ("cost", "value")
        ]
        ranges += [
            cells
            for option, text in texts
            for cells in ranges_in(option, text, book)
            if option in (*SIDES, "weight") or not cells.is_line
        ]
    titles = [book.title_like(cells.sheet) for cells in ranges if cells.sheet is not None]
    return next(filter(None, titles), None) or book.choose_sheet(wanted, reading.wording)


def _with_headings(rows: list[Row], area: CellRange | None, reading: Reading) -> list[Row]:
    """The rows whose text an option may name. A sheet of several blocks is no table, and has no headings."""
    if area is not None or not reading.is_workbook or not any(texts_of(reading.options)):
        return rows
    tables = [block for block in find_blocks(rows) if not block.is_line]
    return rows if len(tables) < 2 or are_parts_of_one(tables) else []


def _without_pointed(rows: list[Row], pointed: Pointed, title: str, reading: Reading) -> list[Row]:
    """A line that lies in the table is no part of its amounts.

    If it is a whole column of names or weights, or a whole line under a heading, its option now names it as such and
    it leaves `pointed`. Any other is taken out of the rows.
    """
    for option, ranges in list(pointed.items()):
        cells = ranges[0]
        is_inside = all(each.sheet == title and each.is_line and crop(rows, each) for each in ranges)
        if option not in headings.NAMING_OPTIONS:
            if not is_inside or not all(each.is_column and _is_whole(rows, each, 2) for each in ranges):
                raise InvalidGame(
                    f"{name_of(option, reading)} is no column of the table; give a range for the amounts too"
                )
            reading.restate(**{option: "+".join(f"0{each.left + 1}" for each in ranges)})
            del pointed[option]
        elif is_inside and (heading := _heading_of(rows, cells)) is not None:
            reading.restate(**{option: heading})
            del pointed[option]
        elif cells.sheet == title and (option != "pair_limits" or cells.is_column or not is_inside):
            rows = _emptied(rows, cells, is_inside and cells.size > 1 and _is_whole(rows, cells, 3))
    return rows


def _others_in_line(rows: list[Row], cells: CellRange) -> list[tuple[int, int]]:
    """The filled cells of a line's row or column that are outside it."""
    if cells.is_column:
        return [(row.number, cells.left) for row in rows if row.get(cells.left) != "" and row.number not in cells.rows]
    return [(row.number, at) for row in rows if row.number == cells.top for at in row.filled if at not in cells.columns]


def _is_whole(rows: list[Row], cells: CellRange, spare: int) -> bool:
    """But for a few cells, such as a heading, a title and a corner."""
    return len(_others_in_line(rows, cells)) <= spare


def _heading_of(rows: list[Row], cells: CellRange) -> str | None:
    before = (cells.top - 1, cells.left) if cells.is_column else (cells.top, cells.left - 1)
    if _others_in_line(rows, cells) != [before]:
        return None
    heading = next(row for row in rows if row.number == before[0]).cells[before[1]]
    is_unique = sum(headings.is_same(cell, heading) for row in rows for cell in row.cells) == 1
    return str(heading) if is_text(heading) and is_unique and not headings.is_off(heading) else None


def _emptied(rows: list[Row], cells: CellRange, with_its_line: bool) -> list[Row]:
    def is_gone(row: int, column: int) -> bool:
        is_in_line = column == cells.left if cells.is_column else row == cells.top
        return cells.holds(row, column) or (with_its_line and is_in_line)

    emptied = (
        Row(row.number, ["" if is_gone(row.number, at) else cell for at, cell in enumerate(row.cells)]) for row in rows
    )
    return [row for row in emptied if row.filled]
