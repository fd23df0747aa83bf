"""Copying arrays of integers into a game's own, narrower storage.

A process that has kernels does it in one compiled pass; any other, such as a client's, leaves it to NumPy.
"""

from functools import cache
from typing import Any

import numpy as np

from equicore.inputs.weights.numerators import STAGE
from equicore.runtime.kernels import Array, Index, Weights, entry, loader
from equicore.runtime.kernels.arithmetic import COMPILED
from equicore.runtime.kernels.lanes import LANES, greater, highest, load_whole, repeated, store
from equicore.runtime.kernels.workspace import Workspace

_NARROW, _WIDE = np.dtype(np.int32), np.dtype(np.int64)


def copy_positive(values: Array, integers: Array) -> int:
    """Write the integers, a negative one as 0, and return the greatest. If it does not fit, `values` is spoilt."""
    is_plain = integers.dtype in (_WIDE, _NARROW) and integers.flags.c_contiguous
    if is_plain and values.dtype == _NARROW and values.flags.c_contiguous and loader.is_in_use():
        return COMPILED.run(copy_weights, STAGE, integers, values)
    # Read as unsigned, a negative entry is huge, so one pass finds both it and the maximum.
    top = greatest(integers.view(_unsigned(integers.dtype)))
    if integers.dtype.kind == "i" and top >> (8 * integers.itemsize - 1):
        integers = np.maximum(integers, 0)
        top = greatest(integers)
    values[...] = integers
    return top


@entry
def copy_weights(work: Workspace, integers: Weights, values: Index) -> int:
    whole, zeros = len(integers) & -LANES, repeated(0)
    peaks = zeros
    for first in range(0, whole, LANES):
        weights = greater(load_whole(integers, first), zeros)
        store(values, first, weights)
        peaks = greater(peaks, weights)
    top = highest(peaks)
    for at in range(whole, len(integers)):
        values[at], top = max(integers[at], 0), max(integers[at], top)
    return top


def greatest(integers: Array) -> int:
    return int(np.maximum.reduce(integers, None))


@cache
def _unsigned(dtype: Any) -> Any:
    return np.dtype(dtype.str.replace("i", "u"))
