"""Frames follow the rules of files."""

import warnings
from fractions import Fraction
from itertools import permutations

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from equicore import Game, InvalidGame
from tests.support.games import houses

pytestmark = pytest.mark.filterwarnings("error")

COLUMNS = {"driver": ["ann", "ann", "bob"], "order": ["loft", "barn", "barn"], "surplus": [70, 110, 100]}
BIG = 2**53 + 1
each_kind = pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame, pa.table], ids=["pandas", "polars", "arrow"])


@each_kind
def test_columns_are_found_by_name_and_else_in_order(frame):
    warnings.filterwarnings("ignore", "took 'driver' as the left side")
    for names in permutations(COLUMNS):
        assert Game.from_edges(frame({name: COLUMNS[name] for name in names})) == houses()
    for names in ("abc", "ijv", "abv"):
        assert Game.from_edges(frame(dict(zip(names, COLUMNS.values(), strict=True)))) == houses()
    assert Game.from_edges(frame({"km": [1, 2, 3], **COLUMNS})) == houses()
    with pytest.raises(InvalidGame, match=r"which of the columns .* is the weight one"):
        Game.from_edges(frame({"driver": ["a"], "order": ["b"], "c": [1], "d": [2]}))


def test_names_that_swap_the_sides_warn_and_given_ids_overrule_them():
    frame = pd.DataFrame({name: COLUMNS[name] for name in ("order", "driver", "surplus")})
    with pytest.warns(UserWarning, match="took 'driver' as the left side"):
        Game.from_edges(frame)
    assert Game.from_edges(frame, left=["barn", "loft"]).right == ("ann", "bob")


@each_kind
def test_costs_and_quantities_are_columns_too(frame):
    game = Game.from_edges(
        frame({"worker": ["a", "a", "b"], "job": ["x", "y", "x"], "cost": [0, 2, 5], "capacity": [2, 2, 1]})
    )
    assert (game.assumed_value, dict(game.left_quantities), game.team_count) == (6, {"a": 2, "b": 1}, 3)


@each_kind
def test_a_matrix_has_its_names_in_its_first_column_and_no_margins_as_agents(frame):
    columns = {"tenant": ["ann", "bob", "Total"], "loft": [70, None, 70], "barn": [110, 100, 210]}
    game = Game.from_matrix(frame(columns))
    assert (game, game.notes[-1]) == (houses(), "set aside the row 'Total', a total")
    assert Game.from_matrix(frame(columns), left=["a", "b", "c"]).team_count == 5
    assert list(Game.from_matrix(frame(columns | {"Seats": [2, 3, 5]})).left_quantities.values()) == [2, 3]
    assert (
        Game.from_values(frame({"tenant": ["ann", "bob"], "loft": [71, None], "barn": [111, 101]}), 1).weight(
            "ann", "loft"
        )
        == 70
    )


def test_a_frame_of_three_rows_is_read_by_rows():
    assert Game.from_matrix(pl.DataFrame({"x": [1, 2, 3], "y": [4, 5, 9]})).weight(2, "y") == 9


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"x": [BIG, None], "y": [1, 2]}, dtype="Int64"),
        pd.DataFrame({"x": pd.array([BIG, None], "int64[pyarrow]"), "y": [1.5, 2]}),
        pl.DataFrame({"x": [BIG, None], "y": [1, 2]}),
    ],
)
def test_a_large_integer_beside_a_missing_one_stays_whole(frame):
    assert Game.from_matrix(frame, exact=True).weight(0, "x") == BIG


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]"])
@pytest.mark.parametrize("exact", [False, True])
def test_narrow_floats_keep_their_own_digits(dtype, exact):
    column = pd.Series([0.1, None], dtype=dtype)
    games = (
        Game.from_matrix(pd.DataFrame({0: column}), exact=exact),
        Game.from_matrix(pd.DataFrame({0: column, 1: [1, 2]}), exact=exact),
        Game.from_edges(pd.DataFrame({"left": [0, 1], "right": [0, 0], "weight": column}), exact=exact),
        Game.from_matrix(pl.DataFrame({"x": pl.Series([0.1, None], dtype=pl.Float32)}), right=[0], exact=exact),
    )
    assert [game.weight(0, 0) for game in games] == [Fraction(1, 10)] * 4


def test_a_frame_of_values_loses_its_totals_and_gives_its_reserves():
    bids = pd.DataFrame({"loft": [300, 280], "barn": [210, 250]}, index=["ann", "bo"])
    frame = bids.assign(Total=bids.sum(axis=1))
    frame.loc["Reserve"] = [200, 150, None]
    game = Game.from_values(frame)
    assert game == Game.from_values(bids, [200, 150])
    assert "set aside the column 'Total', a total" in game.notes
    assert Game.from_values(frame, 100) == Game.from_values(bids, 100)
    with pytest.raises(InvalidGame, match="'Reserve' makes the left side the buyers"):
        Game.from_values(frame, buyers="right")


def test_a_frame_of_costs_gives_its_supply_and_demand():
    costs = pd.DataFrame({"north": [4, 6], "south": [7, 3]}, index=["mill", "mine"])
    frame = costs.assign(Supply=[5, 2])
    frame.loc["Demand"] = [3, 4, None]
    game = Game.from_values(costs=frame)
    assert game == Game.from_values(costs=costs, left_quantities=[5, 2], right_quantities=[3, 4])
    assert list(Game.from_values(costs=frame, left_quantities=1).left_quantities.values()) == [1, 1]
