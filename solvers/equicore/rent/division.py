"""`divide_rent`."""

import warnings
from collections.abc import Hashable
from fractions import Fraction
from typing import Any, NamedTuple

from equicore.inputs.game import Game
from equicore.model.numbers import read_exact
from equicore.presentation.figures import figure
from equicore.presentation.tables import brief_record
from equicore.proof import wording
from equicore.proof.rent import fault_in_rents
from equicore.rent.household import Household, read_household
from equicore.rent.rounding import round_rents
from equicore.run.calls import solve
from equicore.run.rounding import read_unit
from equicore.runtime.errors import InvalidGame, SolverError, quote


class Share(NamedTuple):
    tenant: Hashable
    room: Hashable
    rent: Fraction

    def __repr__(self) -> str:
        return brief_record(self)


class Division(NamedTuple):
    household: Household
    taken: list[int]  # each tenant's room
    rents: list[Fraction]  # by room
    rounded_to: Fraction | None  # None if rounding changed no rent

    def shares(self) -> list[Share]:
        tenants, rooms, _ = self.household
        return [Share(tenant, rooms[room], self.rents[room]) for tenant, room in zip(tenants, self.taken, strict=True)]

    def rows(self) -> list[tuple[str, str, Fraction, Fraction, Fraction]]:
        """Each person and their room; its rent, its value to them, and their gain."""
        values = (row[room] for row, room in zip(self.household.values, self.taken, strict=True))
        return [
            (str(tenant), str(room), rent, value, value - rent)
            for (tenant, room, rent), value in zip(self.shares(), values, strict=True)
        ]


def divide_rent(values: Any, *, total: object, round_to: object = None) -> list[Share]:
    """Each person's `tenant`, `room` and `rent`, in the order given.

    `values` says what each room is worth to each person: a matrix or a frame with a row for each person, or a mapping
    from person to room to value. The rents add up to `total`, nobody would rather have another room at its rent, and
    the least gain is as great as it can then be. A negative rent is warned of.

    With `round_to`, the rents are multiples of that unit and still add up. Each is within one unit of its exact
    amount, and nobody would gain more than one unit in another room.
    """
    shares = divide(read_household(values), total, round_to).shares()
    if negative := [f"{figure(each.rent)} for room {quote(each.room)}" for each in shares if each.rent < 0]:
        warnings.warn(f"a rent is negative, so the others pay its tenant: {'; '.join(negative)}", stacklevel=2)
    return shares


def divide(household: Household, total: object, round_to: object) -> Division:
    whole = read_exact(total, "total")
    unit = None if round_to is None else read_unit(round_to)
    if unit is not None and whole % unit:
        raise InvalidGame(
            f"the total {wording.figure(whole)} is not a multiple of {wording.figure(unit)}, "
            "so rents in that unit cannot add up to it"
        )
    taken, rents = _maximin_rents(household.values, whole)
    if fault := fault_in_rents(household.values, taken, rents, whole):
        raise SolverError(f"the rents failed their check: {fault}")
    rounded = rents if unit is None else round_rents(household.values, taken, rents, unit)
    return Division(household, taken, rounded, None if rounded == rents else unit)


def _maximin_rents(values: list[list[Fraction]], total: Fraction) -> tuple[list[int], list[Fraction]]:
    # With every weight positive, a best matching leaves nobody out. Lifting all alike changes no one's envy.
    lift = 1 - min(map(min, values))
    game = Game.from_matrix([[value + lift for value in row] for row in values], exact=True)
    solution = solve(game, "right-optimal")
    prices = list(solution.right.values())
    shift = (total - sum(prices)) / len(prices)
    return [game.right.index(room) for _, room in solution.matching], [price + shift for price in prices]
