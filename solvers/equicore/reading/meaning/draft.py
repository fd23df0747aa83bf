"""What a reader finds in a file, before its cells are given their meanings."""

from dataclasses import dataclass, field
from typing import NamedTuple

from equicore.model.agents import Agents
from equicore.reading.meaning.headings import mentions_demand
from equicore.reading.meaning.lexicon import Role
from equicore.reading.sheets.cells import Cells
from equicore.runtime.kernels import Array


class Attribute(NamedTuple):
    """What agents or pairs have besides the amounts: a further column of an edge list, or a margin of a matrix."""

    role: Role
    side: int | None  # the side that has a cell for each agent; None for a cell for each pair
    cells: Cells
    heading: object


@dataclass
class Draft:
    sides: tuple[Agents, Agents]
    pairs: tuple[Array, Array] | None  # each cell's left and right position; None for a whole matrix, row by row
    cells: Cells
    heading: object = ""  # of the cells
    titles: list[str] = field(default_factory=list)  # other words that may say what the cells are
    attributes: list[Attribute] = field(default_factory=list)
    buyers: int | None = None  # the side that the headings suggest

    def sides_with_a_demand(self) -> list[int]:
        quantities = (attribute for attribute in self.attributes if attribute.role == "quantity")
        return [
            attribute.side
            for attribute in quantities
            if attribute.side is not None and mentions_demand(attribute.heading)
        ]
