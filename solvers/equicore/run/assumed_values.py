"""Whether a solution's prices depend on the value that was assumed."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from equicore.inputs.game import Game, data_of
from equicore.inputs.reworking import with_assumed_value
from equicore.model.bulk import Numbers
from equicore.results.imputation import Imputation
from equicore.results.solution import Solution, attach_probe
from equicore.results.trades import split_columns
from equicore.run.minimums import costed
from equicore.runtime.errors import InvalidGame
from equicore.runtime.kernels.arithmetic import peak

_NEGLIGIBLE = Fraction(1, 10**6)  # of the greatest gain, in an approximate split


def probed(solution: Solution, game: Game, solve_again: Callable[[Game], Solution]) -> Solution:
    """The solution, able to find that out when it is first shown.

    It solves again at a value so high that every buyer gains more than any seller. From there on, a higher value
    changes nobody's rank. The same way of solving again tells it what any minimums cost.
    """
    solution = costed(solution, game, solve_again)
    value, terms = solution.assumed_value, data_of(game).terms
    if value is None or terms is None:
        return solution
    sellers, imputations, is_approximate = 1 - terms.buyers, solution.imputations, solution.approximate
    unit, matching = solution.rounded_to, solution.matching

    def gains(imputation: Imputation) -> Numbers:
        return split_columns(matching, imputation).gains[sellers]

    @cache
    def at_a_higher_value() -> Solution | None:
        costs = terms.costs.numbers
        rise = 2 * (abs(value) + peak(costs.numerators) * costs.unit)
        try:
            return solve_again(with_assumed_value(game, value + (rise if unit is None else -(-rise // unit) * unit)))
        except InvalidGame:  # the concept is only on a server, or the game has grown too large
            return None

    def value_matters(label: str) -> bool | None:
        if (higher := at_a_higher_value()) is None or label not in higher.imputations:
            return None
        changes = gains(higher.imputations[label]).minus(gains(imputations[label]))
        margin = _NEGLIGIBLE * (imputations[label].greatest or 0) if is_approximate else 0
        return peak(changes.numerators) * changes.unit > margin

    return attach_probe(solution, value_matters)
