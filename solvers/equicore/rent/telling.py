"""A division in words and figures, which the terminal and the page share."""

from fractions import Fraction
from typing import NamedTuple

from equicore.presentation.figures import figure, figures, places_for
from equicore.rent.division import Division
from equicore.runtime.errors import printable

HEADINGS = ("person", "room", "rent", "value", "gain")
NAMES = 2  # the columns of text
_MOST_COMPARED = 5  # other rooms, for each person


class Account(NamedTuple):
    lead: str
    rows: list[list[str]]
    cautions: list[str]
    reasons: list[str]  # for each person, why they would not swap
    notes: list[str]


def account_of(division: Division) -> Account:
    teller = _Household(division)
    people = range(len(division.taken))
    return Account(
        teller.lead(),
        [
            [printable(tenant), printable(room), *map(teller.money, amounts)]
            for tenant, room, *amounts in division.rows()
        ],
        teller.cautions(),
        [*map(teller.reason, people)],
        teller.notes(),
    )


class _Household:
    def __init__(self, division: Division) -> None:
        tenants, rooms, self._values = division.household
        self._tenants = [printable(str(tenant)) for tenant in tenants]
        self._rooms = [printable(str(room)) for room in rooms]
        self._taken, self._rents, self._unit = division.taken, division.rents, division.rounded_to
        self._gains = [[value - rent for value, rent in zip(row, self._rents, strict=True)] for row in self._values]
        self._own_gains = [row[room] for row, room in zip(self._gains, self._taken, strict=True)]
        self._places = places_for([*self._rents, *(value for row in self._values for value in row)])

    def money(self, amount: Fraction) -> str:
        return figures([amount], self._places)[0]

    def _outcome(self, gain: Fraction) -> str:
        if gain == 0:
            return "break even"
        return f"{'gain' if gain > 0 else 'lose'} {self.money(abs(gain))}"

    def lead(self) -> str:
        envy = max(max(row) - own for row, own in zip(self._gains, self._own_gains, strict=True))
        promise = f"nobody would gain more than {figure(envy)} by swapping" if envy else "nobody would rather swap"
        return f"The rents add up to {figure(sum(self._rents))}, and {promise}."

    def cautions(self) -> list[str]:
        cautions = [
            f"The rent of {self._rooms[room]} is negative: the others pay {tenant} {self.money(-rent)} to take it."
            for tenant, room in zip(self._tenants, self._taken, strict=True)
            if (rent := self._rents[room]) < 0
        ]
        if min(self._own_gains) < 0:
            cautions.append("A gain is negative: at this total, someone pays more than their room is worth to them.")
        return cautions

    def reason(self, person: int) -> str:
        tenant, own, gains = self._tenants[person], self._taken[person], self._gains[person]
        value, rent = self._values[person][own], self._rents[own]
        opening = (
            f"{tenant} values {self._rooms[own]} at {self.money(value)} and {'is paid' if rent < 0 else 'pays'} "
            f"{self.money(abs(rent))}, to {self._outcome(gains[own])}."
        )
        others = sorted((room for room in range(len(gains)) if room != own), key=gains.__getitem__, reverse=True)
        if not others:
            return opening
        compared = [f"{self._outcome(gains[room])} in {self._rooms[room]}" for room in others[:_MOST_COMPARED]]
        if len(others) > _MOST_COMPARED:
            compared.append("do no better in the rest")
        listed = " and ".join(filter(None, (", ".join(compared[:-1]), compared[-1])))
        advantage = gains[others[0]] - gains[own]
        verdict = f"Only rounding makes that {figure(advantage)} better." if advantage > 0 else "That is no better."
        return f"{opening} After a swap, {tenant} would instead {listed}. {verdict}"

    def notes(self) -> list[str]:
        notes = [
            "A gain is a person's value for a room minus its rent.",
            "Of all the rents at which nobody would swap, these are best for whoever gains least.",
        ]
        if self._unit is not None:
            notes.append(f"They were then rounded to multiples of {figure(self._unit)}, keeping the total.")
        if any("~" in self.money(rent) for rent in self._rents):
            notes.append("A ~ marks a figure that is shown rounded. For rents that can be paid, give --round-to 0.01.")
        return notes
