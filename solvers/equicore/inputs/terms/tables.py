"""Values or costs as exact numbers. Unlike a weight, one may be zero or negative, and only a blank bars a pair."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from equicore.inputs import building
from equicore.inputs.weights import plain_array, to_numerators
from equicore.inputs.weights.numerators import STAGE, Locate, Numerators, Rules
from equicore.model.bulk import Numbers
from equicore.model.numbers import Number, read_number
from equicore.model.terms import Scope
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened
from equicore.runtime.long_list import LongList

Noun = Literal["value", "cost"]
INFINITIES = ("inf", "+inf", "infinity", "+infinity")


class Column(NamedTuple):
    """Numbers that may be blank, in the order in which they were given."""

    numbers: Numbers  # 0 for a blank
    present: Array | None = None  # None if none is blank
    grid: Fraction | None = None  # set when rounding to it changed one

    @staticmethod
    def signed(sizes: Numerators, is_negative: Array, present: Array) -> "Column":
        numerators = widened(sizes.values.ravel())
        if is_negative.any():
            numerators = np.where(is_negative, -numerators, numerators)
        return Column(Numbers(numerators, sizes.unit), None if present.all() else present, sizes.grid)


class Table(NamedTuple):
    scope: Scope
    numbers: Numbers
    # The agents or the cells that have a number, ascending; None if all do. By pair, `numbers` holds just those.
    present: Array | None = None
    grid: Fraction | None = None

    @staticmethod
    def single(amount: Fraction | int) -> "Table":
        return Table(Scope.MARKET, Numbers.from_fractions([amount]))

    @staticmethod
    def one(cell: object, place: str, rules: Rules, noun: Noun) -> "Table":
        """From a caller's one number for all."""
        column = read_column([cell], lambda _: place, rules, noun)
        if column.present is not None:
            raise InvalidGame(f"{place}: expected a number, got {quote(cell)}")
        return Table.of(Scope.MARKET, column)

    @staticmethod
    def of(scope: Scope, column: Column) -> "Table":
        """From a number for every agent, or for every cell."""
        present = None if column.present is None else np.flatnonzero(column.present)
        numbers = column.numbers.take(present) if scope == Scope.PAIR and present is not None else column.numbers
        return Table(scope, numbers, present, column.grid)

    @staticmethod
    def of_pairs(cells: Array, cell_count: int, column: Column, locate: Locate, noun: Noun) -> "Table":
        """From some of the cells, in any order. A blank beside a number for the same pair is a clash."""
        if column.present is not None:
            blank = np.flatnonzero(~column.present)
            for at in blank[np.isin(cells[blank], cells[column.present])][:1].tolist():
                other = int(np.argmax((cells == cells[at]) & column.present))
                raise InvalidGame(f"{locate(at)}: this pair has no {noun} here, but has one at {locate(other)}")
        cells, kept = building.distinct_cells(cells, cell_count, column.numbers, locate, noun)
        kept = np.arange(len(cells)) if kept is None else kept
        if column.present is not None:
            cells, kept = cells[column.present[kept]], kept[column.present[kept]]
        return Table(Scope.PAIR, column.numbers.take(kept), None if len(cells) == cell_count else cells, column.grid)


def read_column(cells: Array | Sequence[object], locate: Locate, rules: Rules, noun: Noun) -> Column:
    """An infinite cost bars its pair, as in SciPy, and so does a value of −∞."""
    rules = Rules(rules.exact, rules.max_digits, warn=False)
    if isinstance(cells, np.ma.MaskedArray):
        cells = list(cells)  # a masked cell then reads as a blank
    array = cells if isinstance(cells, np.ndarray) else plain_array(cells, rules)
    if array is not None and array.dtype.kind in "iub":
        return Column(Numbers(widened(array.astype(np.int8) if array.dtype.kind == "b" else array).copy(), Fraction(1)))
    if array is not None and array.dtype.kind == "f":
        return _from_floats(array, locate, rules, noun)
    if array is not None and array.dtype.kind not in "OUT":
        raise InvalidGame(f"{noun}s must be real numbers, not {array.dtype}")
    numbers = LongList()
    for part in slices(len(cells), 1 << 11, STAGE):
        numbers.extend(_read(cell, at, locate, rules, noun) for at, cell in enumerate(cells[part], part.start))
    return from_numbers(numbers, locate, rules)


def from_numbers(numbers: Sequence[Number | None], locate: Locate, rules: Rules) -> Column:
    sizes = LongList(number.copy_abs() if isinstance(number, Decimal) else abs(number or 0) for number in numbers)
    is_negative = np.fromiter((number is not None and number < 0 for number in numbers), bool, len(numbers))
    present = np.fromiter((number is not None for number in numbers), bool, len(numbers))
    return Column.signed(to_numerators(sizes, locate, rules), is_negative, present)


def _from_floats(array: Array, locate: Locate, rules: Rules, noun: Noun) -> Column:
    present = np.isfinite(array)
    if not present.all():
        for at in np.flatnonzero(array == (-math.inf if noun == "cost" else math.inf))[:1].tolist():
            raise _endless_gain(locate(at), noun)
        array = np.where(present, array, 0)
    return Column.signed(to_numerators(np.abs(array), locate, rules), array < 0, present)


def _read(cell: object, at: int, locate: Locate, rules: Rules, noun: Noun) -> Number | None:
    if isinstance(cell, str | float | np.floating | Decimal):
        text = str(cell).strip().lower()
        if text.removeprefix("-") in INFINITIES:
            if text.startswith("-") == (noun == "cost"):
                raise _endless_gain(locate(at), noun)
            return None
    try:
        return read_number(cell, rules.max_digits)
    except InvalidGame as error:
        raise type(error)(f"{locate(at)}: {error}") from None


def _endless_gain(place: str, noun: Noun) -> InvalidGame:
    return InvalidGame(f"{place}: this infinite {noun} would make an infinite surplus")
