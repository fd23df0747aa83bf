"""Each piece of evidence has a table that is read less well without it. Here `|` ends a row."""

import pytest

from equicore.reading.context import Options, Reading
from equicore.reading.layouts import evidence
from equicore.reading.layouts.candidates import choose_layout
from equicore.reading.layouts.framing import Framed
from equicore.reading.layouts.sample import EdgeLayout as Edges
from equicore.reading.layouts.sample import MatrixLayout as Matrix
from equicore.reading.sheets.rows import Row

SILENTLY_WRONG, WRONG_WITH_A_WARNING, ASKED, WARNED, SURE = range(5)

# The table, its true layout, and how well that is found.
TABLES = {
    "text_among_amounts": (",0,1,2|0,ann,loft,1070.5|1,ann,barn,110|2,zoë,barn,100", Edges(True, 1, 2, 3), SURE),
    "codes_among_amounts": ("Mieter,x y,007|cy,1,9|ann,2,7", Matrix(True, 0), WARNED),
    "text_among_first_amounts": ("Mieter,8:00,8:30|Job,5,7|Target,9,6", Matrix(True, 0), SURE),
    "words_for_first_amounts": (
        "Profit,Source,Score,Order,Supply|w1,37.40,76.51,29.67,18|w2,,82.42,,90"
        "|w3,,14.63,33.91,50|w4,28.09,90.13,47.50,61|Demand,3,13,18,",
        Matrix(True, 0),
        SURE,
    ),
    "text_in_first_column": (
        "nurse / ward,73120,33685,26026,45617|8.00,60,80,30,32|8.30,7,22,9,82",
        Matrix(True, 0),
        SURE,
    ),
    "numbers_for_names": ("x y,ann|86.09,61.55|29.11,4.18", Matrix(True, None), SURE),
    "decimals_for_names": ("x y,ann|86.09,61.55|29.11,4.18", Matrix(True, None), SURE),
    "decimals_for_labels": ("x y,ann|86.09,61.55|29.11,4.18", Matrix(True, None), SURE),
    "scattered_decimals_for_names": ("x y,ann|86.09,61.55|29.11,4.18", Matrix(True, None), SURE),
    "money_for_names": ("worker,Job,Rye|ann,$5,$7|bob,$4,$3", Matrix(True, 0), SURE),
    "a_missing_name": (",0,1|0,85.5,66.5", Matrix(True, 0), SURE),
    "many_missing_names": (",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7", Matrix(True, 0, (2,)), SURE),
    "a_repeated_name": ("5,2,6,4,4,NA|8,9,NA,5,NA,4", Matrix(False, None), SURE),
    "many_repeated_names": (
        "York,Rye,Ely,Bath,Wells|5,6,5,7,7|4,4,7,5,7|4,8,5,8,1|4,6,8,5,4|8,8,2,5,8",
        Matrix(True, None),
        SURE,
    ),
    "a_heading_for_the_first_left_name": ("Mieter,0,1,2|w1,60,85,24|w2,10,95,18", Matrix(True, 0), SURE),
    "a_heading_for_the_first_right_name": (
        "Mieter,8.00,8.30,9.00,9.30|50927,38,93,59,46|53569,93,67,NA,5",
        Matrix(True, 0),
        SURE,
    ),
    "a_header_of_numbers_with_no_labels": ("3,4|8,1", Matrix(False, None), SURE),
    "a_header_with_no_labels": (",left,x y,4|1,8.00,460,|2,8.30,,948", Matrix(True, 1), SURE),
    "a_corner_word_for_a_right_name": (",left,x y,4|1,8.00,460,|2,8.30,,948", Matrix(True, 1), SURE),
    "the_right_side_for_a_name": ("left,right,weight|w2,8.30,70|w1,8.00,42", Edges(True, 0, 1, 2), SURE),
    "ids_for_a_name": ("driver,shift_id,km|1,7,5|2,8,6", Edges(True, 0, 1, 2), SURE),
    "the_header_of_an_edge_list": ("driver,order,surplus|I,1,49|II,2,4", Edges(True, 0, 1, 2), SURE),
    "a_weight_for_a_name": ("Project,Score|8,9|NA,3|9,5|8,7|6,6", Matrix(True, None), WARNED),
    "i_and_j_for_names": ("i,j,c|1,1,5|2,2,3|3,1,4|3,3,8|2,3,7", Edges(True, 0, 1, 2), SURE),
    "the_only_blank_in_the_corner": (
        ",2020,2021,2022,2023,2024|2020,2588,1704,3615,3613,702|2021,614,1438,3593,2311,3093",
        Matrix(True, 0),
        SURE,
    ),
    "labels_with_no_header": ("47,97|59,86|62,5|75,42", Matrix(False, None), SURE),
    "numbered_labels_with_no_header": ("3,4|8,1", Matrix(False, None), SURE),
    "a_corner_word_for_a_left_name": ("nurse,101,102,103|ann,70,,", Matrix(True, 0), SURE),
    "an_unknown_corner": ("i,j|77,66|1,80", Matrix(True, None), SURE),
    "a_number_in_the_corner": ("3,4|8,1", Matrix(False, None), SURE),
    "an_agent_in_the_corner": ("i,j|77,66|1,80", Matrix(True, None), SURE),
    "unheaded_ids_after_an_index": (",Kent,Luton,Leeds,Bath|0,4,2,3,1|1,8,6,,8", Matrix(True, 0), SURE),
    "an_unlikely_index": (",Source,Rye,York,Ely|17,5,3,9,1|4,8,2,6,7", Matrix(True, 0), WRONG_WITH_A_WARNING),
    "three_headed_columns_of_numbers": ("Cottage,Flat,Shift|84,1,8|78,48,10", Matrix(True, None), WARNED),
    "a_column_of_text": ("1e5,U,9|4,U,59|4,V,41|1e5,V,37", Edges(False, 0, 1, 2), SURE),
    "a_column_of_text_among_amounts": ("a,b,c|ann,x,10|bob,y,19|Kokku,,29", Edges(True, 0, 1, 2), SURE),
    "a_border_of_another_kind": (
        "nurse / ward,Shift,Project,Score,Job|8.00,9,1,1,6|8.30,1,1,2,7|9.00,2,4,8,9|9.30,4,4,3,5",
        Matrix(True, 0),
        SURE,
    ),
    "a_long_border_of_another_kind": (",8.00,8.30,9.00|8.00,7,9,2|8.30,2,2,3|9.00,8,4,4", Matrix(True, 0), SURE),
    "a_border_of_far_larger_numbers": (",2020,2021,2022|69007,8,19,81|51276,30,59,89", Matrix(True, 0), SURE),
    "a_border_that_counts_from_0": (
        "worker_id,Job,Shift,Order,Source|0,7,6,5,5|1,9,2,2,8|2,2,1,1,2|3,5,4,7,9",
        Matrix(True, 0),
        SURE,
    ),
    "a_border_that_counts": (",left,x y,4|1,8.00,460,|2,8.30,,948", Matrix(True, 1), SURE),
    "a_border_that_ascends": (
        ",2020,2021,2022,2023,2024|2020,2588,1704,3615,3613,702|2021,614,1438,3593,2311,3093",
        Matrix(True, 0),
        SURE,
    ),
    "numbers_that_pair_up": ("i,j,c|1,1,5|2,2,3|3,1,4|3,3,8|2,3,7", Edges(True, 0, 1, 2), SURE),
    "more_numbers_that_pair_up": (
        "0,1,39.23|0,2,51.74|1,1,96.92|1,2,53.69|2,1,6.51|2,2,63.12",
        Edges(False, 0, 1, 2),
        SURE,
    ),
    "many_numbers_that_pair_up": (
        "Mieter,Wohnung,Nutzen|1,2020,6|1,2021,8|2,2020,6|2,2021,3|3,2020,1"
        "|3,2021,9|4,2020,6|4,2021,3|5,2020,1|5,2021,8",
        Edges(True, 0, 1, 2),
        SURE,
    ),
    "a_pair_with_two_amounts": (
        "nurse,ward,margin,remark2|77340,50127,55,x1|77340,68696,23,ok"
        "|77340,95228,80,late|43944,50127,99,late|43944,68696,42,late",
        Edges(True, 0, 1, 2),
        SURE,
    ),
    "the_shape_of_a_matrix": ("Row Labels,House,Flat|ann,10,15|bob,12,19", Matrix(True, 0), SURE),
    "a_header_over_no_repeats": ("Row Labels,House,Flat|ann,10,15|bob,12,19", Matrix(True, 0), SURE),
    "four_rows_with_no_repeats": ("3,3,6|5,9,6|4,5,1|2,1,4", Matrix(False, None), WARNED),
    "eight_rows_with_no_repeats": (
        "17,35,4|24,40,5|31,45,6|15,31,3|22,36,4|29,41,5|13,46,6|20,32,3",
        Matrix(False, None),
        SURE,
    ),
    "the_right_side_first": ("x,y,buyer|6,5,ann|5,10,bob|1,2,Reserve", Matrix(True, None, (2,)), SURE),
    "amounts_before_names": ("Cottage,Source,Job|44,14,99|,20,16", Matrix(True, None), SURE),
    "unused_text": (",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7", Matrix(True, 0, (2,)), SURE),
    "unused_text_in_front": ("Mieter,0,1,2|w1,60,85,24|w2,10,95,18", Matrix(True, 0), SURE),
    "unused_numbers_with_no_heading": ("null,ann,4,1e5,007,12B|9,5,5,1,5,1|7,4,1,4,6,7", Matrix(True, None), SURE),
    "unused_numbers_like_the_names": ("1,2,3,4|5,6,7", Matrix(False, None), SURE),
    "unused_numbers_beside_numbered_agents": (
        "driver,Luton,Leeds,Bath|w1,8,6,1|w2,8,2,5|w3,8,2,9",
        Matrix(True, 0),
        SURE,
    ),
    "unused_numbers_in_the_shape_of_a_matrix": (
        "nurse,Flat,Score,Source|I,39.06,26.13,75.76|II,44.79,89.73,54.71|III,16.47,96.42,39.54",
        Matrix(True, 0),
        WARNED,
    ),
    "no_heading_for_the_right_side": (",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7", Matrix(True, 0, (2,)), SURE),
    "no_heading_for_either_side": (",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7", Matrix(True, 0, (2,)), SURE),
    "no_heading_for_the_amounts": (",A,B,C|ann,5,x,1|bob,4,x,6|cy,3,,7", Matrix(True, 0, (2,)), SURE),
    "a_number_for_a_heading": (",Score,Flat|gus,5,4|jo,,4", Matrix(True, 0), SURE),
    "a_heading_that_recurs": (
        "Job,U,3|Score,U,9|Score,V,5|Score,W,8|House,U,1|House,W,2|Target,U,7|Target,V,8",
        Edges(False, 0, 1, 2),
        SURE,
    ),
    "notes_put_to_use": ("Mieter,Wohnung,Nutzen,notes|dee,i,5,|dee,j,3,|fay,i,5,|fay,j,4,", Edges(True, 0, 1, 2), SURE),
    "agents_for_headings": ("A,B,C|4,1,2|3,7,9", Matrix(True, None), SURE),
    "numbered_headings_over_numbers": (",0,1|0,85.5,66.5", Matrix(True, 0), SURE),
    "numbered_headings_for_a_pair": ("0,1,2|ann,loft,1070.5|ann,barn,110|zoë,barn,100", Edges(True, 0, 1, 2), SURE),
    "corner_words_for_a_pair": ("nurse,007,NA|ann,10,15|bob,12,19", Matrix(True, 0), SURE),
}


def how_well(text, layout):
    rows = [Row(number, row.split(",")) for number, row in enumerate(text.split("|"), 1)]
    reading = Reading("the table", Options())
    found = choose_layout(Framed(rows, []), reading)
    if reading.questions:
        return ASKED
    if (type(found), found) != (type(layout), layout):
        return WRONG_WITH_A_WARNING if reading.guesses else SILENTLY_WRONG
    return WARNED if reading.guesses else SURE


def test_every_piece_has_a_table():
    assert sorted(TABLES) == sorted(piece.find.__name__ for piece in evidence.PIECES)


@pytest.mark.parametrize("name", TABLES)
def test_it_is_needed(name, monkeypatch):
    text, layout, expected = TABLES[name]
    assert how_well(text, layout) == expected
    monkeypatch.setattr(evidence, "PIECES", [piece for piece in evidence.PIECES if piece.find.__name__ != name])
    assert how_well(text, layout) < expected
