"""Agents from the cells that name them."""

from collections.abc import Sequence

import numpy as np

from equicore.model.agents import Agents
from equicore.reading.context import Reading
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import is_sheet_error
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Index


def check_names(names: Cells, reading: Reading) -> None:
    for at, name in enumerate(names.items):
        if not name or (reading.is_workbook and is_sheet_error(name)):
            advice = "; if its cell is merged with others, unmerge them and fill each" if reading.is_workbook else ""
            raise InvalidGame(
                f"{names.locate(at)}: the agent has no name" + (f", only the error {name}" if name else advice)
            )


def number_names(names: Cells, reading: Reading, order: Sequence[str] = ()) -> tuple[Agents, Index]:
    """The agents, in `order` or else as they first appear; and each cell's position among them."""
    present = set(names.items) if order else set()
    positions = {name: at for at, name in enumerate(dict.fromkeys(filter(present.__contains__, order)))}
    indices = [positions.setdefault(name, len(positions)) for name in names.items]
    check_names(Cells(list(positions), lambda position: names.locate(indices.index(position))), reading)
    return Agents(tuple(positions)), np.array(indices, np.int32)


def distinct_agents(names: Cells, reading: Reading) -> Agents:
    agents, positions = number_names(names, reading)
    for at in np.flatnonzero(positions != np.arange(len(positions))).tolist():
        name, first = quote(names.items[at]), names.locate(int(positions[at]))
        raise InvalidGame(f"{names.locate(at)}: the name {name} is also at {first}")
    return agents
