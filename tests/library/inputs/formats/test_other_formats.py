"""Workbooks, JSON, Matrix Market, NumPy and GraphML."""

import io
import json
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from equicore import Game, GameTooLarge, InvalidGame, read_game
from tests.support.games import houses

TEAMS = [["ann", "loft", 70], ["ann", "barn", 110], ["bob", "barn", 100]]
MATRIX = [[70, 110], [0, 100]]


def read(data, **options):
    return read_game(io.BytesIO(data), **options)


def saved(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def with_sheet_xml(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as original, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as copy:
        for name in original.namelist():
            copy.writestr(name, change(original.read(name)) if "sheet1" in name else original.read(name))
    return file.getvalue()


def test_a_workbook_with_a_title_margins_and_an_empty_sheet():
    edges = workbook(
        Empty=[], Teams=[["March"], [], [None, "Left", "Right", "Weight"], *([None, *team] for team in TEAMS)]
    )
    matrix = workbook(Sheet=[[None, "loft", "barn"], ["ann", 70.0, "110"], ["bob", None, 100]])
    assert read(edges) == read(matrix) == houses()


def test_a_workbooks_numbers_can_be_names_and_its_floats_tie():
    game = read(workbook(Sheet=[["left", "right", "weight"], [7, "007", 0.1 + 0.2], [8.0, 2.5, 0.3]]))
    assert (game.left, game.right) == (("7", "8"), ("007", "2.5"))
    assert game.weight("7", "007") == game.weight("8", "2.5")


def test_several_sheets_need_choosing():
    data = workbook(Notes=[["hello"]], March=TEAMS)
    with pytest.raises(InvalidGame, match="choose one of 'Notes', 'March' with --sheet"):
        read(data)
    assert read(data, sheet="march") == read(data, sheet=2) == houses()
    with pytest.raises(InvalidGame, match="there is no sheet 'April'"):
        read(data, sheet="April")


def test_a_formula_gives_its_saved_result_and_an_error_is_no_blank():
    data = workbook(Sheet=[*TEAMS[:2], ["bob", "barn", "=50*2"]])
    with pytest.raises(InvalidGame, match="row 3, column 3: the formula has no saved result"):
        read(data)
    assert (
        read(
            with_sheet_xml(
                data,
                lambda xml: (
                    xml.replace(b"</f>", b"</f><v>100</v>")
                    .replace(b"<v />", b"")
                    .replace(b"<v/>", b"")
                    .replace(b"<v></v>", b"")
                ),
            )
        )
        == houses()
    )
    with pytest.raises(InvalidGame, match="row 4, column 3: '#DIV/0!' is not a number"):
        read(workbook(Sheet=[*TEAMS, ["cy", "barn", "#DIV/0!"]]))


def test_oversized_input_is_refused_unread(tmp_path):
    with pytest.raises(GameTooLarge, match="unpacks to"):
        read(with_sheet_xml(workbook(Sheet=TEAMS), lambda xml: xml + b" " * 50_000_000))
    far = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (row, row) for row in range(9, 3000))
    with pytest.raises(GameTooLarge, match="cells"):
        read(with_sheet_xml(workbook(Sheet=TEAMS), lambda xml: xml.replace(b"</sheetData>", far + b"</sheetData>")))
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(5 << 30)
    with pytest.raises(GameTooLarge, match="limit of 1 GiB"):
        read_game(tmp_path / "huge.csv")
    with pytest.raises(GameTooLarge, match="agents a side"):
        read(b"%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 1\n1 1 1\n")


@pytest.mark.parametrize(
    "document",
    [
        TEAMS,
        [{"Value": weight, "source": left, "target": right} for left, right, weight in TEAMS],
        {"game": {"teams": [{"left": left, "right": right, "weight": str(weight)} for left, right, weight in TEAMS]}},
        {"edges": TEAMS[::-1], "left": ["ann", "bob"], "right": ["loft", "barn"]},
        {"matrix": [[70, 110], [None, 100.0]], "left": ["ann", "bob"], "right": ["loft", "barn"]},
        json.loads(pd.DataFrame(TEAMS, columns=["driver", "order", "surplus"]).to_json()),
        {"ann": {"loft": 70, "barn": 110}, "bob": {"barn": 100}},
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_json(document, encoding):
    assert read(json.dumps(document, indent=1).encode(encoding)) == houses()


@pytest.mark.parametrize(
    "data",
    [
        json.dumps(MATRIX).encode(),
        saved(lambda file: np.save(file, np.array(MATRIX, np.float32))),
        saved(lambda file: np.save(file, np.asfortranarray(MATRIX))),
        saved(lambda file: scipy_io.mmwrite(file, np.array(MATRIX))),
        saved(lambda file: scipy_io.mmwrite(file, sparse.coo_array(np.array(MATRIX, float)))).replace(b"\n", b"\r\n"),
    ],
)
def test_matrices_without_names(data):
    assert read(data) == Game.from_matrix(MATRIX)


def test_graphml():
    graph = houses().to_networkx()
    assert read(saved(lambda file: nx.write_graphml(graph, file))) == houses()
    unmarked = nx.Graph((left, right, {"gain": weight}) for left, right, weight in TEAMS)
    with pytest.warns(UserWarning, match="bipartite"):
        assert read(saved(lambda file: nx.write_graphml(unmarked, file)), weight="gain") == houses()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'{"ann": {"loft": 1, "loft": 2}}', "'loft' occurs twice"),
        (b'[["ann", "loft", 70],\n ["bob"', "row 2, column 8: it is not valid JSON"),
        (b'[["ann", "loft", 70], ["bob", null, 1]]', "team 2: None is not an agent's name"),
        (b'[["ann", "loft", [70]]]', "team 1: .* is not a number"),
        (b"[[0, 1, 70], [1, 1, 100]]", "--layout"),
        (b'[[70, 110, 5], ["2/3", 100, 7]]', "--layout"),
        (workbook(Sheet=[*TEAMS, ["#REF!", "barn", 1]]), "row 4, column 1: the agent has no name"),
        (b"[" * 100_000, "nested too deeply"),
        (b"PK\x03\x04 broken", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (saved(lambda file: np.save(file, np.array([[{}]]))), "not real numbers"),
        (saved(lambda file: np.save(file, np.ones((50, 50))))[:300], "too short"),
        (saved(lambda file: np.save(file, np.array([[1, np.inf]]))), "row 1, column 2: infinity"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n1 1 2\n", "row 1, column 1: .* 2 here but 1"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n3 1 1\n", "not a valid Matrix Market"),
        (b"%%MatrixMarket matrix coordinate real general\n2 2 1\n1 1 1,5\n", "row 3"),
        (b'<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>', "entities"),
        (b"<graphml><graph>", "not valid GraphML"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files_say_what_is_wrong(data, message):
    with pytest.raises(InvalidGame, match=message):
        read(data)
