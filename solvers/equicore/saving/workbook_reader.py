"""Reads the workbook that `solve` or `compare` saved."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from equicore.model.columns import AmountColumns
from equicore.reading.context import Reading
from equicore.reading.tables.rows import Row, as_name
from equicore.runtime.errors import InvalidGame, quote
from equicore.saving.statements import StatedAmounts, StatedDeals, StatedSplit, Statement, by_agent
from equicore.saving.table_reader import numbers_in

Sheets = Mapping[str, list[Row]]

_DIGITS = 15
_SIMPLE = 10**6  # a longer number is taken for a fraction with a denominator up to this, if one fits
_DEAL_COLUMNS = {"quantity": "quantity", "price": "price", "unit price": "price", "surplus": "surplus"}
_DEAL_COLUMNS |= {"cost": "cost", "unit cost": "cost"}
_AGENT_COLUMNS = {"quantity": "quantity", "traded": "traded", "gain per unit": "gain per unit", "in all": "gain in all"}
_SUMMARY = ("least", "greatest", "spread", "left_total", "right_total")
_FIGURE = r"(-?[0-9][0-9,]*(?:\.[0-9]+)?)"  # one that is not exact has a ~ before it, and is not matched
_NOTES = {
    "worth": rf"^[0-9,]+ deals?(?: for \S+ units)? gains? {_FIGURE} in all",
    "cost": rf"(?:after costs of|deals?(?: for \S+ units)? costs?) {_FIGURE}",
    "assumed_value": rf"^Each unit is assumed to be worth {_FIGURE}",
    "rounded_to": rf"^Gains are rounded to multiples of {_FIGURE}",
}


def is_saved_workbook(sheets: Sheets) -> bool:
    """Whether it has the deals under the headings that `solve` gives them."""
    rows = sheets.get("Deals")
    return bool(rows) and sum(" gains" in str(cell) for cell in sheets["Deals"][0].cells[2:]) == 2


def read_workbook(sheets: Sheets, reading: Reading) -> Statement:
    book = _Workbook(sheets, reading)
    notes = [str(row.get(0)) for row in sheets.get("Notes", ())]
    label = next(
        (found[1] for note in notes if (found := re.fullmatch(r"The deals are those of (.*)\.", note))), "deals"
    )
    deals, facts = book.deals(), dict(_facts_in(notes))
    splits = {label: StatedSplit(None, [deals], list(book.totals()), dict(facts))}
    units = deals._replace(amounts={"quantity": deals.amounts["quantity"]})
    for other, profits in book.profits().items():
        splits.setdefault(other, StatedSplit(deals=[units], facts=dict(facts))).profits = profits
    for other, prices in book.prices(splits).items():
        splits[other].deals.append(prices)
    for other, summary in book.summaries(splits).items():
        splits[other].facts |= summary
    return Statement(splits, slack=book.largest / 10 ** (_DIGITS - 1))


def _facts_in(notes: list[str]) -> Iterator[tuple[str, Fraction]]:
    for key, pattern in _NOTES.items():
        for found in filter(None, (re.search(pattern, note) for note in notes)):
            yield key, Fraction(found[1].replace(",", ""))


class _Workbook:
    def __init__(self, sheets: Sheets, reading: Reading) -> None:
        self._sheets, self._reading = sheets, reading
        self._words = sheets["Deals"][0].cells[:2]
        self.largest = Fraction(0)

    def _numbers(self, title: str, column: int) -> list[Fraction]:
        try:
            numbers = [*map(_as_meant, numbers_in(self._sheets[title][1:], column, self._reading))]
        except InvalidGame as error:
            raise InvalidGame(f"sheet {quote(title)}, {error}") from None
        self.largest = max([self.largest, *map(abs, numbers)])
        return numbers

    def _by_pair(self, title: str, amounts: Mapping[str, list[Fraction]]) -> StatedDeals:
        rows = self._sheets[title][1:]
        pairs = [(as_name(row.get(0)), as_name(row.get(1))) for row in rows]
        return StatedDeals.of(pairs, amounts, lambda at: f"sheet {quote(title)}, row {rows[at].number}")

    def _by_agent(self, title: str, column: int) -> AmountColumns:
        names = [as_name(row.get(0)) for row in self._sheets[title][1:]]
        return by_agent(dict(zip(names, self._numbers(title, column), strict=True)))

    def _columns(self, title: str, names: int) -> dict[str, int]:
        top = self._sheets[title][0]
        return {str(top.cells[column]): column for column in top.filled if column >= names}

    def _sheets_of_agents(self, are_gains: bool) -> Iterator[tuple[int, str]]:
        """Each with its side, which its first heading names."""
        for title, rows in self._sheets.items():
            if rows and rows[0].get(0) in self._words and rows[0].get(1) not in self._words:
                is_of_totals = rows[0].cells[1:3] == ["quantity", "traded"]
                if title.startswith("Gains") if are_gains else is_of_totals:
                    yield self._words.index(rows[0].get(0)), title

    def deals(self) -> StatedDeals:
        gains = iter(("left_gain", "right_gain"))
        amounts = {"quantity": [Fraction(1)] * (len(self._sheets["Deals"]) - 1)}
        for heading, column in self._columns("Deals", 2).items():
            if (kind := next(gains) if " gains" in heading else _DEAL_COLUMNS.get(heading)) is not None:
                amounts[kind] = self._numbers("Deals", column)
        return self._by_pair("Deals", amounts)

    def totals(self) -> Iterator[StatedAmounts]:
        for side, title in self._sheets_of_agents(are_gains=False):
            for heading, column in self._columns(title, 1).items():
                if heading in _AGENT_COLUMNS:
                    yield StatedAmounts(_AGENT_COLUMNS[heading], side, self._by_agent(title, column))

    def profits(self) -> dict[str, tuple[AmountColumns, AmountColumns]]:
        """By split, if there are several."""
        titles = dict(self._sheets_of_agents(are_gains=True))
        if len(titles) < 2:
            return {}
        left, right = self._columns(titles[0], 1), self._columns(titles[1], 1)
        return {
            label: (self._by_agent(titles[0], column), self._by_agent(titles[1], right[label]))
            for label, column in left.items()
            if label in right
        }

    def prices(self, splits: Mapping[str, object]) -> dict[str, StatedDeals]:
        columns = self._columns("Prices", 2) if self._sheets.get("Prices") else {}
        return {
            label: self._by_pair("Prices", {"price": self._numbers("Prices", column)})
            for label, column in columns.items()
            if label in splits
        }

    def summaries(self, splits: Mapping[str, object]) -> dict[str, dict[str, Fraction]]:
        if not (rows := self._sheets.get("Splits")):
            return {}
        columns = [self._numbers("Splits", column) for column in range(1, 1 + len(_SUMMARY))]
        return {
            str(row.get(0)): {key: column[at] for key, column in zip(_SUMMARY, columns, strict=True)}
            for at, row in enumerate(rows[1:])
            if row.get(0) in splits
        }


def _as_meant(number: Fraction) -> Fraction:
    """A third is saved as 0.3333333333333333."""
    if number.denominator == 1 or number == Fraction(f"{float(number):.{_DIGITS}g}"):
        return number
    simple = number.limit_denominator(_SIMPLE)
    return simple if abs(simple - number) * 10**_DIGITS <= abs(number) else number
