"""A second small table for one side: a row for each agent, with its quantity, value or cost."""

from importlib import import_module
from typing import Any

from equicore.model.agents import SIDES, Agents
from equicore.reading import headings
from equicore.reading.cells import CellReader, Cells
from equicore.reading.context import Options, Reading, flag
from equicore.reading.draft import Extra
from equicore.reading.headings import Role
from equicore.reading.source import FORMATS, detect_format, load, name_of
from equicore.reading.tables.framing import frame
from equicore.reading.tables.rows import Cell, Row, as_name, is_text, place
from equicore.runtime.errors import InvalidGame, printable, quote


def read_plain_table(data: bytes, reading: Reading) -> list[Row]:
    """The rows of a text file or workbook that are not empty, less any titles."""
    module = FORMATS[detect_format(data, reading)]
    if module not in ("delimited", "workbook"):
        raise InvalidGame("expected a table: CSV, TSV or xlsx")
    rows = [row for row in import_module(f"equicore.reading.{module}").read_rows(data, reading) if row.filled]
    if not rows:
        raise InvalidGame("it is empty")
    return frame(rows, reading).rows


def read_side_table(source: Any, side: int, agents: Agents, main: Reading) -> list[Extra]:
    """It is a file of its own, with its own dialect and decimal mark."""
    reading = Reading(printable(name_of(source)), Options(decimal=main.options.decimal, encoding=main.options.encoding))
    try:
        extras = _extras(read_plain_table(load(source), reading), side, agents, main.options, reading)
    except InvalidGame as error:
        raise type(error)(f"{reading.name}: {error}") from None
    for told, own in (
        (main.notes, reading.notes),
        (main.guesses, reading.guesses),
        (main.questions, reading.questions),
    ):
        told += [f"{reading.name}: {line}" for line in own]
    return extras


def _extras(rows: list[Row], side: int, agents: Agents, options: Options, reading: Reading) -> list[Extra]:
    top, positions = rows[0], {str(agent): at for at, agent in enumerate(agents.ids)}
    has_header = all(is_text(top.cells[column]) for column in top.filled)
    roles = _roles(top, side, options, reading) if has_header else {}
    if len(top.filled) == 2 and not has_header:
        roles = {top.filled[1]: "quantity"}
        reading.guesses.append("it has no header, so its second column was taken as quantities")
    if not roles:
        choices = f"{flag(SIDES[side] + '_quantities')}, --value or --cost"
        raise InvalidGame(f"row {top.number}: no heading says quantity, value or cost; name one with {choices}")
    body, free = rows[has_header:], [column for column in top.filled if column not in roles]
    candidates = [*range(top.filled[0]), *free]

    def fit(column: int) -> tuple[int, bool, bool]:
        known, heading = sum(as_name(row.get(column)) in positions for row in body), top.get(column)
        return known, headings.role_of(heading) in SIDES, not headings.is_id(heading)

    names = max(candidates or [0], key=fit)
    by_agent = _rows_by_agent(body, names, positions, SIDES[side])
    return [
        Extra(
            role, side, _cells(by_agent, column, role, agents, reading), top.get(column) if has_header else "quantity"
        )
        for column, role in roles.items()
    ]


def _roles(top: Row, side: int, options: Options, reading: Reading) -> dict[int, Role]:
    roles: dict[int, Role] = {}
    for column in top.filled:
        heading, usual = top.cells[column], headings.role_of(top.cells[column])
        if (chosen := headings.chosen_meaning(heading, options)) and chosen[1] in (side, None):
            roles[column] = chosen[0]
        elif usual is not None and headings.may_guess(usual, side, options):
            roles[column] = usual
        elif column != top.filled[0]:
            reading.notes.append(f"did not use {quote(heading)}")
    return roles


def _rows_by_agent(rows: list[Row], column: int, positions: dict[str, int], side: str) -> dict[int, Row]:
    by_agent: dict[int, Row] = {}
    for row in rows:
        name = as_name(row.get(column))
        if name not in positions:
            raise InvalidGame(f"{place(row.number, column)}: {quote(name)} is not a {side} agent of the market")
        if (earlier := by_agent.setdefault(positions[name], row)) is not row:
            raise InvalidGame(f"{place(row.number, column)}: {quote(name)} is also in row {earlier.number}")
    return by_agent


def _cells(by_agent: dict[int, Row], column: int, role: Role, agents: Agents, reading: Reading) -> Cells:
    missing = [agent for at, agent in enumerate(agents.ids) if at not in by_agent]
    if missing and role != "quantity":
        raise InvalidGame(f"there is no {role} for {quote(missing[0])}; a blank one would bar it")
    if missing:
        reading.guesses.append(
            f"{len(missing):,} agent(s) that it leaves out, such as {quote(missing[0])}, have 1 unit"
        )
    cells: list[Cell] = [by_agent[at].get(column) if at in by_agent else 1 for at in range(len(agents))]
    numbers = CellReader(reading).numbers(Cells(cells, lambda at: place(by_agent[at].number, column)))
    return Cells(numbers, lambda at: f"{reading.name}: {place(by_agent[at].number, column)}")
