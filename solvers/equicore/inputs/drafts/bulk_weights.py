"""Reads many weights at once with Arrow, giving just what reading them one by one would.

Plain cells, such as -12.50, become a mantissa and a count of decimal places without touching Python.
The rest are read singly, once for each distinct text.
"""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from equicore.inputs.terms.tables import Column
from equicore.inputs.weights import warn_of_losses
from equicore.inputs.weights.arrays import from_decimal_counts
from equicore.inputs.weights.floats import grid_exponent
from equicore.inputs.weights.losses import nearest_double
from equicore.inputs.weights.numerators import Numerators
from equicore.model.rules import Locate, Rules
from equicore.reading.meaning.amounts import NumberStyle, read_cell
from equicore.reading.meaning.vocabulary import Vocabulary
from equicore.reading.sheets.arrow_text import characters_of, distinct
from equicore.reading.sheets.rows import SPACES
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_NUMERATOR, peak

_DIGITS = 18
_PIECE = 1 << 15  # cells at a time, so that the work stays in the cache
_POWERS = 10 ** np.arange(_DIGITS + 1)


class Decimals(NamedTuple):
    """Entry k is `mantissas[k]` with `places[k]` decimal places. An *odd* one, such as 1E+30, has no such form."""

    mantissas: Array  # 0 for a blank and for an odd one
    places: Array
    others: Array  # the entries that are not plain,
    other_floats: Array  # each as a float, or NaN for a blank,
    is_odd: Array  # and whether it is odd
    are_whole: bool  # whether all are written as integers
    codes: Array | None = None  # each cell's entry; None if they are the same

    def floats(self) -> Array:
        """By cell."""
        floats = self.mantissas / 10.0**self.places
        floats[self.others] = self.other_floats
        return self._by_cell(floats)

    def as_weights(self, idle: Array | None, exact: bool) -> Numerators | None:
        """None if one that counts is odd, or they need more than 64 bits."""
        if self.is_odd.any():
            return None
        if idle is None:
            sizes = _to_numerators(np.maximum(self.mantissas, 0), self.places, exact)
            if sizes is None or self.codes is None or not sizes.removed:
                return sizes and sizes._replace(values=self._by_cell(sizes.values))
        mantissas = np.maximum(self._by_cell(self.mantissas), 0)
        return _to_numerators(mantissas if idle is None else mantissas * ~idle, self._by_cell(self.places), exact)

    def as_column(self, present: Array, exact: bool) -> Column | None:
        """The same, for signed amounts. Only the cells that `present` marks count."""
        counts = present
        if self.codes is not None:
            counts = np.zeros(len(self.mantissas), bool)
            counts[self.codes[present]] = True
        if counts[self.others[self.is_odd]].any():
            return None
        sizes = _to_numerators(np.abs(self.mantissas) * counts, self.places, exact)
        if sizes is None:
            return None
        sizes = sizes._replace(values=self._by_cell(sizes.values) * present)
        return Column.signed(sizes, self._by_cell(self.mantissas < 0))

    def _by_cell(self, entries: Array) -> Array:
        return entries if self.codes is None else entries.take(self.codes)


def read_in_bulk(
    cells: Any, locate: Locate, amounts: NumberStyle, vocabulary: Vocabulary, rules: Rules, idle: Array | None
) -> Numerators | None:
    """Weights; or None if they must be read one by one."""
    decimals = parse(cells, locate, amounts, vocabulary)
    weights = decimals and decimals.as_weights(idle, rules.exact)
    if decimals and weights:
        warn_of_losses(weights, decimals.floats, rules)
    return weights or None


def parse(cells: Any, locate: Locate, amounts: NumberStyle, vocabulary: Vocabulary) -> Decimals | None:
    """None if what looked like the decimal mark proves to be grouping."""
    texts = pa.array(cells, pa.string()) if isinstance(cells, list) else cells
    sample = texts[:_PIECE]
    if len(texts) <= _PIECE or 2 * len(sample.unique()) >= len(sample):
        return _parse_each(texts, locate, amounts, vocabulary)
    different, codes = distinct([texts[part] for part in slices(len(texts), _PIECE, "reading weights")])
    decimals = _parse_each(different, lambda at: locate(int(np.argmax(codes == at))), amounts, vocabulary)
    return decimals and decimals._replace(codes=codes)


def _parse_each(texts: Any, locate: Locate, amounts: NumberStyle, vocabulary: Vocabulary) -> Decimals | None:
    characters = characters_of(texts)[0]
    if len(characters) and characters.min() <= ord(" "):
        texts = pc.utf8_trim(texts, SPACES)
    sample = characters[:_PIECE].tobytes()
    mark = "," if sample.count(b",") > sample.count(b".") else "."
    mantissas, places, plain = (np.empty(len(texts), kind) for kind in (np.int64, np.int64, bool))
    for part in slices(len(texts), _PIECE, "reading weights"):
        mantissas[part], places[part], plain[part] = _split_plain(*characters_of(texts[part]), mark)
    others = np.flatnonzero(~plain)
    encoded = texts.take(others).dictionary_encode()
    codes = encoded.indices.to_numpy()
    firsts = list(
        zip(
            others[np.unique(codes, return_index=True)[1]].tolist(),
            (text.strip(SPACES) for text in encoded.dictionary.to_pylist()),
            strict=True,
        )
    )
    witnesses = [(at, texts[at].as_py()) for at in _witnesses(texts, places, plain, mark)]
    amounts.survey(sorted(firsts + witnesses), locate)
    decimal_mark = amounts.decimal_mark()
    if decimal_mark != mark and witnesses:
        return None
    numbers = [read_cell(text, decimal_mark, at, locate, vocabulary) for at, text in firsts]
    rest = [_as_decimal(number) for number in numbers]
    mantissas[others], places[others] = np.array([each or (0, 0) for each in rest], np.int64).reshape(-1, 2)[codes].T
    floats = np.array([*map(nearest_double, numbers)])[codes]
    is_odd = np.array([each is None for each in rest], bool)[codes]
    are_whole = not witnesses and not any(isinstance(number, Decimal) for number in numbers)
    return Decimals(mantissas, places, others, floats, is_odd, are_whole)


def _split_plain(characters: Array, bounds: Array, mark: str) -> tuple[Array, Array, Array]:
    """Mantissas, decimal places, and which cells are plain: digits around at most one mark, after at most a minus."""
    count, lengths = len(bounds) - 1, np.diff(bounds)
    odd = np.flatnonzero(characters - np.uint8(ord("0")) > 9)
    one_in_each = len(odd) == count and ((odd >= bounds[:-1]) & (odd < bounds[1:])).all()
    cells = np.arange(count) if one_in_each else np.searchsorted(bounds, odd, side="right") - 1
    found, before, after = characters[odd], odd - bounds[cells], bounds[1:][cells] - odd - 1
    is_mark = found == ord(mark)
    plain = lengths > 0
    plain[cells[(after == 0) | np.where(is_mark, before == 0, (found != ord("-")) | (before > 0))]] = False
    marked, places = cells[is_mark], np.zeros(count, np.int64)
    places[marked] = after[is_mark]
    marks = np.bincount(marked, minlength=count)
    plain &= marks <= 1
    shorter = np.concatenate(([0], np.cumsum(lengths - marks))).astype(np.int32)
    unmarked = characters.tobytes().replace(mark.encode(), b"")
    digits = pa.StringArray.from_buffers(count, pa.py_buffer(shorter), pa.py_buffer(unmarked))
    if len(long := np.flatnonzero(lengths - marks > _DIGITS)):
        plain[long] &= pc.binary_length(pc.ascii_ltrim(digits.take(long), "-0")).to_numpy() <= _DIGITS
    valid = pa.py_buffer(np.packbits(plain, bitorder="little"))
    digits = pa.StringArray.from_buffers(count, *digits.buffers()[1:], valid)
    return (np.where(plain, np.frombuffer(digits.cast(pa.int64()).buffers()[1], np.int64, count), 0), places, plain)


def _witnesses(texts: Any, places: Array, plain: Array, mark: str) -> list[int]:
    """The first plain cell with a mark, and the first in which it can only be a decimal mark."""
    marked = plain & (places > 0)
    certain = marked & (places != 3)
    if marked.any() and not certain.any():
        unclear = pc.match_substring_regex(texts, rf"^-?[1-9][0-9]{{0,2}}\{mark}").to_numpy(zero_copy_only=False)
        certain = marked & ~unclear
    return [int(cells.argmax()) for cells in (marked, certain) if cells.any()]


def _as_decimal(number: object) -> tuple[int, int] | None:
    if number is None:
        return 0, 0
    if not isinstance(number, int | Decimal):
        return None
    _, digits, exponent = Decimal(number).as_tuple()
    if not isinstance(exponent, int) or len(digits) + max(exponent, 0) > _DIGITS:
        return None
    mantissa = int("".join(map(str, digits))) * 10 ** max(exponent, 0)
    return mantissa if number > 0 else -mantissa, max(-exponent, 0)


def _to_numerators(mantissas: Array, places: Array, exact: bool) -> Numerators | None:
    """It works in `mantissas`, which are not negative."""
    places = places * (mantissas != 0)
    finest = int(places.max(initial=0))
    tops = np.zeros(finest + 1, np.int64)
    np.maximum.at(tops, places, mantissas)
    largest = max(Fraction(int(tops[each]), 10**each) for each in [0, *np.flatnonzero(tops).tolist()])
    if largest * 10**finest <= MAX_NUMERATOR:
        for part in slices(len(places), _PIECE, "reading weights"):
            mantissas[part] *= _POWERS.take(finest - places[part], mode="clip")
        return from_decimal_counts(mantissas, peak(mantissas), -finest, False, 0)
    exponent = grid_exponent(largest)
    if exact or exponent > 0 or _may_fit_exactly(mantissas, places, largest):
        return None
    changed, removed = False, 0
    for part in slices(len(places), _PIECE, "reading weights"):
        rounded, remainders = _round(mantissas[part], places[part] + exponent)
        changed = changed or bool(remainders.any())
        removed += int(np.count_nonzero(mantissas[part]) - np.count_nonzero(rounded))
        mantissas[part] = rounded
    return from_decimal_counts(mantissas, peak(mantissas), exponent, changed, removed)


def _round(mantissas: Array, excess: Array) -> tuple[Array, Array]:
    """Drop `excess` digits, or add zeros where it is negative. Halves go to the even one."""
    divisors = _POWERS.take(excess, mode="clip")
    quotients, remainders = np.divmod(mantissas * _POWERS.take(-excess, mode="clip"), divisors)
    rounded = quotients + (2 * remainders + (quotients & 1) > divisors)
    return np.where(excess > _DIGITS, 0, rounded), np.where(excess > _DIGITS, mantissas, remainders)


def _may_fit_exactly(mantissas: Array, places: Array, largest: Fraction) -> bool:
    """Trailing zeros or halves can make the common denominator smaller than the places suggest."""
    common = 1
    for each in np.flatnonzero(np.bincount(places))[::-1].tolist():
        denominator = Fraction(int(np.gcd.reduce(mantissas[places == each])), 10**each).denominator
        if largest * denominator > MAX_NUMERATOR:
            return False
        common = math.lcm(common, denominator)
    return largest * common <= MAX_NUMERATOR
