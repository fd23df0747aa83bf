"""What stands around a table: titles, a pivot's banners, a size line, a row of units, a second table."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from equicore.reading.context import Reading
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_blank, is_text
from equicore.reading.meaning.headings import EDGE_ROLES
from equicore.reading.meaning.remedies import with_quantities
from equicore.reading.sheets.cells import Grid
from equicore.reading.sheets.rows import Cell, Row, as_name, as_whole
from equicore.runtime.errors import InvalidGame, quote

_MOST_TITLES = 20
_LOOKED_AT = 200


class Framed(NamedTuple):
    rows: list[Row]  # the header, if there is one, and the body
    titles: list[str]
    heading: str = ""  # what a pivot's banner calls the cells; it is then a matrix with labels
    has_header: bool = False  # a banner or a row of units shows it
    is_bare: bool = False  # a size line shows that it is a matrix with neither
    orders: tuple[Sequence[str], Sequence[str]] = (), ()  # of each side's names, if not as they first appear


def frame(rows: list[Row], reading: Reading) -> Framed:
    """`rows` are those that are not empty."""
    _ask_about_sized_quantities(rows, reading)
    if (sized := _reshaped(rows, reading)) is not None:
        return Framed(sized, [], is_bare=True)
    if reading.options.header is False:
        return _without_header(rows, reading)
    rows, titles, heading = _with_corner(rows), list[str](), ""
    while len(rows) > 1 and len(titles) < _MOST_TITLES:
        banner = _banner(rows)
        if banner is None and not _is_title(rows[0], rows[1:_LOOKED_AT], reading):
            break
        titles.append(_tell_title(rows[0], reading))
        rows, heading = _with_corner(rows[1:]), banner or heading
    has_subheader = len(rows) > 2 and (
        _is_units(rows[0], rows[1], rows[2:_LOOKED_AT]) or (bool(heading) and _is_index_name(rows[1]))
    )
    if has_subheader:
        reading.tell(f"took row {rows[1].number} as part of the header")
        rows = [rows[0], *rows[2:]]
    if (axis := _axis_title(rows)) is not None:
        reading.tell(f"took {quote(axis[1])} as the title of the rows")
        column = axis[0]
        corner = rows[0].get(column + 1) or rows[0].get(column)
        rows = [Row(row.number, [*[""] * (column + 1), *row.cells[column + 1 :]]) for row in rows]
        rows[0].cells[column + 1] = corner
        reading.side_headings = axis[1], ""
    _refuse_second_table(rows)
    return Framed(rows, titles, heading, has_header=has_subheader or bool(heading))


def _without_header(rows: list[Row], reading: Reading) -> Framed:
    """Only what cannot be a row of the table is then a title: one that is shorter, or a lone cell above a gap."""
    titles = []
    while len(rows) > 1 and _is_title(rows[0], rows[1:_LOOKED_AT], reading):
        is_apart = len(rows[0].filled) == 1 and rows[1].number > rows[0].number + 1
        if not is_apart and len(rows[0].cells) >= max(len(row.cells) for row in rows[1:_LOOKED_AT]):
            break
        titles.append(_tell_title(rows[0], reading))
        rows = rows[1:]
    return Framed(rows, titles)


def _size_line(rows: list[Row]) -> list[int] | None:
    """A first row of one to three whole numbers, above numbers in rows of another length."""
    sizes = [as_whole(rows[0].cells[column]) for column in rows[0].filled]
    if len(rows) < 2 or len(sizes) > 3 or None in sizes or any(map(is_text, rows[1].cells)):
        return None
    is_other_length = any(len(row.cells) > len(rows[0].cells) for row in rows[1:3])
    return [size or 0 for size in sizes] if is_other_length and rows[0].filled[-1] == len(sizes) - 1 else None


def _ask_about_sized_quantities(rows: list[Row], reading: Reading) -> None:
    """Under the sizes of a matrix may stand a row of supplies and a row of demands, before or after its own."""
    sizes = _size_line(rows) or ([as_whole(cell) or 0 for cell in rows[0].cells] if len(rows[0].cells) == 2 else [])
    if len(sizes) != 2 or min(sizes) < 2 or len(rows) != sizes[0] + 3 or reading.options.layout is not None:
        return
    lengths, remedies = [len(row.filled) for row in rows[1:]], []
    for supplies, amounts in ((1, 3), (len(rows) - 2, 1)):
        block = rows[amounts : amounts + sizes[0]]
        is_whole = block[-1].number - block[0].number == sizes[0] - 1 and all(
            len(row.filled) == sizes[1] for row in block
        )
        if is_whole and lengths[supplies - 1 : supplies + 1] == sizes and sizes != [2, 2]:
            left, right = (Grid([row], row.filled).span for row in rows[supplies : supplies + 2])
            purpose = f"to take rows {left.top} and {right.top} as those"
            remedies += with_quantities(purpose, Grid(block, block[0].filled).span, left, right, reading.options)
    if remedies:
        raise reading.refusal(f"row {rows[0].number} gives a size, and two more rows look like quantities", *remedies)


def _axis_title(rows: list[Row]) -> tuple[int, str] | None:
    """The column and the text of a lone cell outside a matrix's labels, as merged cells leave one."""
    if len(rows) < 3 or len(rows) > _LOOKED_AT * 100:
        return None
    top, body = rows[0], rows[1:]
    column = min(row.filled[0] for row in body)
    cells = [row.cells[column] for row in body if row.get(column) != ""]
    if len(cells) != 1 or not is_text(cells[0]) or "" not in (top.get(column), top.get(column + 1)):
        return None
    labels = {row.get(column + 1) for row in body}
    is_matrix = len(labels) == len(body) and all(map(is_text, labels)) and top.filled[-1] > column + 1
    return (column, str(cells[0])) if is_matrix else None


def _reshaped(rows: list[Row], reading: Reading) -> list[Row] | None:
    """A size, and then that many numbers in rows of any length, as in OR-Library."""
    if (sizes := _size_line(rows)) is None or len(sizes) > 2 or reading.options.layout == "edges":
        return None
    cells = [(row.number, row.cells[column]) for row in rows[1:] for column in row.filled]
    height, width = sizes[0], sizes[-1]
    is_ragged = len({len(row.filled) for row in rows[1:]}) > 1
    if len(cells) != height * width or not (is_ragged or len(rows[1].filled) == width or len(rows) == 2):
        return None
    reading.tell(f"took row {rows[0].number} as the size of the matrix, {height:,} by {width:,}")
    return [
        Row(cells[first][0], [cell for _, cell in cells[first : first + width]])
        for first in range(0, len(cells), width)
    ]


def _with_corner(rows: list[Row]) -> list[Row]:
    """R writes a header with no cell above the labels."""
    top, body = rows[0], rows[1:_LOOKED_AT]
    labels = [row.cells[0] for row in body]
    is_one_short = all(len(row.cells) == len(top.cells) + 1 for row in body) and any(
        row.cells[-1] != "" for row in body
    )
    has_labels = len(set(labels)) == len(labels) and "" not in labels
    is_header = len(top.filled) == len(top.cells) and (len(top.cells) > 1 or _heads_one_column(top, body))
    heads_the_labels = [headings.role_of(cell) for cell in top.cells[:2]] == ["left", "right"] and all(
        is_text(row.get(0)) and is_text(row.get(1)) for row in body
    )
    lacks_corner = is_one_short and has_labels and is_header and not (heads_the_labels and len(str(top.cells[0])) > 1)
    return [Row(top.number, ["", *top.cells]), *rows[1:]] if lacks_corner else rows


def _heads_one_column(top: Row, body: list[Row]) -> bool:
    """Rather than being a title."""
    is_adjacent = bool(body) and body[0].number == top.number + 1
    return is_adjacent and all(is_text(row.cells[0]) and not is_text(row.get(1)) for row in body)


def _banner(rows: list[Row]) -> str | None:
    """What a pivot's top row calls the cells: "Sum of cost" beside the columns' field, or a name above each column."""
    top, header, body = rows[0], rows[1], rows[2:_LOOKED_AT]
    cells = [top.cells[column] for column in top.filled]
    is_level = len(rows) > 3 and top.get(0) == header.get(0) == "" and len(set(cells)) == 1
    if is_level and (lower_level := _banner(rows[1:_MOST_TITLES])):  # pandas writes a row for each
        return lower_level
    if not body or not all(map(is_text, cells)) or len(header.filled) < max(len(row.filled) for row in body):
        return None
    first = header.filled[0]
    names = {top.cells[column] for column in top.filled if column > first}
    is_over_numbers = not any(is_text(row.get(first + 1)) for row in body)
    if len(names) != 1 or top.get(first + 1) == "" or not is_over_numbers:
        return None
    has_text_names = is_text(header.get(first + 1))
    if top.get(first) == "":  # as pandas writes, with the name repeated or in one merged cell
        has_index_name = (
            len(body) > 1
            and _is_index_name(body[0])
            and (len(header.filled) > 2 or headings.is_corner(header.get(first)))
        )
        is_banner = len(cells) > 1 or has_text_names or has_index_name
        return str(cells[0]) if is_banner else None
    # As a spreadsheet writes. Two cells of text above a header of text may be a mere title, so it must read as a sum.
    summary = re.fullmatch(r"\w+ (?:of|-|von|de|di|van) (.+)", str(cells[0]))
    is_wider = len(header.filled) > 2 and not has_text_names
    if len(cells) != 2 or top.number + 1 != header.number or not (summary or is_wider):
        return None
    return summary[1] if summary else str(cells[0])


def _is_index_name(row: Row) -> bool:
    return len(row.filled) == 1 and row.filled[0] < 2 and is_text(row.cells[row.filled[0]])


def _is_title(row: Row, later: list[Row], reading: Reading) -> bool:
    filled, below = row.filled, later[0]
    width, last_column = max(len(each.filled) for each in later), max(each.filled[-1] for each in later)
    header_is_below = any(_names_three_roles(each, reading) for each in later[:_MOST_TITLES])
    is_comment = str(row.cells[filled[0]]).startswith("#") and row.cells[filled[0]] != "#"
    if len(row.cells) == 1 < len(below.cells) and is_text(row.cells[0]) and below.number > row.number + 1:
        return True
    if len(filled) >= width or _names_three_roles(row, reading):
        return is_comment and header_is_below
    if is_comment or header_is_below or _size_line([row, *later]):
        return True
    full = next(each for each in later if each.filled[-1] == last_column)
    if filled[-1] < last_column and len(full.filled) > 1 and all(is_text(full.cells[column]) for column in full.filled):
        return True
    heads_a_column = width == 2 and filled[0] == below.filled[-1] > below.filled[0]
    stands_apart = below.number > row.number + 1 or len(row.cells) < len(below.cells) - 1
    is_short = (len(filled) == 1 and not heads_a_column) or (len(filled) < width - 1 and stands_apart)
    return is_short and is_text(row.cells[filled[0]])


def _names_three_roles(row: Row, reading: Reading) -> bool:
    options = reading.options
    roles: set[str | None] = {
        headings.role_of(cell) for cell in row.cells[:40] if isinstance(cell, str) and len(cell) > 1
    }
    for role in filter(options.gives_any, EDGE_ROLES):
        if any(headings.is_same(cell, getattr(options, role)) and is_text(cell) for cell in row.cells[:40]):
            roles.add(role)
    return {"left", "right"} <= roles and not roles.isdisjoint(headings.AMOUNT_ROLES)


def _tell_title(row: Row, reading: Reading) -> str:
    title = " ".join(map(as_name, row.cells)).strip()
    if not re.fullmatch("(19|20)[0-9]{2}", title) and all(
        as_whole(row.cells[column]) is not None for column in row.filled
    ):
        reading.doubt(f"passed over row {row.number}, {quote(title)}, which seems to be a size line")
    else:
        reading.tell(f"took row {row.number} as a title: {quote(title)}")
    return title


def _is_units(header: Row, row: Row, body: list[Row]) -> bool:
    """Units stand above numbers. Above names there may be any word."""
    above_numbers = [row.cells[column] for column in row.filled if not any(is_text(each.get(column)) for each in body)]
    first = min(each.filled[0] for each in body)
    is_under_words = all(is_text(header.get(column)) for column in row.filled)
    lacks_a_name = row.get(first) == "" and all(each.get(first) != "" for each in body)
    if lacks_a_name and all(row.cells[column] == "-" or is_text(row.cells[column]) for column in row.filled):
        are_no_names = len(above_numbers) == len(row.filled) and not any(
            str(cell)[0].isupper() for cell in above_numbers
        )
        return (are_no_names and is_under_words) or _are_units(above_numbers) or {*row.cells} <= {"", "-"}
    return _are_units(above_numbers)


def _are_units(cells: list[Cell]) -> bool:
    """A dash stands for no unit."""
    units = [cell for cell in cells if cell != "-"]
    return bool(units) and all(lexicon.UNIT.fullmatch(str(cell).casefold()) for cell in units)


def _refuse_second_table(rows: list[Row]) -> None:
    """A row that repeats the top one, or that follows a gap and has text where the rows around it have numbers."""
    top = rows[0]
    is_header = any(map(is_text, top.cells)) and len(top.filled) > 1 and len(rows) > 2
    for at, (before, row) in enumerate(pairwise(rows[1:]), 2):
        is_repeat = is_header and row.cells == top.cells and not _has_amount(top, rows[1])
        if is_repeat or (row.number > before.number + 1 and _begins_table(before, rows[at : at + 3])):
            raise InvalidGame(f"row {row.number}: a second table seems to begin here")


def _has_amount(top: Row, below: Row) -> bool:
    """Whether the top row may be an edge, which may repeat."""
    return len(top.filled) == 3 and not is_text(top.cells[top.filled[-1]]) and is_text(below.get(top.filled[1]))


def _begins_table(before: Row, following: list[Row]) -> bool:
    """Its header may stand under a title."""
    header, *body = following[1:] if len(following[0].filled) == 1 and len(following) > 2 else following
    numeric = [
        column for column in before.filled if not is_text(before.cells[column]) and not is_blank(before.cells[column])
    ]
    headed = [column for column in numeric if column in header.filled]
    return (
        bool(body) and bool(headed) and all(is_text(header.cells[at]) and not is_text(body[0].get(at)) for at in headed)
    )
