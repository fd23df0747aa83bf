"""Games from (left, right, weight) triples."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from equicore.inputs.building import Parts, from_indices, idle_cells
from equicore.inputs.quantities import read_quantities
from equicore.inputs.weights import read_weights
from equicore.model.agents import Ids
from equicore.model.rules import Locate, Rules
from equicore.reading.numbering import number_edges
from equicore.runtime.errors import InvalidGame, quote


def from_edges(
    edges: Any,
    left: Ids,
    right: Ids,
    given_quantities: Sequence[Any],
    rules: Rules,
    locate: Locate = "edge {}".format,
) -> Parts:
    if isinstance(edges, np.ndarray):
        edges = edges.tolist()
    elif isinstance(edges, str | bytes | dict) or not isinstance(edges, Iterable):
        raise InvalidGame(f"edges: expected (left, right, weight) triples, got {quote(edges)}")
    sides, rows, columns, cells = number_edges(edges, left, right, locate)
    quantities = read_quantities(sides, given_quantities, rules)
    weights = read_weights(cells, locate, rules, idle_cells(quantities, (rows, columns)))
    return from_indices(*sides, rows, columns, weights, locate)._replace(quantities=quantities)
