"""Small files that could be laid out in several ways. Each is read less well without some of the evidence."""

import pytest

from equicore import InvalidGame
from tests.support.files import lines, quietly

EDGES = {"layout": "edges", "header": True, "left": 1, "right": 2, "weight": 3}
BARE_EDGES = EDGES | {"header": False}
INDEXED_EDGES = EDGES | {"left": 2, "right": 3, "weight": 4}
MATRIX = {"layout": "matrix", "header": True, "left": 1}
INDEXED_MATRIX = MATRIX | {"left": 2}
NO_LABELS = {"layout": "matrix", "header": True, "row_labels": False}
BARE_MATRIX = NO_LABELS | {"header": False}

SURE = [
    (BARE_EDGES, "1e5,U,9|4,U,59|4,V,41|1e5,V,37"),
    (BARE_EDGES, "0,1,39.23|0,2,51.74|1,1,96.92|1,2,53.69|2,1,6.51|2,2,63.12"),
    (BARE_EDGES, "Job,U,3|Score,U,9|Score,V,5|Score,W,8|House,U,1|House,W,2|Target,U,7|Target,V,8"),
    (BARE_MATRIX, "5,2,6,4,4,NA|8,9,NA,5,NA,4"),
    (BARE_MATRIX, "3,4|8,1"),
    (BARE_MATRIX, "47,97|59,86|62,5|75,42"),
    (BARE_MATRIX, "17,35,4|24,40,5|31,45,6|15,31,3|22,36,4|29,41,5|13,46,6|20,32,3"),
    (EDGES, "left,right,weight|w2,8.30,70|w1,8.00,42"),
    (EDGES, "driver,shift_id,km|1,7,5|2,8,6"),
    (EDGES, "driver,order,surplus|I,1,49|II,2,4"),
    (EDGES, "i,j,c|1,1,5|2,2,3|3,1,4|3,3,8|2,3,7"),
    (EDGES, "a,b,c|ann,x,10|bob,y,19|Kokku,,29"),
    (
        EDGES,
        "Mieter,Wohnung,Nutzen|1,2020,6|1,2021,8|2,2020,6|2,2021,3|3,2020,1"
        "|3,2021,9|4,2020,6|4,2021,3|5,2020,1|5,2021,8",
    ),
    (
        EDGES,
        "nurse,ward,margin,remark2|77340,50127,55,x1|77340,68696,23,ok"
        "|77340,95228,80,late|43944,50127,99,late|43944,68696,42,late",
    ),
    (EDGES, "Mieter,Wohnung,Nutzen,notes|dee,i,5,|dee,j,3,|fay,i,5,|fay,j,4,"),
    (EDGES, "0,1,2|ann,loft,1070.5|ann,barn,110|zoë,barn,100"),
    (INDEXED_EDGES, ",0,1,2|0,ann,loft,1070.5|1,ann,barn,110|2,zoë,barn,100"),
    (INDEXED_MATRIX, ",left,x y,4|1,8.00,460,|2,8.30,,948"),
    (MATRIX, "Mieter,8:00,8:30|Job,5,7|Target,9,6"),
    (
        MATRIX,
        "Profit,Source,Score,Order,Supply|w1,37.40,76.51,29.67,18|w2,,82.42,,90"
        "|w3,,14.63,33.91,50|w4,28.09,90.13,47.50,61|Demand,3,13,18,",
    ),
    (MATRIX, "nurse / ward,73120,33685,26026,45617|8.00,60,80,30,32|8.30,7,22,9,82"),
    (MATRIX, "worker,Job,Rye|ann,$5,$7|bob,$4,$3"),
    (MATRIX, ",0,1|0,85.5,66.5"),
    (MATRIX, ",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7"),
    (MATRIX, "Mieter,0,1,2|w1,60,85,24|w2,10,95,18"),
    (MATRIX, "Mieter,8.00,8.30,9.00,9.30|50927,38,93,59,46|53569,93,67,NA,5"),
    (MATRIX, ",2020,2021,2022,2023,2024|2020,2588,1704,3615,3613,702|2021,614,1438,3593,2311,3093"),
    (MATRIX, "nurse,101,102,103|ann,70,,"),
    (MATRIX, ",Kent,Luton,Leeds,Bath|0,4,2,3,1|1,8,6,,8"),
    (MATRIX, "nurse / ward,Shift,Project,Score,Job|8.00,9,1,1,6|8.30,1,1,2,7|9.00,2,4,8,9|9.30,4,4,3,5"),
    (MATRIX, ",8.00,8.30,9.00|8.00,7,9,2|8.30,2,2,3|9.00,8,4,4"),
    (MATRIX, ",2020,2021,2022|69007,8,19,81|51276,30,59,89"),
    (MATRIX, "worker_id,Job,Shift,Order,Source|0,7,6,5,5|1,9,2,2,8|2,2,1,1,2|3,5,4,7,9"),
    (MATRIX, "Row Labels,House,Flat|ann,10,15|bob,12,19"),
    (MATRIX, "driver,Luton,Leeds,Bath|w1,8,6,1|w2,8,2,5|w3,8,2,9"),
    (MATRIX, ",Score,Flat|gus,5,4|jo,,4"),
    (MATRIX, "nurse,007,NA|ann,10,15|bob,12,19"),
    (NO_LABELS, "x y,ann|86.09,61.55|29.11,4.18"),
    (NO_LABELS, "York,Rye,Ely,Bath,Wells|5,6,5,7,7|4,4,7,5,7|4,8,5,8,1|4,6,8,5,4|8,8,2,5,8"),
    (NO_LABELS, "i,j|77,66|1,80"),
    (NO_LABELS, "Cottage,Source,Job|44,14,99|,20,16"),
    (NO_LABELS, "null,ann,4,1e5,007,12B|9,5,5,1,5,1|7,4,1,4,6,7"),
    (NO_LABELS, "A,B,C|4,1,2|3,7,9"),
]
IN_DOUBT = [
    (BARE_MATRIX, "3,3,6|5,9,6|4,5,1|2,1,4"),
    (MATRIX, "Mieter,x y,007|cy,1,9|ann,2,7"),
    (MATRIX, "nurse,Flat,Score,Source|I,39.06,26.13,75.76|II,44.79,89.73,54.71|III,16.47,96.42,39.54"),
    (NO_LABELS, "Project,Score|8,9|NA,3|9,5|8,7|6,6"),
    (NO_LABELS, "Cottage,Flat,Shift|84,1,8|78,48,10"),
]


def is_in_doubt(game):
    return any("not beyond doubt" in note for note in game.notes)


@pytest.mark.parametrize(("layout", "text"), SURE + IN_DOUBT)
def test_it_is_read_as_if_its_layout_were_stated(layout, text):
    game = quietly(lines(text))
    assert game == quietly(lines(text), **layout)
    assert is_in_doubt(game) == ((layout, text) in IN_DOUBT)


def test_names_after_the_amounts_are_no_left_side_of_an_edge_list():
    game = quietly(lines("x,y,buyer|6,5,ann|5,10,bob|1,2,Reserve"))
    assert ([*game.left], [*game.right], is_in_doubt(game)) == (["ann", "bob"], ["x", "y"], False)


def test_a_short_row_does_not_make_an_edge_list_of_a_matrix():
    with pytest.raises(InvalidGame, match="row 2, column 4: the row ends early") as refusal:
        quietly(lines("1,2,3,4|5,6,7"))
    assert "not beyond doubt" not in str(refusal.value)


def test_ids_that_may_be_an_index_are_never_dropped_in_silence():
    assert is_in_doubt(quietly(lines(",Source,Rye,York,Ely|17,5,3,9,1|4,8,2,6,7")))
