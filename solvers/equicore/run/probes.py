"""What a solution finds out by solving again: whether an assumed value matters, and what its minimums cost."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cache, partial

from equicore.inputs.game import Game, data_of
from equicore.inputs.reworking import with_assumed_value, with_value_on_unit, without_minimums
from equicore.results.columns import columns_of
from equicore.results.solution import Probes, Solution, Splits
from equicore.results.trades import split_columns
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels.arithmetic import peak

Solve = Callable[[Game], Solution]

_NEGLIGIBLE = Fraction(1, 10**6)  # of the greatest gain, in an approximate split


def probed(solution: Solution, game: Game, solve_again: Solve) -> Solution:
    """The solution, able to find those out when it is first shown."""
    constraints, probes = data_of(game).constraints, Probes()
    if constraints is not None and any(side.any() for side in constraints.minimums):
        probes = probes._replace(cost_of_minimums=cache(partial(_cost_of_minimums, solution, game, solve_again)))
    if solution.assumed_value is not None:
        higher = cache(partial(_at_a_higher_value, solution, game, solve_again))
        probes = probes._replace(value_matters=lambda label: _prices_differ(solution, higher(), label))
    return solution if probes == Probes() else replace(solution, imputations=Splits(solution.imputations, probes))


def _cost_of_minimums(solution: Solution, game: Game, solve_again: Solve) -> Fraction | None:
    """A stable split with no loss is stable without the minimums too. So only a loss takes a second solve."""
    if not columns_of(solution.trades).has_loss:
        return Fraction(0)
    payable = game if solution.rounded_to is None else with_value_on_unit(game, solution.rounded_to)
    try:
        return solve_again(without_minimums(payable)).worth - solution.worth
    except InvalidGame:  # the concept is only on a server, or does not take that market
        return None


def _at_a_higher_value(solution: Solution, game: Game, solve_again: Solve) -> Solution | None:
    """So high that every buyer gains more than any seller. From there on, a higher value changes nobody's rank."""
    terms, value, unit = data_of(game).terms, solution.assumed_value, solution.rounded_to
    assert terms is not None and value is not None
    rise = 2 * (abs(value) + peak(terms.costs.numbers.numerators) * terms.costs.numbers.unit)
    try:
        return solve_again(with_assumed_value(game, value + (rise if unit is None else -(-rise // unit) * unit)))
    except InvalidGame:  # the concept is only on a server, or the game has grown too large
        return None


def _prices_differ(solution: Solution, other: Solution | None, label: str) -> bool | None:
    if other is None or label not in other.imputations:
        return None
    sellers = 1 - columns_of(solution.matching).buyers
    before, after = (split_columns(solution.matching, each.imputations[label]) for each in (solution, other))
    changes = after.gains[sellers].minus(before.gains[sellers])
    margin = _NEGLIGIBLE * (before.greatest or 0) if solution.approximate else 0
    return peak(changes.numerators) * changes.unit > margin
