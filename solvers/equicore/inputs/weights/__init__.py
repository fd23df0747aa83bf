"""Turns users' weights into integer numerators of one unit, under the number rules."""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from equicore.inputs.weights import losses
from equicore.inputs.weights.arrays import from_floats, from_integers
from equicore.inputs.weights.floats import DOUBLE_DIGITS
from equicore.inputs.weights.numerators import CACHED_CELLS, STAGE, Numerators, fill
from equicore.inputs.weights.objects import from_objects, from_repeated_texts
from equicore.model.bulk import Numbers
from equicore.model.numbers import read_number
from equicore.model.rules import Locate, Rules
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.long_list import LongList


def read_weights(
    cells: Array | Sequence[object], locate: Locate, rules: Rules, idle: Array | None = None
) -> Numerators:
    """Convert them, and warn of what rounding lost. Those marked `idle` count as 0, so that they set no grid."""
    if idle is not None:
        cells = _without(cells, idle)
    weights = to_numerators(cells, locate, rules)
    warn_of_losses(weights, lambda: losses.cells_as_floats(cells), rules)
    return weights


def warn_of_losses(weights: Numerators, given: Callable[[], Array], rules: Rules) -> None:
    if weights.grid is None:
        return

    def given_and_kept() -> Array:
        kept: Array = np.where(weights.values > 0, given().reshape(weights.values.shape), 0)
        return kept

    unit = losses.nearest_double(weights.unit)
    sample = [losses.nearest_double(each) * unit for each in losses.sample_of(weights.values)]
    moved = losses.count_moved(Numbers(weights.values.ravel(), weights.unit), weights.grid, sample, given_and_kept)
    if weights.removed or moved:
        rules.warn_of_rounding(losses.describe_losses(weights.grid, weights.removed, moved, "weights"))


def _without(cells: Array | Sequence[object], idle: Array) -> Array | Sequence[object]:
    """A cell that is no number stays, to be refused."""

    def zero(cell: object) -> object:
        with suppress(InvalidGame):
            read_number(cell)
            return 0
        return cell

    if not isinstance(cells, np.ndarray):
        return LongList(zero(cell) if is_idle else cell for cell, is_idle in zip(cells, idle.tolist(), strict=True))
    if cells.dtype.kind in "iubf":
        kept: Array = np.where(idle & (cells != np.inf), cells.dtype.type(0), cells)
        return kept
    kept = cells.astype(object)
    kept[idle] = [*map(zero, kept[idle])]
    return kept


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
    if not result.largest and not result.removed:
        return result._replace(all_dropped=not _are_zeros(weights if array is None else array))
    return result


def _are_zeros(weights: Array | Sequence[object]) -> bool:
    if isinstance(weights, np.ndarray):
        return not weights.any()
    pieces = (weights[part] for part in slices(len(weights), 1 << 11, STAGE))
    return all(read_number(cell) == 0 for piece in pieces for cell in piece)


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
