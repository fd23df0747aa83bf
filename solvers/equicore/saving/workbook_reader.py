"""Reads the workbook that `solve` or `compare` saved."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction

from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.columns import AmountColumns
from equicore.model.units import UNLIMITED_TEXT
from equicore.presentation.deals import NOTE, SHARES
from equicore.reading.context import Reading
from equicore.reading.sheets.rows import Row, as_name
from equicore.runtime.errors import InvalidGame, quote
from equicore.saving.statements import DIGITS, StatedAmounts, StatedDeals, StatedSplit, Statement, by_agent
from equicore.saving.table_reader import numbers_in

Sheets = Mapping[str, list[Row]]

_SIMPLE = 10**6  # a longer number is taken for a fraction with a denominator up to this, if one fits
_DEAL_COLUMNS = {"quantity": "quantity", "price": "price", "unit price": "price", "surplus": "surplus"}
_DEAL_COLUMNS |= {"cost": "cost", "unit cost": "cost", "paid in all": "paid"}
_AGENT_COLUMNS = {"quantity": "quantity", "traded": "traded", "gain per unit": "gain per unit", "in all": "gain in all"}
_AGENT_COLUMNS |= {"paid in all": "paid in all", "least gain": "gain per unit"}
_SUMMARY = {"least gain": "least", "least gain per unit": "least", "greatest": "greatest", "gap": "spread"}
_SUMMARY |= {"paid in all": "paid"}
_FIGURE = r"(-?[0-9][0-9,]*(?:\.[0-9]+)?)"  # one that is not exact has a ~ before it, and is not matched
_NOTES = {
    "worth": rf"^[0-9,]+ deals?(?: for \S+ units)? gains? {_FIGURE} in all",
    "loss": rf"^[0-9,]+ deals?(?: for \S+ units)? loses? {_FIGURE} in all",
    "cost": rf"(?:after costs of|deals?(?: for \S+ units)? costs?) {_FIGURE}",
    "paid": rf"^The .* pay {_FIGURE} in all",
    "assumed_value": rf"^Each unit is assumed to be worth {_FIGURE}",
    "rounded_to": rf"^Gains are rounded to multiples of {_FIGURE}",
}


def is_saved_workbook(sheets: Sheets) -> bool:
    """Whether it has the deals under the headings that `solve` gives them."""
    rows = sheets.get("Deals")
    return bool(rows) and any(" gains" in str(cell) for cell in sheets["Deals"][0].cells[2:])


def read_workbook(sheets: Sheets, reading: Reading) -> Statement:
    book = _Workbook(sheets, reading)
    notes = [str(row.get(0)) for row in sheets.get("Notes", ())]
    label = next(
        (found[1] for note in notes if (found := re.fullmatch(r"The deals are those of (.*)\.", note))), "deals"
    )
    deals, facts = book.deals(), dict(_facts_in(notes)) | book.assumed_value()
    splits = {label: StatedSplit(None, [deals], list(book.totals()), dict(facts))}
    facts.pop("paid", None)  # the notes are about the first split
    units = deals._replace(amounts={"quantity": deals.amounts["quantity"]})
    for other, gains in book.gains().items():
        split = splits.setdefault(other, StatedSplit(deals=[units], facts=dict(facts)))
        if len(gains) == 2:
            split.profits = gains[0].columns, gains[1].columns
        else:
            split.by_agent += gains
    for other, prices in book.prices(splits).items():
        priced = prices._replace(amounts=units.amounts | prices.amounts)
        splits[other].deals = [*splits[other].deals, priced] if other == label else [priced, units]
    for other, shares in book.shares(splits).items():
        gains_in_all = {"left_gain": shares.amounts["left_gain"].times(units.amounts["quantity"])}
        splits[other].deals.append(shares._replace(amounts=units.amounts | gains_in_all))
    for other, summary in book.summaries(splits).items():
        splits[other].facts |= summary
    return Statement(splits, slack=book.largest / 10 ** (DIGITS - 1))


def _facts_in(notes: list[str]) -> Iterator[tuple[str, Fraction]]:
    for key, pattern in _NOTES.items():
        for found in filter(None, (re.search(pattern, note) for note in notes)):
            amount = Fraction(found[1].replace(",", ""))
            yield ("worth", -amount) if key == "loss" else (key, amount)


class _Workbook:
    def __init__(self, sheets: Sheets, reading: Reading) -> None:
        self._sheets, self._reading = sheets, reading
        self._words = sheets["Deals"][0].cells[:2]
        self.largest = Fraction(0)

    def _numbers(self, title: str, column: int, rows: list[Row] | None = None) -> list[Fraction]:
        try:
            rows = self._sheets[title][1:] if rows is None else rows
            numbers = [*map(_as_meant, numbers_in(rows, column, self._reading))]
        except InvalidGame as error:
            raise InvalidGame(f"sheet {quote(title)}, {error}") from None
        self.largest = max([self.largest, *map(abs, numbers)])
        return numbers

    def _by_pair(self, title: str, amounts: Mapping[str, list[Fraction]]) -> StatedDeals:
        rows = self._sheets[title][1:]
        pairs = [(as_name(row.get(0)), as_name(row.get(1))) for row in rows]
        return StatedDeals.of(pairs, amounts, lambda at: f"sheet {quote(title)}, row {rows[at].number}")

    def _by_agent(self, title: str, column: int) -> AmountColumns:
        top, *rows = self._sheets[title]
        finite = [row for row in rows if (top.get(column), row.get(column)) != ("quantity", UNLIMITED_TEXT)]
        stated = dict(zip((as_name(row.get(0)) for row in finite), self._numbers(title, column, finite), strict=True))
        amounts = {as_name(row.get(0)): Fraction(0) for row in rows} | stated
        return by_agent(amounts, amounts.keys() - stated.keys())

    def _columns(self, title: str, names: int) -> dict[str, int]:
        top = self._sheets[title][0]
        return {str(top.cells[column]): column for column in top.filled if column >= names}

    def _sheets_of_agents(self, are_gains: bool) -> Iterator[tuple[int, str]]:
        """Each with its side, which its first heading names."""
        for title, rows in self._sheets.items():
            if rows and rows[0].get(0) in self._words and rows[0].get(1) not in self._words:
                is_of_totals = rows[0].cells[1:3] == ["quantity", "traded"]
                if title.startswith(("Gains", "Least gains")) if are_gains else is_of_totals:
                    yield self._words.index(rows[0].get(0)), title

    def deals(self) -> StatedDeals:
        kinds = _DEAL_COLUMNS | {
            f"{word} gains{ending}": f"{SIDES[side]}_gain"
            for side, word in enumerate(self._words)
            for ending in ("", " in all")
        }
        amounts = {"quantity": [Fraction(1)] * (len(self._sheets["Deals"]) - 1)}
        for heading, column in self._columns("Deals", 2).items():
            if heading in kinds:
                amounts[kinds[heading]] = self._numbers("Deals", column)
        deals = self._by_pair("Deals", amounts)
        if (notes := self._columns("Deals", 2).get(NOTE)) is None:
            return deals
        return deals._replace(own_prices=[str(row.get(notes)).partition(",")[0] for row in self._sheets["Deals"][1:]])

    def assumed_value(self) -> dict[str, Fraction]:
        values = self._numbers("Assumed", 0) if self._sheets.get("Assumed") else []
        return {"assumed_value": values[0]} if values else {}

    def totals(self) -> Iterator[StatedAmounts]:
        for side, title in self._sheets_of_agents(are_gains=False):
            for heading, column in self._columns(title, 1).items():
                if heading in _AGENT_COLUMNS:
                    yield StatedAmounts(_AGENT_COLUMNS[heading], side, self._by_agent(title, column))

    def gains(self) -> dict[str, list[StatedAmounts]]:
        """By split, if there are several: the left side's and the right's, or just the sellers'."""
        gains: dict[str, list[StatedAmounts]] = {}
        for side, title in sorted(self._sheets_of_agents(are_gains=True)):
            for label, column in self._columns(title, 1).items():
                gains.setdefault(label, []).append(StatedAmounts("gain per unit", side, self._by_agent(title, column)))
        return gains

    def prices(self, splits: Mapping[str, object]) -> dict[str, StatedDeals]:
        return self._by_split("Prices", "price", splits)

    def shares(self, splits: Mapping[str, object]) -> dict[str, StatedDeals]:
        """The left side's gain for one unit of each deal."""
        title = next((title for title in self._sheets if title.startswith(SHARES)), SHARES)
        return self._by_split(title, "left_gain", splits)

    def _by_split(self, title: str, kind: str, splits: Mapping[str, object]) -> dict[str, StatedDeals]:
        columns = self._columns(title, 2) if self._sheets.get(title) else {}
        if columns and len(self._sheets[title]) != len(self._sheets["Deals"]):
            raise InvalidGame(f"the sheets 'Deals' and {quote(title)} list different deals")
        return {
            label: self._by_pair(title, {kind: self._numbers(title, column)})
            for label, column in columns.items()
            if label in splits
        }

    def summaries(self, splits: Mapping[str, object]) -> dict[str, dict[str, Fraction]]:
        if not (rows := self._sheets.get("Splits")):
            return {}
        headings = self._columns("Splits", 1)
        sides = sorted(side for side, _ in self._sheets_of_agents(are_gains=True))
        totals = zip((heading for heading in headings if heading.startswith("all ")), sides, strict=False)
        keys = _SUMMARY | {heading: f"{SIDES[side]}_total" for heading, side in totals}
        columns = {
            keys[heading]: self._numbers("Splits", column) for heading, column in headings.items() if heading in keys
        }
        return {
            str(row.get(0)): {key: column[at] for key, column in columns.items()}
            for at, row in enumerate(rows[1:])
            if row.get(0) in splits
        }


def as_meant(numbers: Numbers) -> Numbers:
    return Numbers.from_fractions([_as_meant(numbers.at(at)) for at in range(len(numbers.numerators))])


def _as_meant(number: Fraction) -> Fraction:
    """A third is saved as 0.3333333333333333."""
    if number.denominator == 1 or number == Fraction(f"{float(number):.{DIGITS}g}"):
        return number
    simple = number.limit_denominator(_SIMPLE)
    return simple if abs(simple - number) * 10**DIGITS <= abs(number) else number
