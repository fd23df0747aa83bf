"""Words, and numbers such as 9999, that stand for an amount or bar their pair."""

import math
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction

import numpy as np

from equicore.model.numbers import Number, read_number, to_fraction
from equicore.reading.context import Reading
from equicore.reading.meaning import lexicon
from equicore.reading.notes import Remedy
from equicore.runtime.errors import InvalidGame, quote

MOST_WORDS = 8  # more than these are names, and no scale


def is_unlimited(cell: object) -> bool:
    """As a quantity or a limit."""
    if isinstance(cell, str):
        return cell.strip().lower() in lexicon.UNLIMITED
    return isinstance(cell, float | np.floating | Decimal) and cell == math.inf


class Vocabulary:
    """A meaning of None bars the pair."""

    def __init__(self) -> None:
        self.words: dict[str, Number | None] = {}  # in lower case
        self.numbers: dict[Fraction, Number | None] = {}
        self.met: dict[str | Fraction, object] = {}  # each that was met, as it was first written

    @staticmethod
    def given_in(reading: Reading) -> "Vocabulary":
        vocabulary, options, name = Vocabulary(), reading.options, reading.wording.name
        for word in barred_words(reading):
            vocabulary._define(word, None, name("barred"))
        if options.means is not None and not isinstance(options.means, Mapping):
            raise InvalidGame(f"{name('means')}: expected a mapping from words to amounts, not {quote(options.means)}")
        for word, amount in (options.means or {}).items():
            if (number := _number_in(amount)) is None:
                raise InvalidGame(f"{name('means')}: {quote(word)} needs a number, not {quote(amount)}")
            vocabulary._define(word, number, name("means"))
        return vocabulary

    def _define(self, word: object, meaning: Number | None, place: str) -> None:
        if (number := _number_in(word)) is not None:
            earlier = self.numbers.setdefault(to_fraction(number), meaning)
        else:
            earlier = self.words.setdefault(str(word).strip().lower(), meaning)
        if earlier != meaning:
            raise InvalidGame(f"{place}: {quote(word)} is given two meanings")

    def barring_too(self, words: Iterable[str]) -> "Vocabulary":
        """What the wider one meets, this one has met."""
        wider = Vocabulary()
        wider.words, wider.numbers, wider.met = dict.fromkeys(words) | self.words, self.numbers, self.met
        return wider

    def __bool__(self) -> bool:
        return bool(self.words or self.numbers)

    def meaning_of_word(self, word: str) -> Number | None:
        self.met.setdefault(word.lower(), word)
        return self.words[word.lower()]

    def meaning_of_number(self, number: Number | None) -> Number | None:
        if number is None or not self.numbers or (exact := to_fraction(number)) not in self.numbers:
            return number
        self.met.setdefault(exact, number)
        return self.numbers[exact]


def _number_in(given: object) -> Number | None:
    try:
        return read_number(given)
    except InvalidGame:
        return None


def barred_words(reading: Reading) -> list[object]:
    given = reading.options.barred
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def barring(words: Collection[str], reading: Reading) -> Remedy:
    purpose = f"to bar the pairs marked {' or '.join(map(quote, words))}"
    return Remedy(purpose, {"barred": [*barred_words(reading), *words]})


def is_an_answer(word: str) -> bool:
    """Such as a scale has, rather than a name. A lone letter may be either."""
    return len(word) > 1 and word.lower() in lexicon.ANSWERS


def no_as_zero(words: Collection[str], reading: Reading) -> Remedy | None:
    """For a scale of gains that lacks only its "no", and words that bar. Among costs, 0 would be the best."""
    noes = [word for word in words if word.lower() in lexicon.NOES]
    others = [word for word in words if word not in noes]
    if not noes or reading.detected.get("minimize") or any(word.lower() not in lexicon.REFUSALS for word in others):
        return None
    choices: dict[str, object] = {"means": {**(reading.options.means or {}), **dict.fromkeys(noes, 0)}}
    if others:
        choices |= barring(others, reading).choices
    return Remedy(
        f"to count {' or '.join(map(quote, noes))} as 0, so that a minimum may still use such a pair", choices
    )


def scale_for(words: Collection[str], reading: Reading) -> Remedy:
    """A scale to begin from, which only the caller can put right."""
    refusals = [word for word in words if word.lower() in lexicon.REFUSALS]
    has_middling = any(word.lower() in lexicon.MIDDLING for word in words)
    means = {
        word: 1 + (has_middling and word.lower() not in lexicon.MIDDLING) for word in words if word not in refusals
    }
    choices: dict[str, object] = {"means": {**(reading.options.means or {}), **means}} if means else {}
    if refusals:
        choices |= barring(refusals, reading).choices
    return Remedy("to count the words (put in amounts of your own)", choices)
