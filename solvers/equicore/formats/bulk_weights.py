"""Reads many weights at once with Arrow, giving just what reading them one by one would.

Plain cells, such as -12.50, become a mantissa and a count of decimal places without touching Python.
The rest are read singly, once for each distinct text.
"""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from equicore.formats.amounts import Amounts
from equicore.formats.reading import Reading
from equicore.game.floats import grid_exponent
from equicore.game.weights import Locate, Numerators, from_decimal_counts
from equicore.kernels import Array
from equicore.kernels.arithmetic import MAX_NUMERATOR

_DIGITS = 18
_POWERS = 10 ** np.arange(_DIGITS + 1)


def read_in_bulk(cells: Any, locate: Locate, reading: Reading) -> Numerators | None:
    """None if some weight needs more than 64-bit decimals."""
    texts = pa.array(cells, pa.string()) if isinstance(cells, list) else cells
    amounts = Amounts(reading, locate)
    has_commas = pc.any(pc.match_substring(texts, ",")).as_py()
    mark = "," if has_commas and not pc.any(pc.match_substring(texts, ".")).as_py() else "."
    mantissas, places, plain = _split_plain(texts, mark)
    others = np.flatnonzero(~plain)
    distinct = texts.take(others).dictionary_encode()
    codes = distinct.indices.to_numpy()
    firsts = list(
        zip(
            others[np.unique(codes, return_index=True)[1]].tolist(),
            distinct.dictionary.to_pylist(),
            strict=True,
        )
    )
    witnesses = [(at, texts[at].as_py()) for at in _witnesses(texts, places, plain, mark)]
    amounts.survey(sorted(firsts + witnesses))
    decimal_mark = amounts.decimal_mark()
    if decimal_mark != mark and witnesses:
        return None
    rest = [_as_decimal(amounts.read(position, text, decimal_mark)) for position, text in firsts]
    if None in rest:
        return None
    if rest:
        mantissas[others], places[others] = np.array(rest, np.int64)[codes].T
    return _to_numerators(np.maximum(mantissas, 0), places, reading.options.exact)


def _split_plain(texts: Any, mark: str) -> tuple[Array, Array, Array]:
    """Mantissas, decimal places, and which cells are plain."""
    point = pc.find_substring(texts, mark).to_numpy()
    digits = (
        pc.replace_substring(texts, mark, "", max_replacements=1) if point.max(initial=-1) >= 0 else texts
    )
    unsigned = pc.ascii_ltrim(digits, "-")
    length, signed_length = (pc.binary_length(each).to_numpy() for each in (unsigned, digits))
    plain = (
        pc.ascii_is_decimal(unsigned).to_numpy(zero_copy_only=False)
        & (signed_length - length <= 1)
        & (point != 0)
    )
    if (length > _DIGITS).any():
        plain &= pc.binary_length(pc.ascii_ltrim(unsigned, "0")).to_numpy() <= _DIGITS
    mantissas = (digits if plain.all() else pc.if_else(plain, digits, "0")).cast(pa.int64())
    places = np.where(point < 0, 0, signed_length - point).astype(np.int64)
    return mantissas.to_numpy().copy(), places, plain & ((point < 0) | (places > 0))


def _witnesses(texts: Any, places: Array, plain: Array, mark: str) -> list[int]:
    """The first plain cell with a mark, and the first in which it can only be a decimal mark."""
    marked = plain & (places > 0)
    certain = marked & (places != 3)
    if marked.any() and not certain.any():
        unclear = pc.match_substring_regex(texts, rf"^-?[1-9][0-9]{{0,2}}\{mark}").to_numpy(
            zero_copy_only=False
        )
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
    return mantissa if number > 0 else 0, max(-exponent, 0)


def _to_numerators(mantissas: Array, places: Array, exact: bool) -> Numerators | None:
    places[mantissas == 0] = 0
    counts = np.flatnonzero(np.bincount(places)).tolist()
    largest = max(
        (Fraction(int(mantissas[places == each].max()), 10**each) for each in counts), default=Fraction(0)
    )
    finest = max(counts, default=0)
    if largest * 10**finest <= MAX_NUMERATOR:
        return from_decimal_counts(mantissas * _POWERS.take(finest - places, mode="clip"), -finest, False, 0)
    exponent = grid_exponent(largest)
    if exact or exponent > 0 or _may_fit_exactly(mantissas, places, largest):
        return None
    excess = places + exponent
    divisors = _POWERS.take(excess, mode="clip")
    quotients, remainders = np.divmod(mantissas * _POWERS.take(-excess, mode="clip"), divisors)
    rounded = quotients + (2 * remainders + (quotients & 1) > divisors)
    rounded[excess > _DIGITS] = 0
    removed = int(np.count_nonzero(mantissas) - np.count_nonzero(rounded))
    return from_decimal_counts(rounded, exponent, bool(remainders.any()), removed)


def _may_fit_exactly(mantissas: Array, places: Array, largest: Fraction) -> bool:
    """Trailing zeros or halves can make the common denominator smaller than the places suggest."""
    common = 1
    for each in np.flatnonzero(np.bincount(places)).tolist():
        denominator = Fraction(int(np.gcd.reduce(mantissas[places == each])), 10**each).denominator
        if largest * denominator > MAX_NUMERATOR:
            return False
        common = math.lcm(common, denominator)
    return largest * common <= MAX_NUMERATOR
