"""What a program gets without the command: gains, totals, comparisons, ranges and the page."""

import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import equicore
from equicore import Game, Trade
from equicore.algorithms import matched_game
from tests.support import oracles
from tests.support.games import EXACT, any_game, as_game, freight, houses, random_matrix, random_quantities

COSTS = {"costs": [[40, 75], [55, 60]], "buyers": "right", "left": ["ace", "bolt"], "right": ["Leeds", "York"]}


def test_a_trade_has_its_gains_and_is_still_its_four():
    trade = equicore.solve(Game.from_values([[9]], 4, left_quantities=3, right_quantities=2), "right-optimal").trades[0]
    assert (trade, trade.left_gain, trade.right_gain) == ((0, 0, 2, 9), 0, 10)
    assert (trade == Trade(0, 0, 2, 9), len(trade), hash(trade)) == (True, 4, hash((0, 0, 2, 9)))
    assert (pickle.loads(pickle.dumps(trade)).right_gain, Trade(0, 0, 2, 9).left_gain) == (10, None)
    with pytest.raises(AttributeError):
        trade.left_gain = 1


@pytest.mark.filterwarnings("ignore")
def test_what_is_paid_and_left_over_follows_from_the_trades():
    for seed in range(100):
        solution = equicore.solve(game := any_game(seed))
        trades, frame = solution.trades, solution.trades.to_frame()
        assert sum(each.left_gain + each.right_gain for each in trades) == solution.worth
        assert solution.paid == (game.buyers and sum(each.price * each.quantity for each in trades))
        assert frame["surplus"].tolist() == [float(each.left_gain + each.right_gain) for each in trades]
        assert frame["right_gain"].tolist() == [float(each.right_gain) for each in trades]
        for side, quantities in enumerate((game.left_quantities, game.right_quantities)):
            spare = {
                agent: has - sum(each.quantity for each in trades if each[side] == agent)
                for agent, has in quantities.items()
            }
            assert solution.unmatched[side] == {agent: units for agent, units in spare.items() if units}


def test_compare_matches_once_and_gives_each_concepts_own_answer(monkeypatch):
    expected, calls = {concept: equicore.solve(freight(), concept) for concept in (*EXACT, "nash-welfare")}, []
    match = matched_game.renumbered_matching
    monkeypatch.setattr(matched_game, "renumbered_matching", lambda *given: calls.append(1) or match(*given))
    compared = equicore.compare(freight())
    assert (dict(compared), len(calls)) == (expected, 1)
    frame = equicore.compare(houses(), ["leximax", "extremes"]).to_frame()
    assert list(frame) == ["side", "agent", "partner", "leximax", "left-optimal", "right-optimal"]
    assert frame.iloc[0].tolist() == ["left", "ann", "loft", 55, 70, 10]
    assert "nucleolus" in compared._repr_html_()
    with pytest.raises(equicore.InvalidGame, match="none of these concepts has the option 'cap'"):
        equicore.compare(houses(), options={"cap": 1})


def test_compare_leaves_out_only_unnamed_concepts_that_cannot_take_the_game():
    large = Game.from_edges((at, at, 1) for at in range(5001))
    with pytest.warns(UserWarning, match="left out nash-welfare: .* at most 5,000"):
        assert "nash-welfare" not in equicore.compare(large)
    with pytest.raises(equicore.GameTooLarge):
        equicore.compare(large, ["nash-welfare"])


def test_ranges_are_what_one_more_and_one_fewer_unit_is_worth():
    for seed in range(25):
        matrix = random_matrix(seed, 4)
        quantities = [np.maximum(side, 1) for side in random_quantities(seed, matrix.shape)]
        found, worth = equicore.ranges(as_game(matrix, seed, quantities)), oracles.transport_worth(matrix, *quantities)
        for side, agents in enumerate((found.left, found.right)):
            for agent, (lowest, highest) in agents.items():
                changed = [[[*each] for each in quantities] for _ in range(2)]
                changed[0][side][agent] += 1
                changed[1][side][agent] -= 1
                assert [oracles.transport_worth(matrix, *each) for each in changed] == [worth + lowest, worth - highest]
    found = equicore.ranges(houses())
    assert (found.left["ann"], found.to_frame().iloc[0].tolist()) == ((10, 70), ["left", "ann", 10, 70])
    assert "one more unit adds" in found._repr_html_()


def test_deals_are_verified_in_any_form(client):
    game, solution = freight(), equicore.solve(freight())
    priced = [(each.left, each.right, each.price) for each in solution.trades]
    table = pd.DataFrame(priced, columns=["carrier", "load", "price"])
    forms = [solution.trades, solution.trades.to_frame(), priced, [*map(tuple, solution.trades)], table]
    forms += [table.to_dict("records"), table.set_index("carrier"), [list(table), *priced]]
    for deals in forms:
        assert equicore.verify(game, deals, "leximin") and client.verify(game, deals, "leximin")
    dear = [(*priced[0][:2], priced[0][2] + 30), *priced[1:]]
    assert equicore.verify(game, dear) == client.verify(game, dear)
    assert equicore.verify(game, dear).fault == "blocking-pair"
    assert equicore.verify(game, solution.trades.to_frame().assign(surplus=1)).fault == "false-statement"
    with pytest.raises(equicore.InvalidGame, match="row 1, column 1: 'eve' is not a left agent"):
        equicore.verify(game, [("eve", "A", 50), *priced])
    thirds = Game.from_matrix([[1, 1], [0, 1]])
    assert equicore.verify(thirds, equicore.solve(thirds, "nucleolus").trades.to_frame(), "nucleolus")


def shown(solution):
    return solution._repr_html_()


def test_a_notebook_leads_with_what_is_paid_and_what_is_unserved():
    short = shown(equicore.solve(Game.from_values(**COSTS, right_quantities=[1, 3])))
    assert short.index("The buyers pay") < short.index("Left unserved: 2 of the 4 units") < short.index("cost 100")
    assert ("unit cost" in short, "buyer gains" in short, "buyers gain" in short) == (True, False, False)


@pytest.mark.filterwarnings("ignore")
def test_it_says_whether_prices_depend_on_the_assumed_value(client):
    seen = set()
    for seed in range(60):
        matrix = random_matrix(seed, 4) + 1
        game, concept = Game.from_values(costs=matrix), EXACT[seed % len(EXACT)].replace("extremes", "right-optimal")
        solution = (client if seed % 5 == 0 else equicore).solve(game, concept)
        others = [
            equicore.solve(Game.from_values(game.assumed_value + rise, matrix), concept) for rise in (1, 9, 10**6)
        ]
        depends = any(dict(other.right) != dict(solution.right) for other in others)
        assert ("prices depend on that" in shown(solution), "do not depend" in shown(solution)) == (
            depends,
            not depends,
        ), seed
        assert pickle.loads(pickle.dumps(solution)) == solution
        seen.add(depends)
    assert seen == {True, False}


def test_the_page_shows_in_a_notebook_and_is_saved(tmp_path):
    page = equicore.report(Game.from_values(**COSTS), "leximax", round_to=Fraction(5))
    page.save(tmp_path / "page.html")
    assert "The buyers pay" in (tmp_path / "page.html").read_text()
    assert page._repr_html_().startswith("<iframe") and "<script" not in page._repr_html_()
