"""Limits on pairs, fixed deals, unlimited quantities and minimums, as files, options and frames give them."""

import io
import math

import pandas as pd
import pytest

from equicore import Game, InvalidGame
from tests.support.files import lines, read, workbook

pytestmark = pytest.mark.filterwarnings("error")

IDS = {"left": ["ann", "bob"], "right": ["x", "y"]}
COUNTS = {"left_quantities": [4, 5], "right_quantities": [6, 3]}
MATRIX = "Score,x,y,Seats|ann,5,3,4|bob,4,8,5|Seats,6,3,"
EDGES = "worker,job,score,worker seats,job seats,{}|ann,x,5,4,6,{}|ann,y,3,4,3,{}|bob,x,4,5,6,{}|bob,y,8,5,3,{}"


def market(**terms):
    return Game.from_matrix([[5, 3], [4, 8]], **IDS, **COUNTS | terms)


def table(text):
    return io.StringIO(lines(text))


def frame(text, **options):
    return pd.read_csv(table(text), **options)


LIMITS = market(pair_limits=[[2, None], [None, 1]])


@pytest.mark.parametrize(
    ("text", "options", "game"),
    [
        (MATRIX, {"pair_limits": "2"}, market(pair_limits=2)),
        (MATRIX, {"pair_limits": {("ann", "x"): 2, ("bob", "y"): 1}}, LIMITS),
        (MATRIX + "||2,|unlimited,1", {"range": "A1:D4", "pair_limits": "A6:B7"}, LIMITS),
        *(
            (EDGES.format(each, 2, "", "unlimited", 1), {}, LIMITS)
            for each in ("limit", "Lane capacity", "max per route")
        ),
        (EDGES.format("share", 2, "", "", 1), {"pair_limits": "share"}, LIMITS),
        (EDGES.format("limit", 2, "", "", 1), {"pair_limits": "none"}, market()),
        (MATRIX, {"left_quantities": "unlimited"}, market(left_quantities=math.inf)),
        (MATRIX.replace("3,4|", "3,Unlimited|"), {}, market(left_quantities=[math.inf, 5])),
        (
            EDGES.format("km", 1, 1, 1, 1).replace(",4,6,", ",∞,6,").replace(",4,3,", ",∞,3,"),
            {},
            market(left_quantities=[math.inf, 5]),
        ),
        (MATRIX, {"right_minimums": "2"}, market(right_minimums=2)),
        (MATRIX, {"right_minimums": "all"}, market(right_minimums="all")),
        *(
            (f"{MATRIX}|{each},,2,", {}, market(right_minimums=[0, 2]))
            for each in ("Minimum", "At least", "min load", "Min")
        ),
        (MATRIX + "|Floor,1,2,", {"right_minimums": "Floor"}, market(right_minimums=[1, 2])),
        (MATRIX + "||3,1", {"range": "A1:D4", "left_minimums": "A6:B6"}, market(left_minimums=[3, 1])),
        (EDGES.format("minimum", 3, 3, 1, 1), {}, market(left_minimums=[3, 1])),
        (EDGES.format("job minimum", "", 2, "", ""), {}, market(right_minimums=[0, 2])),
    ],
)
def test_every_way_to_give_them(text, options, game):
    assert read(lines(text), **options) == game


def test_min_is_a_name_where_nothing_has_a_quantity():
    assert read(lines(",x,y|ann,5,3|Min,4,8")).left == ("ann", "Min")


def test_a_minimum_keeps_a_weight_that_is_not_positive():
    game = read(lines("Score,x,y|ann,5,-3|bob,4,|At least,0,1"))
    assert game == Game.from_matrix([[5, -3], [4, None]], **IDS, right_minimums=[0, 1])


def test_side_tables_and_frames_have_them_too():
    workers = "worker,seats,at least|ann,unlimited,3|bob,5,"
    game = market(left_quantities=[math.inf, 5], left_minimums=[3, 0])
    for given in (table(workers), frame(workers), frame(workers.replace("unlimited", "inf"))):
        assert read(lines(",x,y|ann,5,3|bob,4,8"), right_quantities=[6, 3], left_table=given) == game
    assert Game.from_edges(frame(EDGES.format("limit", 2, "", "", 1))) == LIMITS
    margins = frame(MATRIX + "|Minimum,,2,", index_col=0)
    assert Game.from_matrix(margins) == market(right_minimums=[0, 2])
    assert Game.from_matrix(margins, right_minimums=1) == market(right_minimums=1)
    assert Game.from_values(margins) == Game.from_values([[5, 3], [4, 8]], **IDS, **COUNTS, right_minimums=[0, 2])
    costs = frame(EDGES.format("limit", 2, "", "", 1).replace("score", "cost"))
    assert Game.from_values(costs=costs) == Game.from_values(
        costs=[[5, 3], [4, 8]], **IDS, **COUNTS, pair_limits=[[2, None], [None, 1]]
    )


@pytest.mark.parametrize(
    "deals",
    [
        "worker,job,quantity|ann,y,2|bob,x,1",
        "Agreed||price,job,loads,worker|90,y,2,ann|70,x,1,bob",
        "ann,y,2|bob,x,1",
        "left,right,quantity,price|ann,y,2,1.5|bob,x,1,2|bob,,,",
    ],
)
def test_fixed_deals_are_a_table(deals):
    assert read(lines(MATRIX), fixed=table(deals)) == market(fixed={("ann", "y"): 2, ("bob", "x"): 1})


def test_fixed_deals_may_be_a_sheet_or_a_mapping_and_are_one_unit_by_default():
    data = workbook(Scores=[row.split(",") for row in MATRIX.split("|")], Agreed=[["worker", "job"], ["bob", "x"]])
    game = market(fixed={("bob", "x"): 1})
    assert read(data, sheet="Scores", fixed="Agreed") == read(lines(MATRIX), fixed={("bob", "x"): 1}) == game


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (EDGES.format("limit", 2, -1, "", 1), {}, "row 3, column 6: a limit cannot be negative"),
        (EDGES.format("limit", 2, "few", "", 1), {}, "row 3, column 6: 'few' is not a number"),
        (MATRIX, {"pair_limits": "-1"}, "pair_limits: a limit cannot be negative"),
        (MATRIX, {"pair_limits": "B2:C2"}, "needs one cell for each of the amounts"),
        (MATRIX + "|Minimum,1,4,", {}, "row 5, column 3: 'y' has a minimum of 4, above its quantity of 3"),
        (MATRIX + "|Minimum,unlimited,1,", {}, "row 5, column 2: a minimum cannot be unlimited"),
        (MATRIX, {"left_minimums": "5"}, "left_minimums: 'ann' has a minimum of 5"),
        (EDGES.format("worker minimum", 3, 2, 1, 1), {}, "row 3, column 6: 'ann' has another minimum at row 2"),
        (MATRIX, {"left_quantities": "unlimited", "right_quantities": "unlimited"}, "'ann' and 'x' are both unlimited"),
        (MATRIX, {"fixed": "ann,y,2|eve,x,1"}, "fixed: row 2, column 1: 'eve' is not a left agent"),
        (MATRIX, {"fixed": "bob,x,1|ann,y,-2"}, "fixed: row 2, column 3: a quantity cannot be negative"),
        (MATRIX, {"fixed": "ann,y,2|ann,y,1"}, "fixed: row 2, column 3: this pair has a fixed deal already"),
        (MATRIX, {"fixed": "ann,y,2|ann,x,3|bob,x,1"}, "fixed: row 2, column 3: 'ann' has fixed deals for 5"),
        (MATRIX, {"fixed": "bob,y,1|ann,x,3", "pair_limits": 2}, "fixed: row 2, column 3: .* above their limit of 2"),
        (MATRIX.replace("4,8", "4,"), {"fixed": "bob,y,1|ann,x,3"}, "fixed: row 1, column 3: 'bob' and 'y' "),
    ],
)
def test_what_is_wrong_is_refused_by_its_cell(text, options, message):
    with pytest.raises(InvalidGame, match=message):
        read(lines(text), **{name: table(each) if name == "fixed" else each for name, each in options.items()})
