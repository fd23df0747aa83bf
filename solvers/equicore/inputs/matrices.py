"""Games from matrices: nested lists, NumPy and SciPy."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from equicore.inputs.building import Parts, check_size, from_array, idle_cells, store
from equicore.inputs.quantities import read_quantities
from equicore.inputs.weights import read_weights
from equicore.model.agents import Agents, Ids
from equicore.model.rules import Rules
from equicore.model.trades import Quantities
from equicore.reading.matrices import as_array, canonical_rows, is_masked, is_sparse, name_cell
from equicore.runtime.errors import InvalidGame


def from_matrix(matrix: Any, left: Ids, right: Ids, given_quantities: Sequence[Any], rules: Rules) -> Parts:
    is_plain = type(matrix) is np.ndarray
    if not is_plain and not is_sparse(matrix):
        matrix = as_array(matrix, right)
    if matrix.ndim != 2:
        raise InvalidGame(f"a matrix has two dimensions, not {matrix.ndim}")
    sides = Agents.checked(left, "left", matrix.shape[0]), Agents.checked(right, "right", matrix.shape[1])
    check_size(len(sides[0]), len(sides[1]), matrix.size)
    locate, quantities = partial(name_cell, sides), read_quantities(sides, given_quantities, rules)
    if not is_plain and is_sparse(matrix):
        parts = _from_scipy(matrix, *sides, locate, quantities, rules)
    else:
        cells = matrix.filled(0) if not is_plain and is_masked(matrix) else matrix
        parts = from_array(cells, *sides, locate, rules, idle_cells(quantities))
    return parts if quantities is None else parts._replace(quantities=quantities)


def _from_scipy(
    matrix: Any,
    left: Agents,
    right: Agents,
    locate: Callable[[int, int], str],
    quantities: Quantities | None,
    rules: Rules,
) -> Parts:
    rows = canonical_rows(matrix)
    start = rows.indptr.astype(np.int64)

    def locate_entry(entry: int) -> str:
        return locate(int(np.searchsorted(start, entry, side="right")) - 1, int(rows.indices[entry]))

    idle = None
    if quantities is not None:
        idle = idle_cells(quantities, (np.arange(len(left)).repeat(np.diff(start)), rows.indices))
    weights = read_weights(rows.data, locate_entry, rules, idle)
    return Parts(left, right, store(start, rows.indices.astype(np.int32), weights, len(right)), weights)
