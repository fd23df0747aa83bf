"""Weights as integers of one unit."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array

STAGE = "reading weights"
CACHED_CELLS = 1 << 16  # array work is done in pieces that stay in the processor's cache


class Numerators(NamedTuple):
    """Weights as `values` × `unit`. A value of 0 is no team."""

    values: Array  # int32, int64 or Python integers: the narrowest that holds them
    largest: int
    unit: Fraction = Fraction(1)
    grid: Fraction | None = None  # set when rounding to it changed a weight
    removed: int = 0  # teams that rounding took to zero
    all_dropped: bool = False  # none is positive, and some are negative or blank
    offset: int = 0  # as in `Teams`


def fill(cells: Sequence[object], dtype: Any) -> Array:
    array = np.empty(len(cells), dtype)
    for part in slices(len(cells), CACHED_CELLS, STAGE):
        array[part] = cells[part]
    return array
