"""Games from matrices: nested lists, NumPy and SciPy."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from equicore.inputs.counting import NO_UNITS, Arguments, Units, read_units
from equicore.inputs.open_market import with_units
from equicore.inputs.signed import from_cells, needs_signs
from equicore.inputs.storing import Parts, check_size, from_array, idle_cells, store
from equicore.inputs.weights import read_weights
from equicore.model.agents import Agents, Ids
from equicore.model.rules import Rules
from equicore.reading.sheets.matrices import as_array, canonical_rows, is_masked, is_sparse, name_cell
from equicore.runtime.errors import InvalidGame


def from_matrix(matrix: Any, left: Ids, right: Ids, arguments: Arguments, rules: Rules) -> Parts:
    is_plain = type(matrix) is np.ndarray
    if not is_plain and not is_sparse(matrix):
        matrix = as_array(matrix, right)
    if matrix.ndim != 2:
        raise InvalidGame(f"a matrix has two dimensions, not {matrix.ndim}")
    sides = Agents.checked(left, "left", matrix.shape[0]), Agents.checked(right, "right", matrix.shape[1])
    check_size(len(sides[0]), len(sides[1]), matrix.size)
    locate, units = partial(name_cell, sides), read_units(sides, arguments, rules)
    if not is_plain and is_sparse(matrix):
        return _from_scipy(matrix, sides, locate, units, rules)
    if units is not NO_UNITS and needs_signs(units, matrix):
        return from_cells(sides, None, matrix.ravel(), lambda cell: locate(*divmod(cell, len(sides[1]))), units, rules)
    cells = matrix.filled(0) if not is_plain and is_masked(matrix) else matrix
    parts = from_array(cells, *sides, locate, rules, idle_cells(units.quantities))
    return parts if units is NO_UNITS else with_units(parts, units)


def _from_scipy(
    matrix: Any, sides: tuple[Agents, Agents], locate: Callable[[int, int], str], units: Units, rules: Rules
) -> Parts:
    rows = canonical_rows(matrix)
    start = rows.indptr.astype(np.int64)

    def locate_entry(entry: int) -> str:
        return locate(int(np.searchsorted(start, entry, side="right")) - 1, int(rows.indices[entry]))

    idle = None
    if units is not NO_UNITS:
        pairs = np.arange(len(sides[0])).repeat(np.diff(start)), rows.indices
        if needs_signs(units, rows.data):
            return from_cells(sides, pairs, rows.data, locate_entry, units, rules)
        idle = idle_cells(units.quantities, pairs)
    weights = read_weights(rows.data, locate_entry, rules, idle)
    return with_units(
        Parts(*sides, store(start, rows.indices.astype(np.int32), weights, len(sides[1])), weights), units
    )
