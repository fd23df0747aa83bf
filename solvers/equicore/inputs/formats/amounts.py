"""Numbers as people write them: with currency signs, grouped thousands and either decimal mark."""

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NamedTuple

from equicore.inputs.formats.reading import Reading
from equicore.model.numbers import Number, read_number
from equicore.runtime.errors import InvalidGame, quote

BLANKS = frozenset(("", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "-", "–", "—", "-inf", "-infinity"))
_CODES = "USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN"
_SYMBOL = rf"(?:[A-Z]{{0,2}}[$¢-¥₠-₿฿￥]|{_CODES}|kr\.?|zł|Kč|Fr\.|Rs\.?)"
_AMOUNT = re.compile(
    rf"(?P<before>[-+(]?) ?(?P<prefix>{_SYMBOL})? ?(?P<inside>[-+(]?) ?"
    r"(?:(?:(?P<whole>[0-9]+) )?(?P<fraction>[0-9]+ ?/ ?[0-9]+)"
    r"|(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?P<exponent>[eE][-+]?[0-9]+)?)"
    rf" ?(?P<suffix>{_SYMBOL}|%)? ?(?P<after>[-)]?)"
)
_EMPTY_AMOUNT = re.compile(rf"{_SYMBOL} *-+|-+ *{_SYMBOL}")  # how accounting formats show 0
_SPELLINGS = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "’": "'", "−": "-", "–": "-"})
_PLAIN = re.compile(r"-?[0-9]+")
_OTHER_MARK = {".": ",", ",": "."}
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '])(?:[0-9]{3}\1)*[0-9]{3}|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")


def _match(text: str) -> re.Match[str] | None:
    return _AMOUNT.fullmatch(re.sub(" +", " ", text.translate(_SPELLINGS))) if len(text) < 50_000 else None


def is_blank(cell: object) -> bool:
    return isinstance(cell, str) and (cell.lower() in BLANKS or bool(_EMPTY_AMOUNT.fullmatch(cell)))


def is_number(cell: object) -> bool:
    return not isinstance(cell, str) or _match(cell) is not None or cell.lower() in ("inf", "infinity")


class Sighting(NamedTuple):
    position: int
    text: str


class Amounts:
    """Reads one file's weights. It `survey`s them all first, because one cell can settle another's meaning."""

    def __init__(self, reading: Reading, locate: Callable[[int], str]) -> None:
        self._reading, self._locate = reading, locate
        self._decimal_marks: dict[str, Sighting] = {}
        self._unclear: dict[str, Sighting] = {}  # such as 1,234
        self._currencies: dict[str, Sighting] = {}

    def survey(self, cells: Iterable[tuple[int, object]]) -> None:
        for position, cell in cells:
            if isinstance(cell, str) and not _PLAIN.fullmatch(cell) and (match := _match(cell)):
                self._note(match, Sighting(position, cell))

    def _note(self, match: re.Match[str], sighting: Sighting) -> None:
        currency = match["prefix"] or (match["suffix"] if match["suffix"] != "%" else None)
        if currency:
            self._currencies.setdefault(currency, sighting)
        digits = match["digits"] or ""
        marks = [character for character in digits if character in ".,"]
        if not marks:
            return
        if len(marks) > 1 and len(set(marks)) == 1:
            self._decimal_marks.setdefault(_OTHER_MARK[marks[0]], sighting)
        elif len(marks) == 1 and not match["exponent"] and _GROUPED.fullmatch(digits):
            self._unclear.setdefault(marks[0], sighting)
        else:
            self._decimal_marks.setdefault(marks[-1], sighting)

    def decimal_mark(self) -> str:
        self._refuse_mixture(self._currencies, "are in different currencies")
        if chosen := self._reading.options.decimal:
            return chosen
        self._refuse_mixture(self._decimal_marks, "use different decimal marks; correct one of them")
        if self._decimal_marks:
            return next(iter(self._decimal_marks))
        # A point before three digits is a decimal point, except where decimal commas are the custom.
        commas_are_likely = self._reading.delimiter == ";" or "€" in self._currencies
        if unclear := self._unclear.get(",") or (commas_are_likely and self._unclear.get(".")):
            raise InvalidGame(
                f"{self._locate(unclear.position)}: {quote(unclear.text)} may have a decimal mark or a thousands "
                "separator; say which mark is the decimal one with --decimal . or --decimal ,"
            )
        return "."

    def _refuse_mixture(self, sightings: dict[str, Sighting], fault: str) -> None:
        if len(sightings) > 1:
            first, second = sorted(sightings.values())[:2]
            where = f"{quote(first.text)} at {self._locate(first.position)}"
            raise InvalidGame(f"{self._locate(second.position)}: {quote(second.text)} and {where} {fault}")

    def read(self, position: int, cell: object, mark: str) -> Number | None:
        try:
            if not isinstance(cell, str) or _PLAIN.fullmatch(cell):
                return read_number(cell)
            if is_blank(cell):
                return None
            match = _match(cell)
            return _value(match, mark, cell) if match else read_number(cell)
        except InvalidGame as error:
            raise type(error)(f"{self._locate(position)}: {error}") from None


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
