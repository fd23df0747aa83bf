"""Weights as integers of one unit, and the limits on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR

# Limits on games whose numerators pass MAX_NUMERATOR, and so run on Python integers.
MAX_BIG_WEIGHTS = 1_000_000
MAX_BIG_DIGITS = 500_000_000

STAGE = "reading weights"
CACHED_CELLS = 1 << 16  # array work is done in pieces that stay in the processor's cache
INT32_MAX = 2**31 - 1

Locate = Callable[[int], str]  # names the place of a weight, given its flat position


class Numerators(NamedTuple):
    """Weights as `values` × `unit`. A value of 0 is no team."""

    values: Array  # int32, int64 or Python integers: the narrowest that holds them
    largest: int
    unit: Fraction = Fraction(1)
    grid: Fraction | None = None  # set when rounding to it changed a weight
    removed: int = 0  # teams that rounding took to zero


@dataclass(frozen=True)
class Rules:
    exact: bool = False
    max_digits: int | None = None
    warn: bool = True


def fill(cells: Sequence[object], dtype: Any) -> Array:
    array = np.empty(len(cells), dtype)
    for part in slices(len(cells), CACHED_CELLS, STAGE):
        array[part] = cells[part]
    return array


def dtype_for(largest: int) -> Any:
    return np.int32 if largest <= INT32_MAX else np.int64 if largest <= MAX_NUMERATOR else object


def check_big(count: int, largest: int) -> None:
    digits = largest.bit_length() * 3 // 10
    if largest > MAX_NUMERATOR and (count > MAX_BIG_WEIGHTS or count * digits > MAX_BIG_DIGITS):
        raise GameTooLarge(
            f"{count:,} weights of about {digits} digits over their common denominator are too many: "
            f"beyond 2^55, a game may hold {MAX_BIG_WEIGHTS:,} weights and {MAX_BIG_DIGITS:,} digits in all"
        )
