"""What the reader will not guess. Each refusal shows calls that work, and each doubt stays with the game."""

import io
import pickle

import pandas as pd
import polars as pl
import pytest

from equicore import Game, InvalidGame, read_game
from equicore.inputs.drafts import refusals
from equicore.inputs.game import doubts_of
from tests.library.reading.test_ranges import COSTS, COUNTS, MODEL, NAMED, NUMBERED, PITS, YARDS
from tests.support.files import lines, offered, quietly, read, workbook

pytestmark = pytest.mark.filterwarnings("error")

POSTS = "who,desk,day,score|Ada,front,Mon,3|Ada,back,Tue,4|Bo,front,Tue,5|Bo,back,Mon,6|Cy,back,Mon,2"
POSTED = Game.from_edges(
    (who, f"{desk} {day}", score) for who, desk, day, score in (row.split(",") for row in POSTS.split("|")[1:])
)


def first_offered(data, **options):
    with pytest.raises(InvalidGame) as caught:
        read(data, **options)
    games = [quietly(data, **each) for each in offered(caught.value)]  # every one of them works
    return games[0], str(caught.value)


@pytest.mark.parametrize(
    ("text", "game", "cause"),
    [
        (",10,25,15|30,4,9,6|20,7,3,8", NUMBERED, "A2:A3 and B1:D1 have no headings"),
        ("4,9,6,30|7,3,8,20|10,25,15,50", NUMBERED, "D1:D2 and A3:C3 have no headings"),
        ("4,9,6,30|7,3,8,20|10,25,15,", NUMBERED, "look like quantities"),
        ("2 3|30 20|10 25 15|4 9 6|7 3 8", NUMBERED, "two more rows look like quantities"),
        ("2 3|4 9 6|7 3 8|30 20|10 25 15", NUMBERED, "two more rows look like quantities"),
        (",,10,25,15|,,Rye,Ely,Hove|30,Oak,4,9,6|20,Elm,7,3,8", NAMED, "C3:E4"),
    ],
)
def test_quantities_with_no_heading_stop_it(text, game, cause):
    assert first_offered(lines(text), minimize=True)[0].buyers == "right"
    found, message = first_offered(lines(text), minimize=True, buyers="left")
    assert (found, cause in message) == (game, True)


def test_quantities_outside_the_names_come_before_barring_the_names():
    text = lines(",,10,25,10,5|,,Rye,Ely,Hove,Bath|30,Oak,4,9,6,2|15,Elm,7,3,8,5|5,Ash,1,6,6,9")
    assert first_offered(text, minimize=True)[0].right_quantities["Bath"] == 5


def test_margins_that_only_stand_out_are_warned_of_and_distances_are_not():
    with pytest.warns(UserWarning, match="look like quantities; if they are .as costs., give weight='A1:C2'"):
        read(lines("4,9,6,30|7,3,8,45|10,25,15,"))
    assert read(lines(",5,9,4|5,,7,3|9,7,,8|4,3,8,"), row_labels=False).team_count == 12


def test_a_solver_sheet_lists_its_blocks_and_a_call_that_reads_it():
    game, message = first_offered(workbook(Plan=MODEL))
    assert game == Game.from_values(costs=COSTS, buyers="right", left=PITS, right=YARDS, **COUNTS)
    assert "The sheet holds several blocks: B3:E5, B7:H11." in message.splitlines()


def test_each_of_two_tables_is_offered():
    with pytest.raises(InvalidGame) as caught:
        read(lines(",x,y|ann,5,3|bob,4,8||,u,v|cy,1,2|di,6,7"))
    assert offered(caught.value) == [{"range": "A1:C3"}, {"range": "A5:C7"}]
    with pytest.warns(UserWarning, match="took the blocks A1:D2, A4:D5 as one table"):
        read(lines("5,3,9,2|4,8,1,6||1,2,7,7|6,7,3,1"))


@pytest.mark.parametrize("text", [POSTS, POSTS + "|Cy,front,Mon,9"], ids=["distinct pairs", "a pair repeats"])
def test_leaving_out_a_column_must_not_merge_agents(text):
    game, message = first_offered(lines(text.replace("who", "worker").replace("day", "shift")))
    assert "leaving out 'desk' would merge agents" in message
    assert set(POSTED.edges()) <= set(game.edges())


def test_an_id_that_tells_namesakes_apart_is_not_left_out():
    text = lines("student id,student,project,score|1,Kim,x,5|2,Kim,y,3|3,Lee,x,4")
    with pytest.raises(InvalidGame, match="leaving out 'student id' would merge"):
        read(text.replace("student,", "student name,"), right="project", weight="score", layout="edges", left=None)
    assert read(lines("driver,zone,order,score|ann,N,x,5|ann,N,y,3|bob,S,x,4|bob,S,y,1")).right == ("x", "y")
    with pytest.warns(UserWarning, match="left out 'Tag', which may be a part of the agents' names"):
        read(lines(POSTS.replace("who,desk,day", "worker,Tag,job")))


@pytest.mark.parametrize(
    ("text", "teams"),
    [
        (
            "judge #,judge name,entry #,bid|3,Al,11,yes|3,Al,12,conflict|5,Bo,11,maybe|5,Bo,12,yes|8,Cy,12,yes",
            {("Al", "11", 2), ("Bo", "11", 1), ("Bo", "12", 2), ("Cy", "12", 2)},
        ),
        ("judge,entry,bid|Al,x,yes|Al,y,no|Bo,y,yes", {("Al", "x", 1), ("Bo", "y", 1)}),
        (",x,y|Al,yes,no|Bo,no,yes", {("Al", "x", 1), ("Bo", "y", 1)}),
        (",x,y|Al,1,closed|Bo,2,3", {("Al", "x", 1), ("Bo", "x", 2), ("Bo", "y", 3)}),
    ],
)
def test_words_where_the_amounts_should_be_stop_it(text, teams):
    assert set(first_offered(lines(text))[0].edges()) == teams


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (",Rye,Ely,supply|Oak,4,9,30|Elm,7,3,20|demand,25,25,", "supplies and demands"),
        (",x,y,z|ann,1,2,3|bob,2,1,3|cy,1,3,2", "as ranks would be"),
        ("student,topic,n|ann,x,1|ann,y,2|ann,z,3|bob,z,1|bob,x,2", "as ranks would be"),
        ("Haulier,Route,Quote per trip|Oak,N,70|Oak,S,91|Elm,N,84", "what a seller asks"),
        ("supplier,item,bid|Oak,N,70|Oak,S,91|Elm,N,84", "what a seller asks"),
    ],
)
def test_a_direction_in_doubt_is_warned_of(text, reason):
    with pytest.warns(UserWarning, match=f"higher numbers as better.*{reason}.*minimize=True"):
        read(lines(text))
    assert read(lines(text), minimize=False).buyers is None
    assert read(lines(text), minimize=True, buyers="right").assumed_value > 0


@pytest.mark.parametrize(
    "text",
    [
        "Profit,Rye,Ely,supply|Oak,4,9,30|Elm,7,3,20|demand,25,25,",
        ",x,y,z|ann,1,2,3|bob,2,2,3",
        "bidder,seller,bid|Oak,N,70|Oak,S,91",
    ],
)
def test_a_plain_direction_is_not(text):
    assert read(lines(text)).buyers is None


def test_a_heading_may_say_costs_in_several_words():
    for heading in ("Unit Haulage Cost", "shipping cost per ton", "Cost of delivery"):
        assert read(lines(f"{heading},x,y|ann,5,3|bob,4,8")).assumed_value == 9
    assert quietly(lines("Profit after cost,x,y|ann,5,3|bob,4,8")).buyers is None


def test_the_side_with_a_demand_pays_and_unserved_demand_is_warned_of():
    text = lines("pit,yard,cost|Oak,Rye,4|Oak,Ely,9|Elm,Rye,7")
    demand = lines("yard,demand|Rye,10|Ely,25")
    assert read(text, left_quantities=20, right_table=io.StringIO(demand)).buyers == "right"
    with pytest.warns(UserWarning, match="demand goes unserved.*left_quantities='unlimited'"):
        read(text, right_table=io.StringIO(demand))
    assert read(text, right_table=io.StringIO(lines("yard,demand|Rye,1|Ely,1"))).buyers == "right"


@pytest.mark.parametrize(
    ("text", "left", "warning"),
    [
        (
            "Tenant,A1,B,Cx|Mo,900,700,500|Ty,1010,640,470|Jo,790,760,530",
            "Mo Ty Jo",
            "kept the row 'Mo', though it is the mean",
        ),
        (
            ",x,y,z|Ty,1010,640,470|Jo,790,760,530|Mo,900,700,500",
            "Ty Jo Mo",
            "kept the row 'Mo', though it is the mean",
        ),
        (
            ",x,y,z|Mo,1800,1400,1000|Ty,1010,640,470|Jo,790,760,530",
            "Mo Ty Jo",
            "kept the row 'Mo', though it is the sum",
        ),
        (
            ",x,y,z|Ty,1010,640,470|Jo,790,760,530|Mo,1800,1400,1000",
            "Ty Jo",
            "set aside the row 'Mo', which is the sum",
        ),
        (",x,y,z|Ty,1010,640,470|Jo,790,760,530|Team average,900,700,500", "Ty Jo", "which is the mean"),
        (",x,y,Ø r|Ty,1010,640,825|Jo,790,760,775|Ø c,900,700,800", "Ty Jo", "set aside the"),
    ],
)
def test_arithmetic_alone_makes_few_totals(text, left, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(lines(text)).left == tuple(left.split())


@pytest.mark.parametrize(
    ("text", "game"),
    [
        (
            "w,t,cost|al,cut,20|al,sew,32|bo,cut,4",
            Game.from_values(costs={("al", "cut"): 20, ("al", "sew"): 32, ("bo", "cut"): 4}),
        ),
        ("w,u,v|20,al,cut|32,al,sew", Game.from_edges([("al", "cut", 20), ("al", "sew", 32)])),
        (
            "buyer,seller,value,cost|,-,$,-|al,x,9,2|al,y,7,3",
            Game.from_values({("al", "x"): 9, ("al", "y"): 7}, {("al", "x"): 2, ("al", "y"): 3}),
        ),
        ("worker,job,score|,,stars|al,x,9|al,y,7", Game.from_edges([("al", "x", 9), ("al", "y", 7)])),
        ("Cost,,Yards,,|,,Rye,Ely,Hove|Pits,Oak,4,9,6|,Elm,7,3,8", None),
    ],
    ids=["w is a worker", "w is a weight", "units", "other units", "axis titles"],
)
def test_headers_that_once_misled(text, game):
    if game is None:
        assert read(lines(text), minimize=True, **COUNTS) == NAMED
    else:
        assert read(lines(text)) == game


def test_an_error_about_a_cell_says_which_columns_were_taken_for_what():
    with pytest.raises(InvalidGame) as caught:
        read(lines("worker,km,job,score|ann,1,x,5|bob,2,y,TBD|cy,3,y,1"))
    assert str(caught.value).splitlines() == [
        "the file: row 3, column 4: 'TBD' is not a number",
        "It took A2:A4 ('worker') as the left agents, C2:C4 ('job') as the right agents, "
        "D2:D4 ('score') as the weights.",
        "To bar the pairs marked 'TBD':",
        "  read_game(source, barred=['TBD'])",
    ]


def test_a_large_file_gets_its_remedies_untried(monkeypatch):
    monkeypatch.setattr(refusals, "MOST_BYTES_TRIED", 0)
    monkeypatch.setattr(refusals._Trials, "_try", None)
    game, _ = first_offered("buyer;House;Cottage\nann;300;1.250\nbob;320;200\n")
    assert game.weight("ann", "Cottage") == 1.25


def test_doubts_and_what_was_set_aside_stay_with_the_game():
    game = quietly(lines("March||worker,job,km,rank|ann,x,1,5|ann,y,2,7"), weight="rank")
    doubts = doubts_of(game)
    assert [doubt[:20] for doubt in doubts] == ["did not use 'km'", "took higher numbers "]
    assert "took row 1 as a title: 'March'" in game.notes
    assert doubts_of(read_game(game.to_json())) == doubts_of(pickle.loads(pickle.dumps(game))) == doubts


def test_a_frames_warning_keeps_a_name_whole_and_names_no_flag():
    frame = pd.DataFrame({"x": [10, 20, 30], "y": [20, 40, 60]}, ["ann", "bob", "Leeds, A--Z"])
    with pytest.warns(UserWarning, match="Leeds") as warned:
        Game.from_matrix(frame)
    assert str(warned[0].message) == "kept the row 'Leeds, A--Z', though it is the sum of the others"


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_values_and_costs_may_be_frames_of_edges(frame):
    pairs = {"buyer": ["al", "al", "bo"], "house": ["x", "y", "x"]}
    values, costs = {("al", "x"): 9, ("al", "y"): 7, ("bo", "x"): 8}, {("al", "x"): 2, ("al", "y"): 3, ("bo", "x"): 1}
    bids, asks = frame(pairs | {"value": [9, 7, 8]}), frame(pairs | {"asked": [2, 3, 1]})
    assert Game.from_values(bids, 1) == Game.from_values(values, 1)
    assert Game.from_values(costs=asks, left=["bo", "al"]) == Game.from_values(costs=costs, left=["bo", "al"])
    both = frame(pairs | {"cost": [2, 3, 1], "value": [9, 7, 8]})
    assert Game.from_values(bids, asks) == Game.from_values(both) == Game.from_values(values, costs)
    with pytest.raises(InvalidGame, match="this pair has the value"):
        Game.from_values(frame(pairs | {"house": ["x", "x", "y"], "value": [9, 7, 8]}))
