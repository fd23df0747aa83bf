"""Workbooks, JSON, Matrix Market, NumPy and GraphML."""

import io
import json
import zipfile
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from scipy import io as scipy_io
from scipy import sparse

from equicore import Game, GameTooLarge, InvalidGame, read_game
from tests.support.files import read, saved, workbook
from tests.support.games import houses

TEAMS = [["ann", "loft", 70], ["ann", "barn", 110], ["bob", "barn", 100]]
BIG = 2**53 + 1
MATRIX = [[70, 110], [0, 100]]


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
    with pytest.raises(InvalidGame, match=r"(?s)hold data: 'Notes', 'March'.*sheet='March'"):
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
        read(with_sheet_xml(workbook(Sheet=TEAMS), lambda xml: xml + b" " * 10_000_000))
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
        (b"[[0, 1, 70], [1, 1, 100]]", "layout='edges'"),
        (b'[[70, 110, 5], ["2/3", 100, 7]]', "layout='edges'"),
        (workbook(Sheet=[*TEAMS, ["#REF!", "barn", 1]]), "row 4, column 1: the agent has no name"),
        (b"[" * 100_000, "nested too deeply"),
        (b"PK\x03\x04 broken", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "not a readable .xls workbook"),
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


def test_a_formula_that_was_never_calculated_is_not_0():
    def write(file, result):
        with xlsxwriter.Workbook(file) as book:
            sheet = book.add_worksheet()
            for at, team in enumerate(TEAMS):
                sheet.write_row(at, 0, team)
            sheet.write_formula(2, 2, "=50*2", None, *result)

    with pytest.raises(InvalidGame, match="row 3, column 3: the formula has no saved result"):
        read(saved(lambda file: write(file, ())))
    assert read(saved(lambda file: write(file, (100,)))) == houses()


def matrix_market(*lines, kind="coordinate real general"):
    return "\n".join((f"%%MatrixMarket matrix {kind}", "% a comment", *lines)).encode()


def test_matrix_market_reads_each_number_whole_or_not_at_all():
    assert read(matrix_market("2 2 2", "1 1 1.5D+03", "2 2 5")) == Game.from_matrix([[1500, 0], [0, 5]])
    for entry in ("1 1 12abc", "1 1 1.5.2", "1 1 1e", "1 1 5 7", "1 1", "1.5 1 2", "1 1 0x10"):
        with pytest.raises(InvalidGame, match=r"row 4, .* is not an entry of the declared type"):
            read(matrix_market("2 2 1", entry))
    with pytest.raises(InvalidGame, match="row 5"):
        read(matrix_market("2 1", "1", "2.5", kind="array integer general"))


def graphml(body, keys=""):
    weight = '<key id="w" for="edge" attr.name="weight" attr.type="double"/>'
    return f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{weight}{keys}{body}</graphml>'.encode()


def graph(left, right, weight, inside=""):
    edge = f'<edge source="{left}" target="{right}"><data key="w">{weight}</data></edge>'
    return f'<graph edgedefault="directed"><node id="{left}"/><node id="{right}"/>{inside}{edge}</graph>'


@pytest.mark.parametrize(
    ("data", "weights"),
    [
        (matrix_market("2 2 2", f"1 1 {BIG}", "2 2 0.1"), [BIG, Fraction(1, 10)]),
        (matrix_market("1 2", f"{BIG}.0", "-1", kind="array real general"), [BIG]),
        (matrix_market("2 2 1", f"2 1 -{BIG}", kind="coordinate real skew-symmetric"), [BIG]),
        (matrix_market("2 2 1", f"2 1 {BIG}", kind="coordinate real symmetric"), [BIG, BIG]),
        (graphml(graph("a", "x", BIG)), [BIG]),
    ],
    ids=range(5),
)
def test_exact_never_rounds(data, weights):
    assert [weight for *_, weight in read(data, exact=True).edges()] == weights


def test_graphml_keeps_the_teams_of_nested_and_further_graphs():
    expected, inner = Game.from_edges([("a", "x", 1), ("b", "y", 100)]), graph("b", "y", 100)
    assert read(graphml(graph("a", "x", 1, f'<node id="group">{inner}</node>'))) == expected
    assert read(graphml(graph("a", "x", 1) + inner)) == expected
    with pytest.raises(InvalidGame, match="two nodes have the id 'b'"):
        read(graphml(inner + inner))


@pytest.mark.filterwarnings("error")
def test_graphml_as_igraph_writes_it():
    keys = '<key id="n" for="node" attr.name="name"/><key id="t" for="node" attr.name="type" attr.type="boolean"/>'
    nodes = "".join(
        f'<node id="n{at}"><data key="n">{name}</data><data key="t">{str(at % 2 == 0).lower()}</data></node>'
        for at, name in enumerate(("x", "ann", "y", "bob"))
    )
    edges = "".join(
        f'<edge source="n{one}" target="n{other}"><data key="w">7</data></edge>' for one, other in ((0, 1), (2, 3))
    )
    game = read(graphml(f'<graph edgedefault="undirected">{nodes}{edges}</graph>', keys))
    assert game == Game.from_edges([("ann", "x", 7), ("bob", "y", 7)])


def test_graphml_keeps_quantities():
    game = Game.from_edges(TEAMS, left_quantities=[2, 3])
    assert read(saved(lambda file: nx.write_graphml(game.to_networkx(), file))) == game


def test_a_padded_name_in_json_is_another_agent_and_a_warning():
    with pytest.warns(UserWarning, match="' ann ' and 'ann' look alike"):
        assert len(read('[[" ann ", "x", 10], ["ann", "y", 15]]').left) == 2
