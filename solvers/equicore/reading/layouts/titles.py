"""The words around a table's amounts, which may say whether they are costs, and who pays."""

from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from equicore.reading.context import Reading
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row

REACH = 3  # how far from its numbers a heading or a line of names may stand
_MOST_CELLS = 50_000


def titles_above(rows: Iterable[Row], amounts: CellRange) -> list[str]:
    """The text over the amounts' first corner."""
    near = (row for row in rows if amounts.top - REACH <= row.number < amounts.top)
    start = max(amounts.left - REACH, 0)
    return [str(cell) for row in near for cell in row.cells[start : amounts.left + 1] if is_text(cell)]


def heading_of_line(rows: Iterable[Row], line: CellRange) -> str:
    """The nearest text above a column, or before a row."""
    if line.is_column:
        before = [row.get(line.left) for row in rows if line.top - REACH <= row.number < line.top]
    else:
        start = max(line.left - REACH, 0)
        before = [cell for row in rows if row.number == line.top for cell in row.cells[start : line.left]]
    return next((str(cell) for cell in reversed(before) if is_text(cell)), "")


def headings_of_names(rows: Collection[Row], names: Sequence[CellRange | None]) -> tuple[object, object]:
    """What stands directly above each side's column of names. A matrix has one column, whose corner may name both."""
    above = {
        side: next((row.get(line.left) for row in rows if row.number == line.top - 1), "")
        for side, line in enumerate(names)
        if line is not None and line.is_column
    }
    if len(above) != 1:
        return above.get(0, ""), above.get(1, "")
    ((side, corner),) = above.items()
    down, across = headings.sides_in_corner(corner)
    return (across, down) if side else (down, across)


def speak_of_gains(titles: Iterable[str]) -> bool:
    words = (word for title in titles for word in headings.all_words(title) if len(word) > 1)
    return any(headings.role_of(word) in ("weight", "value") for word in words)


def titles_of_pointed(sheet: str, reading: Reading) -> list[str]:
    """Of amounts that the caller pointed at. If the nearest words do not say what they are, the whole sheet may."""
    amounts = next((region.cells for region in reading.regions if region.meaning == "amounts"), None)
    if amounts is None:
        return []
    taken = [region.cells for region in reading.regions if region.cells.sheet is None]
    cells = islice(((row, at) for row in reading.sheet for at in range(len(row.cells))), _MOST_CELLS)
    names = {row.cells[at] for row, at in cells if any(each.holds(row.number, at) for each in taken)}
    given = [choice for choice in (reading.given.weight, reading.given.range) if isinstance(choice, str)]
    near = [*given, *(title for title in titles_above(reading.sheet, amounts) if title not in names)]
    if speak_of_gains(near):
        return near
    others = islice((cell for row in reading.sheet for cell in row.cells), _MOST_CELLS)
    texts = [sheet, *(str(cell) for cell in others if cell not in names and is_text(cell))]
    return [*near, *filter(headings.suggests_minimizing, texts)]
