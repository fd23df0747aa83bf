"""Parquet and Arrow, OpenDocument and old Excel, Markdown, GML and DIMACS; and what is named as unsupported."""

import bz2
import datetime
import io
import pickle
import random
import zipfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from pyarrow import feather, ipc, parquet

import equicore
from equicore import Game, GameTooLarge, InvalidGame, read_game
from equicore.presentation.tables import Table
from equicore.reading.formats import columnar
from equicore.reading.layouts import bulk_edges
from equicore.reading.sheets import books
from equicore.runtime.tuning import tuning
from equicore.saving.workbook_writer import write_workbook
from tests.library.reading.test_ranges import NAMED
from tests.support.files import lines, offered, read, saved, workbook
from tests.support.games import houses

pytestmark = pytest.mark.filterwarnings("error")

EDGES = pd.DataFrame({"driver": ["ann", "ann", "bob"], "order": ["loft", "barn", "barn"], "surplus": [70, 110, 100]})
MATRIX = [[None, "loft", "barn"], ["ann", 70, 110], ["bob", None, 100]]
MINUTES = Game.from_values(costs=[[400, 950], [Fraction(141, 2), 1500]], left=["ann", "bob"], right=["loft", "barn"])
TIMES = [datetime.timedelta(minutes=each) for each in (400, 950, 70.5, 1500)]


def zipped(**members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def stream(table, **options):
    with ipc.new_stream(file := io.BytesIO(), table.schema, options=ipc.IpcWriteOptions(**options)) as writer:
        writer.write_table(table)
    return file.getvalue()


@pytest.mark.parametrize(
    "data",
    [
        EDGES.to_parquet(),
        EDGES.set_index(["driver", "order"]).to_parquet(),
        EDGES.astype({"driver": "category", "surplus": "float32"}).to_parquet(),
        pd.DataFrame({"loft": [70, None], "barn": [110, 100]}, ["ann", "bob"]).to_parquet(),
        saved(lambda file: feather.write_feather(EDGES, file)),
        stream(pa.table(EDGES), compression="zstd"),
    ],
    ids=["parquet", "index", "categories", "matrix", "feather", "stream"],
)
def test_parquet_and_arrow(data):
    assert read(data) == houses()


@pytest.mark.parametrize(
    "amounts",
    [
        lambda numbers: pa.array(numbers),
        lambda numbers: pa.array(numbers / 10, pa.float32()),
        lambda numbers: pa.array(numbers, mask=numbers % 7 == 0),
        lambda numbers: pa.array([Decimal(int(each)) / 100 for each in numbers]),
        lambda numbers: pa.array([f"${each}" for each in numbers]),
    ],
    ids=["whole", "float32", "nulls", "decimal", "text"],
)
def test_a_long_parquet_file_reads_the_same_by_columns(amounts, monkeypatch):
    rng = np.random.default_rng(0)
    cells = rng.permutation(600)
    table = pa.table(
        {"driver": [f"d{at // 30}" for at in cells], "order": cells % 30, "score": amounts(rng.integers(1, 900, 600))}
    )
    data = saved(lambda file: parquet.write_table(table, file, row_group_size=250))
    expected = read(data)
    monkeypatch.setattr(tuning, "cells_before_arrow", 1)
    monkeypatch.setattr(books.Book, "rows", None)  # it must not go row by row
    assert (read(data), len(cells) > bulk_edges.SAMPLE_ROWS) == (expected, True)


def test_packed_columns_are_refused_before_they_are_unpacked(monkeypatch):
    table = pa.table({"left": np.arange(9000), "right": np.zeros(9000, int), "weight": np.ones(9000)})
    files = (
        saved(lambda file: parquet.write_table(table, file)),
        stream(table, compression="lz4"),
        stream(table, compression="zstd"),
    )
    with monkeypatch.context() as patch:
        patch.setattr(columnar, "MAX_FILE_BYTES", 70_000)
        patch.setattr(columnar, "ipc", None)
        for data in files:
            with pytest.raises(GameTooLarge, match="it unpacks to"):
                read(data)
    monkeypatch.setattr(columnar, "MAX_FILE_CELLS", 20_000)
    for data in files:
        with pytest.raises(GameTooLarge, match="it has 27,000 cells"):
            read(data)


def ods_cell(cell):
    if isinstance(cell, bytes):
        return cell.decode()
    if isinstance(cell, datetime.timedelta):
        return f'<t:table-cell o:value-type="time" o:time-value="PT0H0M{cell.total_seconds()}S"/>'
    if isinstance(cell, datetime.date):
        return f'<t:table-cell o:value-type="date" o:date-value="{cell}"/>'
    if isinstance(cell, str):
        return f'<t:table-cell o:value-type="string"><x:p>{cell}</x:p></t:table-cell>'
    return "<t:table-cell/>" if cell is None else f'<t:table-cell o:value-type="float" o:value="{cell}"/>'


def ods(rows, more="", after=""):
    spaces = " ".join(
        f'xmlns:{short}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for short, name in (("o", "office"), ("t", "table"), ("x", "text"), ("c", "calcext"))
    )
    body = "".join(f"<t:table-row>{''.join(map(ods_cell, row))}</t:table-row>" for row in rows)
    sheet = f'<t:table t:name="Plan">{body}{more}</t:table>{after}'
    content = f"<o:body><o:spreadsheet>{sheet}</o:spreadsheet></o:body>"
    return zipped(**{"content.xml": f"<o:document-content {spaces}>{content}</o:document-content>"})


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Plan")
    for number, row in enumerate(rows):
        for column, cell in enumerate(row):
            if isinstance(cell, datetime.timedelta):
                sheet.write(number, column, cell / datetime.timedelta(1), xlwt.easyxf(num_format_str="[h]:mm:ss"))
            elif isinstance(cell, datetime.date):
                sheet.write(number, column, cell, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
            elif cell == "#REF!":
                sheet.row(number).set_cell_error(column, cell)
            elif cell is not None:
                sheet.write(number, column, cell)
    return saved(book.save)


def xlsx(rows):
    return workbook(Plan=rows)


each_workbook = pytest.mark.parametrize("save", [xlsx, xls, ods])


@each_workbook
def test_every_workbook_reads_alike(save):
    assert (
        read(save(MATRIX)) == read(save([["March"], [], *MATRIX, [], ["Rate", 3, 4]]), range="Plan!A3:C5") == houses()
    )
    with pytest.raises(InvalidGame, match="row 3, column 3: '#REF!' is not a number"):
        read(save([*MATRIX[:2], ["bob", 5, "#REF!"]]))


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_a_model_as_libreoffice_saves_it(suffix):
    """It has formulas, merged cells, a hidden sheet, and names: one of a sheet's own, and two that are no range."""
    data = (Path(__file__).parent / "saved" / f"libreoffice-model.{suffix}").read_bytes()
    names = {"left": "Pits", "right": "Yards", "left_quantities": "Supply", "right_quantities": "Demand"}
    assert read(data, cost="UnitCost", buyers="left", **names) == NAMED
    with pytest.raises(InvalidGame, match="several sheets hold data: 'June plan', 'Odd'\n") as caught:
        read(data)
    assert read(data, **{**offered(caught.value)[0], "buyers": "left"}) == NAMED
    times = Game.from_matrix([[30, 1500], [75, "3/2"]], left=["Zoë", "bob"], right=["x", "y"])
    assert read(data, range="Times", minimize=False) == times
    assert read(data, weight="Odd!B6:C6", minimize=False) == Game.from_matrix([["1/4", 0]])
    for options, message in (
        ({"weight": "Odd!B4:C4"}, "'#DIV/0!' is not a number"),
        ({"weight": "Odd!B5:C5"}, "'2026-03-02' is a date"),
        ({"range": "Rate"}, "is no range"),
        ({"range": "Both"}, "is no range"),
    ):
        with pytest.raises(InvalidGame, match=message):
            read(data, **options)


@each_workbook
def test_a_duration_counts_its_minutes_and_a_date_is_refused(save):
    data = save([MATRIX[0], ["ann", *TIMES[:2]], ["bob", *TIMES[2:]]])
    game = read(data, minimize=True)
    assert (game, "counted its durations in minutes" in game.notes) == (MINUTES, True)
    with pytest.warns(UserWarning, match="though they are durations"):
        read(data)
    with pytest.raises(InvalidGame, match="row 3, column 2: '2026-03-02' is a date, not an amount"):
        read(save([*MATRIX[:2], ["bob", datetime.date(2026, 3, 2), 100]]))


def test_times_and_dates_are_still_names():
    nine, ten = datetime.time(9), datetime.time(10)
    assert read(xlsx([["nurse", nine, ten], *MATRIX[1:]])).right == ("09:00:00", "10:00:00")
    slots = [["nurse", "slot", "score"], ["ann", nine, 5], ["ann", ten, 3], ["bob", nine, 4]]
    assert read(xlsx(slots)).right == ("09:00:00", "10:00:00")
    trips = [["driver", "order", "time"], [1, 7, datetime.time(0, 40)], [1, 8, datetime.time(1, 5)], [2, 7, nine]]
    assert read(xlsx(trips), value=600, minimize=True, buyers="left") == Game.from_values(
        600, {("1", "7"): 40, ("1", "8"): 65, ("2", "7"): 540}
    )


def test_an_open_document_has_repeats_names_errors_and_formulas():
    twice = b'<t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="7"/>'
    rest = (
        '<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="16384"/></t:table-row>'
    )
    name = '<t:named-range t:name="Bids" t:cell-range-address="$Plan.$B$2:.$C$2"/>'
    data = ods(
        [MATRIX[0], ['van<x:s x:c="2"/><x:span>Dyk</x:span>', twice]],
        rest,
        f"<t:named-expressions>{name}</t:named-expressions>",
    )
    assert list(read(data).edges()) == [("van  Dyk", "loft", 7), ("van  Dyk", "barn", 7)]
    assert read(data, weight="Bids") == Game.from_matrix([[7, 7]])
    for cell, message in (
        (
            b'<t:table-cell o:value-type="float" o:value="0" c:value-type="error"><x:p>Err:502</x:p></t:table-cell>',
            "#VALUE",
        ),
        (b'<t:table-cell t:formula="of:=1+1"/>', "the formula has no saved result"),
    ):
        with pytest.raises(InvalidGame, match=f"row 3, column 3: .*{message}"):
            read(ods([*MATRIX[:2], ["bob", 5, cell]]))


def test_oversized_workbooks_are_refused(monkeypatch):
    full = '<t:table-cell t:number-columns-repeated="16384" o:value-type="float" o:value="1"/>'
    with pytest.raises(GameTooLarge, match="cells"):
        read(ods([], f'<t:table-row t:number-rows-repeated="1048576">{full}</t:table-row>'))
    with pytest.raises(GameTooLarge, match="unpacks to"):
        read(ods(MATRIX, " " * 9_000_000))
    monkeypatch.setattr(books, "MAX_SHEET_CELLS", 8)
    for data in (xls(MATRIX), "|a|x|y|\n|-|-|-|\n|ann|1|2|\n"):
        with pytest.raises(GameTooLarge, match="cells"):
            read(data)


def test_escapes_in_a_workbook_are_decoded_and_written():
    names = ["a\rb", "_x0041_", "tab\x0bbed"]
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, name in enumerate(names):
            sheet.write_row(number, 0, [name, "loft", 5])
    assert read(file.getvalue(), layout="edges", header=False).left == tuple(names)
    rows = [["_x0041_", "x_x000D_", Fraction(5)]]
    data = saved(
        lambda file: write_workbook(file, {"deals": Table(["left", "right", "weight"], 2, 1, rows.__getitem__)})
    )
    assert list(read(data).edges()) == [tuple(rows[0])]


def test_strict_open_xml():
    with zipfile.ZipFile(io.BytesIO(xlsx(MATRIX))) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for usual, strict in (
        (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
        (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
    ):
        old, new = b"http://schemas.openxmlformats.org/" + usual, b"http://purl.oclc.org/ooxml/" + strict
        parts = {name: part.replace(old, new) for name, part in parts.items()}
    assert b"purl.oclc.org" in parts["xl/workbook.xml"]
    assert read(zipped(**parts)) == houses()


@pytest.mark.parametrize(
    "text",
    [
        "|  | loft | barn |\n|---|---:|:-:|\n| ann | 70 | 110 |\n| bob | | 100 |\n",
        "# Flats\n\nSome words, first.\n\nleft | right | weight\n--- | --- | ---\n"
        "**ann** | `loft` | 70\nann | [barn](b.md) | 110\nbob | barn | 100\n\nThe end.\n",
    ],
)
def test_markdown(text):
    assert read(text) == houses()


def test_each_markdown_table_is_offered_and_a_bar_may_be_escaped():
    table = "| | x | y |\n|-|-|-|\n| a\\|b | 1 | 2 |\n| c | 3 | 5 |\n"
    assert read(table).left == ("a|b", "c")
    with pytest.raises(InvalidGame, match=r"(?s)range='A1:C3'.*range='A5:C7'"):
        read(f"{table}\nand\n\n{table}")


def test_gml():
    graph = nx.Graph()
    graph.add_nodes_from(["ann", "bob"], bipartite=0)
    graph.add_nodes_from(["loft", "barn"], bipartite=1)
    graph.add_weighted_edges_from(EDGES.to_numpy().tolist(), "value")
    assert read(saved(lambda file: nx.write_gml(graph, file))) == houses()
    text = 'Creator "x"\ngraph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight {} ] ]'
    assert list(read(text.format("9007199254740993.5"), exact=True).edges()) == [
        ("1", "2", Fraction("9007199254740993.5"))
    ]
    assert read(text.format("1e3")).weight("1", "2") == 1000


def test_dimacs():
    game = read("c vans\np asn 5 3\nn 1\nn 3\na 1 2 7\na 3 2 4\na 3 4 9\n")
    assert (game.left, game.right) == (("1", "3"), ("2", "4", "5"))
    assert sum(game.assumed_value - weight for *_, weight in game.edges()) == 20
    assert len(equicore.solve(game).matching) == 2


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("p asn 3 2\nn 1\na 1 2 7\n", "declares 2 arcs, and has 1"),
        ("p asn 3 1\nn 1\na 1 9 7\n", "row 3: '9' is not a node from 1 to 3"),
        ("p asn 3 1\nn 1\na 2 3 7\n", "row 3: '2' is not among the left ids"),
        ("p asn 3 1\nn 1\na 1 2\n", "row 3: expected a LEFT RIGHT COST"),
        ("p asn 9000000000 0\n", "the limit is 50,000,000"),
        ("p min 3 1\nn 1 5\n", "a DIMACS 'min' problem"),
        ("graph [ node [ id 1 ", "not a readable GML file"),
        ("data;\nset PITS := Oak Elm;\nparam tons := Oak 3 Elm 4;\n", "AMPL"),
        ('Pits = {"Oak", "Elm"};\nCost = [[4, 9], [7, 3]];\n', "OPL"),
        ("<html><table><tr><td>1</td></tr></table></html>", "a web page"),
        (EDGES.to_parquet()[:200], "not a readable Parquet or Arrow file"),
        (pickle.dumps(MATRIX), "pickle"),
        (bz2.compress(b"a,b,1"), "bzip2"),
        (zipped(**{"market.csv": "a,b,1"}), "a zip archive, but no workbook"),
        (zipped(**{"xl/workbook.bin": "", "[Content_Types].xml": ""}), "xlsb"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(InvalidGame, match=message):
        read(data)


def test_no_binary_file_gets_advice_about_its_encoding():
    dice = random.Random(0)
    files = [dice.randbytes(size) for size in (100, 300, 5000) for _ in range(10)]
    for data in (*files, np.arange(200, dtype="<i2").tobytes(), np.linspace(0, 9, 50).tobytes()):
        with pytest.raises(InvalidGame, match="a binary file") as caught:
            read(data)
        assert "encoding" not in str(caught.value)


def test_full_width_digits_are_amounts_and_stay_as_they_are_where_only_names_have_them():
    game = read(lines(',甲,乙|田中,１２,３．５|佐藤,"１，２００．５",５０％'))
    assert game == Game.from_matrix([[12, "3.5"], ["1200.5", "0.5"]], left=["田中", "佐藤"], right=["甲", "乙"])
    assert read(lines("社員,１,２|田中,5,3|佐藤,4,9")).weight("佐藤", "１") == 4
    assert read(lines("left,job 1,job 2|ann,３１,NA|bob,7,３３")).right == ("job 1", "job 2")
    assert read(lines("１,２,３|5,3,8|4,9,2|7,1,6"), header=True, row_labels=False).right == ("１", "２", "３")
    assert read(lines("１,７|５,３|４,９")) == read(lines("1,7|5,3|4,9"))
    edges = lines("worker,job,score,worker capacity|a,x,４,２|a,y,９,２|b,x,７,３")
    game = read(edges, right_table=io.StringIO(lines("job,seats|x,５|y,６")))
    assert (game.weight("a", "y"), game.left_quantities["b"], game.right_quantities["x"]) == (9, 3, 5)


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("market.csv", "```csv\n{}```\n"),
        ("market.md", "# Flats\n\nHere, as asked:\n\n```\n{}```\n\n```python\nx = 1, 2\n```\n"),
        ("pasted", "Here, as asked:\r\n\r\n~~~csv\r\n{}~~~\r\nAnything else?"),
        ("market.md", "```markdown\n| |x|y|\n|-|-|-|\n|ann|1|9|\n|bob|4|2|\n```\n"),
    ],
)
def test_a_table_may_stand_in_a_code_fence(name, page, tmp_path):
    (path := tmp_path / name).write_bytes(page.format(",x,y\nann,1,9\nbob,4,2\n").encode())
    assert read_game(path) == Game.from_matrix([[1, 9], [4, 2]], left=["ann", "bob"], right=["x", "y"])
