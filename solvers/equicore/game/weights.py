"""Turns users' weights into integer numerators of one unit, under the number rules."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.errors import GameTooLarge, InvalidGame, RoundingWarning
from equicore.game.floats import DOUBLE_DIGITS, grid_exponent, is_unchanged, round_floats
from equicore.game.numbers import Number, read_number, to_fraction, too_many_digits, write_number
from equicore.interrupts import checkpoint, slices
from equicore.kernels import Array
from equicore.kernels.arithmetic import MAX_NUMERATOR

# Limits on games whose numerators pass MAX_NUMERATOR, and so run on Python integers.
MAX_BIG_WEIGHTS = 1_000_000
MAX_BIG_DIGITS = 500_000_000

_STAGE = "reading weights"
_CACHED_CELLS = 1 << 16  # array work is done in pieces that stay in the processor's cache
_PYTHON_CELLS = 1 << 11
_INT32_MAX = 2**31 - 1
_ONE = Fraction(1)


class Numerators(NamedTuple):
    """Weights as `values` × `unit`. A value of 0 is no team."""

    values: Array  # int32, int64 or Python integers: the narrowest that holds them
    largest: int
    unit: Fraction = _ONE
    grid: Fraction | None = None  # set when rounding to it changed a weight
    removed: int = 0  # teams that rounding took to zero


@dataclass(frozen=True)
class Rules:
    exact: bool = False
    max_digits: int | None = None
    warn: bool = True


Locate = Callable[[int], str]  # names the place of a weight, given its flat position


def to_numerators(weights: Array | Sequence[object], locate: Locate, rules: Rules) -> Numerators:
    """Convert an array (keeping its shape) or a list. The result shares no memory with it."""
    array = weights if isinstance(weights, np.ndarray) else _plain_array(weights, rules)
    if array is None:
        result = _from_repeated_texts(weights, locate, rules) or _from_objects(weights, locate, rules)
    elif array.dtype.kind in "iub":
        result = _from_integers(array)
    elif array.dtype.kind == "f" and not rules.exact:
        result = _from_floats(array, locate)
    elif array.dtype.kind in "fOUT":
        flat = array.ravel()
        cells = flat.tolist() if array.dtype.kind != "f" or array.dtype == np.float64 else list(flat)
        result = to_numerators(cells, locate, rules)
        return result._replace(values=result.values.reshape(array.shape))
    else:
        raise InvalidGame(f"weights must be real numbers, not {array.dtype}")
    if result.removed and result.grid and rules.warn:
        warnings.warn(describe_removal(result.removed, result.grid), RoundingWarning, stacklevel=4)
    return result


def describe_removal(removed: int, grid: Fraction) -> str:
    return (
        f"rounding to multiples of {write_number(grid)} removed {removed} team(s) of tiny weight; "
        "ask for exact weights to keep them"
    )


def _plain_array(cells: Sequence[object], rules: Rules) -> Array | None:
    """The list as a NumPy array, if that loses nothing."""
    kinds: set[type] = set()
    for part in slices(len(cells), _CACHED_CELLS, _STAGE):
        kinds.update(map(type, cells[part]))
    try:
        if kinds <= {int, bool, np.int64, np.int32}:
            return _fill(cells, np.int64)
        if kinds == {np.float32} and not rules.exact:
            return _fill(cells, np.float32)
        if kinds <= {int, float, np.float64} and not rules.exact:
            floats = _fill(cells, np.float64)
            integers_are_safe = int not in kinds or not (floats >= 10**DOUBLE_DIGITS).any()
            return floats if integers_are_safe else None
    except OverflowError:
        pass
    return None


def _fill(cells: Sequence[object], dtype: Any) -> Array:
    array = np.empty(len(cells), dtype)
    for part in slices(len(cells), _CACHED_CELLS, _STAGE):
        array[part] = cells[part]
    return array


def _pieces(array: Array) -> Iterator[Any]:
    """Indices that cover a 1-D or 2-D array in cache-sized pieces."""
    if array.ndim == 1 or array.size <= _CACHED_CELLS:
        yield from slices(len(array) if array.size else 0, _CACHED_CELLS, _STAGE)
        return
    transposed = abs(array.strides[0]) < abs(array.strides[1])
    width = min(array.shape[1], max(256, _CACHED_CELLS // len(array)) if transposed else _CACHED_CELLS)
    for rows in slices(len(array), _CACHED_CELLS // width, _STAGE):
        for columns in slices(array.shape[1], width, _STAGE):
            yield rows, columns


def _from_integers(array: Array) -> Numerators:
    values: Array = np.empty(array.shape, np.int32)
    largest = 0
    for part in _pieces(array):
        piece = array[part]
        # Read as unsigned, a negative entry is huge, so one pass finds both it and the maximum.
        top = int(piece.view(piece.dtype.str.replace("i", "u")).max())
        if array.dtype.kind == "i" and top >> (8 * array.itemsize - 1):
            piece = np.maximum(piece, 0)
            top = int(piece.max())
        if _dtype_for(top) != values.dtype and top > largest:
            values = _widen(values, top)
        largest = max(largest, top)
        values[part] = piece
    return Numerators(values, largest)


def _dtype_for(largest: int) -> Any:
    return np.int32 if largest <= _INT32_MAX else np.int64 if largest <= MAX_NUMERATOR else object


def _widen(values: Array, largest: int) -> Array:
    _check_big(values.size, largest)
    wider = np.empty(values.shape, _dtype_for(largest))
    for part in _pieces(values):
        wider[part] = values[part]
    return wider


def _check_big(count: int, largest: int) -> None:
    digits = largest.bit_length() * 3 // 10
    if largest > MAX_NUMERATOR and (count > MAX_BIG_WEIGHTS or count * digits > MAX_BIG_DIGITS):
        raise GameTooLarge(
            f"{count:,} weights of about {digits} digits over their common denominator are too many: "
            f"beyond 2^55, a game may hold {MAX_BIG_WEIGHTS:,} weights and {MAX_BIG_DIGITS:,} digits in all"
        )


def _from_floats(array: Array, locate: Locate) -> Numerators:
    if array.dtype.itemsize > 8:
        array = array.astype(np.float64)
    top = max((np.fmax.reduce(array[part], axis=None, initial=0) for part in _pieces(array)), default=0)
    if top == math.inf:
        raise InvalidGame(f"{locate(int(np.argmax(array == top)))}: infinity is not a usable number")
    if top == 0:
        return Numerators(np.zeros(array.shape, np.int32), 0)
    exponent = grid_exponent(Fraction(Decimal(str(top))), int(np.finfo(array.dtype).precision))
    if exponent <= 0 and (whole := _from_whole_floats(array, int(top))):
        return whole
    values = np.empty(array.shape, np.int64)
    changed, removed = False, 0
    for part in _pieces(array):
        piece = np.fmax(array[part], 0)
        values[part] = counts = round_floats(piece.astype(np.float64, copy=False), exponent)
        changed = changed or not is_unchanged(piece, counts, exponent)
        removed += int(np.count_nonzero(piece) - np.count_nonzero(counts))
    return from_decimal_counts(values, exponent, changed, removed)


def _from_whole_floats(array: Array, largest: int) -> Numerators | None:
    values = np.empty(array.shape, _dtype_for(largest))
    for part in _pieces(array):
        piece = np.fmax(array[part], 0)
        values[part] = piece
        if not (values[part] == piece).all():
            return None
    return Numerators(values, largest)


def from_decimal_counts(values: Array, exponent: int, changed: bool, removed: int) -> Numerators:
    """Weights of `values` × 10^exponent, on the coarsest decimal unit that holds them."""
    grid = Fraction(10) ** exponent
    spare = 10 ** min(max(-exponent, 0), 18)
    largest = 0
    for part in _pieces(values):
        piece = values[part]
        largest = max(largest, int(piece.max()))
        while spare > 1 and (piece // spare * spare != piece).any():
            spare //= 10
    if spare > 1 or largest <= _INT32_MAX:
        fine, values = values, np.empty(values.shape, _dtype_for(largest // spare))
        for part in _pieces(values):
            values[part] = fine[part] // spare
    return Numerators(values, largest // spare, grid * spare, grid if changed else None, removed)


def _from_repeated_texts(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> Numerators | None:
    """Read each different text once. None if the cells are few, mostly different or not all text."""
    positions: dict[object, int] = {}
    codes = np.empty(len(cells), np.int32)
    for part in slices(len(cells), _CACHED_CELLS, _STAGE):
        if len(cells) < _PYTHON_CELLS or set(map(type, cells[part])) != {str}:
            return None
        codes[part] = [positions.setdefault(cell, len(positions)) for cell in cells[part]]
    if not cells or 2 * len(positions) > len(cells):
        return None
    distinct = _from_objects(list(positions), lambda at: locate(int(np.argmax(codes == at))), rules)
    _check_big(len(cells), distinct.largest)
    return None if distinct.removed else distinct._replace(values=distinct.values.take(codes))


def _from_objects(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> Numerators:
    numbers = _read_positive(cells, locate, rules)
    kinds = set(map(type, numbers))
    fractions = _convert(numbers, to_fraction)
    largest = max((max(fractions[part]) for part in slices(len(numbers), _PYTHON_CELLS, _STAGE)), default=0)
    if rules.exact or not kinds & {float, Decimal}:
        return _over_one_denominator(fractions, largest, rules)
    grid = Fraction(10) ** grid_exponent(Fraction(largest))
    weights = _round_kinds(numbers, fractions, (float,), grid)
    if Decimal in kinds and not _fits(weights, largest):
        weights = _round_kinds(numbers, fractions, (float, Decimal), grid)
    unit = grid if grid > 1 and not any(_convert(weights, lambda weight: weight % grid)) else _ONE
    result = _over_one_denominator(_convert(weights, lambda weight: weight / unit), largest / unit, rules)
    removed = sum(map(bool, numbers)) - int(np.count_nonzero(result.values))
    changed = any(weights[part] != fractions[part] for part in slices(len(weights), _PYTHON_CELLS, _STAGE))
    return result._replace(unit=result.unit * unit, grid=grid if changed else None, removed=removed)


def _read_positive(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> list[Number]:
    numbers: list[Number] = []
    for part in slices(len(cells), _PYTHON_CELLS, _STAGE):
        for cell in cells[part]:
            try:
                number = read_number(cell, rules.max_digits)
            except InvalidGame as error:
                raise type(error)(f"{locate(len(numbers))}: {error}") from None
            numbers.append(number if number is not None and number > 0 else 0)
    return numbers


def _convert(items: Sequence[Any], function: Callable[[Any], Any]) -> list[Any]:
    converted: list[Any] = []
    for part in slices(len(items), _PYTHON_CELLS, _STAGE):
        converted.extend(map(function, items[part]))
    return converted


def _round_kinds(
    numbers: list[Number], fractions: list[Fraction], kinds: tuple[type, ...], grid: Fraction
) -> list[Fraction]:
    def rounded(position: int) -> Fraction:
        weight = fractions[position]
        on_grid = grid.numerator == 1 and grid.denominator % weight.denominator == 0
        return weight if on_grid or not isinstance(numbers[position], kinds) else round(weight / grid) * grid

    return _convert(range(len(numbers)), rounded)


def _fits(weights: list[Fraction], largest: Fraction | int) -> bool:
    common = 1
    for denominator in set(_convert(weights, lambda weight: weight.denominator)):
        common = math.lcm(common, denominator)
        if largest * common > MAX_NUMERATOR:
            return False
    return True


def common_denominator(numbers: Sequence[Fraction], largest: Fraction | int, max_digits: int | None) -> int:
    """The least common denominator, refused as soon as it makes the numerators too long."""
    common = 1
    for denominator in set(_convert(numbers, lambda number: number.denominator)):
        checkpoint(_STAGE)
        common = math.lcm(common, denominator)
        numerator = int(largest * common)
        if max_digits is not None and max(numerator, common).bit_length() * 3 > max_digits * 10:
            raise GameTooLarge(f"over their common denominator, {too_many_digits(max_digits)}")
        _check_big(len(numbers), numerator)
    return common


def _over_one_denominator(weights: list[Fraction], largest: Fraction | int, rules: Rules) -> Numerators:
    common = common_denominator(weights, largest, rules.max_digits)
    counts = _convert(weights, lambda weight: weight.numerator * (common // weight.denominator))
    top = max(counts, default=0)
    return Numerators(_fill(counts, _dtype_for(top)), top, Fraction(1, common))
