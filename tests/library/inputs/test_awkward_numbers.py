"""Huge costs, float noise and mixed magnitudes. Each test runs with the kernels loaded, as a server has them."""

import random
import sys
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import equicore
from equicore import Game, InvalidGame, RoundingWarning
from equicore.inputs.game import data_of
from tests.support import oracles
from tests.support.files import read

pytestmark = pytest.mark.usefixtures("kernels")
BARRED = "as barring their pairs"


def quietly(build, *arguments, **options):
    """The game, and the warnings that building it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return build(*arguments, **options), caught


def costs_with(huge):
    return [[40.25, 10.01, huge], [10.5, 40, huge]]


@pytest.mark.parametrize(
    "costs",
    [
        np.array(costs_with(1e18)),
        np.array(costs_with(1e15)),
        np.array(costs_with(sys.float_info.max)),
        np.array(costs_with(1e9), np.float32),
        costs_with(10**30),
        [[str(cost) for cost in row] for row in costs_with("1E+30")],
        sparse.coo_array(costs_with(1e18)),
        pd.DataFrame(costs_with(sys.float_info.max)),
        {(row, column): cost for row, line in enumerate(costs_with(1e18)) for column, cost in enumerate(line)},
    ],
    ids=range(9),
)
def test_a_huge_cost_bars_its_pair(costs):
    blank = equicore.solve(Game.from_values(costs=costs_with(None)))
    with pytest.warns(UserWarning, match=f"took 2 cost.* {BARRED}"):
        solution = equicore.solve(Game.from_values(costs=costs))
    assert (solution.cost, solution.weight_grid, solution.trades) == (Fraction("20.51"), None, blank.trades)
    for values in (99.99, [99.99, 80.5], np.full((2, 3), 70.07)):
        game, caught = quietly(Game.from_values, values, costs)
        assert (game, caught) == (Game.from_values(values, costs_with(None)), [])


def test_other_huge_numbers_that_no_deal_uses_set_no_grid(recwarn):
    values = [[40.25, 10.01], [10.5, 40]]
    for game in (
        Game.from_values([[*row, -1e18] for row in values]),
        Game.from_values([[*row, 1e17] for row in values], [0, 0, 1e18]),
        Game.from_values([[*row, 1e18] for row in values], [[0, 0, None]] * 2),
        Game.from_values([[*row, 1e18] for row in values], right_quantities=[1, 1, 0]),
        Game.from_matrix([*values, [1e18, 1e300]], left_quantities=[1, 1, 0]),
        Game.from_matrix(sparse.coo_array([*values, [1e18, 0]]), left_quantities=[1, 1, 0]),
        Game.from_edges([(0, 0, 40.25), (1, 1, 40.0), (2, 1, 1e18)], left_quantities={2: 0}),
        read("surplus,x,y,quantity\na,40.25,10.01,1\nb,10.5,40,1\nc,1E+30,5,0\n"),
    ):
        assert (equicore.solve(game).worth, game.weight_grid) == (Fraction("80.25"), None)
    assert not recwarn


def test_a_huge_cost_that_is_needed_rounds_nothing_away_and_a_huger_one_is_still_barred():
    game, caught = quietly(Game.from_values, costs=[*costs_with(1e300), [1e18] * 3])
    assert equicore.solve(game).cost == 10**18 + Fraction("20.51")
    assert [BARRED in str(caught[0].message), "only with a cost of 1e+18" in str(caught[1].message)] == [True, True]


@pytest.mark.parametrize("huge", [1e18, sys.float_info.max, 2**63 - 1])
def test_a_large_game_with_huge_costs_stays_within_64_bits(huge):
    rng = np.random.default_rng(0)
    costs, is_barred = rng.integers(1, 10**5, (330, 330)), rng.random((330, 330)) < 0.3
    with pytest.warns(UserWarning, match=BARRED):
        game = Game.from_values(costs=np.where(is_barred, huge, costs))
    assert data_of(game).teams.rows.weight.dtype == np.int32
    assert equicore.solve(game) == equicore.solve(Game.from_values(costs=np.where(is_barred, np.nan, costs)))


def test_a_long_file_with_huge_costs_reads_as_one_with_blanks(monkeypatch):
    rng = np.random.default_rng(0)
    rows = [(f"w{cell // 200}", f"j{cell % 200}", f"{rng.integers(1, 900) / 4}") for cell in range(40_000)]

    def text(huge):
        return "worker,job,cost\n" + "".join(
            f"{w},{j},{huge if at % 7 == 0 else c}\n" for at, (w, j, c) in enumerate(rows)
        )

    expected = equicore.solve(read(text("")))
    monkeypatch.setattr("equicore.inputs.drafts.converting.from_numbers", None)  # it must not go cell by cell
    with pytest.warns(UserWarning, match=BARRED):
        assert equicore.solve(read(text("1E+30"))) == expected


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Game.from_values([[1e15, 0.4], [0.3, 0.2]], 0), "removed 3 team"),
        (lambda: Game.from_values([[1e13, 5.04]], [[0, 5.01]]), "removed 1 team"),
        (lambda: Game.from_values(1e18, np.random.default_rng(0).random((3, 3))), "visibly moved 9"),
        (lambda: Game.from_values([[2e15, 900]], [[1e15, 123.45]]), "visibly moved 1"),
        (lambda: Game.from_matrix([[1e15, 123.45]]), "visibly moved 1"),
        (lambda: Game.from_matrix(np.array([[1e6, 123.45]], np.float32)), "visibly moved 1"),
        (lambda: read("a,x,1e15\n" + "".join(f"b,y{at},123.451\n" for at in range(30_000))), "visibly moved 30,000"),
        (lambda: Game.from_matrix([[1], [1]], left_quantities=[1000, 1e-18]), "removed 1 agent"),
    ],
)
def test_rounding_that_shows_is_warned_of(build, message):
    with pytest.warns(RoundingWarning, match=message):
        build()


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_rounding_that_does_not_show_is_not(kind, recwarn):
    rng = np.random.default_rng(0)
    for scale in (1, 100):
        values, costs = ((rng.uniform(0.01, 1, (40, 40)) * scale).astype(kind) for _ in range(2))
        Game.from_matrix(values), Game.from_values(values, costs), Game.from_values(costs=costs)
        Game.from_matrix(values, left_quantities=costs[0])
    assert Game.from_values([[0.1 + 0.2, 1]], 0.3).team_count == 1
    assert not recwarn


def test_an_unused_dearest_cost_keeps_the_rule_and_warns(recwarn):
    with pytest.warns(UserWarning, match="dearest cost, 9999, and the next is only 40.* blank .* or give a value"):
        game = Game.from_values(costs=[[40, 10, 9999], [10, 40, 9999]])
    assert equicore.solve(game).trades[0].price == 5005
    with pytest.warns(UserWarning, match="dearest cost, 400"):
        Game.from_values(costs=[40, 10, 400], left=["ann", "bob"])
    recwarn.clear()
    for costs in ([[40, 10, 399], [10, 40, 399]], [[40, 9999], [10, 9999]], [[0, 1], [1, 0]], [[7, 7]]):
        Game.from_values(costs=costs)
    assert not recwarn


def price_with(quantities, **options):
    game = Game.from_values(10, [2], left_quantities=quantities, right_quantities=1, **options)
    return equicore.solve(game).trades[0].price


def test_float_quantities_lose_their_noise(recwarn):
    assert price_with([0.1 * 3, 0.7]) == price_with(np.array([0.1, 0.7], np.float32) * np.float32([3, 1])) == 6
    saved = "value,x,demand\na,10,0.30000000000000004\nb,10,0.7\ncost,2,\nsupply,1,\n"
    assert equicore.solve(read(saved)).trades[0].price == 6
    scaled = Game.from_matrix([[1, 2], [3, 4]], left_quantities=np.array([100, 3]) * 1.1, right_quantities=[1000, 50])
    assert list(scaled.left_quantities.values()) == [110, Fraction("3.3")]
    endless = Game.from_matrix([[1], [1]], left_quantities=np.array([1e15, 0.35]))
    assert list(endless.left_quantities.values()) == [10**15, Fraction("0.35")]
    for count in (50, 5000):
        shares = np.random.default_rng(count).random(count)
        for given in (shares, [*map(repr, shares.tolist())]):
            game = Game.from_matrix(np.ones((count, 1)), left_quantities=given, right_quantities=10_000)
            assert float(equicore.solve(game).worth) == pytest.approx(shares.sum(), rel=1e-11)
    assert not recwarn


def test_totals_that_nearly_agree_are_warned_of(recwarn):
    for quantities, exact, price in (([1 / 3] * 3, False, 2), ([0.1 * 3, 0.7], True, 10)):
        with pytest.warns(UserWarning, match="prices hinge on that"):
            assert price_with(quantities, exact=exact) == price
    recwarn.clear()
    assert (price_with(["1/3"] * 3), price_with([0.5, 0.49999])) == (6, 2)
    assert not recwarn


def test_a_huge_weight_of_an_agent_who_sits_out():
    for game in (
        Game.from_matrix([[2**55 + 1], [1]], left_quantities=[0, 1]),
        Game.from_edges([("a", "x", 2**70), ("b", "x", 1)], left_quantities=[0, 1]),
        Game.from_values([[2**55 + 1], [1]], left_quantities=[0, 1]),
    ):
        assert equicore.solve(game).worth == equicore.classify(game).worth == 1
    with pytest.raises(InvalidGame, match="row 0, column 0: 'x' is not a number"):
        Game.from_matrix([["x"], [1]], left_quantities=[0, 1])


def test_frames_are_aligned_by_their_labels():
    values = pd.DataFrame([[9, 8], [7, 12]], ["ann", "bob"], ["elm", "oak"])
    costs = pd.DataFrame([[1, 6], [2, 3]], ["ann", "bob"], ["elm", "oak"])
    expected = Game.from_values(values, costs)
    assert expected == Game.from_values(values, costs.T) == Game.from_values(values, costs.iloc[::-1].T)
    assert expected == Game.from_values(values.T, costs, left=["ann", "bob"], right=["elm", "oak"])
    renamed = Game.from_values(values, costs.iloc[::-1].T, left=["a", "b"], right=["x", "y"])
    assert [weight for *_, weight in renamed.edges()] == [8, 2, 5, 9]
    numbered = [each.set_axis([1, 2]).set_axis([1, 2], axis=1) for each in (values, costs)]
    titled = [each.rename_axis(index="buyer", columns="house") for each in numbered]
    assert Game.from_values(titled[0], titled[1].T) == Game.from_values(*titled)
    with pytest.warns(UserWarning, match="its rows share no label with those of the values"):
        Game.from_values(values, costs.rename(index=str.upper))
    with pytest.warns(UserWarning, match="its own labels put some of those elsewhere"):
        Game.from_matrix(values.T, ["ann", "bob"], ["elm", "oak"])


def spelled(dice, amount, style):
    """The amount as a caller might give it. It has few enough digits to mean the same in every type."""
    if amount is None:
        return dice.choice([None, np.nan]) if style == "mixed" else np.nan
    text = f"{Decimal(amount.numerator) / Decimal(amount.denominator):g}"
    if style != "mixed":
        return float(text)
    return dice.choice([float(text), text, Decimal(text), amount, *([int(amount)] * (amount.denominator == 1))])


def random_amounts(dice, shape, powers):
    def one():
        if dice.random() < 0.1:
            return None
        power = dice.choice(powers) if dice.random() < 0.35 else -2
        return dice.randint(1, 9999 if power == -2 else 99) * Fraction(10) ** power * dice.choice([1] * 12 + [-1, 0])

    return [[one() for _ in range(shape[1])] for _ in range(shape[0])]


def given_as(dice, amounts):
    style = dice.choice(["mixed", "doubles", "doubles"])
    cells = [[spelled(dice, each, style) for each in row] for row in amounts]
    return cells if style == "mixed" else np.array(cells)


def best_by_oracle(surpluses, quantities):
    """In whole cents, which Python holds at any size."""
    cents = np.array([[0 if each is None else max(int(100 * each), 0) for each in row] for row in surpluses], object)
    return Fraction(oracles.transport_worth(cents, *quantities), 100)


@pytest.mark.parametrize("kind", ["weights", "costs", "values and costs"])
def test_mixed_magnitudes_give_the_best_by_the_callers_own_numbers_or_warn(kind):
    exact_beside_huge = 0
    for seed in range(250):
        dice = random.Random(seed)
        shape, powers = (dice.randint(1, 4), dice.randint(1, 5)), dice.sample([0, 3, 7, 12, 14, 17, 30, 300], 2)
        quantities = [[dice.choice([0, 1, 1, 1, 2, 3]) for _ in range(count)] for count in shape]
        options = {"left_quantities": quantities[0], "right_quantities": quantities[1]}
        costs = random_amounts(dice, shape, powers if kind != "weights" else [-2])
        values = random_amounts(dice, shape, powers if kind == "weights" or seed % 3 == 0 else [0])
        if kind == "weights":
            costs = [[0] * shape[1]] * shape[0]
            game, caught = quietly(Game.from_matrix, given_as(dice, values), **options)
        elif kind == "costs":
            values = [[10**310] * shape[1]] * shape[0]
            game, caught = quietly(Game.from_values, None, given_as(dice, costs), **options)
        else:
            game, caught = quietly(Game.from_values, given_as(dice, values), given_as(dice, costs), **options)
        surpluses = [
            [None if None in (value, cost) else value - cost for value, cost in zip(*rows, strict=True)]
            for rows in zip(values, costs, strict=True)
        ]
        solution, best = equicore.solve(game), best_by_oracle(surpluses, quantities)
        in_play = [
            abs(amount)
            for (row, column), surplus in np.ndenumerate(np.array(surpluses, object))
            if quantities[0][row] and quantities[1][column] and (surplus or 0) > 0
            for amount in (values[row][column], costs[row][column])
        ]
        if any(each.category is RoundingWarning for each in caught):
            assert kind != "costs" and max(in_play) >= 10**13, seed
            continue
        assert sum(trade.quantity * surpluses[trade.left][trade.right] for trade in solution.trades) == best, seed
        cost = sum(trade.quantity * costs[trade.left][trade.right] for trade in solution.trades)
        units = sum(trade.quantity for trade in solution.trades)
        assert solution.worth == (best if kind != "costs" else units * game.assumed_value - cost), seed
        assert solution.cost == (None if kind == "weights" else cost), seed
        exact_beside_huge += max(powers) > 12 and best > 0
    assert exact_beside_huge > 50
