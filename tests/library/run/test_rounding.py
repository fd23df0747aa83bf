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


def test_an_assumed_value_is_put_on_the_unit():
    game = equicore.Game.from_values(costs=[["1.05", "2.10"], ["3.00", "5.25"]])
    for concept in EXACT:
        solution = equicore.solve(game, concept, round_to="0.05")
        assert (game.assumed_value, solution.assumed_value) == (Fraction("5.26"), Fraction("5.3"))
        assert (solution.cost, solution.worth) == (Fraction("5.1"), Fraction("5.5"))
        assert all(trade.price % Fraction("0.05") == 0 for trade in solution.trades)
        assert equicore.verify(game, solution) and equicore.verify(game, solution.imputation)
        assert equicore.explain(game, solution, left=0).profit == solution.left[0]
    richer = equicore.Imputation([each + Fraction("0.05") for each in solution.left.values()], solution.right)
    assert equicore.verify(game, richer).amount == Fraction("0.18")
    with pytest.raises(equicore.InvalidGame, match="once round_to has put the assumed value on its unit"):
        equicore.solve(game, round_to="0.05", start=equicore.solve(game).imputation)


@pytest.mark.parametrize(
    ("amounts", "message"),
    [
        ({"costs": [["1.07"]]}, r"costs 1.07, .* round the costs first, as \(costs / 0.05\).round\(\) \* 0.05 does"),
        ({"values": [["4.27"]], "costs": "0.05"}, "has the value 4.27, .* round the values first"),
    ],
)
def test_a_refusal_quotes_the_callers_own_number_and_says_how_to_round(amounts, message):
    with pytest.raises(equicore.InvalidGame, match=message):
        equicore.solve(equicore.Game.from_values(**amounts), round_to="0.05")


def test_it_says_how_much_rounding_moved():
    game = equicore.Game.from_values([["10.01"]], 10, left_quantities=10**6, right_quantities=10**6)
    solution = equicore.solve(game, round_to="0.01")
    assert (solution.moved_by_rounding, equicore.solve(game).moved_by_rounding) == (5000, None)
    assert "Rounding moved 5,000 from the buyers (all that they would gain) to the sellers." in solution._repr_html_()
