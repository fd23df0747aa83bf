"""Weights from Python objects and text, one by one."""

import math
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs.weights.floats import grid_exponent
from equicore.inputs.weights.numerators import CACHED_CELLS, STAGE, Numerators, fill
from equicore.model.magnitudes import check_big, common_denominator, dtype_for
from equicore.model.numbers import Number, read_number, to_fraction
from equicore.model.rules import Locate, Rules
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR
from equicore.runtime.long_list import LongList

_PYTHON_CELLS = 1 << 11
_MOST_DISTINCT = 1 << 21  # a larger dict would hold up other threads as it grows


def from_repeated_texts(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> Numerators | None:
    """Read each different text once. None if the cells are few, mostly different or not all text."""
    positions: dict[object, int] = {}
    codes = np.empty(len(cells), np.int32)
    for part in slices(len(cells), CACHED_CELLS, STAGE):
        if len(cells) < _PYTHON_CELLS or set(map(type, cells[part])) != {str}:
            return None
        if len(positions) > _MOST_DISTINCT:
            return None
        codes[part] = [positions.setdefault(cell, len(positions)) for cell in cells[part]]
    if not len(cells) or 2 * len(positions) > len(cells):
        return None
    distinct = from_objects(list(positions), lambda at: locate(int(np.argmax(codes == at))), rules)
    check_big(len(cells), distinct.largest)
    return None if distinct.removed else distinct._replace(values=distinct.values.take(codes))


def from_objects(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> Numerators:
    numbers = _read_positive(cells, locate, rules)
    kinds = set(map(type, numbers))
    fractions: Sequence[Any] = _convert(numbers, to_fraction) if kinds & {float, Decimal} else numbers
    largest = max((max(fractions[part]) for part in slices(len(numbers), _PYTHON_CELLS, STAGE)), default=0)
    if rules.exact or not kinds & {float, Decimal}:
        return _over_one_denominator(fractions, largest, rules)
    grid = Fraction(10) ** grid_exponent(Fraction(largest))
    weights = _round_kinds(numbers, fractions, (float,), grid)
    if Decimal in kinds and not _fits(weights, largest):
        weights = _round_kinds(numbers, fractions, (float, Decimal), grid)
    unit = grid if grid > 1 and not any(_convert(weights, lambda weight: weight % grid)) else Fraction(1)
    result = _over_one_denominator(_convert(weights, lambda weight: weight / unit), largest / unit, rules)
    removed = sum(1 for number in numbers if number) - int(np.count_nonzero(result.values))
    changed = any(weights[part] != fractions[part] for part in slices(len(weights), _PYTHON_CELLS, STAGE))
    return result._replace(unit=result.unit * unit, grid=grid if changed else None, removed=removed)


def _read_positive(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> Sequence[Number]:
    numbers = LongList()
    for part in slices(len(cells), _PYTHON_CELLS, STAGE):
        read: list[Number] = []
        for cell in cells[part]:
            try:
                number = read_number(cell, rules.max_digits)
            except InvalidGame as error:
                raise type(error)(f"{locate(part.start + len(read))}: {error}") from None
            read.append(number if number is not None and number > 0 else 0)
        numbers.extend(read)
    return numbers


def _convert(items: Sequence[Any], function: Callable[[Any], Any]) -> Sequence[Any]:
    converted = LongList()
    for part in slices(len(items), _PYTHON_CELLS, STAGE):
        converted.extend(map(function, items[part]))
    return converted


def _round_kinds(
    numbers: Sequence[Number], fractions: Sequence[Fraction], kinds: tuple[type, ...], grid: Fraction
) -> Sequence[Fraction]:
    def rounded(position: int) -> Fraction:
        weight = fractions[position]
        on_grid = grid.numerator == 1 and grid.denominator % weight.denominator == 0
        return weight if on_grid or not isinstance(numbers[position], kinds) else round(weight / grid) * grid

    return _convert(range(len(numbers)), rounded)


def _fits(weights: Sequence[Fraction], largest: Fraction | int) -> bool:
    common = 1
    for denominator in set(_convert(weights, lambda weight: weight.denominator)):
        common = math.lcm(common, denominator)
        if largest * common > MAX_NUMERATOR:
            return False
    return True


def _over_one_denominator(weights: Sequence[Fraction], largest: Fraction | int, rules: Rules) -> Numerators:
    common = common_denominator(weights, largest, rules.max_digits)
    counts = _convert(weights, lambda weight: weight.numerator * (common // weight.denominator))
    top = max(counts, default=0)
    return Numerators(fill(counts, dtype_for(top)), top, Fraction(1, common))
