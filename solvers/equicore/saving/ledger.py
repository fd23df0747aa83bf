"""One stated list of deals, held against a game.

Where only deals are stated, an agent's profit is that of its worst-off unit, and an unsold unit has 0. If its units do
not all gain alike, some deal is then underpaid, and rightly so: its two agents' worst-off units would both do better
together. A deal at its limit may pay more, as they can trade no more; and a fixed deal does not count.
"""

from fractions import Fraction

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.cells import cells_of
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.proof.wording import figure
from equicore.runtime.errors import quote
from equicore.runtime.kernels import NONE, Array
from equicore.runtime.kernels.arithmetic import widened
from equicore.runtime.lazy import lazy
from equicore.saving.names import positions_of
from equicore.saving.statements import Falsehood, StatedDeals, Statement

_SPOKEN = {"left_gain": "left agent's gain", "right_gain": "right agent's gain", "paid": "total price"}


class Ledger:
    """Making one checks that the deals are possible.

    A quantity may be off by the `tolerance`, and money for one unit by the `allowance`.
    """

    def __init__(self, game: GameData, statement: Statement, stated: StatedDeals, tolerance: Fraction) -> None:
        self.game, self._statement = game, statement
        self._tolerance, self.allowance = tolerance, max(tolerance, statement.slack)
        self.amounts, self.locate = stated.amounts, stated.locate
        left, right = (positions_of(stated.sides[side], game.sides[side])[stated.agents[side]] for side in (0, 1))
        if (at := first((left == NONE) | (right == NONE))) is not None:
            side = int(left[at] != NONE)
            stranger = quote(stated.sides[side].ids[stated.agents[side][at]])
            raise Falsehood(f"{self.locate(at)}: {stranger} is not a {SIDES[side]} agent of the market")
        self.agents, self.cells = (left, right), cells_of(left, right)
        # Where no quantities are stated, each deal has at least a lot.
        self.knows_units = "quantity" in self.amounts or (game.multiples is None and game.constraints is None)
        self.units = self.amounts.get("quantity") or Numbers(np.ones(len(left), np.int64), game.lot)
        self._check_possible()

    def _check_possible(self) -> None:
        terms = self.game.terms
        is_allowed = self.game.weights_at(*self.agents)[1] if terms is None else terms.allows(*self.agents)
        if (at := first(~is_allowed)) is not None:
            raise Falsehood(f"{self.locate(at)}: {self.pair(at)} cannot trade in this market")
        if (at := first(self.units.numerators < 0)) is not None:
            raise Falsehood(f"{self.locate(at)}: a quantity cannot be negative")
        excesses = [(at, side) for side in (0, 1) if (at := self._first_excess(side)) is not None]
        if excesses:
            at, side = min(excesses)
            agent = int(self.agents[side][at])
            quantity = figure(self.game.quantities_of(side).at(agent))
            raise Falsehood(f"{self.locate(at)}: {self.name(side, agent)} trades more than its quantity of {quantity}")

    def _first_excess(self, side: int) -> int | None:
        """The first deal that takes an agent beyond its quantity."""
        quantities, remaining = self.game.quantities_of(side), dict[int, Fraction]()
        is_over = self.exceed(self.sold(side), quantities)
        for at in np.flatnonzero(is_over[self.agents[side]]).tolist():
            agent = int(self.agents[side][at])
            remaining[agent] = remaining.get(agent, quantities.at(agent)) - self.units.at(at)
            if remaining[agent] < -self._tolerance:
                return int(at)
        return None

    def exceed(self, more: Numbers, less: Numbers) -> Array:
        """For quantities."""
        return self._statement.excess(more, less).exceed(self._tolerance)

    @lazy
    def of_pair(self) -> Numbers:
        """By deal: all that its pair trades, as a table may list a pair twice."""
        cells, pairs = np.unique(self.cells, return_inverse=True)
        return self.units.added_up(pairs, len(cells)).take(pairs)

    @lazy
    def is_fixed(self) -> Array:
        if (constraints := self.game.constraints) is None:
            return np.zeros(len(self.agents[0]), bool)
        return np.isin(self.cells, cells_of(*constraints.fixed[:2]))

    @lazy
    def is_at_limit(self) -> Array:
        if not self.game.has_limits:
            return np.zeros(len(self.agents[0]), bool)
        has_room = self.exceed(Numbers(self.game.limits_at(*self.agents), self.game.lot), self.of_pair)
        is_at_limit: Array = ~has_room & ~self.is_fixed & (self.units.numerators > 0)
        return is_at_limit

    @property
    def has_gains(self) -> bool:
        return bool(self.amounts.keys() & {"price", "paid", "left_gain", "right_gain"})

    def sold(self, side: int) -> Numbers:
        """By agent."""
        return self.units.added_up(self.agents[side], len(self.game.sides[side]))

    def has_spare(self, side: int) -> Array:
        """By agent: whether it is known to have units that it does not trade."""
        sold = self.sold(side)
        has_spare = self.exceed(self.game.quantities_of(side), sold)
        return has_spare if self.knows_units else has_spare & (sold.numerators == 0)

    @lazy
    def surpluses(self) -> Numbers:
        """For one unit of each deal."""
        if (terms := self.game.terms) is None:
            return Numbers(widened(self.game.weights_at(*self.agents)[0]), self.game.unit)
        return terms.values_at(*self.agents).minus(terms.costs_at(*self.agents))

    @lazy
    def gains(self) -> tuple[Numbers, Numbers]:
        """Each side's for one unit of each deal, as its price implies them, or else one side's gain."""
        terms = self.game.terms
        if terms is not None and self.amounts.keys() & {"price", "paid"}:
            prices = self.amounts.get("price") or self.amounts["paid"].over(self.units)
            side, gains = 1 - terms.buyers, prices.minus(terms.costs_at(*self.agents))
        else:
            side = int("right_gain" in self.amounts)
            gains = self.amounts[f"{SIDES[side]}_gain"].over(self.units)
        others = self.surpluses.minus(gains)
        return (others, gains) if side else (gains, others)

    def profits(self, side: int) -> Numbers:
        is_counted = (self.units.numerators > 0) & ~self.is_fixed
        return self.gains[side].least_by(self.agents[side], is_counted, self.has_spare(side))

    def check_tight(self, gains: tuple[Numbers, Numbers]) -> None:
        shared = gains[0].plus(gains[1])
        if (at := first_unlike(shared, self.surpluses, self.allowance)) is not None:
            raise Falsehood(
                f"{self.locate(at)}: {self.pair(at)} are no partners in this split, which pays them "
                f"{figure(shared.at(at))} where they would make {figure(self.surpluses.at(at))}"
            )

    def check_amounts(self, gains: tuple[Numbers, Numbers], basis: str) -> None:
        """Name the first deal of which anything is false, given each side's gain for one unit."""
        true = {"left_gain": gains[0].times(self.units), "right_gain": gains[1].times(self.units)}
        true["surplus"] = true["left_gain"].plus(true["right_gain"])
        if (terms := self.game.terms) is not None:
            true["cost"] = terms.costs_at(*self.agents)
            true["price"] = true["cost"].plus(gains[1 - terms.buyers])
            true["paid"] = true["price"].times(self.units)
        faults = [
            (at, kind)
            for kind, stated in self.amounts.items()
            if kind in true and (at := first_unlike(stated, true[kind], self.allowance, self.units)) is not None
        ]
        if faults:
            at, kind = min(faults, key=lambda fault: fault[0])
            raise Falsehood(
                f"{self.locate(at)}: in the deal of {self.pair(at)}, the {_SPOKEN.get(kind, kind)} is given as "
                f"{figure(self.amounts[kind].at(at))}, but by the market and {basis} it is {figure(true[kind].at(at))}"
            )

    def check_is_within(self, other: "Ledger") -> None:
        if (at := first(~np.isin(self.cells, other.cells))) is not None:
            raise Falsehood(
                f"{self.locate(at)}: the deal of {self.pair(at)} is missing where the deals are listed again"
            )

    def unevenness(self, side: int, agent: int) -> str | None:
        """A sentence, if some of the agent's units gain less than those in a deal below its limit."""
        own = np.flatnonzero((self.agents[side] == agent) & (self.units.numerators > 0) & ~self.is_fixed).tolist()
        gain, name = self.gains[side].at, self.name(side, agent)
        if not (below_limit := [at for at in own if not self.is_at_limit[at]]):
            return None
        best, worst = max(below_limit, key=gain), min(own, key=gain)
        if gain(best) > 0 and self.has_spare(side)[agent]:
            sold, quantity = figure(self.sold(side).at(agent)), figure(self.game.quantities_of(side).at(agent))
            quantity = "unlimited" if self.game.stated_lots(side)[agent] == UNLIMITED else quantity
            return f"{name} trades only {sold} of its {quantity} units, and an unsold unit gains nothing."
        if gain(worst) < gain(best):
            most, least = figure(gain(best)), figure(gain(worst))
            return f"{name} gains {most} a unit in {self.locate(best)}, but only {least} in {self.locate(worst)}."
        return None

    def name(self, side: int, agent: int) -> str:
        return quote(self.game.sides[side].ids[agent])

    def pair(self, at: int) -> str:
        return " and ".join(self.name(side, int(self.agents[side][at])) for side in (0, 1))


def first(mask: Array) -> int | None:
    return int(mask.argmax()) if mask.any() else None


def first_unlike(stated: Numbers, true: Numbers, allowance: Fraction, units: Numbers | None = None) -> int | None:
    """Two profits make up a deal, and each may be off by the allowance for each unit."""
    errors = stated.minus(true)
    for at in np.flatnonzero(errors.numerators).tolist():
        if abs(errors.at(at)) > 2 * allowance * max(1 if units is None else units.at(at), 1):
            return int(at)
    return None
