"""What rounding did that a person would notice.

An amount has *moved visibly* if it lost digits to a larger number, and so changed by half a cent or more, or by a
thousandth of a typical amount. Merely losing a float's noise is no such move.
"""

import math
import sys
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from equicore.inputs.weights.numerators import STAGE
from equicore.model.bulk import Numbers
from equicore.model.numbers import Number, read_number, to_double, write_number
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array

_HALF_A_CENT, _SHARE_OF_TYPICAL, _SAMPLE = 0.005, 1e-3, 16
_LARGEST = sys.float_info.max


def nearest_double(number: Number | None) -> float:
    """NaN for a blank. It is never infinite."""
    if number is None:
        return math.nan
    double = to_double(*number.as_integer_ratio()) if isinstance(number, int | Fraction) else float(number)
    return max(-_LARGEST, min(double, _LARGEST))


def cells_as_floats(cells: Array | Sequence[object]) -> Array:
    """For cells that have been read without fault."""
    if isinstance(cells, np.ndarray):
        if cells.dtype.kind == "f":
            return cells
        cells = cells.ravel()
    floats = np.empty(len(cells))
    for part in slices(len(cells), 1 << 11, STAGE):
        floats[part] = [nearest_double(read_number(cell)) for cell in cells[part]]
    return floats


def numbers_as_floats(numbers: Numbers) -> Array:
    """Near enough to compare, and quicker than the nearest ones."""
    unit = nearest_double(numbers.unit)
    is_plain = numbers.numerators.dtype != object and 1e-280 < unit < 1e280
    floats: Array = numbers.numerators * unit if is_plain else numbers.doubles().clip(-_LARGEST, _LARGEST)
    return floats


def noise_of(floats: Array) -> float:
    """The share of an amount that only its last digits hold."""
    return 10.0 ** (2 - min(int(np.finfo(floats.dtype).precision), sys.float_info.dig))


def sample_of(amounts: Array) -> list[float]:
    sample: list[float] = amounts.flat[:: amounts.size // _SAMPLE | 1].tolist()
    return sample


def count_moved(rounded: Numbers, grid: Fraction, sample: list[float], given: Callable[[], Array]) -> int:
    """How many amounts have moved visibly. `given` is asked for only if the grid is coarse enough for that."""
    sizes = sorted(abs(each) for each in sample if abs(each) > 0)
    visible = min(_HALF_A_CENT, _SHARE_OF_TYPICAL * sizes[len(sizes) // 4]) if sizes else _HALF_A_CENT
    if nearest_double(grid) / 2 < visible:
        return 0
    floats = given()
    with np.errstate(over="ignore"):
        moves = np.abs(floats - numbers_as_floats(rounded).reshape(floats.shape))
    return int(np.count_nonzero((moves >= visible) & (moves > noise_of(floats) * np.abs(floats))))


def describe_losses(grid: Fraction, removed: int, moved: int, noun: str, gone: str = "team(s) of tiny weight") -> str:
    losses = []
    if removed:
        losses.append(f"removed {removed:,} {gone}")
    if moved:
        losses.append(f"visibly moved {moved:,} of the {noun}")
    return f"rounding to multiples of {write_short(grid)} {' and '.join(losses)}; ask for exact numbers to keep them"


def write_short(number: Fraction) -> str:
    """Exactly, unless that takes more digits than anyone reads."""
    text = write_number(number)
    return text if len(text) <= 18 else f"{nearest_double(number):.15g}"
