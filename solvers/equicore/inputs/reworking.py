"""A game made from another, for the sake of a unit that can be paid."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from equicore import proof
from equicore.algorithms.best_matching import witness
from equicore.inputs import storing
from equicore.inputs.counting import Units
from equicore.inputs.game import Game, assemble, data_of, words_of
from equicore.inputs.signed import from_signed
from equicore.inputs.terms.assuming import as_assumed, assume
from equicore.inputs.terms.raw import RawColumn
from equicore.inputs.terms.surplus import Sides, from_tables
from equicore.inputs.terms.tables import TermTable
from equicore.inputs.weights.numerators import STAGE
from equicore.model.bulk import Numbers, common_unit
from equicore.model.game_data import GameData
from equicore.model.rules import Rules
from equicore.model.terms import Terms
from equicore.model.trades import Quantities
from equicore.results.imputation import Imputation, divisor_of, to_split
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened


def with_value_on_unit(game: Game, unit: Fraction) -> Game:
    """The game, with any assumed value raised to the next multiple of `unit`. The best matchings stay the same."""
    value = game.assumed_value
    return game if value is None or value % unit == 0 else with_assumed_value(game, math.ceil(value / unit) * unit)


def with_assumed_value(game: Game, value: Fraction) -> Game:
    data = data_of(game)
    assert data.terms is not None
    costs = TermTable.of_game(data.terms.costs, data.terms)
    return _assemble(
        as_assumed(from_tables(_sides_of(data, data.terms), TermTable.single(value), costs)), data.grid, game
    )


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
    if data.terms is None:
        left, right, weights = data.stated_teams(STAGE)
        given = [Numbers(widened(weights), data.unit)]
        parts = _from_weights(data, (left, right), given[0].rounded(unit), _units_of(data))
    else:
        values, costs = (TermTable.of_game(each, data.terms) for each in (data.terms.values, data.terms.costs))
        sides = _sides_of(data, data.terms)
        if data.terms.is_assumed:
            given, parts = [costs.numbers], assume(sides, costs.rounded(unit)._replace(grid=None), Rules())
        else:
            given, parts = (
                [values.numbers, costs.numbers],
                from_tables(sides, values.rounded(unit), costs.rounded(unit)),
            )
    return game if all(each.divisor() % unit == 0 for each in given) else _assemble(parts, unit, game)


def without_minimums(game: Game) -> Game:
    """Any assumed value stays as it is."""
    data = data_of(game)
    assert data.constraints is not None
    none = np.zeros(len(data.left), np.int64), np.zeros(len(data.right), np.int64)
    units = _units_of(data)._replace(constraints=replace(data.constraints, minimums=none))
    if data.terms is None:
        left, right, weights = data.stated_teams(STAGE)
        parts = _from_weights(data, (left, right), Numbers(widened(weights), data.unit), units)
    else:
        values, costs = (TermTable.of_game(each, data.terms) for each in (data.terms.values, data.terms.costs))
        parts = from_tables(replace(_sides_of(data, data.terms), units=units), values, costs)
    return _assemble(parts, data.grid, game)


def _from_weights(game: GameData, pairs: tuple[Array, Array], weights: Numbers, units: Units) -> storing.Parts:
    return from_signed(game.sides, pairs, RawColumn.exact(weights), str, units, Rules(exact=True))


def _units_of(game: GameData) -> Units:
    if game.constraints is None:
        return Units(game.quantities)
    return Units(Quantities(*game.constraints.quantities, game.lot), game.constraints)


def _sides_of(game: GameData, terms: Terms) -> Sides:
    return Sides(game.sides, terms.buyers, _units_of(game), terms.cells)


def _assemble(parts: storing.Parts, grid: Fraction | None, original: Game) -> Game:
    return assemble(parts._replace(weights=parts.weights._replace(grid=grid)), original.notes, words_of(original))
