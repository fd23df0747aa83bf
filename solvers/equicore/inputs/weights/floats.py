"""Rounding arrays of floats to a decimal grid, as the decimals that they stand for.

The formulas take one number or an array. A process that has kernels applies them in one compiled pass; any other,
such as a client's, leaves them to NumPy.
"""

from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs.weights.numerators import STAGE
from equicore.model.numbers import to_fraction
from equicore.runtime.kernels import Array, Counts, Doubles, Weights, entry, inline, loader
from equicore.runtime.kernels.arithmetic import COMPILED
from equicore.runtime.kernels.lanes import floor
from equicore.runtime.kernels.workspace import Workspace

DOUBLE_DIGITS = 15
_EXACT_POWERS = 22  # 10²² is the last power of ten that a double holds exactly


def grid_exponent(largest: Fraction, digits: int = DOUBLE_DIGITS) -> int:
    """The power of ten of the last digit, when `largest` is written with `digits` of them."""
    leading = Decimal(largest.numerator).adjusted() - Decimal(largest.denominator).adjusted()
    if Fraction(10) ** leading > largest:
        leading -= 1
    return leading - digits + 1


def round_into(counts: Array, floats: Array, exponent: int) -> int:
    """Write the floats as whole multiples of 10^exponent; a negative one or NaN as 0. Returns how many became 0."""
    if _suits_kernels(counts, floats, exponent):
        return COMPILED.run(round_weights, STAGE, np.ascontiguousarray(floats), counts, float(10**-exponent))
    floats = np.fmax(floats, 0)
    counts[...] = rounded = round_floats(floats.astype(np.float64, copy=False), exponent)
    return int(np.count_nonzero(floats > 0) - np.count_nonzero(rounded))


def count_into(counts: Array, floats: Array, exponent: int) -> bool:
    """The same, for floats that are expected to lie on the grid. Returns whether all do."""
    if _suits_kernels(counts, floats, exponent):
        return COMPILED.run(count_weights, STAGE, np.ascontiguousarray(floats), counts, float(10**-exponent))
    round_into(counts, floats, exponent)
    return is_unchanged(np.fmax(floats, 0), counts, exponent)


def _suits_kernels(counts: Array, floats: Array, exponent: int) -> bool:
    is_plain = -_EXACT_POWERS <= exponent <= 0 and floats.dtype == np.float64 and counts.flags.c_contiguous
    return is_plain and loader.is_in_use()


@entry
def round_weights(work: Workspace, floats: Doubles, counts: Counts, power: float) -> int:
    removed = 0
    for at in range(len(floats)):
        size = floats[at] if floats[at] > 0 else 0.0
        count = _nearest_count(size, power, True)
        counts[at] = int(count)
        removed += (size > 0) & (count == 0)
    return removed


@entry
def count_weights(work: Workspace, floats: Doubles, counts: Weights, power: float) -> bool:
    misses = 0
    for at in range(len(floats)):
        size = floats[at] if floats[at] > 0 else 0.0
        count = floor(size * power + 0.5)
        counts[at] = int(count)
        misses += count / power != size
    return misses == 0


@inline
def _nearest_count(sizes: Any, power: float, is_fine: bool) -> Any:
    """Of the grid 1/power if it `is_fine`, and else of `power`. Halves go to the even one."""
    below = floor(_shift(sizes, power, is_fine))
    # One correctly rounded operation gives the double that the half-way decimal would be read as.
    halfway, is_odd = _shift(below + 0.5, power, not is_fine), below != 2 * floor(below * 0.5)
    return below + ((sizes > halfway) | ((sizes == halfway) & is_odd))


@inline
def _shift(values: Any, power: float, upwards: bool) -> Any:
    return values * power if upwards else values / power


def round_floats(floats: Array, exponent: int) -> Array:
    """Non-negative doubles as whole multiples of 10^exponent."""
    if abs(exponent) > _EXACT_POWERS:
        return _round_extreme_floats(floats, exponent)
    counts: Array = _nearest_count(floats, float(10 ** abs(exponent)), exponent < 0).astype(np.int64)
    return counts


def is_unchanged(floats: Array, counts: Array, exponent: int) -> bool:
    """Whether each rounded decimal still reads back as the float that it came from."""
    if abs(exponent) <= _EXACT_POWERS:
        return bool((_shift(counts, float(10 ** abs(exponent)), exponent >= 0).astype(floats.dtype) == floats).all())
    distinct, first = np.unique(floats, return_index=True)
    pairs = zip(distinct, counts.ravel()[first].tolist(), strict=True)
    return all(floats.dtype.type(f"{count}e{exponent}") == value for value, count in pairs)


def _round_extreme_floats(floats: Array, exponent: int) -> Array:
    """Scale approximately, then settle in exact arithmetic whatever lies near a half."""
    half = -exponent // 2
    scaled = floats * float(f"1e{half}") * float(f"1e{-exponent - half}")
    counts = np.rint(scaled).astype(np.int64)
    near_half = np.abs(scaled - np.floor(scaled) - 0.5) <= scaled * 2.0**-50
    doubtful = near_half | ((floats > 0) & (floats < np.finfo(np.float64).tiny))
    grid = Fraction(10) ** exponent
    counts[doubtful] = [round(to_fraction(value) / grid) for value in floats[doubtful].tolist()]
    return counts
