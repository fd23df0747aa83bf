"""Nested lists, NumPy's arrays and SciPy's matrices, as checked arrays."""

import sys
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from equicore.model.agents import Agents, Ids
from equicore.reading.sheets.frames import is_instance
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array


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
