"""Makes a game of a stated market."""

from dataclasses import replace

import numpy as np

from equicore.inputs import storing
from equicore.inputs.counting import count_units
from equicore.inputs.open_market import open_market
from equicore.inputs.outline import Outline
from equicore.inputs.stated import GivenWeights, Stated, StatedPairs, Weights
from equicore.inputs.terms.assuming import as_assumed, from_terms
from equicore.inputs.terms.raw import RawTable
from equicore.inputs.weights.numerators import CACHED_CELLS, Numerators
from equicore.model.game_data import GameData
from equicore.model.rules import Locate, Rules
from equicore.model.teams import Teams
from equicore.model.terms import Scope

_NO_WEIGHTS = "every weight is negative, zero or blank, so nobody is matched; if they are costs, give them as costs"


def build(stated: Stated, rules: Rules) -> GameData:
    """Whatever is doubtful is added to the `rules`."""
    outline = count_units(stated.sides, stated.units, stated.name, rules)
    if stated.weights is None:
        game = _from_values_and_costs(stated, outline, rules)
    else:
        game = _from_weights(stated, stated.weights, outline, rules)
        if stated.keeps_weights and not _are_all_teams(game.teams, stated.pair_count):
            game.given_weights = _kept(stated.weights, stated.pairs, outline)
    if game.grid is None:
        game.grid = stated.grid
    return game


def _from_values_and_costs(stated: Stated, outline: Outline, rules: Rules) -> GameData:
    outline.buyers = stated.buyers
    is_by_pair = any(table is not None and table.scope == Scope.PAIR for table in (stated.values, stated.costs))
    if not is_by_pair and (cells := stated.cells) is not None:
        outline.listed = storing.distinct(cells, outline.cell_count)
    game = from_terms(outline, stated.values, stated.costs or RawTable.single(0, "cost"), rules)
    return as_assumed(game) if stated.is_assumed else game


def _from_weights(stated: Stated, weights: Weights, outline: Outline, rules: Rules) -> GameData:
    """One that is not positive counts only beside a minimum, or in a fixed deal."""
    if outline.has_minimum is None or weights.are_plainly_positive():
        doubts = len(rules.doubts)
        idle = outline.idle_cells(stated.pair_ends) if outline.has_idle_agents else None
        positive = weights.positive(idle, rules)
        teams = _stored(positive, stated.pairs, outline, weights.locate)
        if outline.constraints is None or _hold_the_fixed_deals(teams, outline):
            rules.emptiness = _NO_WEIGHTS if positive.all_dropped else None
            return open_market(outline, teams, positive.unit, positive.grid)
        del rules.doubts[doubts:]
    values = RawTable("weight", Scope.PAIR, weights.signed(rules), weights.locate, stated.cells)
    game = from_terms(replace(outline, is_bare=True), values, RawTable.single(0, "cost"), rules)
    rules.emptiness = rules.emptiness and _NO_WEIGHTS
    return game


def _stored(weights: Numerators, pairs: StatedPairs | None, outline: Outline, locate: Locate) -> Teams:
    if pairs is None:
        return storing.from_matrix(weights, outline.shape)
    if pairs.start is not None:
        return storing.from_rows(pairs.start, pairs.right.astype(np.int32), weights, outline.shape[1])
    return storing.from_pairs(*pairs.ends, weights, outline.shape, pairs.locate or locate)


def _hold_the_fixed_deals(teams: Teams, outline: Outline) -> bool:
    assert outline.constraints is not None
    left, right, lots = outline.constraints.fixed
    return not len(lots) or bool((teams.weights_at(left, right)[1] | (lots == 0)).all())


def _are_all_teams(teams: Teams, pair_count: int) -> bool:
    stored = teams.rows.weight
    if len(stored) != pair_count or not teams.is_dense:
        return len(stored) == pair_count
    pieces = (stored[first : first + CACHED_CELLS] for first in range(0, pair_count, CACHED_CELLS))
    return all(piece.item(piece.argmin()) > 0 for piece in pieces)


def _kept(weights: Weights, pairs: StatedPairs | None, outline: Outline) -> GivenWeights | None:
    """A copy may be larger than the game, so there is none where the teams say it all."""
    if not (outline.has_idle_agents or (outline.constraints is not None and outline.constraints.closes_pairs)):
        if (least := weights.plain_least()) == 0 and pairs is None:
            return GivenWeights(None, None)
        if not least < 0 and weights.are_plainly_positive():
            return None
    if pairs is not None:
        pairs = StatedPairs(pairs.right.astype(np.int32), pairs.ends[0].astype(np.int32))
    return GivenWeights(weights.kept(), pairs)
