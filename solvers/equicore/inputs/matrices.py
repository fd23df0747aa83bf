"""Games from matrices: nested lists, NumPy and SciPy."""

import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from equicore.inputs.building import Ids, Parts, check_size, from_array, idle_cells, store
from equicore.inputs.frames import is_instance
from equicore.inputs.quantities import read_quantities
from equicore.inputs.rules import Rules
from equicore.inputs.weights import read_weights
from equicore.model.agents import Agents
from equicore.model.trades import Quantities
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array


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


def is_sparse(matrix: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(matrix))


def is_masked(matrix: object) -> bool:
    return is_instance(matrix, "numpy.ma", "MaskedArray")


def name_cell(sides: tuple[Agents, Agents], row: int, column: int) -> str:
    names = f" ({quote(sides[0].ids[row])}, {quote(sides[1].ids[column])})"
    return f"row {row}, column {column}" + (names if sides[0].named or sides[1].named else "")


def as_array(matrix: Any, right: Ids) -> Array:
    if isinstance(matrix, np.ndarray):
        return np.ma.array(np.asarray(matrix), mask=matrix.mask) if is_masked(matrix) else np.asarray(matrix)  # type: ignore[attr-defined]
    if hasattr(matrix, "__array__"):
        return np.asarray(matrix)
    rows = [_as_row(row, f"row {number}") for number, row in enumerate(_as_row(matrix, "matrix"))]
    width = len(rows[0]) if rows else len(right) if isinstance(right, Sequence) else 0
    for number, row in enumerate(rows):
        if len(row) != width:
            raise InvalidGame(f"row {number} has {len(row)} entries, but row 0 has {width}")
    return np.fromiter(chain.from_iterable(rows), object, len(rows) * width).reshape(len(rows), width)


def _as_row(row: Any, place: str) -> Any:
    if isinstance(row, str | bytes | dict | set) or not isinstance(row, Iterable):
        raise InvalidGame(f"{place}: expected a list, got {quote(row)}")
    return row if isinstance(row, list | tuple) else list(row)


def canonical_rows(matrix: Any) -> Any:
    """A SciPy matrix as checked, sorted, compressed rows."""
    rows = matrix.tocsr(copy=False)
    try:
        rows.check_format(full_check=True)
    except ValueError as error:
        raise InvalidGame(f"the sparse matrix is malformed: {error}") from None
    if not rows.has_canonical_format:
        rows = rows.copy()
        rows.sum_duplicates()  # what repeated entries mean in SciPy
    return rows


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
