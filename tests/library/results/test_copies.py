"""A copy or a pickle of a result is whole."""

import copy
import dataclasses
import pickle

import pytest

import equicore
from equicore import Game, Imputation
from tests.support.bounded_games import TENDER
from tests.support.commands import equicore_command

COPIES = [copy.copy, copy.deepcopy, dataclasses.replace]


def pickled(result):
    return pickle.loads(pickle.dumps(result))


@pytest.mark.parametrize("copied", [*COPIES, pickled, lambda each: Imputation(each.left, each.right)])
def test_an_imputation_keeps_its_own_prices_and_its_summary(copied):
    solution = equicore.solve(TENDER)
    one, other = solution.imputation, copied(solution.imputation)
    assert (other, other.least, other.greatest) == (one, one.least, one.greatest)
    assert other != Imputation(dict(one.left), dict(one.right))
    assert equicore.verify(TENDER, other, "leximin")
    assert dataclasses.replace(solution, imputations={"leximin": other}).to_json() == solution.to_json()


def test_sides_of_different_splits_make_no_claim_together():
    one, other = equicore.solve(TENDER, "extremes").imputations.values()
    assert dataclasses.replace(one, right=other.right).least is None


@pytest.mark.parametrize("copied", [*COPIES, pickled])
def test_a_solution_that_was_read_from_its_deals_still_leaves_out_those_who_have_none(copied, tmp_path):
    game = Game.from_values(10, [[4], [7]], "right", left=["north", "red"], right=["leeds"])
    (market := tmp_path / "market.json").write_text(game.to_json())
    equicore_command("solve", market, "-o", tmp_path / "deals.csv")
    assert equicore.verify(game, copied(equicore.read_solution(tmp_path / "deals.csv")))


@pytest.mark.parametrize("copied", COPIES)
def test_a_copy_of_a_solution_shows_all_that_it_does(copied):
    solution = equicore.solve(Game.from_values(costs=[[40, 90], [50, 60]], left_minimums="all"))
    assert "The minimums cost nothing" in solution._repr_html_() and "depend on that" in solution._repr_html_()
    assert copied(solution)._repr_html_() == solution._repr_html_()
