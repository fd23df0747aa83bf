"""A game that has been matched and classified, with the engine's current imputation."""

from collections.abc import Hashable
from fractions import Fraction

from equicore.algorithms.classification.components import find_fundamentals
from equicore.algorithms.classification.roles import Roles, find_roles
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.graph import CoreGraph
from equicore.algorithms.matching import match
from equicore.algorithms.renumbering import renumber
from equicore.inputs.game import Game
from equicore.model.split import Split
from equicore.results.classification import AgentRoles, Classification, Components, UsableTeams
from equicore.results.imputation import Imputation, from_split
from equicore.results.views import Pairs
from equicore.runtime.kernels import Values
from equicore.runtime.kernels.arithmetic import total
from equicore.runtime.lazy import lazy


class Market:
    """What a concept sees while it runs. Only the engine changes it."""

    def __init__(self, game: Game, start: Split | None = None, narrated: bool = False) -> None:
        self._game = game
        self._numbering = numbering = renumber(game._teams)
        self._matching = match(numbering.teams)
        self._fundamentals = find_fundamentals(numbering.teams, self._matching)
        graph = CoreGraph(numbering.teams, self._matching.base, self._fundamentals, narrated)
        self._engine = Engine(graph, game._unit, start and self._inward(start))

    @property
    def game(self) -> Game:
        return self._game

    @lazy
    def worth(self) -> Fraction:
        prices = self._matching.base
        return (total(prices.left) + total(prices.right)) * self._game._unit

    @lazy
    def matching(self) -> Pairs:
        partners = self._numbering.outward(0, self._numbering.original(1, self._matching.left_mate))
        return Pairs(self._game._left, self._game._right, partners)

    @property
    def imputation(self) -> Imputation:
        """Where the last sweep ended; before any, the start."""
        return self._imputation_at(self._engine.shifts, self._engine.scale)

    @lazy
    def classification(self) -> Classification:
        game, numbering, roles = self._game, self._numbering, self._roles
        left, right = (numbering.outward(side, roles.agents[side]) for side in (0, 1))
        teams = UsableTeams(
            game, numbering.original(0, roles.teams[0]), numbering.original(1, roles.teams[1]), roles.team_roles
        )
        numbers = numbering.outward(0, roles.components[0]), numbering.outward(1, roles.components[1])
        components = Components((game._left, game._right), numbers, self._fundamentals.count)
        agent_roles = AgentRoles(game._left, left), AgentRoles(game._right, right)
        return Classification(self.worth, self.matching, *agent_roles, teams, components, game.weight_grid)

    @lazy
    def _roles(self) -> Roles:
        return find_roles(self._numbering.teams, self._matching, self._fundamentals)

    def _imputation_at(self, shifts: Values, scale: int) -> Imputation:
        graph = self._engine.graph
        left, right, _ = graph.split(shifts, scale)
        split = Split(self._numbering.outward(0, left), self._numbering.outward(1, right), scale)
        return from_split(self._game, split, graph.profit_range(shifts, scale))

    def _summarised(self, split: Split) -> Imputation:
        """A core split as an imputation that knows its least and greatest essential profit."""
        graph = self._engine.graph
        return from_split(self._game, split, graph.profit_range(graph.shifts(self._inward(split)), split.scale))

    def _inward(self, split: Split) -> Split:
        return Split(self._numbering.inward(0, split.left), self._numbering.inward(1, split.right), split.scale)

    def _team_ids(self, team: int) -> tuple[Hashable, Hashable]:
        candidates, orders = self._engine.graph.candidates, self._numbering.orders
        left, right = candidates.left[team], candidates.right[team]
        if orders is not None:
            left, right = orders[0][left], orders[1][right]
        return self._game.left[left], self._game.right[right]
