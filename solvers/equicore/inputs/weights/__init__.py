"""Turns users' weights into integer numerators of one unit, under the number rules."""

import warnings
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from equicore.inputs.weights.arrays import from_floats, from_integers
from equicore.inputs.weights.floats import DOUBLE_DIGITS
from equicore.inputs.weights.numerators import (
    CACHED_CELLS,
    STAGE,
    Locate,
    Numerators,
    Rules,
    fill,
)
from equicore.inputs.weights.objects import from_objects, from_repeated_texts
from equicore.model.numbers import read_number, write_number
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, RoundingWarning
from equicore.runtime.kernels import Array


def to_numerators(weights: Array | Sequence[object], locate: Locate, rules: Rules) -> Numerators:
    """Convert an array (keeping its shape) or a list. The result shares no memory with it."""
    array = weights if isinstance(weights, np.ndarray) else plain_array(weights, rules)
    if array is None:
        result = from_repeated_texts(weights, locate, rules) or from_objects(weights, locate, rules)
    elif array.dtype.kind in "iub":
        result = from_integers(array)
    elif array.dtype.kind == "f" and not rules.exact:
        result = from_floats(array, locate)
    elif array.dtype.kind in "fOUT":
        flat = array.ravel()
        cells = flat.tolist() if array.dtype.kind != "f" or array.dtype == np.float64 else list(flat)
        result = to_numerators(cells, locate, rules)
        return result._replace(values=result.values.reshape(array.shape))
    else:
        raise InvalidGame(f"weights must be real numbers, not {array.dtype}")
    if result.removed and result.grid and rules.warn:
        warnings.warn(describe_removal(result.removed, result.grid), RoundingWarning, stacklevel=4)
    if not result.largest and not result.removed:
        return result._replace(all_dropped=not _are_zeros(weights if array is None else array))
    return result


def _are_zeros(weights: Array | Sequence[object]) -> bool:
    if isinstance(weights, np.ndarray):
        return not weights.any()
    pieces = (weights[part] for part in slices(len(weights), 1 << 11, STAGE))
    return all(read_number(cell) == 0 for piece in pieces for cell in piece)


def describe_removal(removed: int, grid: Fraction) -> str:
    return (
        f"rounding to multiples of {write_number(grid)} removed {removed} team(s) of tiny weight; "
        "ask for exact weights to keep them"
    )


def plain_array(cells: Sequence[object], rules: Rules) -> Array | None:
    """The list as a NumPy array, if that loses nothing."""
    kinds: set[type] = set()
    for part in slices(len(cells), CACHED_CELLS, STAGE):
        kinds.update(map(type, cells[part]))
    try:
        if kinds <= {int, bool, np.int64, np.int32}:
            return fill(cells, np.int64)
        if kinds == {np.float32} and not rules.exact:
            return fill(cells, np.float32)
        if kinds <= {int, float, np.float64} and not rules.exact:
            floats = fill(cells, np.float64)
            integers_are_safe = int not in kinds or not (abs(floats) >= 10**DOUBLE_DIGITS).any()
            return floats if integers_are_safe else None
    except OverflowError:
        pass
    return None
