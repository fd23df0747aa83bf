"""Sixteen amounts at once, for scans of dense rows.

Lanes can be added, subtracted, multiplied and compared, with each other or with one amount. A comparison gives a
*mask*, and `&` joins masks. Uncompiled they are NumPy arrays; `native/lanes.py` makes them the processor's vectors.
"""

from typing import Any, TypeAlias

import numpy as np

from equicore.runtime.kernels import Array

LANES = 16
Lanes: TypeAlias = Any
Mask: TypeAlias = Any

_BITS = 1 << np.arange(LANES)


def load(array: Array, first: int) -> Lanes:
    """From `first` on. Those past the array's end are 0."""
    lanes, found = np.zeros(LANES, object), array[first : first + LANES].tolist()
    lanes[: len(found)] = found
    return lanes


def load_whole(array: Array, first: int) -> Lanes:
    """The array must have them all. A long loop of these runs twice as fast, and leaves the row's end to `load`."""
    return np.array(array[first : first + LANES].tolist(), object)


def store(array: Array, first: int, lanes: Lanes) -> None:
    """The array must have room for all."""
    array[first : first + LANES] = lanes


def repeated(amount: int) -> Lanes:
    return np.array([amount] * LANES, object)


def choose(mask: Mask, lanes: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(mask, lanes, otherwise)


def greater(one: Lanes, other: Lanes) -> Lanes:
    return np.maximum(one, other)


def highest(lanes: Lanes) -> int:
    return int(max(lanes.tolist()))


def bits(mask: Mask) -> int:
    """Bit k is lane k."""
    return int(_BITS.dot(mask))


def lowest_bit(number: int) -> int:
    return (number & -number).bit_length() - 1


def bit_count(number: int) -> int:
    return number.bit_count()


def floor(doubles: Any) -> Any:
    """Unlike NumPy's, it compiles to an instruction that a loop can be vectorised with."""
    return np.floor(doubles)
