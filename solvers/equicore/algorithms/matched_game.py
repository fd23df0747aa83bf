"""A game that has been matched and classified, with the engine's current imputation."""

import copy
from fractions import Fraction

import numpy as np

from equicore.algorithms.best_matching import renumbered_matching
from equicore.algorithms.classification.roles import Roles
from equicore.algorithms.classification.structure import find_structure
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.stable_splits import find_graph
from equicore.model.bulk import Numbers
from equicore.model.columns import (
    ComponentColumns,
    FullPairs,
    RoleColumns,
    TeamColumns,
    trade_columns,
    with_fixed_deals,
)
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX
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
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import filled
from equicore.runtime.lazy import lazy


class MatchedGame:
    """The algorithms work in their own `numbering`. What goes in and comes out here is in the game's."""

    def __init__(self, game: GameData, start: Split | None = None) -> None:
        self.game = game
        self.numbering, self._matching = renumbered_matching(game)
        self._structure = find_structure(game, self.numbering.teams, self._matching)
        self.graph = find_graph(game, self._structure)
        self.engine = Engine(self.graph, start and self._inward(start))
        if start is not None and not self.graph.is_above_floors(start):
            raise InvalidGame("start: it gives someone a greater loss than leximin does, which no concept may")

    def afresh(self) -> "MatchedGame":
        """The same matching, with an engine of its own at the base profits."""
        other = copy.copy(self)
        other.engine = Engine(self.graph, None)
        return other

    @property
    def least_loss(self) -> Split | None:
        """The leximin split, if minimums make someone lose in it."""
        leximin = self.graph.leximin
        return leximin if leximin is not None and leximin.has_loss else None

    @lazy
    def worth(self) -> Fraction:
        return self.game.paid_out(self._outward(self.graph.base))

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
        graph, full = self.graph, None
        left, right = self._roles.number_components(graph.fundamentals)
        if graph.holds is not None:
            on_left, on_right = (
                Numbers(graph.holds.lots[side][:count], self.game.lot) for side, count in enumerate(graph.teams.shape)
            )
            (first, second), components = graph.base.own or (NO_INDEX, NO_INDEX), graph.fundamentals.left[len(left) :]
            full = FullPairs(first, second, components, (on_left, on_right), graph.holds.has_spare)
        numbers = self.numbering.outward(0, left), self.numbering.outward(1, right)
        return Components(ComponentColumns(self.game.sides, numbers, graph.count, full))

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
        return Roles(self.game, self._structure)

    def imputation_at(self, shifts: Values, scale: int) -> Imputation:
        split, extent = self.graph.point(shifts, scale)
        return from_split(self.game, self._outward(split), extent)

    def summarised(self, split: Split, rounded_to: Fraction | None = None) -> Imputation:
        """A core split as an imputation that knows its least and greatest essential profit."""
        extent = self.graph.point(self.graph.shifts(self._inward(split)), split.scale).extent
        extent = extent[0] // self.graph.subdivisions, extent[1] // self.graph.subdivisions
        return from_split(self.game, split.with_own(self.graph.base.own), extent, rounded_to)

    def _inward(self, split: Split) -> Split:
        if self.numbering.orders is None:
            return split
        return Split(self.numbering.inward(0, split.left), self.numbering.inward(1, split.right), split.scale)

    def _outward(self, split: Split) -> Split:
        if self.numbering.orders is None:
            return self.graph.in_games_unit(split)
        return Split(self.numbering.outward(0, split.left), self.numbering.outward(1, split.right), split.scale)
