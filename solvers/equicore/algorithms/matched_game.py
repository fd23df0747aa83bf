"""A game that has been matched and classified, with the engine's current imputation."""

import copy
from fractions import Fraction

from equicore.algorithms.best_matching import best_matching
from equicore.algorithms.classification.components import find_fundamentals
from equicore.algorithms.classification.roles import Roles
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.graph import CoreGraph
from equicore.algorithms.renumbering import Numbering, renumber
from equicore.model.columns import ComponentColumns, RoleColumns, TeamColumns, trade_columns
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.results.classification import ROLES, AgentRoles, Classification, Components, Role, UsableTeams
from equicore.results.imputation import Imputation, from_split
from equicore.results.trades import Pairs
from equicore.runtime.kernels import NONE, Values
from equicore.runtime.kernels.arithmetic import filled
from equicore.runtime.lazy import lazy


class MatchedGame:
    """The algorithms work in their own `numbering`. What goes in and comes out here is in the game's."""

    def __init__(self, game: GameData, start: Split | None = None) -> None:
        self.game = game
        # Renumbering is for the one-to-one matcher's sake.
        self.numbering = renumber(game.teams) if game.multiples is None else Numbering(game.teams, None)
        teams = self.numbering.teams
        self._matching = best_matching(teams, game.multiples)
        self._fundamentals = find_fundamentals(teams, self._matching, game.multiples)
        self.graph = CoreGraph(teams, self._matching, self._fundamentals)
        self.engine = Engine(self.graph, game.unit, start and self._inward(start))

    def afresh(self) -> "MatchedGame":
        """The same matching, with an engine of its own at the base profits."""
        other = copy.copy(self)
        other.engine = Engine(self.graph, self.game.unit, None)
        return other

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
        return Pairs(trade_columns(self.game, self.trades))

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
        left, right = (
            AgentRoles(RoleColumns(game.sides[side], numbering.outward(side, roles.of_agents(side)))) for side in (0, 1)
        )
        ends = numbering.original(0, roles.usable[0]), numbering.original(1, roles.usable[1])
        teams = UsableTeams(TeamColumns(game, *ends, roles.of_teams()))
        return Classification(self.worth, self.matching, left, right, teams, self.components, game.grid)

    @lazy
    def components(self) -> Components:
        left, right = self._roles.components
        numbers = self.numbering.outward(0, left), self.numbering.outward(1, right)
        return Components(ComponentColumns(self.game.sides, numbers, self._fundamentals.count))

    def role(self, side: int, position: int) -> Role:
        return ROLES[int(self.numbering.outward(side, self._roles.of_agents(side))[position])]

    @lazy
    def _roles(self) -> Roles:
        return Roles(self.numbering.teams, self._matching.base, self._fundamentals, self.game.multiples)

    def imputation_at(self, shifts: Values, scale: int) -> Imputation:
        split, extent = self.graph.point(shifts, scale)
        return from_split(self.game, self._outward(split), extent)

    def summarised(self, split: Split) -> Imputation:
        """A core split as an imputation that knows its least and greatest essential profit."""
        return self.imputation_at(self.graph.shifts(self._inward(split)), split.scale)

    def _inward(self, split: Split) -> Split:
        return Split(self.numbering.inward(0, split.left), self.numbering.inward(1, split.right), split.scale)

    def _outward(self, split: Split) -> Split:
        if self.numbering.orders is None:
            return split
        return Split(self.numbering.outward(0, split.left), self.numbering.outward(1, split.right), split.scale)
