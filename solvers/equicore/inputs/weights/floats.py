"""Rounding arrays of floats to a decimal grid, as the decimals that they stand for."""

from decimal import Decimal
from fractions import Fraction

import numpy as np

from equicore.model.numbers import to_fraction
from equicore.runtime.kernels import Array

DOUBLE_DIGITS = 15
_EXACT_POWERS = 22  # 10²² is the last power of ten that a double holds exactly


def grid_exponent(largest: Fraction, digits: int = DOUBLE_DIGITS) -> int:
    """The power of ten of the last digit, when `largest` is written with `digits` of them."""
    leading = Decimal(largest.numerator).adjusted() - Decimal(largest.denominator).adjusted()
    if Fraction(10) ** leading > largest:
        leading -= 1
    return leading - digits + 1


def round_floats(floats: Array, exponent: int) -> Array:
    """Non-negative doubles as whole multiples of 10^exponent, halves going to the even one."""
    if abs(exponent) > _EXACT_POWERS:
        return _round_extreme_floats(floats, exponent)
    below = np.floor(_shift(floats, -exponent))
    # One correctly rounded operation gives the double that the half-way decimal would be read as.
    halfway = _shift(below + 0.5, exponent)
    counts = below.astype(np.int64)
    counts += (floats > halfway) | ((floats == halfway) & (counts & 1 == 1))
    return counts


def is_unchanged(floats: Array, counts: Array, exponent: int) -> bool:
    """Whether each rounded decimal still reads back as the float that it came from."""
    if abs(exponent) <= _EXACT_POWERS:
        return bool((_shift(counts, exponent).astype(floats.dtype) == floats).all())
    distinct, first = np.unique(floats, return_index=True)
    pairs = zip(distinct, counts.ravel()[first].tolist(), strict=True)
    return all(floats.dtype.type(f"{count}e{exponent}") == value for value, count in pairs)


def _shift(values: Array, exponent: int) -> Array:
    return values * float(10**exponent) if exponent >= 0 else values / float(10**-exponent)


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
