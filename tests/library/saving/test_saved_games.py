"""Any game reads back from its JSON as itself."""

import io
import json
from fractions import Fraction

import pytest

import equicore
from equicore import Game, InvalidGame
from tests.support.files import read
from tests.support.games import any_game, freight

pytestmark = pytest.mark.filterwarnings("ignore")


def test_any_game_reads_back_as_itself():
    for seed in range(300):
        game = any_game(seed)
        back = equicore.read_game(game.to_json() if seed % 2 else io.StringIO(game.to_json()))
        assert back == game, seed
        assert (back.assumed_value, back.weight_grid) == (game.assumed_value, game.weight_grid), seed
        assert [*map(type, back.left), *map(type, back.right)] == [*map(type, game.left), *map(type, game.right)], seed
        assert equicore.solve(back) == equicore.solve(game), seed
        assert back.to_json() == game.to_json(), seed


def test_the_files_words_and_notes_are_kept():
    game = read("driver,order,surplus,note\nann,x,3,late\nbob,y,4,\n")
    back = equicore.read_game(game.to_json())
    assert (back.notes, json.loads(back.to_json())["words"][0]) == (game.notes, ["driver", "drivers"])


def test_version_1_opens():
    saved = """{"format": "equicore.game", "format_version": 1, "left": ["ace", ["b", 2]], "right": [0, 1],
    "pairs": {"left": [0, 0, 1], "right": [0, 1, 1]}, "buyers": "right", "values": {"by_agent": ["9", "7.5"]},
    "costs": {"by_pair": ["1", "2", "1/3"]}, "value_is_assumed": false, "left_quantities": ["2", "0.5"]}"""
    costs = [[1, 2], [None, Fraction(1, 3)]]
    expected = Game.from_values([9, 7.5], costs, "right", left=["ace", ("b", 2)], left_quantities=[2, 0.5])
    assert equicore.read_game(saved) == expected


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 2}, "upgrade"),
        ({"colour": 1}, "'colour' is no part"),
        ({"left": ["a", "a", "b"]}, "repeats"),
        ({"pairs": {"left": [9], "right": [0]}}, r"pairs.left\[0\]: 9 is not"),
        ({"costs": {"by_pair": ["1"]}}, "by_pair: expected a list of 14"),
        ({"values": ["1"]}, "values: expected an object"),
        ({"buyers": "top"}, "buyers: expected"),
        ({"left_quantities": ["x", "1", "1"]}, "'x' is not a number"),
    ],
)
def test_a_damaged_one_is_refused_by_name(change, message):
    with pytest.raises(InvalidGame, match=message):
        equicore.read_game(json.dumps(json.loads(freight().to_json()) | change))


def test_it_takes_no_options_that_would_change_it():
    with pytest.raises(InvalidGame, match="minimize: a saved game holds the whole market"):
        equicore.read_game(freight().to_json(), minimize=True)
