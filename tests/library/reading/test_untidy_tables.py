"""Ordinary tables that tempt a reader into another market. Here `|` ends a row."""

import io
import warnings

import pandas as pd
import polars as pl
import pytest
import xlsxwriter

from equicore import Game, InvalidGame
from tests.support.files import read, workbook

PAIRS = ("ann,x", "ann,y", "bob,x", "bob,y")
PLAIN = "ann:x=5 ann:y=3 bob:x=4 bob:y=8"


def table(header, *cells):
    return "|".join([header, *(f"{pair},{cell}" for pair, cell in zip(PAIRS, cells, strict=True))])


def outcome(text, **options):
    """The teams, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        game = read(text.replace("|", "\n") + "\n", **options)
    return " ".join(f"{left}:{right}={weight}" for left, right, weight in game.edges()), str(
        [str(each.message) for each in caught]
    )


@pytest.mark.parametrize(
    ("text", "options", "teams"),
    [
        (table("worker,job,score,post_id", "5,101", "3,102", "4,101", "8,102"), {}, PLAIN),
        (table("nurse,shift,score,units", "5,ICU", "3,ER", "4,ICU", "8,ER"), {}, PLAIN),
        (table("worker,job,score,tags", "5,3;4", "3,a;b", "4,2;5", "8,c;d"), {}, PLAIN),
        (table("carrier,load,price,budget", "1,6", "3,6", "2,6", "1,9"), {"minimize": True}, PLAIN),
        ("worker,job,score|,,-|ann,x,5|ann,y,3|bob,x,4|bob,y,8", {}, PLAIN),
        ("worker,job,score|ann,x,5|ann,y,3|ann,Total,8|bob,x,4|bob,y,8|bob,Total,12", {"totals": True}, PLAIN),
        (",x,y|ann,5,3|North Total,5,3|bob,4,8|South Total,4,8|Grand Total,9,11", {"totals": True}, PLAIN),
        (",Ford,Seat|ann,5,3|bob,4,8", {}, PLAIN.replace("x", "Ford").replace("y", "Seat")),
        ("i,j,c|1,1,5|2,2,3|3,1,4|3,3,8|2,3,7", {}, "1:1=5 2:2=3 2:3=7 3:1=4 3:3=8"),
    ],
)
def test_it_is_read_without_a_doubt(text, options, teams):
    assert outcome(text, **options) == (teams, "[]")
    assert set(read(text.replace("|", "\n") + "\n", **options).right_quantities.values()) == {1}


@pytest.mark.parametrize(
    ("text", "team", "warning"),
    [
        (table("buyer,house,offer,reserve", "5,1", "3,2", "4,1", "8,2"), "bob:y", "'offer'; if it holds values"),
        (table("carrier,load,quote,budget", "1,5", "2,3", "1,4", "2,8"), "bob:y", "'quote'; if it holds costs"),
        (table("buyer,house,value,reserve", "6,1", "5,2", "5,", "10,"), PLAIN, "each right agent's one 'reserve'"),
        (table("worker,job,travelTime", 5, 3, 4, 8), PLAIN, "minimize=True"),
        (table("worker,job,score,,firm,capacity", "5,,y,2", "3,,x,1", "4,,,", "8,,,"), PLAIN, "numbers in E1:F3"),
        (",low,mid,high|low,1,2,3|mid,2,4,6|high,3,6,9", "high:high=9", "kept the row 'high'"),
        (",x,y|ann,5,3|cy,1,7|North Total,6,10|bob,4,8", "North Total:x", "kept the row 'North Total'"),
        (",x,y|All staff,914,1150|ann,510,330|bob,404,820", "ann:x=510", "set aside the row 'All staff'"),
        ("worker,job,score|ann,x,5|ann,All,5|bob,x,4|bob,All,4", "ann:All", "kept 'All' as an agent"),
        (",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7", "cy:C=7", "left out column 3, 'B'"),
        (",x,y,Plant capacity|ann,5,3,20|bob,4,8,30", "ann:x=5", "give left_quantities="),
        (",x,y|ann,5,3|bob,4,8||Rate,0.2,", "bob:y=8", "like a footer"),
    ],
)
def test_a_doubt_is_warned_of(text, team, warning):
    teams, warned = outcome(text)
    assert team in teams
    assert warning in warned


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("id,driver,order,distance|1,ann,x,5 km|2,ann,y,3 km|3,bob,x,4 km|4,bob,y,8 km", "'5 km' is not a number"),
        ("id,worker,job,rating|1,ann,x,4|2,ann,y,3|3,bob,x,TBD|4,bob,y,5", "'TBD' is not a number"),
        (",worker,job,score|0,ann,x,5 pts|1,ann,y,3 pts|2,bob,x,4 pts|3,bob,y,8 pts", "'5 pts' is not a number"),
        ("worker,job,score|ann,x,1,5|bob,y,9,5|cy,z,2,4", "'5' is under no heading"),
        (",A,B,C|ann,5,1,#REF!|bob,4,2,#REF!", "'#REF!' is not a number"),
        ("firm,capacity,cost|Acme,5,10|Globex,4,20|Initech,2,30", "no teams; give such a table as one side's"),
        ("student,school,score,capacity|ann,x,5,2|bob,x,3,3|cy,y,4,1|di,y,8,1", "may be either side's quantities"),
    ],
)
def test_it_is_refused(text, error):
    with pytest.raises(InvalidGame, match=error):
        outcome(text)


def test_quantities_go_to_the_side_that_repeats_and_join_by_its_name():
    game = read("student,school,score,capacity\nann,x,5,2\nbob,x,3,2\ncy,y,4,1\ndi,y,8,1\n")
    assert dict(game.right_quantities) == {"x": 2, "y": 1}
    joined = read(",1,2\nann,5,3\nbob,4,8\n", right_table=io.StringIO("id,firm,capacity\n1,2,5\n2,1,3\n"))
    assert dict(joined.right_quantities) == {"1": 3, "2": 5}


def test_a_workbooks_uncalculated_formula_matters_only_where_it_is_used():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["worker", "job", "score", "check"], ["a", "x", 3, "=C2"], ["b", "y", 8, "=C3"]]):
            sheet.write_row(number, 0, row)
    with pytest.warns(UserWarning, match="row 2, column 4: the formula has no saved result"):
        assert read(file.getvalue()).weight("b", "y") == 8
    with pytest.raises(InvalidGame, match="row 3, column 1: the agent has no name; if its cell is merged"):
        read(workbook(data=[["worker", "job", "score"], ["ann", "x", 5], [None, "y", 3], ["bob", "x", 4]]))


def test_frames_keep_their_order_unless_their_names_plainly_say_otherwise():
    for names in (["m", "w", "s"], ["w", "f", "s"], ["item", "user", "score"]):
        assert list(Game.from_edges(pd.DataFrame([[1, 2, 5]], columns=names)).edges()) == [(1, 2, 5)]
    long = {"worker": [101, 101, 102, 102], "job": list("xyxy"), "cost": [5, 3, 4, 8]}
    wide = Game.from_matrix(pl.DataFrame(long).pivot(on="job", index="worker", values="cost"))
    assert (wide.left, wide.right) == ((101, 102), ("x", "y"))
    assert Game.from_matrix(pd.DataFrame(long).pivot(index="worker", columns="job")).assumed_value == 9
    assert read(pd.DataFrame(long).to_json(orient="index")).assumed_value == 9


def test_a_matrix_may_have_its_names_in_the_last_column():
    teams, warned = outcome("x,y,buyer|6,5,ann|5,10,bob|1,2,Reserve")
    assert (teams, "names from column 3" in warned) == (PLAIN, True)
