"""What a market's minimums cost."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache

from equicore.inputs.game import Game, data_of
from equicore.inputs.reworking import with_value_on_unit, without_minimums
from equicore.results.columns import columns_of
from equicore.results.solution import Solution, attach_cost_of_minimums
from equicore.runtime.errors import InvalidGame


def costed(solution: Solution, game: Game, solve_again: Callable[[Game], Solution]) -> Solution:
    """The solution, able to find that out when it is first shown: the worth without them, less its own.

    A stable split with no loss is stable without the minimums too. So only a loss takes a second solve.
    """
    constraints = data_of(game).constraints
    if constraints is None or not any(side.any() for side in constraints.minimums):
        return solution
    margins, worth, unit = (solution.left, solution.right), solution.worth, solution.rounded_to

    @cache
    def cost() -> Fraction | None:
        if not any((columns_of(side).numbers.numerators < 0).any() for side in margins):
            return Fraction(0)
        try:
            return solve_again(without_minimums(game if unit is None else with_value_on_unit(game, unit))).worth - worth
        except InvalidGame:  # the concept is only on a server, or does not take that market
            return None

    return attach_cost_of_minimums(solution, cost)
