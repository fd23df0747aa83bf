"""How large exact numbers may grow when many share one denominator."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.numbers import too_many_digits
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.errors import GameTooLarge
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR

# Limits on games whose numerators pass MAX_NUMERATOR, and so run on Python integers.
MAX_BIG_WEIGHTS = 1_000_000
MAX_BIG_DIGITS = 500_000_000

INT32_MAX = 2**31 - 1
_STAGE = "reading numbers"


def dtype_for(largest: int) -> Any:
    return np.int32 if largest <= INT32_MAX else np.int64 if largest <= MAX_NUMERATOR else object


def check_big(count: int, largest: int) -> None:
    digits = largest.bit_length() * 3 // 10
    if largest > MAX_NUMERATOR and (count > MAX_BIG_WEIGHTS or count * digits > MAX_BIG_DIGITS):
        raise GameTooLarge(
            f"{count:,} weights of about {digits} digits over their common denominator are too many: "
            f"beyond 2^55, a game may hold {MAX_BIG_WEIGHTS:,} weights and {MAX_BIG_DIGITS:,} digits in all"
        )


def common_denominator(numbers: Sequence[Fraction | int], largest: Fraction | int, max_digits: int | None) -> int:
    """The least common denominator, refused as soon as it makes the numerators too long."""
    denominators: set[int] = set()
    for part in slices(len(numbers), 1 << 12, _STAGE):
        denominators.update(number.denominator for number in numbers[part])
    common = 1
    for denominator in denominators:
        checkpoint(_STAGE)
        common = math.lcm(common, denominator)
        numerator = int(largest * common)
        if max_digits is not None and max(numerator, common).bit_length() * 3 > max_digits * 10:
            raise GameTooLarge(f"over their common denominator, {too_many_digits(max_digits)}")
        check_big(len(numbers), numerator)
    return common
