"""A game that has been matched and classified, with the engine's current imputation."""

from collections.abc import Hashable
from fractions import Fraction

from equicore.algorithms.classification.components import find_fundamentals
from equicore.algorithms.classification.roles import Roles, find_roles
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.graph import CoreGraph
from equicore.algorithms.matching import match
from equicore.algorithms.renumbering import renumber
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.results.classification import AgentRoles, Classification, Components, UsableTeams
from equicore.results.columns import ComponentColumns, PairColumns, RoleColumns, TeamColumns
from equicore.results.imputation import Imputation, from_split
from equicore.results.views import Pairs
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import total
from equicore.runtime.lazy import lazy


class MatchedGame:
    """The algorithms work in their own `numbering`. What goes in and comes out here is in the game's."""

    def __init__(self, game: GameData, start: Split | None = None, emit_events: bool = False) -> None:
        self.game = game
        self.numbering = renumber(game.teams)
        teams = self.numbering.teams
        self._matching = match(teams)
        self._fundamentals = find_fundamentals(teams, self._matching)
        self.graph = CoreGraph(teams, self._matching.base, self._fundamentals, emit_events)
        self.engine = Engine(self.graph, game.unit, start and self._inward(start))

    @lazy
    def worth(self) -> Fraction:
        base = self._matching.base
        return (total(base.left) + total(base.right)) * self.game.unit

    @lazy
    def matching(self) -> Pairs:
        partners = self.numbering.outward(0, self.numbering.original(1, self._matching.left_mate))
        return Pairs(PairColumns(self.game.sides, partners))

    @property
    def imputation(self) -> Imputation:
        """Where the last sweep ended; before any, the start."""
        return self.imputation_at(self.engine.shifts, self.engine.scale)

    @lazy
    def classification(self) -> Classification:
        game, numbering, roles = self.game, self.numbering, self._roles
        left, right = (
            AgentRoles(RoleColumns(game.sides[side], numbering.outward(side, roles.agents[side]))) for side in (0, 1)
        )
        ends = numbering.original(0, roles.teams[0]), numbering.original(1, roles.teams[1])
        teams = UsableTeams(TeamColumns(game, *ends, roles.team_roles))
        numbers = numbering.outward(0, roles.components[0]), numbering.outward(1, roles.components[1])
        components = Components(ComponentColumns(game.sides, numbers, self._fundamentals.count))
        return Classification(self.worth, self.matching, left, right, teams, components, game.grid)

    @lazy
    def _roles(self) -> Roles:
        return find_roles(self.numbering.teams, self._matching, self._fundamentals)

    def imputation_at(self, shifts: Values, scale: int) -> Imputation:
        left, right, _ = self.graph.split(shifts, scale)
        split = Split(self.numbering.outward(0, left), self.numbering.outward(1, right), scale)
        return from_split(self.game, split, self.graph.profit_range(shifts, scale))

    def summarised(self, split: Split) -> Imputation:
        """A core split as an imputation that knows its least and greatest essential profit."""
        shifts = self.graph.shifts(self._inward(split))
        return from_split(self.game, split, self.graph.profit_range(shifts, split.scale))

    def team_ids(self, team: int) -> tuple[Hashable, Hashable]:
        """The ids of a team in the engine's list."""
        candidates, orders = self.graph.candidates, self.numbering.orders
        left, right = candidates.left[team], candidates.right[team]
        if orders is not None:
            left, right = orders[0][left], orders[1][right]
        return self.game.left.ids[left], self.game.right.ids[right]

    def _inward(self, split: Split) -> Split:
        return Split(self.numbering.inward(0, split.left), self.numbering.inward(1, split.right), split.scale)
