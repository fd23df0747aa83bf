"""Weights from NumPy arrays of integers or floats."""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from equicore.inputs.weights.floats import count_into, round_into
from equicore.inputs.weights.integers import copy_positive
from equicore.inputs.weights.numerators import CACHED_CELLS, STAGE, Numerators
from equicore.model.magnitudes import INT32_MAX, check_big, dtype_for
from equicore.model.rules import Locate
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array

_SAMPLE = 8
_STREAMED_CELLS = 1 << 19  # cells that are read once, in order, need not stay in the cache


def _pieces(array: Array, cells: int = CACHED_CELLS) -> Iterable[Any]:
    """Indices that cover a 1-D or 2-D array in pieces of about so many cells."""
    if array.ndim == 1 or array.size <= cells:
        return slices(len(array) if array.size else 0, cells, STAGE)
    transposed = abs(array.strides[0]) < abs(array.strides[1])
    width = min(array.shape[1], max(256, cells // len(array)) if transposed else cells)
    strips = slices(len(array), cells // width, STAGE)
    return ((rows, columns) for rows in strips for columns in slices(array.shape[1], width, STAGE))


def _streamed_pieces(array: Array) -> Iterable[Any]:
    """For a pass that makes no temporary arrays."""
    return _pieces(array, _STREAMED_CELLS if array.flags.c_contiguous else CACHED_CELLS)


def from_integers(array: Array) -> Numerators:
    values: Array = np.empty(array.shape, np.int32)
    largest = 0
    for part in _streamed_pieces(array):
        top = copy_positive(values[part], array[part])
        if top > max(largest, INT32_MAX) and dtype_for(top) != values.dtype:
            values = _widen(values, top)
            copy_positive(values[part], array[part])
        largest = max(largest, top)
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
    top = max((_greatest_float(array[part]) for part in _streamed_pieces(array)), default=0)
    if top == math.inf:
        raise InvalidGame(f"{locate(int(np.argmax(array == top)))}: infinity is not a usable number")
    if top <= 0:
        return Numerators(np.zeros(array.shape, np.int32), 0)
    exponent = Decimal(str(top)).adjusted() - _digits(array.dtype) + 1
    if exponent < (likely := _likely_exponent(array, top, exponent)) and (exact := _on_grid(array, top, likely)):
        return exact
    values = np.empty(array.shape, np.int64)
    changed, removed = likely < exponent, 0
    for part in _pieces(array):
        if changed or not count_into(values[part], array[part], exponent):
            changed, removed = True, removed + round_into(values[part], array[part], exponent)
    largest = np.empty(1, np.int64)
    round_into(largest, np.array([top]), exponent)  # rounding keeps the order
    return from_decimal_counts(values, int(largest[0]), exponent, changed, removed)


def _greatest_float(floats: Array) -> Any:
    """`fmax` skips NaN, but is the slower."""
    top = np.maximum.reduce(floats, None)
    return top if top == top else np.fmax.reduce(floats, None, initial=0)


@cache
def _digits(dtype: Any) -> int:
    return int(np.finfo(dtype).precision)


def _likely_exponent(array: Array, top: Any, finest: int) -> int:
    """That of the last digit that a few of the weights have. Prices in cents, say, need no finer grid."""
    exponent = min(_last_exponent(top), 0)
    for weight in array.flat[:: array.size // _SAMPLE | 1] if exponent >= finest else ():
        if weight > 0 and exponent >= finest:
            exponent = min(exponent, _last_exponent(weight))
    return exponent


def _last_exponent(weight: Any) -> int:
    digits, _, power = str(weight).partition("e")
    return int(power or 0) - len(digits.partition(".")[2].rstrip("0"))


def _on_grid(array: Array, top: Any, exponent: int) -> Numerators | None:
    """None unless every weight is a multiple of 10^exponent."""
    largest = int(Fraction(str(top)) * 10**-exponent)
    values = np.empty(array.shape, dtype_for(largest))
    for part in _pieces(array):
        if not count_into(values[part], array[part], exponent):
            return None
    return Numerators(values, largest, _power_of_ten(exponent))


@cache
def _power_of_ten(exponent: int) -> Fraction:
    return Fraction(10) ** exponent


def from_decimal_counts(values: Array, largest: int, exponent: int, changed: bool, removed: int) -> Numerators:
    """Weights of `values` × 10^exponent, on the coarsest decimal unit that holds them."""
    spare_digits = min(max(-exponent, 0), 18)
    for part in _pieces(values):
        spare_digits = _trailing_zeros(values[part], spare_digits) if spare_digits else 0
    spare, grid = 10**spare_digits, _power_of_ten(exponent) if changed else None
    if spare > 1 or largest <= INT32_MAX:
        fine, values = values, np.empty(values.shape, dtype_for(largest // spare))
        for part in _pieces(values):
            values[part] = fine[part] // spare
    return Numerators(values, largest // spare, _power_of_ten(exponent + spare_digits), grid, removed)


def _trailing_zeros(integers: Array, most: int) -> int:
    """How many all of them have. A few of them usually settle it."""
    common = str(math.gcd(10**most, *integers.flat[:: integers.size // _SAMPLE | 1].tolist()))
    zeros = len(common) - len(common.rstrip("0"))
    while zeros and (integers // 10**zeros * 10**zeros != integers).any():
        zeros -= 1
    return zeros
