"""Exact amounts as short decimals, for people. A ~ marks one that is not exact."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction

_CENTS, _DIGITS = 2, 4  # the decimal places of money; and the digits that a smaller amount still shows
_PLAIN_POWERS = range(-7, 21)  # of ten; beyond these, an amount has an exponent


def figure(amount: Fraction | int | None) -> str:
    return "" if amount is None else figures([amount])[0]


def figures(amounts: Sequence[Fraction | int | str], places: int | None = None) -> list[str]:
    """All with the same decimal places, so that they line up in a column. A word, such as "unlimited", stays."""
    places = places_for(amounts) if places is None else places
    return [amount if isinstance(amount, str) else _with_places(amount, places) for amount in amounts]


def places_for(amounts: Iterable[Fraction | int | str]) -> int:
    """None for whole numbers, and else two; or more, if the amounts are small and need them."""
    largest, denominators = Fraction(0), set()
    for amount in amounts:
        if isinstance(amount, str):
            continue
        largest = max(largest, abs(Fraction(amount)))
        denominators.add(amount.denominator)
    if denominators <= {1}:
        return 0
    most = _DIGITS - 1 - max(_power(largest), _PLAIN_POWERS.start)
    exact = (places for places in range(_CENTS, most) if all(10**places % each == 0 for each in denominators))
    return next(exact, max(most, _CENTS))


def _power(amount: Fraction | int) -> int:
    return _nearby(amount).adjusted() if amount else 0


def _nearby(amount: Fraction | int) -> Decimal:
    return Decimal(amount.numerator) / Decimal(amount.denominator)


def _with_places(amount: Fraction | int, places: int) -> str:
    power = _power(amount)
    scaled = round(amount * 10**places)
    is_exact = scaled == amount * 10**places
    if power >= _PLAIN_POWERS.stop or (power < _PLAIN_POWERS.start and places > -_PLAIN_POWERS.start and not is_exact):
        text = f"{_nearby(amount):.{_DIGITS - 1}e}"
        return text if Fraction(text) == amount else f"~{text}"
    whole, rest = divmod(abs(scaled), 10**places)
    marks = ("" if is_exact else "~") + ("-" if amount < 0 else "")
    return f"{marks}{whole:,}" + (f".{rest:0{places}}" if places else "")
