"""Single numbers: reading them exactly and writing them back."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from numbers import Rational
from typing import TypeAlias

import numpy as np

from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

# The type says how a number may be rounded: never, when it does not fit 64 bits, or always.
Number: TypeAlias = int | Fraction | Decimal | float

MAX_EXPONENT = 10_000
_INTEGER = re.compile(r"[+-]?[0-9]+")
_FRACTION = re.compile(r"([+-]?[0-9]+) */ *([0-9]+)")
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?([0-9]+))?")
_NO_NUMBER = {"", "nan", "-nan", "-inf", "-infinity"}
_PYTHON_DIGITS = 600  # `int` and `str` may refuse longer numbers; `Decimal` takes any


def read_number(value: object, max_digits: int | None = None) -> Number | None:
    """The value as a finite number, or None for a blank, NaN or −inf."""
    if isinstance(value, str):
        return _read_text(value.strip(), max_digits)
    if isinstance(value, int | np.integer | np.bool_):
        return int(value)
    if isinstance(value, float | np.floating):
        if value == math.inf:
            raise InvalidGame("infinity is not a usable number")
        # A narrow float means the decimal that it prints as.
        return float(value if isinstance(value, float) else str(value)) if math.isfinite(value) else None
    if isinstance(value, Decimal):
        return _read_decimal(value, max_digits)
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        return None
    raise InvalidGame(f"{quote(value)} is not a number")


def read_exact(value: object, place: str, max_digits: int | None = None) -> Fraction:
    """A number that must be present and is never rounded. A float means the decimal it prints as."""
    try:
        number = read_number(value, max_digits)
    except InvalidGame as error:
        raise type(error)(f"{place}: {error}") from None
    if number is None:
        raise InvalidGame(f"{place}: expected a number, got {quote(value)}")
    return to_fraction(number)


def to_fraction(number: Number) -> Fraction:
    return Fraction(Decimal(repr(number))) if isinstance(number, float) else Fraction(number)


def _read_text(text: str, max_digits: int | None) -> Number | None:
    if max_digits is not None and len(text) > 2 * max_digits + 2:
        raise too_many_digits(max_digits)
    if _INTEGER.fullmatch(text):
        return _read_integer(text, max_digits)
    if match := _DECIMAL.fullmatch(text):
        if len((match[1] or "").lstrip("0")) > 8:
            raise _exponent_too_large(text)
        return _read_decimal(Decimal(text), max_digits)
    if match := _FRACTION.fullmatch(text):
        numerator, denominator = (_read_integer(part, max_digits) for part in match.groups())
        if denominator == 0:
            raise InvalidGame(f"{quote(text)} divides by zero")
        return Fraction(numerator, denominator)
    if text.lower() in _NO_NUMBER:
        return None
    if text.lower().lstrip("+") in ("inf", "infinity"):
        raise InvalidGame("infinity is not a usable number")
    raise InvalidGame(f"{quote(text)} is not a number")


def _read_integer(text: str, max_digits: int | None) -> int:
    if max_digits is not None and len(text.lstrip("+-")) > max_digits:
        raise too_many_digits(max_digits)
    return int(text) if len(text) < _PYTHON_DIGITS else int(Decimal(text))


def _read_decimal(number: Decimal, max_digits: int | None) -> Decimal | None:
    if not number.is_finite():
        if number.is_infinite() and number > 0:
            raise InvalidGame("infinity is not a usable number")
        return None
    if abs(number.adjusted()) > MAX_EXPONENT:
        raise _exponent_too_large(str(number))
    if max_digits is not None and abs(number.adjusted()) > max_digits:
        raise too_many_digits(max_digits)
    return number


def too_many_digits(max_digits: int) -> GameTooLarge:
    return GameTooLarge(f"a number needs more than the limit of {max_digits} digits")


def _exponent_too_large(text: str) -> GameTooLarge:
    return GameTooLarge(f"the exponent of {quote(text)} is beyond the limit of ±{MAX_EXPONENT}")


def write_number(number: Fraction | int) -> str:
    """The exact text of a number: a decimal where it ends, else `p/q`."""
    numerator, denominator = number.as_integer_ratio()
    if denominator == 1:
        return _digits(numerator)
    places = decimal_places(denominator)
    if places is None:
        return f"{_digits(numerator)}/{_digits(denominator)}"
    return write_decimal(numerator * (10**places // denominator), places)


def write_decimal(scaled: int, places: int) -> str:
    """The text of `scaled` × 10^−places, with no trailing zeros."""
    if places == 0:
        return _digits(scaled)
    digits = _digits(abs(scaled)).rjust(places + 1, "0")
    text = f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    return "-" + text if scaled < 0 else text


def write_decimals(scaled: list[int], places: int) -> list[str]:
    """`write_decimal` for each. Their endings mostly repeat, so each of those is written once."""
    if not scaled or min(scaled) < 0 or max(scaled).bit_length() > _PYTHON_DIGITS:
        return [write_decimal(each, places) for each in scaled]
    one = 10**places
    endings = {rest: write_decimal(rest, places)[1:] for rest in {each % one for each in scaled}}
    return [f"{each // one}{endings[each % one]}" for each in scaled]


@lru_cache(64)
def decimal_places(denominator: int) -> int | None:
    """How many decimal places 1/denominator has, or None if they never end."""
    twos = (denominator & -denominator).bit_length() - 1
    rest, fives = denominator >> twos, 0
    while rest % 5 == 0:
        rest, fives = rest // 5, fives + 1
    return max(twos, fives) if rest == 1 else None


def _digits(number: int) -> str:
    return str(number) if number.bit_length() < 3 * _PYTHON_DIGITS else f"{Decimal(number):f}"


def to_double(numerator: int, denominator: int) -> float:
    """The nearest double, or an infinity beyond the doubles' range."""
    try:
        return numerator / denominator
    except OverflowError:
        return math.inf if numerator > 0 else -math.inf
