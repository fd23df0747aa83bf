"""The choice between compiled 64-bit kernels and the same kernels on Python integers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

import numpy as np

from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Array, Values, loader
from equicore.runtime.kernels.workspace import Workspace, interpret
from equicore.runtime.tuning import tuning

T = TypeVar("T")

# The overflow bound. Let M be the largest weight, times the scale that a kernel works at. Prices,
# shifts and the clock lie within ±2M, so intercepts lie within ±4M and a slack within 2M. The widest
# sum is an event's time, a slack and two intercepts, at most 10M, which its heap key multiplies by 4.
# With M ≤ 2⁵⁶, 40M stays under INFINITY, and INFINITY ± 40M under 2⁶³.
MAX_MAGNITUDE = 1 << 56
INFINITY = 1 << 62
# The engine doubles the weights to keep half-integers whole.
MAX_NUMERATOR = MAX_MAGNITUDE // 2


@dataclass(frozen=True)
class Arithmetic:
    """How amounts are stored and kernels run. `infinity` exceeds every amount that can occur."""

    compiled: bool
    infinity: int
    dtype: Any

    @staticmethod
    def choose(magnitude: int, teams: int) -> "Arithmetic":
        """Pick for work on `teams` teams whose scaled weights are at most `magnitude`."""
        if magnitude <= MAX_MAGNITUDE and loader.worth_compiling(teams):
            return COMPILED
        return Arithmetic(False, max(INFINITY, magnitude << 6), object)

    def run(self, function: Callable[..., T], stage: str, *arguments: Any, lasts: bool = False) -> T:
        """Call an entry point with a workspace and these arguments.

        It may return only arrays that it made, and a small one comes as a copy. If two of them share memory and
        must go on doing so, say that it `lasts`.
        """
        checkpoint(stage)
        if self.compiled:
            result: T = _native().run(loader.compiled(function), stage, tuning.compiled_budget, arguments, lasts)
        else:
            result = interpret(function, (Workspace(stage, tuning.interpreted_budget), *arguments))
        return result

    def zeros(self, count: int) -> Values:
        return np.zeros(count, self.dtype)

    def values(self, amounts: Array) -> Values:
        """The amounts as kernels take them. Copied only if need be."""
        return np.ascontiguousarray(amounts, self.dtype)


@cache
def _native() -> ModuleType:
    return import_module("equicore.runtime.kernels.native.workspace")


COMPILED = Arithmetic(True, INFINITY, np.dtype(np.int64))


def filled(count: int, value: int, dtype: Any = np.int32) -> Array:
    """`np.full`, without the microseconds that it spends in Python."""
    array = np.empty(count, dtype)
    array.fill(value)
    return array


def peak(amounts: Array) -> int:
    """The largest absolute value, or 0."""
    if not amounts.size:
        return 0
    flat = amounts.ravel()
    return max(int(flat.item(flat.argmax())), -int(flat.item(flat.argmin())))  # quicker to call than `max` and `min`


def times(amounts: Array, factor: int, bound: int | None = None) -> Array:
    """An exact product, moved to Python integers if the sum of a few such could overflow.

    `bound`, where one is known, spares the search for the amounts' peak.
    """
    if factor == 1:
        return amounts
    if amounts.dtype != object and max(bound or peak(amounts), 1) * abs(factor) <= MAX_MAGNITUDE:
        product: Array = np.multiply(amounts, factor, dtype=np.int64)
    else:
        product = amounts.astype(object) * factor
    return product


def total(amounts: Array) -> int:
    """An exact sum, however large."""
    if amounts.dtype == object or amounts.size <= 256:
        return sum(amounts.tolist())
    wide = amounts.astype(np.int64, copy=False)
    if peak(wide) * len(wide) < INFINITY:
        return int(np.add.reduce(wide))
    return (int((wide >> 31).sum()) << 31) + int((wide & 0x7FFF_FFFF).sum())


def products(amounts: Array, counts: Array) -> Array:
    """Exact products, one by one; as Python integers if the sum of a few could overflow."""
    fits = object not in (amounts.dtype, counts.dtype) and peak(amounts) * peak(counts) <= MAX_MAGNITUDE
    result: Array = (
        np.multiply(amounts, counts, dtype=np.int64) if fits else amounts.astype(object) * counts.astype(object)
    )
    return result


def dot(amounts: Array, counts: Array) -> int:
    return total(products(amounts, counts))


def ascending(amounts: Array) -> Array:
    """A stable argsort of non-negative amounts, about three times as fast as NumPy's on a million.

    A radix sort on the top 16 bits leaves only short stretches out of order. Where each amount has room for
    its position, the two are then sorted as one number.
    """
    bits = len(amounts).bit_length()
    if bits < 13 or amounts.dtype != np.int64 or (top := int(amounts.max()).bit_length()) + bits > 63:
        return amounts.argsort(kind="stable")
    rough = (amounts >> max(top - 16, 0)).astype(np.uint16)
    if top <= 16:
        return rough.argsort(kind="stable")
    is_nearly_sorted = 16 * np.count_nonzero(rough[1:] < rough[:-1]) < len(rough)
    order = np.arange(len(rough)) if is_nearly_sorted else rough.argsort(kind="stable")
    keys: Array = (amounts if is_nearly_sorted else amounts.take(order)) << bits
    keys |= order
    keys.sort(kind="stable")
    keys &= (1 << bits) - 1
    return keys


def widened(integers: Array) -> Array:
    """Integers from outside as int64 if sums of a few are safe, else as Python integers."""
    return integers.astype(np.int64 if peak(integers) <= MAX_MAGNITUDE else object, copy=False)


def compact(amounts: Array) -> Array:
    """The amounts as int64 if they safely fit, else as Python integers."""
    if amounts.dtype == object and peak(amounts) <= MAX_MAGNITUDE:
        return amounts.astype(np.int64)
    return amounts
