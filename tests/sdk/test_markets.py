"""Quantities, values and costs through both clients."""

from fractions import Fraction

import numpy as np
import pytest

import equicore
from equicore import Game
from equicore_client import Replay
from tests.support.clients import until_finished
from tests.support.games import (
    MARKETS,
    as_game,
    expected_sides,
    freight,
    known_market,
    random_matrix,
    random_quantities,
    sides,
)

GAMES = {
    "freight": freight(),
    "costs alone": Game.from_values(costs=[[1, 9], [9, None]], left_quantities="0.5", right_quantities=[0.5, 0.75]),
    "floats": Game.from_values(np.random.default_rng(0).random((3, 4)) * 1e6, [0.1 + 0.2, np.pi, None, -1]),
    "huge": Game.from_values([[10**40, 3]], [10**40 - 5, 1], left_quantities=10**25, right_quantities=[10**25, 10**24]),
    "sitting out": Game.from_matrix([[5, 1], [9, 2]], left_quantities=[1, 0]),
    "doubled": Game.from_matrix([[5, 1], [9, 2]], left_quantities=2, right_quantities=2),
}


def test_the_known_markets(client):
    for case in MARKETS.values():
        for concept in case["imputations"]:
            solution = client.solve(known_market(case), concept)
            assert (solution.worth, sides(solution.imputation)) == (
                Fraction(case["worth"]),
                expected_sides(case, concept),
            )


@pytest.mark.parametrize("game", GAMES.values(), ids=GAMES)
def test_every_call_equals_the_librarys(client, game):
    here, there = equicore.solve(game, "extremes"), client.solve(game, "extremes")
    assert (there, there.cost, there.unique, there.left.totals) == (here, here.cost, here.unique, here.left.totals)
    assert there.trades_at("right-optimal") == here.trades_at("right-optimal")
    assert client.classify(game) == equicore.classify(game)
    assert client.verify(game, there, "leximin") == equicore.verify(game, here, "leximin")
    assert client.explain(game, there, left=game.left[0]) == equicore.explain(game, here, left=game.left[0])
    assert list(client.stream_events(game, start=there.imputation)) == list(
        equicore.stream_events(game, start=here.imputation)
    )


def test_random_games_with_quantities(client):
    for seed in range(30):
        matrix = random_matrix(seed)
        game = as_game(matrix, seed, random_quantities(seed, matrix.shape))
        assert client.solve(game, "nucleolus", round_to=1) == equicore.solve(game, "nucleolus", round_to=1)


@pytest.mark.parametrize("name", ["freight", "costs alone"])
def test_a_subscriber_gets_trades_prices_and_totals_without_the_game(client, name):
    with client.subscribe("freight", only_new=True) as subscription:
        solution = client.solve(GAMES[name], topic="freight")
        *events, finished = until_finished(subscription)
    assert (finished.solution, finished.solution.assumed_value) == (solution, GAMES[name].assumed_value)
    assert Replay(events).current.left.totals == solution.left.totals
