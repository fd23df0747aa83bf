"""A game that has been matched and classified, with the engine's current imputation."""

import copy
from fractions import Fraction

import numpy as np

from equicore.algorithms.best_matching import best_matching
from equicore.algorithms.classification.components import find_fundamentals
from equicore.algorithms.classification.roles import Roles
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.graph import CoreGraph
from equicore.algorithms.matching import match
from equicore.algorithms.renumbering import Numbering, renumber
from equicore.model.columns import ComponentColumns, RoleColumns, TeamColumns, trade_columns, with_fixed_deals
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.results.classification import (
    ESSENTIAL,
    ROLES,
    VIABLE,
    AgentRoles,
    Classification,
    Components,
    Role,
    UsableTeams,
)
from equicore.results.imputation import Imputation, from_split
from equicore.results.trades import Pairs
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import filled
from equicore.runtime.lazy import lazy


class MatchedGame:
    """The algorithms work in their own `numbering`. What goes in and comes out here is in the game's."""

    least_loss: Split | None = None  # the leximin split, if minimums make someone lose in it

    def __init__(self, game: GameData, start: Split | None = None) -> None:
        self.game = game
        # Renumbering is for the one-to-one matcher's sake.
        self.numbering = renumber(game.teams) if game.multiples is None else Numbering(game.teams, None)
        teams = self.numbering.teams
        self._matching = match(teams) if game.multiples is None else best_matching(game)
        self._fundamentals = find_fundamentals(teams, self._matching, game.multiples)
        self.graph = CoreGraph(teams, self._matching, self._fundamentals)
        self.engine = Engine(self.graph, game.unit, start and self._inward(start))

    def afresh(self) -> "MatchedGame":
        """The same matching, with an engine of its own at the base profits."""
        other = copy.copy(self)
        other.engine = Engine(self.graph, self.unit, None)
        return other

    @property
    def unit(self) -> Fraction:
        """What the graph's amounts count."""
        return self.game.unit

    @lazy
    def worth(self) -> Fraction:
        return self.game.paid_out(self._outward(self._matching.base))

    @lazy
    def trades(self) -> Trades:
        trades, numbering = self._matching.trades, self.numbering
        if numbering.orders is None:
            return trades
        partners = filled(len(self.game.left), NONE)
        partners[numbering.orders[0][trades.left]] = numbering.orders[1][trades.right]
        return Trades.from_partners(partners)

    @lazy
    def matching(self) -> Pairs:
        return Pairs(trade_columns(self.game, with_fixed_deals(self.game, self.trades)))

    @property
    def imputation(self) -> Imputation:
        """Where the last sweep ended; before any, the start."""
        return from_split(self.game, self.split, self.engine.point.extent)

    @property
    def split(self) -> Split:
        """The same, as whole numbers."""
        return self._outward(self.engine.point.split)

    @lazy
    def classification(self) -> Classification:
        game, numbering, roles = self.game, self.numbering, self._roles
        left, right = (AgentRoles(RoleColumns(game.sides[side], self._agent_roles(side))) for side in (0, 1))
        columns = [numbering.original(0, roles.usable[0]), numbering.original(1, roles.usable[1]), roles.of_teams()]
        if game.constraints is not None:
            fixed = game.constraints.fixed
            more = fixed.left, fixed.right, filled(len(fixed.lots), ESSENTIAL, np.uint8)
            columns = [np.concatenate((one, other[fixed.lots > 0])) for one, other in zip(columns, more, strict=True)]
        teams = UsableTeams(TeamColumns(game, *columns))
        return Classification(self.worth, self.matching, left, right, teams, self.components, game.grid)

    @lazy
    def components(self) -> Components:
        left, right = self._roles.components
        numbers = self.numbering.outward(0, left), self.numbering.outward(1, right)
        return Components(ComponentColumns(self.game.sides, numbers, self._fundamentals.count))

    def role(self, side: int, position: int) -> Role:
        return ROLES[int(self._agent_roles(side)[position])]

    def _agent_roles(self, side: int) -> Array:
        game, codes = self.game, self.numbering.outward(side, self._roles.of_agents(side))
        if game.constraints is not None:
            has_fixed = game.constraints.fixed.sold(side, len(codes)) > 0
            codes[has_fixed] = np.where(game.lots(side) == 0, ESSENTIAL, np.minimum(codes, VIABLE))[has_fixed]
        return codes

    @lazy
    def _roles(self) -> Roles:
        return Roles(self.numbering.teams, self._matching.base, self._fundamentals, self.game.multiples)

    def imputation_at(self, shifts: Values, scale: int) -> Imputation:
        split, extent = self.graph.point(shifts, scale)
        return from_split(self.game, self._outward(split), extent)

    def summarised(self, split: Split, rounded_to: Fraction | None = None) -> Imputation:
        """A core split as an imputation that knows its least and greatest essential profit."""
        extent = self.graph.point(self.graph.shifts(self._inward(split)), split.scale).extent
        return from_split(self.game, split, extent, rounded_to)

    def _inward(self, split: Split) -> Split:
        return Split(self.numbering.inward(0, split.left), self.numbering.inward(1, split.right), split.scale)

    def _outward(self, split: Split) -> Split:
        if self.numbering.orders is None:
            return split
        return Split(self.numbering.outward(0, split.left), self.numbering.outward(1, split.right), split.scale)
