"""Agents from the cells that name them."""

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import is_sheet_error
from equicore.runtime.errors import InvalidGame, quote


def check_names(names: Cells, reading: Reading) -> None:
    for at, name in enumerate(names.items):
        if not name or (reading.is_workbook and is_sheet_error(name)):
            advice = "; if its cell is merged with others, unmerge them and fill each" if reading.is_workbook else ""
            raise InvalidGame(
                f"{names.locate(at)}: the agent has no name" + (f", only the error {name}" if name else advice)
            )


def distinct_agents(names: Cells, reading: Reading) -> Agents:
    check_names(names, reading)
    positions: dict[str, int] = {}
    for at, name in enumerate(names.items):
        if (first := positions.setdefault(name, at)) != at:
            raise InvalidGame(f"{names.locate(at)}: the name {quote(name)} is also at {names.locate(first)}")
    return Agents(tuple(positions))
