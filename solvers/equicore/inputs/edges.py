"""Games from (left, right, weight) triples."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from equicore.inputs.counting import Arguments, read_units
from equicore.inputs.signed import from_cells
from equicore.inputs.storing import Parts
from equicore.model.agents import Ids
from equicore.model.rules import Locate, Rules
from equicore.reading.sheets.numbering import number_edges
from equicore.runtime.errors import InvalidGame, quote


def from_edges(
    edges: Any,
    left: Ids,
    right: Ids,
    arguments: Arguments,
    rules: Rules,
    locate: Locate = "edge {}".format,
) -> Parts:
    if isinstance(edges, np.ndarray):
        edges = edges.tolist()
    elif isinstance(edges, str | bytes | dict) or not isinstance(edges, Iterable):
        raise InvalidGame(f"edges: expected (left, right, weight) triples, got {quote(edges)}")
    sides, rows, columns, cells = number_edges(edges, left, right, locate)
    return from_cells(sides, (rows, columns), cells, locate, read_units(sides, arguments, rules), rules)
