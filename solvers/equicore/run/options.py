"""Validates a caller's options against those that a concept declares."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from equicore.model.numbers import read_exact, to_double
from equicore.results.descriptor import Descriptor
from equicore.results.options import as_text, choices_of, field_types
from equicore.runtime.errors import InvalidGame, SolverError, quote

_BOOLS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def option_texts(given: object) -> dict[str, str]:
    """The options as they travel. One that is None is left at its default."""
    if given is not None and not isinstance(given, Mapping):
        raise InvalidGame(f"options: expected a mapping from names to values, got {quote(given)}")
    texts = {}
    for name, value in (given or {}).items():
        try:
            if value is not None:
                texts[str(name)] = as_text(value)
        except TypeError as error:
            raise InvalidGame(f"options: {quote(name)}: {error}") from None
    return texts


def read_options(concept: Descriptor, given: object, max_digits: int | None = None) -> Any:
    """An instance of the concept's dataclass, or None if it has none."""
    if given is None and not concept.options:
        return None
    texts, names = option_texts(given), [option.name for option in concept.options]
    for name in sorted(texts.keys() - names):
        known = f"only {', '.join(names)}" if names else "nor any other"
        raise InvalidGame(f"options: {concept.name} has no option {quote(name)}, {known}")
    if not names:
        return None
    for option in concept.options:
        if option.required and option.name not in texts:
            raise InvalidGame(f"options.{option.name}: {concept.name} requires it")
    hints = field_types(concept.options.kind)
    values = {name: _read(text, hints[name], f"options.{name}", max_digits) for name, text in texts.items()}
    try:
        return concept.options.kind(**values)
    except ValueError as error:  # the dataclass's own checks
        raise InvalidGame(f"options: {error}") from None
    except Exception as error:
        raise SolverError(f"the concept {concept.name!r} failed: {type(error).__name__}: {error}") from error


def _read(text: str, hint: Any, place: str, max_digits: int | None) -> object:
    if hint is str:
        return text
    if hint is bool:
        return _choose(text.lower(), _BOOLS, place)
    if hint not in (int, Fraction, float):
        return _choose(text, choices_of(hint), place)
    number = read_exact(text, place, max_digits)
    if hint is Fraction:
        return number
    if hint is int:
        if number.denominator != 1:
            raise InvalidGame(f"{place}: expected a whole number, got {quote(text)}")
        return int(number)
    if math.isinf(double := to_double(*number.as_integer_ratio())):
        raise InvalidGame(f"{place}: {quote(text)} is too large for a float")
    return double


def _choose(text: str, choices: Mapping[str, object], place: str) -> object:
    if text not in choices:
        raise InvalidGame(f"{place}: {quote(text)} is not one of {', '.join(choices)}")
    return choices[text]
