"""A household from a table, with its names along the top and down the side."""

from equicore.reading.cells import CellReader, Cells
from equicore.reading.context import Options, Reading
from equicore.reading.side_tables import read_plain_table
from equicore.reading.source import load, name_of
from equicore.reading.tables.rows import Cell, Row, as_name, is_text, place
from equicore.rent.household import Household, household_of
from equicore.runtime.errors import GameTooLarge, InvalidGame, printable, quote
from equicore.runtime.optional import needed_for

_LAYOUT = "the first row names the rooms, and each other row has a person's name and their value for each room"
_ROOMS = ("room", "rooms", "bedroom", "bedrooms")
_TOTALS = ("total", "totals", "sum", "grand total")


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
    if _is_total(body[-1].get(side)):
        reading.notes.append(f"set aside the row {quote(body.pop().get(side))}, a total")
    if _is_total(top.get(columns[-1])):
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


def _is_total(name: Cell) -> bool:
    """Only by its name: a person's values may well be the mean of the others'."""
    return as_name(name).casefold().removesuffix(":") in _TOTALS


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
