"""Weights from NumPy arrays of integers or floats."""

import math
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs.weights.floats import grid_exponent, is_unchanged, round_floats
from equicore.inputs.weights.numerators import (
    CACHED_CELLS,
    STAGE,
    Locate,
    Numerators,
)
from equicore.model.magnitudes import INT32_MAX, check_big, dtype_for
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array


def _pieces(array: Array) -> Iterator[Any]:
    """Indices that cover a 1-D or 2-D array in cache-sized pieces."""
    if array.ndim == 1 or array.size <= CACHED_CELLS:
        yield from slices(len(array) if array.size else 0, CACHED_CELLS, STAGE)
        return
    transposed = abs(array.strides[0]) < abs(array.strides[1])
    width = min(array.shape[1], max(256, CACHED_CELLS // len(array)) if transposed else CACHED_CELLS)
    for rows in slices(len(array), CACHED_CELLS // width, STAGE):
        for columns in slices(array.shape[1], width, STAGE):
            yield rows, columns


def from_integers(array: Array) -> Numerators:
    values: Array = np.empty(array.shape, np.int32)
    largest = 0
    for part in _pieces(array):
        piece = array[part]
        # Read as unsigned, a negative entry is huge, so one pass finds both it and the maximum.
        top = int(piece.view(piece.dtype.str.replace("i", "u")).max())
        if array.dtype.kind == "i" and top >> (8 * array.itemsize - 1):
            piece = np.maximum(piece, 0)
            top = int(piece.max())
        if dtype_for(top) != values.dtype and top > largest:
            values = _widen(values, top)
        largest = max(largest, top)
        values[part] = piece
    return Numerators(values, largest)


def _widen(values: Array, largest: int) -> Array:
    check_big(values.size, largest)
    wider = np.empty(values.shape, dtype_for(largest))
    for part in _pieces(values):
        wider[part] = values[part]
    return wider


def from_floats(array: Array, locate: Locate) -> Numerators:
    if array.dtype.itemsize > 8:
        array = array.astype(np.float64)
    top = max((np.fmax.reduce(array[part], axis=None, initial=0) for part in _pieces(array)), default=0)
    if top == math.inf:
        raise InvalidGame(f"{locate(int(np.argmax(array == top)))}: infinity is not a usable number")
    if top == 0:
        return Numerators(np.zeros(array.shape, np.int32), 0)
    exponent = grid_exponent(Fraction(Decimal(str(top))), int(np.finfo(array.dtype).precision))
    if exponent <= 0 and (whole := _from_whole_floats(array, int(top))):
        return whole
    values = np.empty(array.shape, np.int64)
    changed, removed = False, 0
    for part in _pieces(array):
        piece = np.fmax(array[part], 0)
        values[part] = counts = round_floats(piece.astype(np.float64, copy=False), exponent)
        changed = changed or not is_unchanged(piece, counts, exponent)
        removed += int(np.count_nonzero(piece) - np.count_nonzero(counts))
    return from_decimal_counts(values, exponent, changed, removed)


def _from_whole_floats(array: Array, largest: int) -> Numerators | None:
    values = np.empty(array.shape, dtype_for(largest))
    for part in _pieces(array):
        piece = np.fmax(array[part], 0)
        values[part] = piece
        if not (values[part] == piece).all():
            return None
    return Numerators(values, largest)


def from_decimal_counts(values: Array, exponent: int, changed: bool, removed: int) -> Numerators:
    """Weights of `values` × 10^exponent, on the coarsest decimal unit that holds them."""
    grid = Fraction(10) ** exponent
    spare = 10 ** min(max(-exponent, 0), 18)
    largest = 0
    for part in _pieces(values):
        piece = values[part]
        largest = max(largest, int(piece.max()))
        while spare > 1 and (piece // spare * spare != piece).any():
            spare //= 10
    if spare > 1 or largest <= INT32_MAX:
        fine, values = values, np.empty(values.shape, dtype_for(largest // spare))
        for part in _pieces(values):
            values[part] = fine[part] // spare
    return Numerators(values, largest // spare, grid * spare, grid if changed else None, removed)
