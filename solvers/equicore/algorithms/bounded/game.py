"""A game with limits or minimums, once it has been matched."""

from fractions import Fraction

import numpy as np

from equicore.algorithms.best_matching import best_matching
from equicore.algorithms.bounded.graph import BoundedGraph
from equicore.algorithms.bounded.roles import BoundedRoles
from equicore.algorithms.bounded.structure import Standing, find_groups
from equicore.algorithms.classification.roles import number_components
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.matched_game import MatchedGame
from equicore.algorithms.renumbering import Numbering
from equicore.model.bulk import Numbers
from equicore.model.columns import ComponentColumns, FullPairs
from equicore.model.game_data import GameData
from equicore.model.split import OwnGains, Split
from equicore.model.teams import Teams
from equicore.model.trades import Trades
from equicore.results.classification import Components
from equicore.results.imputation import Imputation, from_split
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, times, widened
from equicore.runtime.lazy import lazy


class BoundedGame(MatchedGame):
    graph: BoundedGraph

    def __init__(self, game: GameData, start: Split | None = None) -> None:
        self.game, self.numbering = game, Numbering(game.teams, None)
        self._matching = best_matching(game)
        self._deals, self._base = _deals_and_base(game, self._matching.trades, self._matching.base)
        floors = _loose_floors(self._deals, self._base)
        self._groups = groups = find_groups(self._deals, self._base, floors)
        self._is_full = _are_full(self._base, groups.left, groups.right, groups.at_limit)
        self._fineness = 1  # of the graph's unit
        self.graph = BoundedGraph(self._deals, self._is_full, groups, self._base, floors)
        if any(side.any() for side in self._deals.is_at_minimum):
            self._set_floors()
        self.engine = Engine(self.graph, self.unit, start and self._inward(start))
        if start is not None and not self._is_above_floors(start):
            raise InvalidGame("start: it gives someone a greater loss than leximin does, which no concept may")

    def _set_floors(self) -> None:
        """Start again from a split that is above every floor."""
        deals, base, leximin = self._deals, self._base, None
        if base.has_loss:
            engine = Engine(self.graph, self.game.unit, None)
            engine.run_untraced(Sweep("leximin", Drive.LIFT_LEAST))
            base = leximin = self._outward(engine.point.split)
            if base.has_loss:
                self.least_loss, self._fineness = base, base.scale
                deals = _finer(deals, base.scale)
            else:
                base = base.rounded(base.scale)
            own = OwnGains(*deals.at_limit[:2], *base.gains_at(*deals.at_limit[:2]))
            base = Split(base.left, base.right, 1, own)
            deals = deals._replace(teams=deals.teams.bounded_by(deals.teams.largest + _peak(base)))
        floors = base.each(lambda gains: np.minimum(gains, 0))
        self.graph = BoundedGraph(deals, self._is_full, find_groups(deals, base, floors), base, floors)
        if leximin is not None:
            self.graph.leximin = self.graph.shifts(self._inward(leximin)), leximin.scale

    def _is_above_floors(self, start: Split) -> bool:
        gains = np.concatenate((start.left, start.right, *start.gains_at(*self.graph.own[:2])))
        return bool((times(gains, self._fineness) >= times(self.graph.floors, start.scale)).all())

    @property
    def unit(self) -> Fraction:
        return self.game.unit / self._fineness

    @lazy
    def worth(self) -> Fraction:
        return self.game.paid_out(self._base)

    @lazy
    def components(self) -> Components:
        graph, (left, right) = self.graph, self._roles.usable
        joins = ~self._roles.is_full
        numbers = number_components((left[joins], right[joins]), graph.fundamentals, graph.teams.arithmetic(1))
        on_left, on_right, _ = (
            Numbers(lots, self.game.lot) for lots in np.split(graph.lots, np.cumsum(graph.teams.shape))
        )
        full = FullPairs(*graph.own[:2], graph.own_groups, (on_left, on_right), graph.deals.has_spare)
        return Components(ComponentColumns(self.game.sides, numbers, graph.count, full))

    @lazy
    def _roles(self) -> BoundedRoles:
        return BoundedRoles(self.game, self._deals, self._base, self._groups, self._is_full)

    def summarised(self, split: Split, rounded_to: Fraction | None = None) -> Imputation:
        own = self.graph.own
        whole = split._replace(
            own=OwnGains(own.left, own.right, *split.gains_at(own.left, own.right)) if len(own.left) else None
        )
        return from_split(self.game, whole, self.graph.extent_of(split), rounded_to)

    def _inward(self, split: Split) -> Split:
        finer, bonus = split.each(lambda gains: times(gains, self._fineness)), self.graph.deals.bonus
        return finer._replace(
            left=finer.left + times(bonus[0], split.scale), right=finer.right + times(bonus[1], split.scale)
        )

    def _outward(self, split: Split) -> Split:
        """A passive agent's margin rises to its least gain, which the engine has no need to see to."""
        own, deals = split.own, self.graph.deals
        assert own is not None
        margins, first = [], 0
        for side, stored in enumerate((split.left, split.right)):
            margin, agents, gains = stored - times(deals.bonus[side], split.scale), own[side], own[2 + side]
            is_passive = self.graph.lots[first : first + len(margin)][agents] == 0
            agents, gains = agents[is_passive], gains[is_passive]
            margin = margin.astype(np.result_type(margin, gains))
            margin[agents] = np.where(deals.has_spare[side][agents], 0, gains)
            np.minimum.at(margin, agents, gains)
            margins.append(margin)
            first += len(margin)
        return Split(margins[0], margins[1], split.scale * self._fineness, own if len(own.left) else None)


def _deals_and_base(game: GameData, trades: Trades, stored: Split) -> tuple[Standing, Split]:
    """A deal at its limit starts as near an equal split as its margins allow, where most fair splits leave it."""
    is_at_limit = trades.lots == game.limits_at(trades.left, trades.right)
    at_limit = Trades(*(column[is_at_limit] for column in trades))
    sold = [trades.sold(side, len(game.sides[side])) for side in (0, 1)]
    bonus = game.bonuses(0), game.bonuses(1)
    left, right = widened(stored.left), widened(stored.right)
    left_margin, right_margin = left[at_limit.left], right[at_limit.right]
    weights = game.true_weights(at_limit.left, at_limit.right, widened(game.teams.weights_at(*at_limit[:2])))
    left_gain = np.minimum(np.maximum(weights // 2, left_margin), weights - right_margin)
    base = Split(left, right, 1, OwnGains(at_limit.left, at_limit.right, left_gain, weights - left_gain))
    teams = game.teams.without(*at_limit[:2]).bounded_by(game.teams.largest + game.bonus + _peak(base))
    has_spare = game.has_spare(0, sold[0]), game.has_spare(1, sold[1])
    left_held, right_held = ((sold[side] == game.minimums(side)) & (sold[side] > 0) for side in (0, 1))
    return Standing(teams, trades, at_limit, is_at_limit, has_spare, (left_held, right_held), bonus), base


def _loose_floors(deals: Standing, base: Split) -> Split:
    """Leximin goes no lower than the least of any stable split, so these floors do not hold it."""
    low = min(int(base.left.min(initial=0)), int(base.right.min(initial=0))) - 1
    floors = base.each(lambda gains: widened(np.full(len(gains), low, object if low < -(2**60) else np.int64)))
    return floors._replace(left=floors.left * deals.is_at_minimum[0], right=floors.right * deals.is_at_minimum[1])


def _are_full(base: Split, left: Array, right: Array, at_limit: Array) -> Array:
    """A deal at its limit is full unless it is tight and inside one component."""
    own = base.own
    assert own is not None
    is_tight = (own.left_gain == base.left[own.left]) & (own.right_gain == base.right[own.right])
    return np.asarray(~is_tight | (left[own.left] != at_limit) | (right[own.right] != at_limit))


def _peak(split: Split) -> int:
    return max(peak(split.left), peak(split.right))


def _finer(deals: Standing, factor: int) -> Standing:
    """The same in a smaller unit, because floors may lie between multiples of the game's."""
    teams = deals.teams
    rows = teams.rows._replace(weight=times(teams.rows.weight, factor, teams.largest))
    bonus = times(deals.bonus[0], factor), times(deals.bonus[1], factor)
    return deals._replace(teams=Teams(rows, teams.flipped, teams.largest * factor), bonus=bonus)


def match_game(game: GameData, start: Split | None = None) -> MatchedGame:
    return (BoundedGame if game.is_bounded else MatchedGame)(game, start)
