"""The plain data behind a `Game`, which is what the stages are handed."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.cells import find_pairs
from equicore.model.constraints import UNLIMITED, Constraints
from equicore.model.network import Forest, Network
from equicore.model.split import Split
from equicore.model.teams import TeamList, Teams
from equicore.model.terms import Terms
from equicore.model.trades import NO_LOTS, Quantities, Trades
from equicore.model.units import StatedUnits, Units
from equicore.runtime.kernels import NONE, Array, Counts
from equicore.runtime.kernels.arithmetic import dot, filled, products, total
from equicore.runtime.lazy import lazy

_ONE = Fraction(1)


@dataclass(eq=False)
class GameData:
    """Agents are known by their side, 0 for left and 1 for right, and their position on it."""

    left: Agents
    right: Agents
    teams: Teams
    unit: Fraction  # a weight is its stored numerator times this
    grid: Fraction | None  # what the weights were rounded to multiples of, if that changed any
    quantities: Quantities | None = None  # None if all are 1; an agent with 0 has no teams
    terms: Terms | None = None  # None for a game of bare weights
    # With constraints, `teams` and `quantities` are those of the open market.
    constraints: Constraints | None = None
    fixed_weights: Array = field(default_factory=lambda: NO_LOTS)
    units: StatedUnits = field(default_factory=dict)  # those that make a difference, exactly as they are counted
    # What else was given, so that the game can be built again with a change.
    given_limits: Units | None = None  # all limits, if some are ignored
    given_weights: Any = None  # as `inputs` keeps them, if the teams do not say all that was given

    @property
    def stated_units(self) -> StatedUnits:
        return self.units if self.given_limits is None else {**self.units, "pair_limits": self.given_limits}

    @property
    def sides(self) -> tuple[Agents, Agents]:
        return self.left, self.right

    @property
    def is_bare(self) -> bool:
        """Whether it is just weights, with one unit for each agent."""
        return self.quantities is None and self.terms is None

    @property
    def lot(self) -> Fraction:
        return _ONE if self.quantities is None else self.quantities.lot

    @lazy
    def multiples(self) -> Quantities | None:
        """The quantities, unless the game is matched one to one."""
        return None if self.quantities is None or self.quantities.are_single else self.quantities

    def lots(self, side: int) -> Counts:
        return filled(len(self.sides[side]), 1, np.int64) if self.quantities is None else self.quantities.of(side)

    @property
    def has_minimums(self) -> bool:
        """In the open market."""
        return self.constraints is not None and self.constraints.has_minimums

    @lazy
    def has_limits(self) -> bool:
        """Whether some team has one that may bind."""
        if (constraints := self.constraints) is None or constraints.limits is None or not constraints.has_low_limit:
            return False
        fewest = min(int(self.lots(side).min(initial=UNLIMITED)) for side in (0, 1))
        if constraints.limits.is_uniform and constraints.limits.lots[0] < fewest:
            return self.teams.count > 0
        pieces = self.teams.pieces("reading limits", 1 << 14)
        return any((self.limits_at(left, right) != UNLIMITED).any() for left, right, _ in pieces)

    @property
    def network(self) -> Network:
        """Each agent is a leaf, and a root."""
        left, right = (
            Forest(filled(len(self.sides[side]), NONE), self.minimums(side), self.lots(side)) for side in (0, 1)
        )
        return Network(
            self.teams, self.constraints.limits if self.constraints and self.has_limits else None, left, right
        )

    def minimums(self, side: int) -> Counts:
        """In the open market."""
        count = len(self.sides[side])
        return np.zeros(count, np.int64) if self.constraints is None else self.constraints.open_minimums[side]

    def has_spare(self, side: int, sold: Counts) -> Array:
        """By agent, given the lots that it trades. One with no lots counts as having some, as it can gain nothing."""
        return sold < np.maximum(self.lots(side), 1)

    def limits_at(self, left: Array, right: Array) -> Counts:
        """Those that are not ignored."""
        if self.constraints is None:
            return filled(len(left), UNLIMITED, np.int64)
        return self.constraints.binding_limits_at(left, right)

    def are_at_limit(self, trades: Trades) -> Array | None:
        """By trade; None if none is."""
        if not self.has_limits:
            return None
        is_at_limit: Array = trades.lots >= self.limits_at(trades.left, trades.right)
        return is_at_limit if is_at_limit.any() else None

    def prices_one_more_unit(self, quantity: Fraction) -> bool:
        """Whether the ends of the core tell what a unit is worth to an agent that has so many.

        They do not beside a minimum, or a limit that binds or would with one unit more.
        """
        limits = self.stated_units.get("pair_limits")
        is_in_reach = (
            isinstance(limits, Units) and not (limits.exceed(quantity + 1) | (limits.numbers.numerators == 0)).all()
        )
        return not (self.has_minimums or self.has_limits or is_in_reach)

    @property
    def prices_every_unit(self) -> bool:
        """The same, for all agents."""
        most = max(int(lots.max(where=lots != UNLIMITED, initial=0)) for lots in map(self.stated_lots, (0, 1)))
        return self.prices_one_more_unit(most * self.lot)

    def stated_lots(self, side: int) -> Counts:
        """With those of the fixed deals, and perhaps UNLIMITED."""
        return self.lots(side) if self.constraints is None else self.constraints.quantities[side]

    def quantities_of(self, side: int) -> Numbers:
        return Numbers(self.stated_lots(side), self.lot)

    def weights_at(self, left: Array, right: Array) -> tuple[Array, Array]:
        """The weights, 0 where there is none; and which pairs are teams or fixed deals."""
        weights, is_team = self.teams.weights_at(left, right)
        if self.constraints is None or not len(self.fixed_weights):
            return weights, is_team
        places, is_fixed = find_pairs(self.constraints.fixed[:2], (left, right))
        is_fixed &= self.constraints.fixed.lots[places] > 0
        return np.where(is_fixed, self.fixed_weights[places], weights), is_team | is_fixed

    def stated_teams(self, stage: str) -> TeamList:
        """With the fixed deals, in no order."""
        teams = self.teams.listed(stage)
        if self.constraints is None or not len(self.fixed_weights):
            return teams
        fixed = self.constraints.fixed
        extra = (column[fixed.lots > 0] for column in (fixed.left, fixed.right, self.fixed_weights))
        return TeamList(*map(np.concatenate, zip(teams, extra, strict=True)))

    def without_bounds(self) -> "GameData":
        """The open market's weights and quantities alone."""
        left, right, weights = self.teams.listed("reading weights")
        order = np.lexsort((right, left))
        order = order[weights[order] > 0]
        start = np.searchsorted(left[order], np.arange(len(self.left) + 1))
        teams = Teams.sparse(start, right[order], weights[order], len(self.right), self.teams.largest)
        return GameData(self.left, self.right, teams, self.unit, self.grid, self.quantities)

    def totals(self, split: Split, side: int) -> Array:
        """Each agent's gain over all its lots in the open market. One with a negative margin trades its minimum."""
        margins, lots = split.margins.of(side), self.lots(side)
        totals = products(margins, np.where(margins < 0, self.minimums(side), lots) if self.has_minimums else lots)
        if split.own is None:
            return totals
        extra = Numbers(products(split.own_gains(side) - margins[split.own[side]], self.limits_at(*split.own)), _ONE)
        sums: Array = totals + extra.added_up(split.own[side], len(lots)).numerators
        return sums

    def paid_out(self, split: Split) -> Fraction:
        """The sum of the gains over all units, the fixed deals' too."""
        if self.quantities is None:
            return self.amount(total(split.left) + total(split.right), split.scale)
        fixed = 0 if self.constraints is None else dot(self.fixed_weights, self.constraints.fixed.lots)
        shared = total(self.totals(split, 0)) + total(self.totals(split, 1))
        return self.amount(shared + fixed * split.scale, split.scale) * self.lot

    def amount(self, count: int, scale: int) -> Fraction:
        """`count` times 1/scale of the unit. One fraction is made, where its operators would make three."""
        numerator, denominator = self.unit.as_integer_ratio()
        return Fraction(count * numerator, scale * denominator)

    def weight_at(self, left: int, right: int) -> Fraction:
        return int(self.weights_at(np.array([left]), np.array([right]))[0][0]) * self.unit
