"""A refusal shows a call that works. Where there can be none, it says what to do."""

import io

import pytest

from equicore import Game, InvalidGame, read_game
from equicore.inputs.drafts import refusals
from tests.library.reading.test_ranges import MODEL
from tests.support.files import lines, offered, quietly, read, workbook

MATRIX = lines(",x,y,z|ann,1,9,3|bob,4,2,8")
EDGES = "worker,job,score|ann,x,1|ann,y,9|ann,z,3|bob,x,4|bob,y,2|bob,z,8"
NAMES = {"left": ["ann", "bob"], "right": ["x", "y", "z"]}
GAME = Game.from_matrix([[1, 9, 3], [4, 2, 8]], **NAMES)


def refusal_of(data, **options):
    with pytest.raises(InvalidGame) as caught:
        quietly(data, **options)
    return caught.value


def with_a_column(heading, *cells):
    return lines("|".join(f"{row},{cell}" for row, cell in zip(EDGES.split("|"), (heading, *cells), strict=True)))


@pytest.mark.parametrize(
    "options",
    [
        {"range": "B3-E5"},
        {"range": "X1:Z9"},
        {"range": "June!A1:D3"},
        {"format": "json"},
        {"format": "docx"},
        {"encoding": "klingon"},
        {"delimiter": "||"},
        {"means": {"yes": "lots"}},
        {"left_quantities": -1},
        {"left_minimums": 5},
        {"pair_limits": "B2:C2"},
        {"left_table": "absent.csv"},
        {"fixed": "absent.csv"},
    ],
    ids=str,
)
def test_an_option_at_fault_is_done_without(options):
    assert quietly(MATRIX, **offered(refusal_of(MATRIX, **options))[0]) == GAME


def test_only_the_option_at_fault_is_done_without_even_untried(monkeypatch):
    options = {"minimize": True, "left_quantities": 2}
    assert offered(refusal_of(MATRIX, **options, pair_limits=-1)) == [options]
    monkeypatch.setattr(refusals, "MOST_BYTES_TRIED", 0)
    assert offered(refusal_of(MATRIX, **options, pair_limits=-1)) == [options]


def test_a_wrong_range_is_answered_with_a_right_one():
    data = workbook(Plan=MODEL)
    (options,) = offered(refusal_of(data, range="X1:Z9"))
    assert (options["range"], read(data, **options).left_quantities["Oak"]) == ("B3:E5", 30)


def test_a_line_that_fits_the_other_side_is_offered_for_it():
    text = MATRIX + lines("|,5,6,7")
    options = offered(refusal_of(text, range="A1:D3", left_quantities="B5:D5"))[0]
    assert dict(read(text, **options).right_quantities) == {"x": 5, "y": 6, "z": 7}


@pytest.mark.parametrize(
    ("text", "purpose"),
    [
        (lines(f"{EDGES}|Printed by Ida"), "If row 8 is a footer"),
        (lines(EDGES.replace("y,9", "y,9,ask Ida")), "If it is a remark"),
        (with_a_column("worker capacity", 2, 2, 3, 1, 1, 1), "To do without 'worker capacity'"),
        (with_a_column("worker capacity", 2, 2, 2, "", "", ""), "To do without 'worker capacity'"),
        (with_a_column("limit", 1, 1, -1, 1, 1, 1), "To do without D2:D7"),
    ],
)
def test_cells_at_fault_are_done_without_and_it_says_so(text, purpose):
    refusal = refusal_of(text)
    assert purpose in str(refusal)
    assert quietly(text, **offered(refusal)[0]) == GAME


def test_a_margin_at_fault_is_not_offered_as_an_agent():
    assert offered(refusal_of(lines(",x,y,Supply|ann,1,9,2|bob,4,2,-3"))) == []


@pytest.mark.parametrize("name", ["market.xlsx", "market.json", "market.parquet"])
def test_a_misnamed_file_is_offered_in_its_own_format(name, tmp_path):
    (path := tmp_path / name).write_text(MATRIX)
    with pytest.raises(InvalidGame, match="despite its name") as caught:
        read_game(path)
    assert read_game(path, **offered(caught.value)[0]) == GAME


@pytest.mark.parametrize(
    ("data", "way_out"),
    [
        (b"", "a market needs a row for each pair"),
        (b"%PDF-1.7", "save its table as CSV"),
        (bytes(range(1, 9)) * 20, "save it as one of them"),
        (b"PK\x03\x04 cut short", "save the file again from its source"),
        (b'{"ann": {"x": 1', "Correct that in the file"),
        (MATRIX.replace("9", '"9').encode(), "Correct that in the file"),
        (lines(f"{EDGES}|ann,x,5").encode(), "Correct that in the file"),
    ],
)
def test_where_no_call_can_work_it_names_the_way_out(data, way_out):
    with pytest.raises(InvalidGame, match=way_out) as caught:
        read_game(io.BytesIO(data))
    assert offered(caught.value) == []
