"""Tables that could be taken for another market: awkward ids, pivots, totals, and what stands around a table."""

import warnings
from pathlib import Path

import pandas as pd
import pytest

from equicore import Game, InvalidGame, read_game
from tests.support.files import read, saved, workbook

pytestmark = pytest.mark.filterwarnings("error")

BODY = "ann,10,15\nbob,12,19\n"
TEAMS = [("ann", "x", 10), ("ann", "y", 15), ("ann", "z", 3), ("bob", "x", 12), ("bob", "y", 19)]
LONG = pd.DataFrame(TEAMS, columns=["driver", "order", "surplus"])
NUMBERED = LONG.assign(order=LONG["order"].map({"x": 1001, "y": 1002, "z": 1003}))


def expected(right, left=("ann", "bob")):
    return Game.from_matrix([[10, 15, 3, 1, 2][: len(right)], [12, 19, 4, 1, 2][: len(right)]], left, right)


@pytest.mark.parametrize(
    "right",
    [
        "U V W",
        "I II III IV V",
        "House Flat",
        "007 NA",
        "0101 1102",
        "101 102 103 12B",
        "9.00 9.30 10.00",
        "9:00 9:30",
        "01.02.2026 02.02.2026",
    ],
)
@pytest.mark.parametrize("corner", ["", "nurse", "Row Labels"])
def test_ids_that_look_like_something_else(right, corner):
    warnings.filterwarnings("ignore", ".*read it as a matrix, but not beyond doubt.*as an edge list")
    game = expected(right.split())
    rows = [[corner, *game.right], *([left, *(game.weight(left, each) for each in game.right)] for left in game.left)]
    assert read("".join(",".join(map(str, row)) + "\n" for row in rows)) == game


@pytest.mark.parametrize(
    ("data", "game"),
    [
        ('"","driver","x","y"\n"1","ann",10,15\n"2","bob",12,19\n', expected("x y".split())),
        (",driver,1001,1002,1003\n0,501,10,15,3\n1,502,12,19,4\n", expected("1001 1002 1003".split(), ["501", "502"])),
        ('"V1" "V2" "V3"\n"1" 10 15 3\n"2" 12 19 4\n', expected("V1 V2 V3".split(), ["1", "2"])),
        ('"driver" "order" "surplus"\n"1" "ann" "x" 10\n"2" "bob" "y" 19\n', Game.from_edges([TEAMS[0], TEAMS[4]])),
        ("driver,007,NA\nann,,15\nbob,12,19\n", Game.from_matrix([[0, 15], [12, 19]], ["ann", "bob"], ["007", "NA"])),
        (",x,y\n,(EUR),(EUR)\n" + BODY, expected("x y".split())),
        (",x,y,Notes\nann,10,15,call first\nbob,12,19,\n", expected("x y".split())),
        (",x,y,Bemerkung\nann,10,15,spät\nbob,12,19,früh\n", expected("x y".split())),
        ("3\n1 2 3 4\n5 6 7 8\n10\n", Game.from_matrix([[1, 2, 3], [4, 5, 6], [7, 8, 10]])),
        ("2 3\n10 15 3\n12 19 4\n", Game.from_matrix([[10, 15, 3], [12, 19, 4]])),
        (
            workbook(
                Pivot=[
                    ["Sum of surplus", "Column Labels"],
                    ["Row Labels", 1001, 1002, 1003],
                    ["ann", 10, 15, 3],
                    ["bob", 12, 19, 4],
                ]
            ),
            expected("1001 1002 1003".split()),
        ),
        (
            "Sum of surplus,Column Labels,,\nRow Labels,x,y,Grand Total\n"
            "ann,10,15,25\nbob,12,19,31\nGrand Total,22,34,56\n",
            expected("x y".split()),
        ),
    ],
    ids=range(12),
)
def test_what_stands_around_a_matrix_is_set_aside(data, game):
    assert read(data) == game


@pytest.mark.parametrize("long", [LONG, NUMBERED], ids=["named", "numbered"])
@pytest.mark.parametrize(
    "pivot",
    [
        lambda long: long.pivot(index="driver", columns="order", values="surplus"),
        lambda long: long.pivot(index="driver", columns="order", values="surplus").reset_index(),
        lambda long: long.pivot(index="driver", columns="order"),
        lambda long: long.pivot_table("surplus", "driver", "order", margins=True),
        lambda long: long.pivot_table("surplus", "driver", "order", "sum", margins=True, margins_name="Yhteensä"),
        lambda long: long.pivot_table(["surplus"], "driver", "order", ["sum"], margins=True),
    ],
    ids=["plain", "index", "two-level", "means", "finnish", "three-level"],
)
def test_pivots_as_pandas_saves_them(long, pivot):
    game, table = Game.from_edges((left, str(right), weight) for left, right, weight in long.to_numpy()), pivot(long)
    assert read(table.to_csv()) == read(saved(table.to_excel)) == game
    assert [weight for *_, weight in Game.from_matrix(table).edges()] == [weight for *_, weight in TEAMS]


@pytest.mark.parametrize(("name", "sheet"), [("sum.csv", None), ("average.csv", None), ("average.xlsx", "pivot")])
def test_pivots_as_libreoffice_7_saves_them(name, sheet):
    game = read_game(Path(__file__).with_name("saved") / f"libreoffice-{name}", sheet=sheet)
    assert [weight for *_, weight in game.edges()] == [weight for *_, weight in TEAMS]
    assert "set aside the column 'Total Result', a total" in game.notes


def test_a_total_with_a_strange_name_shows_in_the_arithmetic():
    text = ",x,y,z\nann,110,215,37\nbob,92,19,44\nKokku,202,234,81\n"
    with pytest.warns(UserWarning, match="set aside the row 'Kokku'.*to keep it, give totals=False"):
        assert read(text).left == ("ann", "bob")
    assert read(text, totals=False).left == ("ann", "bob", "Kokku")
    with pytest.warns(UserWarning, match=r"set aside row 4 \('Kokku'\)"):
        assert read("a,b,c\nann,x,10\nbob,y,19\nKokku,,29\n").left == ("ann", "bob")


def test_an_agent_that_happens_to_add_up_is_kept():
    with pytest.warns(UserWarning, match="kept the row 'cy'.*totals=True"):
        assert read(",a,b\nann,10,20\nbob,20,40\ncy,30,60\n").left == ("ann", "bob", "cy")
    assert len(read(",x,y\nw1,110,215\nw2,92,19\nw3,202,234\n").left) == 3
    assert len(read(",east,west,north\nann,7,7,7\nbob,7,7,7\ncy,7,7,7\n").left) == 3


def test_a_total_that_does_not_add_up_needs_saying():
    text = ",x,y\n" + BODY + "Total,12,19\n"
    with pytest.raises(InvalidGame, match=r"(?s)not the sum or mean.*totals=True.*totals=False"):
        read(text)
    assert (len(read(text, totals=True).left), len(read(text, totals=False).left)) == (2, 3)
    with pytest.warns(UserWarning, match="so it was kept"):
        assert len(read(text, layout="matrix").left) == 3


def test_two_readings_stop_it_once_with_their_sizes_agents_and_flags():
    with pytest.raises(InvalidGame) as caught:
        read("buyer,House,Cottage\nann,300,250\nbob,320,200\n")
    assert str(caught.value).splitlines() == [
        "the file: row 1: it can be read in several ways",
        "To read it as a matrix of 2 ('ann', 'bob') by 2 ('House', 'Cottage'):",
        "  read_game(source, layout='matrix', header=True, row_labels=True)",
        "To read it as an edge list of 2 ('ann', 'bob') by 2 ('300', '320'):",
        "  read_game(source, layout='edges', header=True)",
    ]


def test_every_question_is_asked_at_once():
    data = "buyer;House;Cottage\nЗоя;300;1.250\nbob;320;200\n".encode("cp1251")
    with pytest.raises(
        InvalidGame, match="encoding='cp1251', layout='matrix', header=True, row_labels=True, decimal=','"
    ):
        read(data)
    game = read(data, encoding="cp1251", layout="matrix", header=True, row_labels=True, decimal=",")
    assert game.weight("Зоя", "Cottage") == 1250
    with pytest.raises(InvalidGame, match="sheet='B', layout='edges'"):
        read(workbook(A=[["ann", "x", 1]], B=[[1, 2, 3], [1, 3, 4]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",x,y\n" + BODY + "\n,u,v\ncy,1,2\n", "row 5: a second table"),
        (",x,y\n" + BODY + "\nApril\n,u,v\ncy,1,2\n", "row 5: a second table"),
        ("nurse,101,102\n" + BODY + "nurse,101,102\ncy,1,2\n", "row 4: a second table"),
        ("left,right,weight\nann,x,1\n\nleft,right,weight\nbob,y,2\n", "row 4: a second table"),
        ("3\n1 2 3 4\n5 6 7\n", "row 1, '3', which seems to be a size line"),
    ],
)
def test_what_cannot_be_read_is_named_as_the_cause(text, message):
    with pytest.raises(InvalidGame, match=message):
        read(text)


def test_a_size_line_above_an_edge_list_is_warned_of():
    with pytest.warns(UserWarning, match="row 1, '2 2', which seems to be a size line"):
        assert read("2 2\n1 1 5\n1 2 6\n2 2 7\n", layout="edges").team_count == 3


def test_dollars_have_no_decimal_comma_and_a_workbooks_text_follows_the_rules():
    assert read(',x\nann,"$581,000"\nbob,"$476,000"\n').weight("ann", "x") == 581_000
    for cell in ("9.000", "9,000"):
        with pytest.raises(InvalidGame, match="decimal=','"):
            read(workbook(Sheet=[[None, "x"], ["ann", cell], ["bob", 7]]))


def test_the_game_says_how_it_was_read():
    notes = read("March\n\nleft,right,km,weight\nann,x,1,5\nann,y,2,-1\n").notes
    assert notes == (
        "read an edge list (left: 'left', right: 'right', weight: 'weight')",
        "ignored 1 blank, zero or negative weight(s)",
        "took row 1 as a title: 'March'",
        "did not use 'km'",
    )
    assert Game.from_matrix([[1]]).notes == ()
