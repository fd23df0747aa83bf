from fractions import Fraction

import pytest

import equicore
from tests.support import oracles
from tests.support.games import EXACT, random_matrix, sides


@pytest.mark.parametrize("unit", ["0.01", "0.05", "1/3", "7000", "1e-30"])
def test_rounded_profits_are_payable_near_and_still_in_the_core(unit, share):
    step = Fraction(unit)
    for seed in share(range(10)):
        matrix = random_matrix(seed)
        game = equicore.Game.from_matrix(matrix.astype(object) * step)
        for concept in (*EXACT, "nash-welfare"):
            exact, payable = equicore.solve(game, concept), equicore.solve(game, concept, round_to=unit)
            assert (exact.rounded_to, payable.rounded_to) == (None, step)
            for name, imputation in payable.imputations.items():
                left, right = ([profit / step for profit in side] for side in sides(imputation))
                assert oracles.in_core(matrix, left, right), (seed, concept)
                assert left == [profit // step for profit in exact.imputations[name].left.values()]
                assert all(count.denominator == 1 for count in right)


def test_half_a_cent_goes_to_the_right():
    solution = equicore.solve(equicore.Game.from_matrix([[10.01]]), round_to=0.01)
    assert sides(solution.imputation) == ([5], [Fraction("5.01")])
    assert (solution.imputation.least, solution.imputation.spread) == (5, Fraction("0.01"))


@pytest.mark.parametrize(
    ("unit", "message"),
    [
        ("0.02", r"\('bob', 'barn'\) weighs 0.15, which is not a multiple of 0.02"),
        (10**30, "not a multiple"),
        (0, "positive"),
    ],
)
def test_other_units_are_refused(unit, message):
    with pytest.raises(equicore.InvalidGame, match=message):
        equicore.solve(equicore.Game.from_edges([("ann", "loft", "0.1"), ("bob", "barn", "0.15")]), round_to=unit)
