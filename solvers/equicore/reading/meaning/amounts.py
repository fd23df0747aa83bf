"""Numbers as people write them: with currency signs, grouped thousands and either decimal mark."""

import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache, partial
from itertools import count
from typing import NamedTuple

from equicore.model.numbers import Number, read_number
from equicore.reading.context import Reading
from equicore.reading.meaning import lexicon
from equicore.reading.meaning.vocabulary import Vocabulary, is_unlimited
from equicore.reading.notes import Remedy
from equicore.reading.sheets.rows import Cell, Date, Duration, Percentage, Row
from equicore.runtime.errors import GameTooLarge, InvalidGame, quote

_CODES = "USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN"
_SYMBOL = rf"(?:[A-Z]{{0,2}}[$¢-¥₠-₿฿￥]|{_CODES}|kr\.?|zł|Kč|Fr\.|Rs\.?)"
_AMOUNT = re.compile(
    rf"(?P<before>[-+(]?) ?(?P<prefix>{_SYMBOL})? ?(?P<inside>[-+(]?) ?"
    r"(?:(?:(?P<whole>[0-9]+) )?(?P<fraction>[0-9]+ ?/ ?[0-9]+)"
    r"|(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?P<exponent>[eE][-+]?[0-9]+)?)"
    rf" ?(?P<suffix>{_SYMBOL}|%)? ?(?P<after>[-)]?)"
)
_EMPTY_AMOUNT = re.compile(rf"{_SYMBOL} *-+|-+ *{_SYMBOL}")  # how accounting formats show 0
_FULL_WIDTH = {chr(ord(each) + 0xFEE0): each for each in "0123456789.,/+-%$()"}
_SPELLINGS = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-", "–": "-", **_FULL_WIDTH})
_LOOKED_AT = 50  # rows
_PLAIN = re.compile(r"-?[0-9]+")
_WRITTEN_WITH_A_POINT = ("$", "US$", "£", "¥", "￥", "₹")  # before the amount
_OTHER_MARK = {".": ",", ",": "."}
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '])(?:[0-9]{3}\1)*[0-9]{3}|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")


class NotANumber(InvalidGame):
    """A cell holds a word, which could be given a meaning."""


def _match(text: str) -> re.Match[str] | None:
    return _AMOUNT.fullmatch(re.sub(" +", " ", text.translate(_SPELLINGS))) if len(text) < 50_000 else None


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and (cell.lower() in lexicon.BLANKS or bool(_EMPTY_AMOUNT.fullmatch(cell)))


def is_number(cell: object) -> bool:
    """Whether it is one under either decimal mark. A date such as 01.02.2026 is not, nor a full-width number."""
    if not isinstance(cell, str) or cell.lower() in ("inf", "infinity"):
        return True
    return bool(possible_values(cell)) and not is_full_width(cell)


def is_full_width(cell: object) -> bool:
    """Whether it is a number such as １２. That is text as a name, and a number as an amount."""
    is_wide = isinstance(cell, str) and not cell.isascii() and not _FULL_WIDTH.keys().isdisjoint(cell)
    return is_wide and bool(possible_values(cell))


def is_text(cell: object) -> bool:
    """Whether it can only be a name."""
    return isinstance(cell, str) and _is_a_name(cell)


@lru_cache(maxsize=1 << 12)
def _is_a_name(text: str) -> bool:
    return not is_blank(text) and not is_number(text)


def is_word(cell: object) -> bool:
    """Text that is no number of units either."""
    return is_text(cell) and not is_unlimited(cell) and not is_full_width(cell)


def is_amount(cell: Cell) -> bool:
    return isinstance(cell, Duration) or not (is_text(cell) or is_blank(cell))


def with_plain_digits(rows: list[Row]) -> list[Row]:
    """In place of full-width ones, unless those stand only where names would."""
    if not _has_full_width_amounts([row for row in rows[:_LOOKED_AT] if len(row.filled) > 1]):
        return rows
    return [Row(number, [_narrowed(cell) if is_full_width(cell) else cell for cell in row]) for number, row in rows]


def _narrowed(cell: Cell) -> str:
    return str(cell).translate(_SPELLINGS)


def _has_full_width_amounts(rows: list[Row]) -> bool:
    """Names stand in the header, or in columns of their own before the last plain number."""
    wide = [(row, at) for row in rows for at, cell in enumerate(row.cells) if is_full_width(cell)]
    if not wide:
        return False
    plain = {at for row in rows for at, cell in enumerate(row.cells) if is_amount(cell)}
    header = next(row for row in rows if len(row.filled) >= len(wide[0][0].filled))
    has_header = not any(map(is_amount, header.cells))
    columns = {at for row, at in wide if not (has_header and row is header)}
    return not plain or any(at in plain or at > max(plain) for at in columns)


def is_money(cell: object) -> bool:
    """Whether it has a sign, a currency or a percent sign, as no id does."""
    if not isinstance(cell, str):
        return isinstance(cell, int | float | Decimal) and cell < 0
    match = _match(cell)
    return match is not None and any(match[part] for part in ("before", "prefix", "inside", "suffix", "after"))


def is_percentage(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Percentage)
    match = _match(cell)
    return match is not None and match["suffix"] == "%"


@lru_cache(maxsize=1 << 12)
def possible_values(text: str) -> dict[str, Number | None]:
    """By each decimal mark under which the text is a number."""
    values: dict[str, Number | None] = {}
    if (match := _match(text)) is None:
        return values
    for mark in ".,":
        try:
            values[mark] = _value(match, mark, text)
        except GameTooLarge:
            values[mark] = None
        except InvalidGame:
            continue
    return values


class Sighting(NamedTuple):
    order: int
    text: str
    locate: Callable[[], str]


class NumberStyle:
    """Reads one file's numbers. It `survey`s them all first, because one cell can settle another's meaning."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._sightings = count()
        self._decimal_marks: dict[str, Sighting] = {}
        self._unclear: dict[str, Sighting] = {}  # such as 1,234
        self._currencies: dict[str, Sighting] = {}

    def survey(self, cells: Iterable[tuple[int, object]], locate: Callable[[int], str]) -> None:
        for position, cell in cells:
            if isinstance(cell, str) and not _PLAIN.fullmatch(cell) and (match := _match(cell)):
                for sightings, key in self._signs(match):
                    if key not in sightings:
                        sightings[key] = Sighting(next(self._sightings), cell, partial(locate, position))

    def _signs(self, match: re.Match[str]) -> Iterator[tuple[dict[str, Sighting], str]]:
        """What a cell shows of the file's currency and decimal mark."""
        currency = match["prefix"] or (match["suffix"] if match["suffix"] != "%" else None)
        if currency:
            yield self._currencies, currency
        digits = match["digits"] or ""
        marks = [character for character in digits if character in ".,"]
        if len(marks) > 1 and len(set(marks)) == 1:
            yield self._decimal_marks, _OTHER_MARK[marks[0]]
        elif len(marks) == 1 and not match["exponent"] and _GROUPED.fullmatch(digits):
            is_grouping = marks[0] == "," and match["prefix"] in _WRITTEN_WITH_A_POINT
            yield (self._decimal_marks, ".") if is_grouping else (self._unclear, marks[0])
        elif marks:
            yield self._decimal_marks, marks[-1]

    def decimal_mark(self) -> str:
        self._refuse_mixture(self._currencies, "are in different currencies")
        if chosen := self._reading.options.decimal:
            return chosen
        self._refuse_mixture(self._decimal_marks, "use different decimal marks; correct one of them")
        if self._decimal_marks:
            mark = self._reading.detected["decimal"] = next(iter(self._decimal_marks))
            return mark
        # A point before three digits is a decimal point, except where decimal commas may be the custom.
        commas_are_likely = self._reading.delimiter == ";" or self._reading.is_workbook or "€" in self._currencies
        if unclear := self._unclear.get(",") or (commas_are_likely and self._unclear.get(".")):
            self._reading.ask(
                f"{unclear.locate()}: {quote(unclear.text)} may have a decimal mark or a thousands separator",
                Remedy("if the point is the decimal mark", {"decimal": "."}),
                Remedy("if the comma is", {"decimal": ","}),
            )
        return "."

    def _refuse_mixture(self, sightings: dict[str, Sighting], fault: str) -> None:
        if len(sightings) > 1:
            first, second = sorted(sightings.values())[:2]
            raise InvalidGame(
                f"{second.locate()}: {quote(second.text)} and {quote(first.text)} at {first.locate()} {fault}"
            )


def read_cell(
    cell: object, mark: str, position: int, locate: Callable[[int], str], vocabulary: Vocabulary | None = None
) -> Number | None:
    """None for a blank, or for what the vocabulary bars."""
    try:
        if vocabulary is None:
            return _read_cell(cell, mark)
        if isinstance(cell, str) and cell.lower() in vocabulary.words:
            return vocabulary.meaning_of_word(cell)
        return vocabulary.meaning_of_number(_read_cell(cell, mark))
    except InvalidGame as error:
        is_word = isinstance(cell, str) and not isinstance(cell, Date) and not possible_values(cell)
        kind = NotANumber if is_word and type(error) is InvalidGame else type(error)
        raise kind(f"{locate(position)}: {error}") from None


def _read_cell(cell: object, mark: str) -> Number | None:
    if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
        return read_number(cell)
    if isinstance(cell, Duration):
        return cell.minutes
    if isinstance(cell, Date):
        raise InvalidGame(f"{quote(cell.removesuffix(' 00:00:00'))} is a date, not an amount; type the number again")
    if _EMPTY_AMOUNT.fullmatch(cell):
        return 0
    if is_blank(cell):
        return None
    match = _match(cell)
    return _value(match, mark, cell) if match else read_number(cell)


def _value(match: re.Match[str], mark: str, cell: str) -> Number | None:
    signs = match["before"] + match["inside"] + match["after"]
    if signs not in ("", "+", "-", "()"):
        raise InvalidGame(f"{quote(cell)} is not a number")
    sign = "-" if signs in ("-", "()") else ""
    if match["fraction"]:
        value = Fraction(read_number(match["fraction"]) or 0) + Fraction(read_number(match["whole"] or "0") or 0)
        return (-value if sign else value) / (100 if match["suffix"] == "%" else 1)
    whole, point, decimals = match["digits"].partition(mark)
    if not re.fullmatch("[0-9]*", decimals) or not (re.fullmatch("[0-9]*", whole) or _GROUPED.fullmatch(whole)):
        raise InvalidGame(f"{quote(cell)} is not a number with {mark!r} as its decimal mark")
    exponent = match["exponent"] or ("e-2" if match["suffix"] == "%" else "")
    if match["exponent"] and match["suffix"] == "%":
        raise InvalidGame(f"{quote(cell)} is not a number")
    return read_number(sign + re.sub("[^0-9]", "", whole) + ("." if point else "") + decimals + exponent)
