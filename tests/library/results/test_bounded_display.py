"""What is shown of a market with limits, minimums, fixed deals or unlimited quantities."""

import html
import math
import pickle
from dataclasses import replace

import pytest

import equicore
from equicore import Game
from equicore.inputs.game import words_of
from equicore.results.solution import outcome_of
from equicore.run.probes import probed
from tests.support.bounded_games import TENDER, varied_games
from tests.support.bounded_oracle import random_market

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def shown(result):
    return html.unescape(result._repr_html_())


def test_deals_are_marked_and_losses_are_called_losses():
    text = shown(equicore.solve(TENDER))
    for cell in ("fixed", "at limit", "seller loses"):
        assert f">{cell}</td>" in text
    assert "The minimums cost 140 in all." in text
    assert "The sellers lose 80 in all, and the buyers gain 480." in text
    assert "Outside the fixed deals, every gain per unit is between -70 (a loss) and 60." in text
    assert "a loss on some units for the seller Cob" in text
    assert "cannot bargain" not in text
    assert "1 deal loses 4 in all" in shown(equicore.solve(Game.from_matrix([[-4]], left_minimums=1)))


def test_a_comparison_shows_each_deals_own_gains():
    text = shown(
        equicore.compare(Game.from_matrix([[9, 4], [5, 2]], left_quantities=2, right_quantities=2, pair_limits=1))
    )
    assert "Unit shares of left agents" in text
    assert "Least gains of right agents" in text
    assert "Gains per unit" not in text


def test_an_unlimited_buyer_is_not_left_unserved():
    game = Game.from_values(values=9, costs=[[4]], left_quantities=math.inf, right_quantities=2)
    assert "unserved" not in shown(equicore.solve(game))


def test_the_cost_of_minimums_against_linear_programs():
    for seed in range(80):
        if (market := random_market(seed, with_minimums=True)).worth is None or not any(map(any, market.minimums)):
            continue
        game = market.game()
        outcome = outcome_of(equicore.solve(game, ("leximin", "extremes")[seed % 2]), words_of(game))
        assert outcome.cost_of_minimums() == replace(market, minimums=None).worth - market.worth, seed


def test_that_cost_is_found_once_and_only_when_it_is_shown():
    asked = []
    solution = probed(equicore.solve(TENDER), TENDER, lambda game: asked.append(game) or equicore.solve(game))
    assert pickle.loads(pickle.dumps(solution)) == solution
    assert not asked
    assert shown(solution) == shown(solution)
    assert len(asked) == 1


def test_ranges_speak_of_one_more_unit_only_where_that_holds():
    assert ">one more unit adds<" not in shown(equicore.ranges(TENDER))
    game = Game.from_matrix([[9, 4], [5, 2]], ["all fixed", "free"], right_quantities=2, fixed={("all fixed", 0): 1})
    text = shown(equicore.ranges(game))
    assert ">one more unit adds<" in text
    assert ">all fixed<" not in text


def test_every_such_market_can_be_shown():
    for _, game in varied_games(range(40)):
        for result in (equicore.solve(game, "extremes"), equicore.ranges(game), equicore.report(game)):
            assert "2,305,843" not in shown(result)  # how an unlimited quantity is stored
