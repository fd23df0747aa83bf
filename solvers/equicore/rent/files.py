"""A household from a table, with its names along the top and down the side."""

from equicore.reading.context import Options, Reading
from equicore.reading.formats.source import load, name_of
from equicore.reading.layouts.side_tables import read_plain_table
from equicore.reading.layouts.totals import Block, is_total, last_line_adds_up
from equicore.reading.meaning.amounts import is_text
from equicore.reading.meaning.cells import CellReader, Cells
from equicore.reading.sheets.rows import Row, as_name, place
from equicore.rent.household import Household, household_of
from equicore.runtime.errors import GameTooLarge, InvalidGame, printable, quote
from equicore.runtime.optional import needed_for

_LAYOUT = "the first row names the rooms, and each other row has a person's name and their value for each room"
_ROOMS = ("room", "rooms", "bedroom", "bedrooms")


def read_table(source: str, options: Options, people: str | None = None) -> tuple[Household, Reading]:
    """`people` is "rows" or "columns". Without it they are the rows, unless the corner says that those are rooms."""
    reading = Reading(printable(name_of(source)), options)
    try:
        with needed_for(f"reading {reading.name}"):
            return _interpret(read_plain_table(load(source), reading), people, reading), reading
    except InvalidGame as error:
        kind = GameTooLarge if isinstance(error, GameTooLarge) else InvalidGame
        raise kind(f"{reading.name}: {error}") from None


def _interpret(rows: list[Row], people: str | None, reading: Reading) -> Household:
    top, *body = rows
    filled = sorted({column for row in rows for column in row.filled})
    if not body or len(filled) < 2:
        raise InvalidGame(f"it holds no values; {_LAYOUT}")
    side, *columns = filled
    corner = top.get(side)
    if corner != "" and not is_text(corner):
        raise InvalidGame(f"{place(top.number, side)}: expected a heading, not {quote(corner)}; {_LAYOUT}")
    labels = [row.get(side) for row in body], [top.get(column) for column in columns]
    block = Block(labels, (len(body), len(columns)), lambda row, column: body[row].get(columns[column]))
    has_total_row, has_total_column = _ends_in_totals(block)
    if has_total_row:
        reading.notes.append(f"set aside the row {quote(body.pop().get(side))}, a total")
    if has_total_column:
        reading.notes.append(f"set aside the column {quote(top.get(columns.pop()))}, a total")
    across, down = _names([(top, column) for column in columns]), _names([(row, side) for row in body])
    numbers = _numbers(body, columns, reading)
    if people is None and as_name(corner).casefold() in _ROOMS:
        people = "columns"
        reading.notes.append(
            f"took the rows as rooms, as they are headed {quote(corner)}; --people rows says otherwise"
        )
    if people == "columns":
        return household_of(across, down, zip(*numbers, strict=True))
    return household_of(down, across, numbers)


def _ends_in_totals(block: Block) -> list[bool]:
    """For each side. A total needs a name that says so, as a person's values may well be the mean of the others'.

    Some such words are also names, as Suma is. So a line that does not add up is kept if the household needs it.
    """
    are_named = [is_total(labels[-1]) for labels in block.labels if labels is not None]
    counts = [count - is_named for count, is_named in zip(block.shape, are_named, strict=True)]
    return [are_named[side] and (counts[side] >= counts[1 - side] or last_line_adds_up(block, side)) for side in (0, 1)]


def _names(cells: list[tuple[Row, int]]) -> list[str]:
    places: dict[str, str] = {}
    for row, column in cells:
        name, here = as_name(row.get(column)), place(row.number, column)
        if not name:
            raise InvalidGame(f"{here}: a name is missing; {_LAYOUT}")
        if name in places:
            raise InvalidGame(f"{here}: the name {quote(name)} is also at {places[name]}")
        places[name] = here
    return list(places)


def _numbers(body: list[Row], columns: list[int], reading: Reading) -> list[list[object]]:
    width = len(columns)

    def locate(cell: int) -> str:
        return place(body[cell // width].number, columns[cell % width])

    try:
        numbers = CellReader(reading).numbers(Cells([row.get(column) for row in body for column in columns], locate))
    except InvalidGame:
        if reading.uncalculated:
            raise InvalidGame(reading.uncalculated) from None
        raise
    reading.stop_if_asking()
    return [[*numbers[at * width : (at + 1) * width]] for at in range(len(body))]
