"""CSV and TSV as people save them."""

import warnings
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from equicore import Game, InvalidGame, read_game
from equicore.inputs.drafts import bulk_weights
from equicore.reading.layouts import bulk_edges
from equicore.runtime.tuning import tuning
from tests.support.files import read

TEAMS = [("ann", "loft", "1070.5"), ("ann", "barn", 110), ("zoë", "barn", 100)]
CLEAN = "left,right,weight\nann,loft,1070.5\nann,barn,110\nzoë,barn,100\n"
MATRIX = ",loft,barn\nann,1070.5,110\nzoë,,100\n"


def weights_of(cells, delimiter=";", **options):
    rows = "".join(f'l{at}{delimiter}r{delimiter}"{cell}"\n' for at, cell in enumerate(cells))
    game = read(delimiter.join(("left", "right", "weight\n")) + rows, **options)
    return [game.weight(agent, "r") for agent in game.left]


@pytest.fixture(params=["row-by-row", "arrow"], autouse=True)
def reader(request, monkeypatch):
    monkeypatch.setattr(tuning, "cells_before_arrow", 1 if request.param == "arrow" else 10**9)


SAVED = {
    "clean": CLEAN,
    **{encoding: CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    **{repr(end): CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n")},
    "no-last-line-end": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "sep-line": "sep=|\r\n" + CLEAN.replace(",", "|"),
    "money": CLEAN.replace("1070.5", '"$1,070.50"').replace("110", "$110"),
    "euros": CLEAN.replace(",", ";").replace("1070.5", "1.070,50 €"),
    "titles": "Rides, March 2026\nprepared for the board,,\n\n" + CLEAN,
    "comment": "# exported, by a tool, today\n" + CLEAN,
    "margins": ",,,,\n" + "".join(f",{line},\n" for line in CLEAN.splitlines()) + ",,,,\n\n",
    "gaps": CLEAN.replace("\n", "\n\n").replace(",", ",,"),
    "spaces": CLEAN.replace(",", " ,\xa0").replace("\n", " \t\n"),
    "quoted": "".join('"' + '", "'.join(line.split(",")) + '"\n' for line in CLEAN.splitlines()),
    "no-header": CLEAN.partition("\n")[2],
    "title-and-no-header": "Rides\n" + CLEAN.partition("\n")[2],
    "pandas-index": pd.DataFrame(TEAMS, columns=["who", "where", "how much"]).to_csv(),
    "pandas-defaults": pd.DataFrame(TEAMS).to_csv(),
    "pandas-unnamed": pd.DataFrame(TEAMS).to_csv(index=False),
    "synonyms": "Surplus (EUR),TARGET,source_id\n1070.5,loft,ann\n110,barn,ann\n100,barn,zoë\n",
    "other-names": CLEAN.replace("left,right,weight", "Mieter,Wohnung,Nutzen"),
    "more-columns": "note,left,right,km,weight\nx,ann,loft,1,1070.5\n,ann,barn,2,110\ny,zoë,barn,3,100\n",
    "repeated-row": CLEAN + "ann,barn,110.0\n",
    "blanks-between": CLEAN.replace(",", "  "),
    "two-cell-title": "Housing market, May 2026\n\n" + CLEAN.replace("left,right,weight", "nurse,ward,margin"),
    "matrix": MATRIX,
    "matrix-under-a-year": "2026\nPrepared by,Sam\n" + MATRIX,
    "pivot-table": "Sum of surplus,Column Labels,\nRow Labels" + MATRIX,
    "matrix-na": MATRIX.replace(",,", ",NA,"),
    "matrix-corner": "tenant" + MATRIX,
    "matrix-divided-corner": "who / where" + MATRIX,
    "matrix-without-corner": MATRIX[1:],
    "matrix-titled": "Rides;;\n;;\n" + MATRIX.replace(",", ";").replace(".", ","),
}


@pytest.mark.parametrize("text", SAVED.values(), ids=SAVED)
@pytest.mark.filterwarnings("ignore:.*read it as a matrix")
def test_it_is_the_same_game_however_it_was_saved(text):
    assert read(text) == Game.from_edges(TEAMS)


def test_a_code_page_is_assumed_aloud_or_asked_for():
    with pytest.warns(UserWarning, match=r"Windows-1252 \(encoding="):
        assert read(CLEAN.encode("cp1252")) == Game.from_edges(TEAMS)
    russian = CLEAN.replace("zoë", "Зоя").encode("cp1251")
    with pytest.raises(InvalidGame, match=r"(?s)row 4 is not UTF-8.*For 'Зоя':.*encoding='cp1251'"):
        read(russian)
    for encoding, name in (("gbk", "莱欢"), ("cp932", "共叫"), ("cp949", "긴냥")):
        with pytest.raises(InvalidGame, match=f"encoding='{encoding}'"):
            read(CLEAN.replace("zoë", name).encode(encoding))
    assert read(russian, encoding="cp1251").left == ("ann", "Зоя")


@pytest.mark.parametrize(
    "text", ["left,right,weight\n007,NA,1\n1e5,7,2\n7,true,3\n", ",NA,7,true\n007,1,,\n1e5,,2,\n7,,,3\n"]
)
def test_names_stay_text(text):
    game = read(text)
    assert (game.left, game.right, game.team_count) == (("007", "1e5", "7"), ("NA", "7", "true"), 3)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,5", "1.234,5", "1 234,5", "1,234", ",5", "2,5e3"], ["1.5", "1234.5", "1234.5", "1.234", "0.5", "2500"]),
        (["1,234,567", "1,234", "12,34,567.5", "1'234.5"], ["1234567", "1234", "1234567.5", "1234.5"]),
        (["1.234.567", "1.234"], ["1234567", "1234"]),
        (["0.125", "1.234", "+3", "1E-3", "5."], ["0.125", "1.234", "3", "0.001", "5"]),
        (["2/3", "1 1/2", "12.5%"], ["2/3", "3/2", "1/8"]),
        (["$ 5", "-$5", "($5)", "$ -", "−5", "5-", "n/a", ""], ["5", *"0000000"]),
        (["9" * 30, "7"], ["9" * 30, "7"]),
    ],
)
def test_numbers_as_people_write_them(cells, expected):
    assert weights_of(cells) == [*map(Fraction, expected)]


def test_a_mark_before_three_digits_needs_saying():
    for cell, delimiter in (("1,234", ";"), ("1,234", ","), ("1.234", ";")):
        with pytest.raises(InvalidGame, match=rf"(?s)row 3, column 3: '{cell}' may have.*decimal="):
            weights_of(["5", cell], delimiter)
    assert weights_of(["1,234"], decimal=".") == [1234]
    assert weights_of(["1,234"], decimal=",") == weights_of(["1.234"], ",") == [Fraction("1.234")]


def test_three_numeric_columns_need_saying():
    text = "1,2,70\n1,3,110\n2,3,100\n"
    with pytest.raises(InvalidGame, match=r"(?s)a matrix of 3 .*layout='matrix'.*an edge list of 2 .*layout='edges'"):
        read(text)
    assert read(text, layout="edges").weight("1", "3") == 110
    assert read(text, layout="matrix").weight(1, 2) == 110
    assert read("source,target,weight\n" + text) == read(text, layout="edges")


@pytest.mark.parametrize(
    ("text", "flag", "options", "teams"),
    [
        (",driver,order,fare\n0,1,101,70\n1,1,102,110\n", None, {}, [("1", "101", 70), ("1", "102", 110)]),
        ("DriverID,OrderID,Km,Surplus\n1,101,8,70\n", None, {}, [("1", "101", 70)]),
        ("driver_id,order_id,km,fare\n1,101,8,70\n", None, {}, [("1", "101", 70)]),
        (",nurse,ward,pay\n0,1,7,70\n1,1,8,9\n", None, {}, [("1", "7", 70), ("1", "8", 9)]),
        ("nurse,ward,pay\n1.0,7.0,70.5\n", "layout='edges'", {"layout": "edges"}, [("1.0", "7.0", 70.5)]),
        ("1 101 700\n", "layout='edges'", {"layout": "edges"}, [("1", "101", 700)]),
        (
            "Truck,Paris,Lyon,Nice\n17,70,,\n4,,,9\n",
            "row_labels=True",
            {"row_labels": True},
            [("17", "Paris", 70), ("4", "Nice", 9)],
        ),
        ("nurse,101,102,103\nann,70,,\n", None, {}, [("ann", "101", 70)]),
        ("Pfleger,101,102,103\nann,70,,\n", "header=True", {"header": True}, [("ann", "101", 70)]),
        ("0,1\n70.5,\n", "header=True", {"header": True}, [(0, "0", 70.5)]),
    ],
)
def test_numbered_agents_are_never_taken_for_weights(text, flag, options, teams):
    if flag:
        with pytest.raises(InvalidGame, match=flag):
            read(text)
    assert list(read(text, **options).edges()) == teams


@pytest.mark.parametrize("shape", [(2, 2), (5, 4), (1, 2), (4, 1), (3, 3), (4, 2)])
def test_matrices_as_pandas_and_numpy_write_them(shape):
    matrix = np.random.default_rng(0).integers(10, 99, shape) + 0.5
    frame = pd.DataFrame(matrix, [f"l{at}" for at in range(shape[0])], [f"r{at}" for at in range(shape[1])])
    for text in (
        frame.to_csv(),
        pd.DataFrame(matrix).to_csv(),
        frame.to_csv(index=False),
        frame.to_csv(index=False, header=False),
    ):
        assert [weight for *_, weight in read(text).edges()] == matrix.ravel().tolist(), text


@pytest.mark.parametrize("twin", ["ZOË", "zoe\u0308", "zoë.", "ｚoë"])
def test_names_that_look_alike_are_two_agents_and_a_warning(twin):
    with pytest.warns(UserWarning, match="'zoë' and .* look alike"):
        assert read(f"{CLEAN}{twin},loft,1\n").left == ("ann", "zoë", twin)


@pytest.mark.filterwarnings("ignore:.*read it as a matrix")
def test_a_matrix_of_small_whole_numbers_is_no_edge_list():
    for width in (3, 4, 9):
        frame = pd.DataFrame(np.ones((5, width), int), columns=[f"job {at}" for at in range(width)])
        assert read(frame.to_csv()).team_count == 5 * width


def test_columns_can_be_chosen():
    text = "a,b,c,d\nann,loft,1,5\nbob,loft,2,6\n"
    with pytest.raises(InvalidGame, match=r"(?s)left='a', right='b', weight='c'.*weight='d'"):
        read(text)
    assert list(read(text, left="B", right=1, weight="4").edges()) == [("loft", "ann", 5), ("loft", "bob", 6)]
    with pytest.raises(InvalidGame, match="weight: 'e' is not one column of 'a', 'b'"):
        read(text, left="a", right="b", weight="e")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("Title\n\n" + CLEAN + "bob,loft,lots\n", "row 7, column 3: 'lots' is not a number"),
        ("ann,loft,7O\nann,barn,110\n", "row 1, column 3: '7O'"),
        ("ann,loft,7O\nbob,barn,100\n", "row 1, column 3: '7O'"),
        ("name,loft,barn,shed\nann,x,110,3\nbob,0,100,4\n", "row 2, column 2: 'x'"),
        ("tenant,barn,loft,All\nann,110,70,190\nAll,110,70,180\n", "column 'All' looks like a total"),
        (CLEAN + "Grand total,-,170\n", "row 5 .'Grand total'. looks like a total, but is not the sum"),
        (CLEAN + "bob,loft\n", "row 5, column 3: the row ends early"),
        (CLEAN + "bob,loft,70,5\n", "row 5, column 4: '5' is under no heading"),
        (CLEAN + "ann,,1280.5\n", "row 5, column 2: the agent has no name"),
        (CLEAN + "ann,barn,111\n", "row 5, column 3: .* 111 here but 110 at row 3, column 3"),
        (CLEAN + 'bob,"loft,70\ncy,barn,1\n', "row 5: a quotation mark is never closed"),
        (CLEAN + "bob,loft,inf\n", "row 5, column 3: infinity"),
        (CLEAN + 'bob,loft,"1,5"\n', "different decimal marks"),
        (CLEAN + 'bob,loft,"12,34.5"\n', "row 5, column 3: '12,34.5' is not a number"),
        (CLEAN + "bob,loft,$1\ncy,loft,€1\n", "different currencies"),
        (CLEAN + "bob,loft,1e999999999\n", "row 5, column 3: the exponent"),
        (MATRIX + "bob,1\n", "row 4, column 3: the row ends early"),
        (MATRIX + "bob,1,2,3\n", "row 1, column 4: the agent has no name"),
        (MATRIX + "ann,1,2\n", "row 4, column 1: the name 'ann' is also at row 2, column 1"),
        (MATRIX + "Total,1070.5,220\n", "looks like a total.*totals=True.*totals=False"),
        (b"\x1f\x8b\x08\0", "gzip"),
        (b"left,right,weight\na\0b,c,1\n", "NUL"),
    ],
)
def test_an_error_gives_the_file_the_row_and_the_column(text, message, tmp_path):
    path = tmp_path / "market.csv"
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    with pytest.raises(InvalidGame, match=f"(?s)market.csv: .*{message}"):
        read_game(path)


LONG_WEIGHTS = {
    "cents": lambda rng: f"{rng.integers(-500, 5000) / 100:.2f}",
    "floats": lambda rng: str(rng.normal() * 10.0 ** rng.integers(-18, 3)),
    "halves": lambda rng: f"{rng.integers(1, 10**14)}.5000",
    "commas": lambda rng: f"{rng.integers(0, 10**6) / 8}".replace(".", ","),
    "grouped": lambda rng: f"{rng.integers(0, 10**7):,}",
    "untidy": lambda rng: rng.choice(["", "NA", " 7 ", "$1,200.50", "-0", "2/3", "007.10", "1e3"]),
}


def spy_on(monkeypatch, module, results):
    original = module.read_in_bulk
    monkeypatch.setattr(module, "read_in_bulk", lambda *given: results.append(original(*given)) or results[-1])


# Names and weights are read apart, so each kind of name need not meet each kind of weight.
@pytest.mark.parametrize(
    ("kind", "name"), [*zip(LONG_WEIGHTS, ["l{}", "a rather longer name {}", " é{} "] * 2, strict=True)]
)
@pytest.mark.parametrize("reader", ["arrow"], indirect=True)
def test_long_files_read_the_same_in_bulk(kind, name, reader, monkeypatch):
    rng = np.random.default_rng(0)
    rows = [f"{name.format(cell // 40)};{cell % 40};{LONG_WEIGHTS[kind](rng)}\n" for cell in rng.permutation(1200)]
    text = "Rides\n\nleft;right;weight\n" + "".join(rows)
    monkeypatch.setattr(bulk_weights, "_PIECE", 64)
    tables, columns = [], []
    spy_on(monkeypatch, bulk_edges, tables)
    spy_on(monkeypatch, bulk_weights, columns)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        found = read(text)
        # Weights are left to the cell-by-cell reader for fractions, long halves, or commas that prove to be grouping.
        assert [each is not None for each in (*tables, *columns)] == [True, kind not in ("untidy", "halves", "grouped")]
        with pytest.raises(InvalidGame, match="row 1204, column 3: 'x'"):
            read(text + "a;b;x\n")
        monkeypatch.setattr(tuning, "cells_before_arrow", 10**9)
        calls = len(tables), len(columns)
        expected = read(text)
    assert calls == (len(tables), len(columns))
    assert (found, found.weight_grid) == (expected, expected.weight_grid)
    assert len(warned) in (0, 2)
    assert len({str(each.message) for each in warned}) <= 1
