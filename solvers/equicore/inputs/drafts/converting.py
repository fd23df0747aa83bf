"""Reads a draft's cells under the number rules: as weights, as values or costs, or as quantities."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs import quantities
from equicore.inputs.stated import Weights
from equicore.inputs.terms.raw import INFINITIES, RawColumn, from_numbers, read_column
from equicore.inputs.terms.tables import Column, Noun
from equicore.inputs.weights import read_weights
from equicore.inputs.weights.floats import DOUBLE_DIGITS
from equicore.inputs.weights.numerators import Numerators
from equicore.model.numbers import Number, write_number
from equicore.model.rules import Rules
from equicore.model.units import Units, UnitsNoun
from equicore.reading.context import Reading
from equicore.reading.meaning.amounts import NotANumber, is_amount, is_text, read_cell
from equicore.reading.meaning.lexicon import BARRING_MARKS
from equicore.reading.meaning.numbers import CellReader
from equicore.reading.meaning.vocabulary import MOST_WORDS, Vocabulary, barring, no_as_zero, scale_for
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.lazy import lazy
from equicore.runtime.optional import is_installed
from equicore.runtime.tuning import tuning


class Converter(CellReader):
    def __init__(self, reading: Reading) -> None:
        super().__init__(reading)
        self._vocabulary = Vocabulary.given_in(reading)

    def weights(self, cells: Cells, idle: Array | None) -> Numerators:
        """Those marked `idle` count as 0."""
        rules, vocabulary = self._reading.rules, self._vocabulary
        with self._offering_meanings(cells, vocabulary):
            if _suits_arrow(cells) and not vocabulary.numbers:
                from equicore.inputs.drafts import bulk_weights

                weights = bulk_weights.read_in_bulk(cells.items, cells.locate, self._amounts, vocabulary, rules, idle)
                if weights is not None:
                    return weights
            is_ready = isinstance(cells.items, np.ndarray) and not vocabulary
            numbers = cells.items if is_ready else self.numbers(cells, vocabulary)
        return read_weights(numbers, cells.locate, rules, idle)

    def kept(self, cells: Cells) -> Weights:
        """For cells that `weights` or `column` has read."""
        if isinstance(cells.items, np.ndarray) and not self._vocabulary:
            return Weights(cells.items).kept()
        return Weights(_ReadOnDemand(cells._replace(locate=str), self._amounts.decimal_mark(), self._vocabulary))

    def column(self, cells: Cells, noun: Noun) -> RawColumn:
        vocabulary = self._vocabulary.barring_too((*INFINITIES, *BARRING_MARKS) if noun == "cost" else ())
        with self._offering_meanings(cells, vocabulary):
            return self._column(cells, noun, vocabulary)

    def _column(self, cells: Cells, noun: Noun, vocabulary: Vocabulary) -> RawColumn:
        rules, items = self._reading.rules, cells.items
        if isinstance(items, np.ndarray):
            has_marks = items.dtype == object and any(
                isinstance(cell, str) and cell.lower() in BARRING_MARKS for cell in items
            )
            if not has_marks and not self._vocabulary:
                return read_column(items, cells.locate, rules, noun)
        if noun == "cost" and isinstance(items, list | np.ndarray) and not _suits_arrow(cells):
            cells = cells._replace(
                items=["inf" if isinstance(cell, float) and cell == np.inf else cell for cell in items]
            )

        def one_by_one() -> RawColumn:
            return from_numbers(self.numbers(cells, vocabulary), cells.locate, rules)

        if not _suits_arrow(cells) or vocabulary.numbers:
            return one_by_one()
        from equicore.inputs.drafts import bulk_weights

        decimals = bulk_weights.parse(cells.items, cells.locate, self._amounts, vocabulary)
        if decimals is None:
            return one_by_one()

        def convert(present: Array, rules: Rules) -> Column:
            return decimals.as_column(present, rules.exact) or one_by_one().convert(present, rules)

        return RawColumn(decimals.floats(), None if rules.exact or decimals.are_whole else DOUBLE_DIGITS, convert)

    @contextmanager
    def _offering_meanings(self, cells: Cells, vocabulary: Vocabulary) -> Iterator[None]:
        """A few words among amounts are refused with the options that would give them a meaning."""
        try:
            yield
        except NotANumber as error:
            items, reading = cells.as_list(), self._reading
            texts = [
                cell for cell in items if is_text(cell) and not is_amount(cell) and cell.lower() not in vocabulary.words
            ]
            words = [*dict.fromkeys(texts)]
            if not 0 < len(words) <= MOST_WORDS:
                raise
            remedies = []
            if reading.options.minimize is None and all(word.lower() in BARRING_MARKS for word in words):
                remedies.append(Remedy("if the numbers are costs, and it bars its pair", {"minimize": True}))
            if has_numbers := bool(vocabulary.met) or any(map(is_amount, items)):
                remedies += filter(None, (barring(words, reading), no_as_zero(words, reading)))
            if (len(words) < len(texts) or not has_numbers) and "means" in (scale := scale_for(words, reading)).choices:
                remedies.append(scale)
            raise reading.refusal(str(error), *remedies) from None

    def tell_of_words(self) -> None:
        """Once all cells have been read."""
        reading, vocabulary = self._reading, self._vocabulary
        meanings = dict[str | Fraction, Number | None]([*vocabulary.words.items(), *vocabulary.numbers.items()])
        for key, written in vocabulary.met.items():
            if meanings.get(key) is None and key not in INFINITIES:
                reading.set_aside(f"took {quote(str(written))} as barring its pairs")
        for key in [key for key in meanings if key not in vocabulary.met][:MOST_WORDS]:
            shown = quote(key) if isinstance(key, str) else write_number(key)
            reading.doubt(
                f"{shown} stands nowhere among the amounts", about="barred" if meanings[key] is None else "means"
            )
        if self.has_durations:
            reading.tell("counted its durations in minutes")

    def units(self, cells: Cells, noun: UnitsNoun) -> Units:
        """A blank is no limit, and no minimum."""
        counts = self.counts(cells)
        if noun == "quantity" and None in counts:
            raise InvalidGame(f"{cells.locate(counts.index(None))}: the quantity is blank")
        if noun == "minimum":
            if np.inf in counts:
                raise InvalidGame(f"{cells.locate(counts.index(np.inf))}: a minimum cannot be unlimited")
            counts = [count or 0 for count in counts]
        return quantities.read_cells([*map(_as_saved, counts)], cells.locate, self._reading.rules, noun)


@dataclass
class _ReadOnDemand(Sequence[Number | None]):
    cells: Cells
    mark: str
    vocabulary: Vocabulary

    @lazy
    def _numbers(self) -> list[Number | None]:
        items = self.cells.as_list()
        return [read_cell(cell, self.mark, at, str, self.vocabulary or None) for at, cell in enumerate(items)]

    def __getitem__(self, place: Any) -> Any:
        return self._numbers[place]

    def __len__(self) -> int:
        return len(self.cells.items)


def _suits_arrow(cells: Cells) -> bool:
    items = cells.items
    if isinstance(items, list) and (len(items) < tuning.cells_before_arrow or set(map(type, items)) != {str}):
        return False
    return not isinstance(items, np.ndarray) and is_installed("pyarrow")


def _as_saved(number: Number | None) -> Number | None:
    """A decimal such as 0.30000000000000004 is how a program saves a float, noise and all."""
    is_long = isinstance(number, Decimal) and len(number.as_tuple().digits) > DOUBLE_DIGITS
    return float(number) if number and is_long and Decimal(repr(float(number))) == number else number
