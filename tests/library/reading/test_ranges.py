"""Saying what a file holds: ranges, compound names, side tables and words."""

import io
import warnings

import openpyxl
import pandas as pd
import polars as pl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from equicore import Game, InvalidGame, read_game
from equicore.reading.sheets.ranges import LAST, CellRange, parse_range
from equicore.runtime.tuning import tuning
from tests.support.files import lines, offered, read, saved, workbook

pytestmark = pytest.mark.filterwarnings("error")

COSTS, PITS, YARDS = [[4, 9, 6], [7, 3, 8]], ["Oak", "Elm"], ["Rye", "Ely", "Hove"]
COUNTS = {"left_quantities": [30, 20], "right_quantities": [10, 25, 15]}
NAMED = Game.from_values(costs=COSTS, left=PITS, right=YARDS, **COUNTS)
NUMBERED = Game.from_values(costs=COSTS, **COUNTS)
MODEL = [
    ["Gravel for June"],
    [],
    [None, "Unit cost", *YARDS],
    [None, "Oak", *COSTS[0]],
    [None, "Elm", *COSTS[1]],
    [],
    [None, "Tons", *YARDS, "Out", None, "Supply"],
    [None, "Oak", 0, 0, 0, "=SUM(C8:E8)", "<=", 30],
    [None, "Elm", 0, 0, 0, "=SUM(C9:E9)", "<=", 20],
    [None, "In", "=C8+C9", "=D8+D9", "=E8+E9"],
    [None, "Demand", 10, 25, 15],
]
POINTED = {"left_quantities": "H8:H9", "right_quantities": "C11:E11"}
MATRIX = ",Rye,Ely,Hove|Oak,4,9,6|Elm,7,3,8"


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("b3:F6", CellRange(3, 1, 6, 5)),
        ("$F$6:$B$3", CellRange(3, 1, 6, 5)),
        ("'Pat''s plan'!AA10", CellRange(10, 26, 10, 26, "Pat's plan")),
        ("A:C", CellRange(1, 0, LAST, 2)),
        ("2:4", CellRange(2, 0, 4, LAST)),
        *((text, None) for text in ("qty1", "cost", "9:00", "A1:B", "A0", "", "Sheet!")),
    ],
)
def test_a_range_is_written_as_in_a_spreadsheet(text, cells):
    assert parse_range(text) == cells
    if cells and LAST not in cells:
        assert parse_range(str(cells)) == cells


@pytest.mark.parametrize(
    ("options", "game"),
    [
        ({"range": "B3:E5"}, NAMED),
        ({"range": "Plan!$B$3:$E$5"}, NAMED),
        ({"cost": "C4:E5"}, NUMBERED),
        ({"cost": "C4:E5", "left": "B4:B5", "right": "C3:E3"}, NAMED),
        ({"weight": "C4:E5", "minimize": True, "left": "B8:B9", "right": "C7:E7"}, NAMED),
        ({"left": "B4:B5", "right": "C3:E3", "minimize": True}, NAMED),
        ({"range": "C4:E5", "left": "B8:B9", "right": "C7:E7", "minimize": True}, NAMED),
    ],
)
def test_nothing_outside_the_ranges_matters(options, game):
    assert read(workbook(Plan=MODEL), **options, **POINTED, buyers="left") == game


def test_defined_names_are_ranges_unless_the_table_has_such_a_heading():
    def named(rows, **names):
        book = openpyxl.load_workbook(io.BytesIO(workbook(Notes=[["draft"]], Plan=rows)))
        for name, cells in names.items():
            book.defined_names[name] = DefinedName(name, attr_text=f"Plan!{cells}")
        return saved(book.save)

    data = named(MODEL, UnitCost="$C$4:$E$5", Supply="$H$8:$H$9", Demand="$C$11:$E$11", Prices="$B$3:$E$5")
    counts = {"left_quantities": "supply", "right_quantities": "Demand", "buyers": "left"}
    assert read(data, cost="UnitCost", **counts) == NUMBERED
    assert read(data, range="Prices", **counts) == NAMED
    plain = named([["Cost", "Rye", "Seats"], ["Oak", 4, 2], ["Elm", 7, 3]], Seats="$B$2:$B$3")
    assert list(read(plain, sheet="Plan", left_quantities="Seats").left_quantities.values()) == [2, 3]


def test_ranges_may_lie_on_other_sheets():
    data = workbook(Costs=COSTS, Tons=[[30, 20], [10, 25, 15]])
    assert read(data, cost="Costs!A1:C2", left_quantities="Tons!A1:B1", right_quantities="Tons!2:2") == NUMBERED
    with pytest.raises(InvalidGame, match="sheet 'Tons', row 1, column 3: the quantity is blank"):
        read(data, cost="Costs!A1:C2", right_quantities="Tons!A1:C1")


def test_a_text_file_is_counted_as_a_spreadsheet_shows_it():
    text = 'sep=;\n"Gravel\nfor June"\n\n4;9;6\n7;3;8\n'
    assert read(text, cost="A3:C4") == Game.from_values(costs=COSTS)


@pytest.mark.parametrize(
    ("text", "options", "game"),
    [
        ("4,9,6,30|7,3,8,20|10,25,15,50", {"left_quantities": "D1:D2", "right_quantities": "A3:C3"}, NUMBERED),
        (
            ",Rye,Ely,Hove,t|Oak,4,9,6,30|Elm,7,3,8,20|u,10,25,15,",
            {"left_quantities": "E2:E3", "right_quantities": "B4:D4"},
            NAMED,
        ),
        (
            ",Rye,Ely,Hove,t|Oak,4,9,6,30|Elm,7,3,8,20|u,10,25,15,",
            {"weight": "B2:D3", "left": 1, "right": "B1:D1", "left_quantities": "t", "right_quantities": "u"},
            NAMED,
        ),
        (
            ",Oak,Elm,|Rye,4,7,10|Ely,9,3,25|Hove,6,8,15|,30,20,",
            {
                "weight": "B2:C4",
                "left": "B1:C1",
                "right": "A2:A4",
                "left_quantities": "B5:C5",
                "right_quantities": "D2:D4",
            },
            NAMED,
        ),
    ],
    ids=["bare", "headed", "headings beside a block", "turned"],
)
def test_lines_inside_a_table_are_no_part_of_its_amounts(text, options, game):
    assert read(lines(text), minimize=True, layout="matrix", **options) == game


def test_an_edge_list_may_be_stated_by_its_columns():
    text = lines("5,Oak,Rye,2|3,Oak,Ely,2|4,Elm,Rye,1")
    game = Game.from_edges([("Oak", "Rye", 5), ("Oak", "Ely", 3), ("Elm", "Rye", 4)], left_quantities=[2, 1])
    assert read(text, weight="A1:A3", left="B1:B3", right="C1:C3", left_quantities="D1:D3") == game
    assert read("a,b,c,d\n" + text, weight="a", left="B2:B4", right="c", left_quantities="D2:D4") == game


def test_values_and_costs_may_be_blocks_lines_or_one_cell():
    text = lines("4,9,6,20|7,3,8,30||14,19,16|17,13,18")
    assert read(text, cost="A1:C2", value="A4:C5") == Game.from_values([[14, 19, 16], [17, 13, 18]], COSTS)
    assert read(text, cost="A1:C2", value="D1:D2") == Game.from_values([20, 30], COSTS)
    assert read(text, cost="A1:C2", value="A4:C4") == Game.from_values([14, 19, 16], COSTS, "right")
    assert read(text, cost="A1:C2", value="D2") == Game.from_values(30, COSTS)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"range": "B3-E5"}, "range 'B3-E5' is no range such as B3:F6"),
        ({"range": "X1:Z9"}, "every cell of that range is empty"),
        ({"range": "June!B3:E5"}, "there is no sheet 'June', only 'Plan'"),
        ({"cost": "C4:E5", "left": "B3:B5"}, "left 'B3:B5' has 3 by 1 cells, and needs a row or a column of 2 names"),
        ({"cost": "C4:E5", "left_quantities": "C11:E11"}, "one for each of the 2 left agents"),
        ({"cost": "C4:E5", "left_quantities": "F8:F9"}, "row 8, column 6: the formula has no saved result"),
        ({"cost": "C3:E5"}, "(?s)row 3, column 3: 'Rye' is not a number.*It took C3:E5 as the costs"),
        ({"cost": "C4:E5", "right": "C6:E6"}, "every cell of that range is empty"),
        ({"value": "C4:E5", "minimize": True}, "holds values, but minimize=True says costs"),
        ({"cost": "A1:XFD1048576"}, "limit of 20,000,000 cells"),
    ],
)
def test_a_wrong_range_is_refused_by_name(options, message):
    with pytest.raises(InvalidGame, match=message):
        read(workbook(Plan=MODEL), **options)


def test_a_format_that_has_no_cells_has_no_ranges():
    with pytest.raises(InvalidGame, match="only a table has ranges"):
        read('{"ann": {"x": 1}}', range="A1:B2")


def test_several_columns_name_a_side():
    text = lines("who,desk,day,score|Ada,front,Mon,3|Bo,back,Tue,4|Ada,front,Tue,5|Bo,back,Mon,6")
    edges = [("Ada", "front Mon", 3), ("Ada", "front Tue", 5), ("Bo", "back Mon", 6), ("Bo", "back Tue", 4)]
    records = pd.read_csv(io.StringIO(text)).to_json(orient="records")
    for data, right in ((text, "desk+day"), (text, "2+3"), (text, "B2:B5+C2:C5"), (records, "desk+day")):
        assert sorted(read(data, left="who", right=right).edges()) == sorted(edges)
    assert sorted(read(text, left="A2:A5", right="B2:C5", weight="D2:D5").edges()) == sorted(edges)
    assert read(text, right="desk+day").right == tuple(right for _, right, _ in edges)
    posts = io.StringIO(lines("desk,day,seats|front,Mon,2|front,Tue,1|back,Mon,3|back,Tue,1"))
    assert read(text, right="desk+day", right_table=posts).right_quantities["back Mon"] == 3
    assert read(lines("site,line,x,y|N,a,1,5|N,b,7,2|S,a,4,4"), left="site+line").left == ("N a", "N b", "S a")
    assert read(lines("a,b+c,score|Ada,x,3"), right="b+c").right == ("x",)


@pytest.mark.parametrize(
    "table",
    [
        lambda: "Yards",
        lambda: "Yards!A1:B4",
        lambda: io.StringIO("10 25 15\n"),
        lambda: io.StringIO("Seats\n10\n25\n15\n"),
        lambda: io.StringIO("Yards\n\nyard,Ely,Rye,Hove\nseats,25,10,15\n"),
        lambda: io.StringIO(lines("yard,seats|Ely,25|Rye,10|Hove,15|Total,50")),
        lambda: pd.DataFrame({"seats": [25, 10, 15]}, ["Ely", "Rye", "Hove"]),
        lambda: pd.Series({"Ely": 25, "Rye": 10, "Hove": 15}),
        lambda: pl.DataFrame({"yard": YARDS, "seats": [10, 25, 15]}),
        lambda: io.BytesIO(pd.DataFrame({"yard": YARDS, "seats": [10, 25, 15]}).to_parquet()),
    ],
    ids=["sheet", "range", "row", "column", "across", "total", "pandas", "series", "polars", "parquet"],
)
def test_a_side_table_is_a_sheet_a_file_or_a_frame(table):
    costs = [["Cost", *YARDS], ["Oak", *COSTS[0]], ["Elm", *COSTS[1]]]
    data = workbook(Costs=costs, Yards=[["yard", "seats"], *zip(YARDS, [10, 25, 15], strict=True)])
    assert read(data, sheet="Costs", left_quantities=[30, 20], right_table=table()) == NAMED


def test_a_workbook_as_a_side_table_offers_its_sheets(tmp_path):
    own, other = tmp_path / "own.xlsx", tmp_path / "other.xlsx"
    for path in (own, other):
        path.write_bytes(workbook(Scores=[[None, "x"], ["ann", 5], ["bob", 3]], Clubs=[["club", "seats"], ["x", 2]]))
    for table, wanted in ((own, "Clubs"), (other, f"{other}!Clubs"), ("Klubs", "Clubs")):
        with pytest.raises(InvalidGame) as caught:
            read_game(own, sheet="Scores", right_table=str(table))
        assert offered(caught.value) == [{"sheet": "Scores", "right_table": wanted}]
        assert read_game(own, sheet="Scores", right_table=wanted).right_quantities["x"] == 2


def test_an_agent_that_only_the_side_table_lists_stays_unmatched():
    with pytest.warns(UserWarning, match="such as 'Bath', have no pair in the market"):
        game = read(lines(MATRIX), right_table=io.StringIO(lines("yard,seats|Rye,1|Bath,4|Ely,2|Hove,3")))
    assert dict(game.right_quantities) == {"Rye": 1, "Ely": 2, "Hove": 3, "Bath": 4}
    assert list(game.edges()) == list(read(lines(MATRIX)).edges())
    with pytest.raises(InvalidGame, match="it lists 2 numbers for 3 right agents"):
        read(lines(MATRIX), right_table=io.StringIO("4 5\n"))
    with pytest.raises(InvalidGame, match="'2' is not a left agent"):
        read("4,9\n7,3\n", left_table=io.StringIO(lines("id,seats|1,4|2,5")))


@pytest.mark.parametrize("cells_before_arrow", [1, 10**9])
def test_words_and_numbers_are_given_meanings(cells_before_arrow, monkeypatch):
    monkeypatch.setattr(tuning, "cells_before_arrow", cells_before_arrow)
    ids = {"left": ["ann", "bob"], "right": ["x", "y"]}
    words = read(lines(",x,y|ann,Yes,never|bob,maybe,yes"), means={"yes": 2, "maybe": "1/2"}, barred="never")
    assert words == Game.from_matrix([[2, 0], ["1/2", 2]], **ids)
    assert "took 'never' as barring its pairs" in words.notes
    barred = Game.from_values(costs=[[4, None], [None, 3]], **ids)
    assert read(lines(',x,y|ann,4,9999.0|bob,"9,999",3'), minimize=True, barred=[9999]) == barred
    assert read(lines("Cost,x,y|ann,4,M|bob,∞,3")) == read(lines("Cost,x,y|ann,4,x|bob,X,3")) == barred
    assert read(lines("Cost,x,y|ann,4,M|bob,,3"), means={"M": 9}).weight("ann", "y") == 1
    assert read(lines(",x,y|ann,1,2|bob,2,1"), means={1: 10, 2: 4}) == Game.from_matrix([[10, 4], [4, 10]], **ids)


def test_a_mark_bars_a_pair_in_a_matrix_with_no_names_and_in_a_frame():
    costs = [[8, 2, 5, 3], [6, 11, 10, None], [7, 12, 9, 4], [None, None, 1, 5]]
    assert read(lines("8,2,5,3|6,11,10,M|7,12,9,4|M,M,1,5"), minimize=True) == Game.from_values(costs=costs)
    assert read(lines("worker,job,cost|M,X,4|N,X,3")).left == ("M", "N")


def test_a_meaning_that_is_wrong_or_unused_is_named():
    for options, message in (
        ({"means": {"yes": "lots"}}, "means: 'yes' needs a number"),
        ({"means": "yes=2"}, "expected a mapping"),
        ({"means": {"no": 0}, "barred": ["No"]}, "two meanings"),
    ):
        with pytest.raises(InvalidGame, match=message):
            read(lines(MATRIX), **options)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        read(lines(MATRIX), barred=999)
    assert [str(each.message) for each in warned] == ["the file: 999 stands nowhere among the amounts (barred=…)"]
