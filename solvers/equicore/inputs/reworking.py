"""A game made from another: its stated market, with a change."""

import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from equicore import proof
from equicore.algorithms.best_matching import witness
from equicore.inputs.building import build
from equicore.inputs.game import Game, data_of, game_of, words_of
from equicore.inputs.stated import Stated, StatedPairs, Weights
from equicore.inputs.terms.raw import RawTable
from equicore.inputs.terms.tables import Noun
from equicore.inputs.weights.numerators import STAGE
from equicore.model.bulk import Numbers, common_unit
from equicore.model.game_data import GameData
from equicore.model.rules import Rules
from equicore.model.terms import Amounts
from equicore.model.units import MINIMUMS
from equicore.results.imputation import Imputation, divisor_of, to_split
from equicore.runtime.kernels.arithmetic import widened


def stated_of(game: GameData) -> Stated:
    """Building it gives the game again. Any assumed value is left to be found again."""
    stated, terms = Stated(game.sides, game.stated_units, grid=game.grid), game.terms
    if terms is None:
        stated.weights, stated.pairs = _given_weights(game)
        return stated
    stated.buyers, stated.costs = terms.buyers, RawTable.of_game("cost", terms.costs, terms)
    stated.values = None if terms.is_assumed else RawTable.of_game("value", terms.values, terms)
    if (pairs := terms.pairs) is not None:
        left, right = pairs
        stated.pairs = StatedPairs(right, left)
    return stated


def _given_weights(game: GameData) -> tuple[Weights, StatedPairs | None]:
    if (given := game.given_weights) is not None and given.weights is not None:
        return given.weights, given.pairs
    weights, pairs = _weights_of_teams(game)
    if given is None:
        return weights, pairs
    matrix = np.zeros_like(weights.cells, shape=game.teams.shape)
    matrix[pairs.ends] = weights.cells
    return replace(weights, cells=matrix), None


def _weights_of_teams(game: GameData, grid: Fraction | None = None) -> tuple[Weights, StatedPairs]:
    """Exactly, or rounded to multiples of `grid`."""
    left, right, numerators = game.stated_teams(STAGE)
    weights = Numbers(widened(numerators), game.unit)
    numerators, unit = weights if grid is None else weights.rounded(grid)
    return Weights(numerators, unit=unit), StatedPairs(right, left)


def rebuilt(game: Game, **changes: Any) -> Game:
    """With other values for some fields of its stated market."""
    return game_of(build(replace(stated_of(data_of(game)), **changes), Rules()), game.notes, words_of(game))


def with_value_on_unit(game: Game, unit: Fraction) -> Game:
    """The game, with any assumed value raised to the next multiple of `unit`. The best matchings stay the same."""
    value = game.assumed_value
    return game if value is None or value % unit == 0 else with_assumed_value(game, math.ceil(value / unit) * unit)


def with_assumed_value(game: Game, value: Fraction) -> Game:
    return rebuilt(game, values=RawTable.single(value, "value"), is_assumed=True)


def with_stated_value(game: Game, value: Fraction) -> Game:
    """The game at that assumed value, if rounding to some unit raises its own to that; else the game as it is."""
    if value == game.assumed_value:
        return game
    raised = with_value_on_unit(game, _divisor_with_costs(data_of(game), abs(value)) or Fraction(1))
    return raised if raised.assumed_value == value else game


def game_behind(game: Game, imputation: object) -> Game:
    """The game that a split is of. That is another only if `round_to` put the assumed value on its unit.

    The split shows that by itself: the value is a cost plus two profits, so whatever divides all of those divides it.
    """
    data, value = data_of(game), game.assumed_value
    if value is None or not isinstance(imputation, Imputation):
        return game
    unit = divisor_of(imputation)
    if not unit or value % unit == 0:
        return game
    raised = with_value_on_unit(game, _divisor_with_costs(data, unit))
    if raised is game:
        return game
    other = data_of(raised)
    return raised if proof.check(other, to_split(other, imputation, "imputation"), "core", witness(other)) else game


def _divisor_with_costs(game: GameData, amount: Fraction) -> Fraction:
    """The greatest number that divides the amount and every team's cost."""
    left, right, _ = game.stated_teams(STAGE)
    return amount if game.terms is None else common_unit(amount, game.terms.costs_at(left, right).divisor())


def with_rounded_inputs(game: Game, unit: Fraction) -> Game:
    """The game, with its weights, or its values and costs, rounded to the nearest multiples of `unit`."""
    data = data_of(game)
    if (terms := data.terms) is None:
        weights, pairs = _weights_of_teams(data, unit)
        is_whole = data.unit % unit == 0 or not len(pairs.right)
        return game if is_whole else rebuilt(game, weights=weights, pairs=pairs, grid=unit)
    given: dict[Noun, Amounts] = {"cost": terms.costs}
    if not terms.is_assumed:
        given["value"] = terms.values
    if all(each.numbers.divisor() % unit == 0 for each in given.values()):
        return game
    tables = {
        f"{noun}s": RawTable.of_game(noun, each._replace(numbers=each.numbers.rounded(unit)), terms)
        for noun, each in given.items()
    }
    return rebuilt(game, **tables, grid=unit)


def without_minimums(game: Game) -> Game:
    """Any assumed value stays as it is, and so does the rounding of any weights."""
    data = data_of(game)
    units = {name: each for name, each in data.stated_units.items() if name not in MINIMUMS}
    if data.terms is not None:
        return rebuilt(game, units=units, values=RawTable.of_game("value", data.terms.values, data.terms))
    weights, pairs = _weights_of_teams(data)
    return rebuilt(game, units=units, weights=weights, pairs=pairs)
