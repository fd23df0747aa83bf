"""Whatever a saved answer states is checked: change any one thing in it, and it fails."""

import csv
import dataclasses
import io
import json
from fractions import Fraction

import openpyxl
import pytest

import equicore
from tests.support.commands import equicore_command as run
from tests.support.games import freight, houses
from tests.support.tools import ROOT

TENDER = "cost,Leeds,York,Hull,capacity\nace,1.05,2.10,4.00,3\nbolt,3.00,5.25,2.50,2\ndemand,2,1,1,\n"
THIRDS = "left,right,weight\nann,loft,1\nann,barn,1\nbob,barn,1\n=cy,shed,7\n"
CASES = {
    "bare": ("dispatch.csv", []),
    "priced": ("house-sale.csv", []),
    "traded": ("freight.csv", ["-c", "extremes"]),
    "rounded": (TENDER, ["--round-to", "0.05"]),
    "thirds": (THIRDS, ["-c", "nucleolus"]),
}


@pytest.fixture(scope="module", params=CASES)
def case(request, tmp_path_factory):
    """The game, and a way to save its answer."""
    (market, flags), folder = CASES[request.param], tmp_path_factory.mktemp("saved")
    path = ROOT / "examples" / market if market.endswith(".csv") else folder / "market.csv"
    if not market.endswith(".csv"):
        path.write_text(market)

    def save(name, command="solve"):
        assert run(command, path, *(flags if command == "solve" else ()), "-o", folder / name).returncode == 0
        return (folder / name).read_bytes()

    return equicore.read_game(path), save


def holds(game, data):
    return equicore.verify(game, io.BytesIO(data.encode() if isinstance(data, str) else data)).ok


def changed(text, game):
    """Another number, or another agent of the same side; None for anything else."""
    for side in (game.left, game.right):
        if (name := str(text).removeprefix("'")) in side:
            return side[side.index(name) - 1]
    try:
        return str(Fraction(text) + 1)
    except ValueError:
        return {"left": "right", "right": "left"}.get(text)


def places_in(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield from places_in(child) if isinstance(child, dict | list) else [(node, key)]


def test_any_false_thing_in_json(case):
    game, save = case
    document, tried = json.loads(save("answer.json")), 0
    assert holds(game, json.dumps(document))
    for node, key in places_in(document):
        true = node[key]
        false = not true if key == "unique" else changed(true, game) if isinstance(true, str) else None
        if false is not None:
            node[key], tried = false, tried + 1
            assert not holds(game, json.dumps(document)), (key, true)
            node[key] = true
    assert tried > 15


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_any_false_thing_in_csv(case, command):
    game, save = case
    rows, tried = list(csv.reader(io.StringIO(save("answer.csv", command).decode()))), 0

    def text():
        csv.writer(file := io.StringIO()).writerows(rows)
        return file.getvalue()

    assert holds(game, text())
    for row in rows[1:]:
        for column in range(2 if rows[0][0] == "side" else 1, len(row))[:6]:
            if (false := changed(true := row[column], game)) is not None:
                row[column], tried = false, tried + 1
                assert not holds(game, text()), (row, column)
                row[column] = true
    assert tried > 10


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_any_false_thing_in_a_workbook(case, command):
    game, save = case
    book, tried = openpyxl.load_workbook(io.BytesIO(saved := save("answer.xlsx", command))), 0
    assert holds(game, saved)
    for sheet in book.worksheets[:-1]:
        for cell in [cell for cell in sheet[2] if cell.data_type == "n" or sheet.title == "Deals"][:6]:
            true = cell.value
            cell.value, tried = true + 1 if cell.data_type == "n" else changed(true, game), tried + 1
            book.save(file := io.BytesIO())
            assert not holds(game, file.getvalue()), (sheet.title, cell.coordinate)
            cell.value = true
    assert tried >= 5


@pytest.mark.parametrize("concept", ["fair-division", "nash-welfare", "leximax"])
def test_a_stable_split_under_another_concepts_name(concept):
    market = ROOT / "examples" / "two-flats.csv"
    game, saved = equicore.read_game(market), run("solve", market, "-c", "nucleolus", "-f", "json").stdout
    assert holds(game, run("solve", market, "-c", concept, "-f", "json").stdout)
    assert not holds(game, saved.replace("nucleolus", concept))


def test_partners_without_quantities_must_make_a_best_matching():
    game = equicore.Game.from_matrix(
        [[2, 2], [2, 2]], ["a", "b"], ["x", "y"], left_quantities=[2, 3], right_quantities=[3, 2]
    )
    table = "side,agent,partner,profit\nleft,a,{},1\nleft,b,{},1\nright,x,,1\nright,y,,1\n"
    assert [holds(game, table.format(*partners)) for partners in (("y", "x"), ("x", "y"))] == [True, False]


def test_a_solution_is_checked_with_its_deals(client):
    solution = equicore.solve(houses())
    dearer = equicore.Game.from_values([[5]], 2), equicore.solve(equicore.Game.from_values([[4]], 1))
    for game, false, message in (
        (houses(), dataclasses.replace(solution, worth=171), "'worth' is given as 171, but it is 170"),
        (houses(), dataclasses.replace(solution, matching=[("ann", "loft")]), "'bob' gains 30 on each unit"),
        (houses(), dataclasses.replace(solution, matching=[("ann", "barn"), ("bob", "barn")]), "'barn' trades more"),
        (*dearer, "trades[0]: in the deal of 0 and 0, the cost is given as 1"),
    ):
        verdict = equicore.verify(game, false)
        assert (verdict.fault, message in verdict.reason, client.verify(game, false)) == (
            "false-statement",
            True,
            verdict,
        )
    assert client.verify(freight(), equicore.solve(freight()), "leximin")
