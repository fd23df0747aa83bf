"""Values and costs in, prices out; and how quantities are given."""

import pickle
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse

import equicore
from equicore import Game, GameTooLarge, InvalidGame, Trade
from tests.support.games import MARKETS, freight, known_market

IDS = {"left": ["ann", "bob"], "right": ["elm", "mill"]}
BIDS, RESERVES = [[581, 476], [570, None]], [560, 0]
BY_PAIR = {("ann", "elm"): 581, ("ann", "mill"): 476, ("bob", "elm"): 570}
FRAME = pd.DataFrame(BIDS, IDS["left"], IDS["right"])


@pytest.mark.parametrize(
    "arguments",
    [
        {"values": np.array(BIDS, float), "costs": np.array(RESERVES), **IDS},
        {"values": np.array(BIDS, np.float32), "costs": ["560", Decimal(0)], **IDS},
        {"values": np.ma.masked_equal([[581, 476], [570, 9]], 9), "costs": {"mill": 0, "elm": 560}, **IDS},
        {"values": [["581", "476"], [570, ""]], "costs": [[560, 0], [560, 0]], **IDS},
        {"values": [[581, 476], [570, 1]], "costs": [[560, 0], [560, np.inf]], **IDS},
        {"values": sparse.coo_array([[581, 476], [570, 0]]), "costs": iter(RESERVES), **IDS},
        {"values": FRAME, "costs": pd.Series({"mill": 0, "elm": 560})},
        {"values": FRAME, "costs": pd.DataFrame([[0, 560]] * 2, ["bob", "ann"], ["mill", "elm"])},
        {"values": BY_PAIR, "costs": {"elm": 560, "mill": 0}},
        {
            "values": pd.Series(BY_PAIR),
            "costs": {pair: 560 * (pair[1] == "elm") for pair in [*BY_PAIR, ("bob", "mill")]},
        },
    ],
)
def test_every_form_gives_the_same_game_and_prices(arguments):
    game = Game.from_values(**arguments)
    assert (
        game == Game.from_values(BIDS, RESERVES, **IDS) != Game.from_values([[582, 476], [571, None]], [561, 0], **IDS)
    )
    assert list(game.edges()) == [("ann", "elm", 21), ("ann", "mill", 476), ("bob", "elm", 10)]
    assert equicore.solve(game).trades == [Trade("ann", "mill", 1, 238), Trade("bob", "elm", 1, 565)]


def test_a_price_is_the_cost_plus_the_sellers_profit_under_each_imputation(mode):
    solution = equicore.solve(freight(), "extremes")
    assert (solution.buyers, solution.cost, solution.assumed_value, solution.unique) == ("right", 245, None, False)
    assert solution.trades == solution.trades_at("left-optimal")
    assert solution.trades_at("right-optimal")[0] == ("ace", "A", 1, 40)
    assert solution.trades[0] == ("ace", "A", 1, 60)
    assert (solution.left["ace"], solution.left.totals["ace"], solution.imputation.left_total) == (20, 40, 140)
    ace, _, crux, first_load, *_ = solution.to_frame()["partner"]
    assert (ace in (("A", "B"), ("A", "E")), crux, first_load) == (True, "D", "ace")  # B and E tie
    assert solution.trades.to_frame().iloc[0].tolist() == ["ace", "A", 1.0, 60.0, 50.0, 20.0, 30.0]
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert pickle.loads(pickle.dumps(freight())) == freight()
    with pytest.raises(ValueError, match="several partners"):
        solution.matching.to_numpy()


def test_published_prices():
    slots = equicore.solve(known_market(MARKETS["advertising slots"]), "left-optimal")
    assert [trade.price for trade in slots.trades] == [13, 3, 0]
    canneries = equicore.solve(known_market(MARKETS["canneries and markets"]))
    assert {trade.right: float(trade.price) for trade in canneries.trades} == {0: 0.225, 1: 0.153, 2: 0.126}
    assert (canneries.cost, canneries.unique) == (Fraction("153.675"), True)


def test_bare_weights_have_trades_but_no_prices_and_solutions_differ_by_their_trades():
    bare = equicore.solve(Game.from_matrix([[4]]))
    assert (bare.trades, bare.buyers, bare.cost) == ([(0, 0, 1, None)], None, None)
    priced = [equicore.solve(Game.from_values([[cost + 4]], cost)) for cost in (1, 2)]
    assert bare != priced[0] != priced[1]
    assert bare.matching == priced[0].matching


def test_the_surplus_is_exact_and_amounts_may_be_negative():
    assert Game.from_values([[0.3]], [[0.1]]).weight(0, 0) == Fraction(1, 5)
    assert Game.from_values([[2**70 + 1]], 2**70).weight(0, 0) == 1
    assert Game.from_values([["2/3"]], "0.5").weight(0, 0) == Fraction(1, 6)
    assert Game.from_values([[1e16]], 0.001).weight(0, 0) == 10**16 - Fraction(1, 1000)
    assert equicore.solve(Game.from_values([[-1]], -5)).trades[0].price == -3
    assert Game.from_values([5, None], [1, 2, np.nan]).team_count == 2


def test_floats_of_very_different_sizes_share_the_coarser_grid():
    rng = np.random.default_rng(0)
    values, costs = rng.random((30, 30)) * 1e6 + 1, rng.random(30)
    game = Game.from_values(values, costs)
    assert game.weight_grid == Fraction(1, 10**9)
    assert [float(weight) for *_, weight in game.edges()] == pytest.approx((values - costs).ravel(), abs=1.1e-9)
    assert Game.from_values(values, costs, exact=True).weight_grid is None


def most_and_cheapest(costs):
    """By SciPy, with a penalty for a barred pair that no saving can make up for."""
    rows, columns = optimize.linear_sum_assignment(np.where(np.isnan(costs), 1e6, costs))
    chosen = costs[rows, columns]
    return np.count_nonzero(~np.isnan(chosen)), np.nansum(chosen)


@pytest.mark.filterwarnings("ignore:no pair is allowed")
def test_costs_alone_match_the_most_units_at_the_least_cost(mode):
    raised = 0
    for seed in range(150):
        rng = np.random.default_rng(seed)
        shape = rng.integers(1, 8, 2) if seed % 2 else (6, 6)
        costs = rng.integers(-2, 12, shape) / 4 if seed % 3 else rng.random(shape)
        costs[rng.random(shape) < rng.choice([0, 0.5, 0.7])] = np.nan
        left, right = (rng.integers(0, 4, count) if seed % 4 == 0 else np.ones(count, int) for count in shape)
        game = Game.from_values(costs=costs, left_quantities=left, right_quantities=right)
        solution, copies = equicore.solve(game), costs.repeat(left, axis=0).repeat(right, axis=1)
        found = sum(trade.quantity for trade in solution.trades), solution.cost
        assert found == pytest.approx(most_and_cheapest(copies)), seed
        turned = Game.from_values(costs=costs[::-1, ::-1].T, left_quantities=right[::-1], right_quantities=left[::-1])
        assert solution.assumed_value == game.assumed_value == turned.assumed_value, seed
        if not np.isnan(copies).all():
            assert game.assumed_value > np.nanmax(copies) - 1e-14
            raised += game.assumed_value > np.nanmax(copies) + 1
    assert 5 < raised < 50


def test_the_assumed_value_is_just_above_the_dearest_cost_until_that_is_too_little():
    assert Game.from_values(costs=[[1, 9], [9, 1]]).assumed_value == 10
    assert Game.from_values(costs=[["1.25", 9], [None, 1]]).assumed_value == Fraction("9.01")
    assert Game.from_values(costs=[[1, 9], [9, None]]).assumed_value == 19  # the second unit costs 17
    assert Game.from_values(costs=[[0, 1], [1, None]]).assumed_value == 4  # at 2, leaving it out would tie
    assert Game.from_values(costs=[[1, 9], [99, 1]], left_quantities=[1, 0]).assumed_value == 10
    given = Game.from_values(12, [[1, 9], [9, None]])
    assert (given.assumed_value, equicore.solve(given).matching) == (None, [(0, 0)])


def test_a_value_raised_far_above_float_costs_stays_within_64_bits(kernels):
    count = 3000
    costs = sparse.diags_array(
        [np.random.default_rng(0).uniform(0.5, 1, count), np.full(count - 1, 1e-3)], offsets=[0, 1]
    )
    game = Game.from_values(costs=costs)
    assert (game.assumed_value > 2000, game.weight_grid) == (True, Fraction(1, 10**11))
    assert equicore.solve(game).cost == pytest.approx(costs.diagonal().sum())


def test_rounding_makes_prices_payable_or_says_why_not():
    assert equicore.solve(Game.from_values([["10.03"]], "10"), round_to="0.01").trades[0].price == Fraction("10.02")
    with pytest.raises(InvalidGame, match=r"\(0, 0\) costs 0.5, which is not a multiple of 1"):
        equicore.solve(Game.from_values([["2.5"]], "0.5"), round_to=1)


@pytest.mark.parametrize(
    "given", [[2, "0.5"], (2.0, Fraction(1, 2)), {"bob": 0.5, "ann": 2}, pd.Series({"bob": 0.5, "ann": 2})]
)
def test_quantities_go_on_every_constructor(given):
    quantities = {"left_quantities": given, "right_quantities": 3}
    game = Game.from_matrix([[1, 2], [3, 0]], **IDS, **quantities)
    assert (dict(game.left_quantities), list(game.right_quantities.values())) == ({"ann": 2, "bob": 0.5}, [3, 3])
    plain = Game.from_edges(game.edges())
    assert Game.from_edges(game.edges(), **quantities) == game != plain
    assert Game.from_networkx(plain.to_networkx(), **quantities) == Game.from_networkx(game.to_networkx()) == game
    assert equicore.solve(game).worth == Fraction(11, 2)


def test_an_agent_left_out_has_one_and_one_with_none_sits_out():
    game = Game.from_matrix([[1, 2], [30, 0]], **IDS, left_quantities={"bob": 0})
    solution = equicore.solve(game)
    assert (solution.matching, dict(solution.left)) == ([("ann", "mill")], {"ann": 1, "bob": 0})
    assert equicore.classify(game).left["bob"] == "subpar"
    assert "bob has a quantity of 0" in str(equicore.explain(game, solution, left="bob"))
    assert Game.from_matrix([[1]], left_quantities=1, right_quantities=[1.0]) == Game.from_matrix([[1]])
    assert equicore.solve(Game.from_matrix([[1]], left_quantities=0, right_quantities=0)).worth == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"left_quantities": [1, -2]}, r"left_quantities\['bob'\]: a quantity cannot be negative"),
        ({"left_quantities": -1}, "left_quantities: a quantity cannot be negative"),
        ({"right_quantities": ["two", 1]}, r"right_quantities\['elm'\]: 'two' is not a number"),
        ({"right_quantities": [1, None]}, r"right_quantities\['mill'\]: expected a number"),
        ({"right_quantities": np.array([1, -np.inf])}, r"right_quantities\['mill'\]: "),
        ({"left_quantities": [1, 2, 3]}, "left_quantities: 3 numbers for 2 agents"),
        ({"left_quantities": {"eve": 1}}, "left_quantities: 'eve' is not an agent"),
        ({"left_quantities": pd.Series([1, 2], ["ann", "ann"])}, "'ann' is listed twice"),
        ({"left_quantities": {1, 2}}, "left_quantities: expected a number, a list"),
        ({"values": None, "costs": None}, "give at least one"),
        ({"buyers": "top"}, "buyers: expected 'left' or 'right'"),
        ({"costs": [1, 2, 3]}, "costs: 3 numbers for 2 agents"),
        ({"costs": {"elm": 1}}, "costs: there is none for 'mill'"),
        ({"costs": {"elm": 1, "mill": 1, "ann": 1}}, "costs: 'ann' is not an agent"),
        ({"costs": [[1, 2]]}, "costs: a 1×2 matrix for 2 left and 2 right"),
        ({"costs": [[1, 2], [3]]}, "costs: row 1 has 1 entries"),
        ({"costs": np.nan}, "costs: expected a number"),
        ({"costs": [[1, "x"], [1, 1]]}, r"costs, row 0, column 1 \('ann', 'mill'\): 'x' is not a number"),
        ({"costs": [-np.inf, 1]}, r"costs\['elm'\]: this infinite cost"),
        ({"values": {("ann", "elm"): "inf"}}, r"values\['ann', 'elm'\]: this infinite value"),
        ({"values": pd.Series([1, 2], [("ann", "elm")] * 2)}, "this pair has the value 2 here but 1"),
        ({"values": pd.Series([1, None], [("ann", "elm")] * 2)}, "this pair has no value here"),
        ({"values": 5, "costs": 1, "left": None}, "left: nothing says who is on this side"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, message):
    with pytest.raises(InvalidGame, match=message):
        Game.from_values(**{"values": BIDS, "costs": RESERVES, **IDS, **arguments})


@pytest.mark.filterwarnings("ignore:the left quantities add up")
def test_the_limit_on_quantities_is_on_each_sides_total():
    assert equicore.solve(Game.from_matrix([[3]], left_quantities=10**18, right_quantities=10**18 - 1)).worth == 3 * (
        10**18 - 1
    )
    for quantities in ([10**18, 1], [1000, "1e-18"]):
        with pytest.raises(GameTooLarge, match=r"left_quantities: .* limit of 10\^18"):
            Game.from_matrix([[1], [1]], left_quantities=quantities)


def test_a_game_in_which_everything_was_dropped_warns(recwarn):
    Game.from_matrix([[0, 0]]), Game.from_matrix([]), Game.from_matrix([[-1, 1]]), Game.from_edges([("a", "b", "0")])
    assert not recwarn
    for build in (
        lambda: Game.from_matrix(-np.ones((2, 2), int)),
        lambda: Game.from_matrix([[np.nan, 0]]),
        lambda: Game.from_matrix(sparse.coo_array([[-1.5]])),
        lambda: Game.from_edges([("a", "b", "")]),
        lambda: Game.from_values([[1]], 2),
    ):
        with pytest.warns(UserWarning, match="so nobody is matched") as caught:
            build()
        assert caught[0].filename == __file__


@pytest.mark.parametrize("buyers", ["left", "right"])
@pytest.mark.parametrize(
    ("amounts", "right"),
    [
        ({"values": [], "costs": np.zeros((3, 0))}, []),
        ({"values": 5, "costs": []}, []),
        ({"values": np.zeros(0), "costs": {}}, []),
        ({"costs": {}}, []),
        ({"costs": {}}, ["order"]),
        ({"values": {}, "left_quantities": 2, "pair_limits": 1}, ["order"]),
    ],
)
def test_a_city_with_no_orders_or_no_offers_has_an_empty_answer(amounts, right, buyers):
    with warnings.catch_warnings(action="ignore"):
        game = Game.from_values(**amounts, buyers=buyers, left=["a", "b", "c"], right=right)
    for same in (game, equicore.read_game(game.to_json())):
        solution = equicore.solve(same)
        assert (solution.worth, list(solution.trades), dict(solution.left)) == (0, [], dict.fromkeys("abc", 0))


def test_an_empty_list_is_too_short_for_a_market_that_has_pairs():
    with pytest.raises(InvalidGame, match="costs: 0 numbers for 1 agents"):
        Game.from_values(costs=[], left=["a", "b"], right=["order"])
