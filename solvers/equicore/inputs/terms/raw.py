"""Values or costs that have been checked but not yet rounded, so that some can still be left out of the grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, Protocol

import numpy as np

from equicore.inputs import storing
from equicore.inputs.terms.tables import Column, Noun, TermTable
from equicore.inputs.weights import losses, plain_array, to_numerators
from equicore.inputs.weights.floats import DOUBLE_DIGITS
from equicore.inputs.weights.numerators import STAGE
from equicore.model.bulk import Numbers
from equicore.model.numbers import Number, read_number
from equicore.model.rules import Locate, Rules
from equicore.model.terms import Amounts, Scope, Terms
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened
from equicore.runtime.long_list import LongList

INFINITIES = ("inf", "+inf", "infinity", "+infinity")


class Convert(Protocol):
    def __call__(self, present: Array, rules: Rules) -> Column:
        """Only the numbers that `present` marks count; the rest are blank."""


class RawColumn(NamedTuple):
    floats: Array  # near enough to compare; NaN for a blank
    digits: int | None  # of the largest, that rounding keeps; None if none is ever rounded
    convert: Convert

    @staticmethod
    def exact(numbers: Numbers, present: Array | None = None) -> "RawColumn":
        def convert(present: Array, rules: Rules) -> Column:
            if present.all():
                return Column(numbers)
            return Column(Numbers(widened(np.where(present, numbers.numerators, 0)), numbers.unit))

        floats = losses.numbers_as_floats(numbers)
        return RawColumn(floats if present is None else np.where(present, floats, np.nan), None, convert)


@dataclass(frozen=True)
class RawTable:
    noun: Noun
    scope: Scope
    column: RawColumn
    locate: Locate
    cells: Array | None = None  # by pair: each number's cell, in any order; None for every cell, row by row

    @staticmethod
    def single(amount: Fraction | int, noun: Noun) -> "RawTable":
        return RawTable(noun, Scope.MARKET, RawColumn.exact(Numbers.from_fractions([amount])), str)

    @staticmethod
    def one(cell: object, place: str, rules: Rules, noun: Noun) -> "RawTable":
        """From a caller's one number for all."""
        column = read_column([cell], lambda _: place, rules, noun)
        if math.isnan(column.floats[0]):
            raise InvalidGame(f"{place}: expected a number, got {quote(cell)}")
        return RawTable(noun, Scope.MARKET, column, lambda _: place)

    @staticmethod
    def of_game(noun: Noun, amounts: Amounts, terms: Terms) -> "RawTable":
        """A game's own values or costs."""
        cells = terms.cells if amounts.scope == Scope.PAIR else None
        return RawTable(noun, amounts.scope, RawColumn.exact(amounts.numbers), str, cells)

    @property
    def floats(self) -> Array:
        return self.column.floats

    def without(self, chosen: Array) -> "RawTable":
        """With blanks in place of the chosen numbers."""
        floats = np.where(chosen, self.floats.dtype.type(np.nan), self.floats)
        return replace(self, column=self.column._replace(floats=floats))

    def as_zeros(self) -> "RawTable":
        """What is allowed stays so, and is free."""
        return replace(self, column=RawColumn.exact(Numbers.zeros(len(self.floats)), ~np.isnan(self.floats)))

    def read(self, cell_count: int, rules: Rules) -> TermTable:
        has_number = ~np.isnan(self.floats)
        numbers, grid = self.column.convert(has_number, rules)
        table = TermTable(self.scope, numbers, None, grid, None if grid is None else self.floats)
        if self.cells is not None:
            return self._in_order_of_cells(table, self.cells, has_number, cell_count)
        if has_number.all():
            return table
        present = np.flatnonzero(has_number)
        return (table.taking(present) if self.scope == Scope.PAIR else table)._replace(present=present)

    def _in_order_of_cells(self, table: TermTable, cells: Array, has_number: Array, cell_count: int) -> TermTable:
        """Each once, and without the blanks. A blank beside a number for the same pair is a clash."""
        noun, locate, blank = self.noun, self.locate, np.flatnonzero(~has_number)
        if len(blank) and len(clashes := blank[np.isin(cells[blank], cells[has_number])]):
            at = int(clashes[0])
            other = int(np.argmax((cells == cells[at]) & has_number))
            raise InvalidGame(f"{locate(at)}: this pair has no {noun} here, but has one at {locate(other)}")
        cells, kept = storing.distinct_cells(cells, cell_count, table.numbers, locate, noun)
        kept = np.arange(len(cells)) if kept is None else kept
        if len(blank):
            cells, kept = cells[has_number[kept]], kept[has_number[kept]]
        return table.taking(kept)._replace(present=None if len(cells) == cell_count else cells)


def read_column(
    cells: Array | Sequence[object], locate: Locate, rules: Rules, noun: Noun, unit: Fraction | int = 1
) -> RawColumn:
    """An infinite cost bars its pair, as in SciPy, and so does a value of −∞. Only integers may have a `unit`."""
    if isinstance(cells, np.ma.MaskedArray):
        cells = list(cells)  # a masked cell then reads as a blank
    array = cells if isinstance(cells, np.ndarray) else plain_array(cells, rules)
    if array is not None and (array.dtype.kind in "iub" or unit != 1):
        integers = widened(array.astype(np.int8) if array.dtype.kind == "b" else array).copy()
        return RawColumn.exact(Numbers(integers, Fraction(unit)))
    if array is not None and array.dtype.kind == "f":
        return _from_floats(array, locate, rules, noun)
    if array is not None and array.dtype.kind not in "OUT":
        raise InvalidGame(f"{noun}s must be real numbers, not {array.dtype}")
    numbers = LongList()
    for part in slices(len(cells), 1 << 11, STAGE):
        numbers.extend(_read(cell, at, locate, rules, noun) for at, cell in enumerate(cells[part], part.start))
    return from_numbers(numbers, locate, rules)


def from_numbers(numbers: Sequence[Number | None], locate: Locate, rules: Rules) -> RawColumn:
    def convert(present: Array, rules: Rules) -> Column:
        kept = LongList(number if is_kept else 0 for number, is_kept in zip(numbers, present.tolist(), strict=True))
        sizes = LongList(number.copy_abs() if isinstance(number, Decimal) else abs(number) for number in kept)
        is_negative = np.fromiter((number < 0 for number in kept), bool, len(kept))
        return Column.signed(to_numerators(sizes, locate, rules), is_negative)

    may_round = not rules.exact and any(isinstance(number, float | Decimal) for number in numbers)
    floats = np.fromiter(map(losses.nearest_double, numbers), np.float64, len(numbers))
    return RawColumn(floats, DOUBLE_DIGITS if may_round else None, convert)


def _from_floats(array: Array, locate: Locate, rules: Rules, noun: Noun) -> RawColumn:
    if array.dtype.itemsize > 8 and not rules.exact:
        array = array.astype(np.float64)
    is_infinite = np.isinf(array)
    if is_infinite.any():
        endless = np.flatnonzero(array == (-math.inf if noun == "cost" else math.inf))
        if len(endless):
            raise _endless_gain(locate(int(endless[0])), noun)
        array = np.where(is_infinite, array.dtype.type(np.nan), array)

    def convert(present: Array, rules: Rules) -> Column:
        kept = array if present.all() else np.where(present, array, 0)
        return Column.signed(to_numerators(np.abs(kept), locate, rules), kept < 0)

    return RawColumn(array, None if rules.exact else int(np.finfo(array.dtype).precision), convert)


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
