"""Tables and workbooks speak in the file's own words."""

import json
import re

import openpyxl
import pytest

from equicore.reading.meaning.headings import side_word
from tests.support.commands import equicore_command as run
from tests.support.tools import ROOT

RIDES = "Driver ID,Order ID,surplus\n1,7,24.10\n2,8,9\n3,8,9\n1,9,3\n"


@pytest.mark.parametrize(
    ("heading", "word"),
    [("Driver ID", "driver"), ("orders", "order"), ("Fahrer", "Fahrer"), ("Night Shift", "night shift")]
    + [("Companies", "company"), ("Käufer ID", "Käufer")]
    + [(vague, "") for vague in ("left", "source", "i", "Name", "Cost", "Row Labels", "", "0", "Unnamed: 0")],
)
def test_a_side_takes_its_name_from_a_heading_that_has_one(heading, word):
    assert side_word(heading)[0] == word


def test_every_command_uses_the_words():
    for command, expected in (
        (["solve"], "driver  order  surplus  driver gains  order gains"),
        (["compare", "-c", "leximin"], "Gains of orders"),
        (["classify"], "3 drivers: 1 essential, 2 viable, 0 subpar."),
        (["events"], "gains shift from driver 1 to order 7"),
        (["explain", "1"], "driver 1 is matched with order 7"),
    ):
        said = run(command[0], "-", *command[1:], "--layout", "edges", input=RIDES).stdout
        assert expected in said and not re.search(r"\b(left|right)\b", said), said


def test_decimals_line_up_and_a_matched_agent_with_0_gets_its_reason():
    said = run("solve", "-", "--layout", "edges", input=RIDES).stdout
    assert [line.split()[2:] for line in said.splitlines()[4:6]] == [
        ["24.10", "12.05", "12.05"],
        ["9.00", "0.00", "9.00"],
    ]
    assert re.search(
        r"0 for the driver [23]: another matching does as well .*\nEvery other gain is between 9 and", said
    )


def test_compare_shows_each_split_once_and_says_whom_it_favours():
    said = run("compare", ROOT / "examples" / "house-sale.csv", "--round-to", "0.01").stdout
    assert re.findall(r"(\S+) \(the same split\)", said) == ["leximax", "min-spread", "nash-welfare"]
    assert "right-optimal: Gives every seller as much as it can get." in said
    assert re.search(r"^buyer +leximin +fair-division +nucleolus +left-optimal +right-optimal$", said, re.MULTILINE)


def test_with_costs_alone_it_tells_the_cost_and_not_an_assumed_gain():
    said = run("solve", "-", input="worker,job,cost\nann,x,12\nann,y,15\nbob,x,14\nbob,y,20\n").stdout
    assert said.splitlines()[1] == "2 deals cost 29 in all, the least possible."


def test_compare_rounds_every_split():
    saved = run("compare", "-", "--round-to", "1", "-f", "json", input="a,x,7\nb,x,2\nb,y,3\n").stdout
    for solution in json.loads(saved)["solutions"]:
        assert solution["rounded_to"] == "1"
        assert all(gain.isdigit() for each in solution["imputations"].values() for gain in each["left"].values())


@pytest.mark.parametrize("command", ["solve", "compare", "classify"])
def test_a_workbook_keeps_names_as_text_and_amounts_as_numbers(command, tmp_path):
    names = ["=1+1", "007", "1e5", "2/3", "#N/A", "a\x07b"]
    teams = json.dumps([[name, f"@{at}", "1/3" if at else "31.5"] for at, name in enumerate(names)])
    result = run(command, "-", "-o", tmp_path / "out.xlsx", input=teams)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [
        (each, "s") for each in [*names[:-1], r"a\x07b"]
    ]
    if command != "classify":
        assert [cell.value for cell in sheet[2]] == ["=1+1", "@0", 31.5, 15.75, 15.75]
        assert "some figures are not exact" in result.stderr


def test_a_side_without_a_known_word_is_not_called_agents():
    unnamed = run("solve", "-", input="Score,Big,Small\nann,5,1\n").stdout
    assert ("for Small on the right." in unnamed, "right agent Small" in unnamed) == (True, False)
    assert "The Fahrer gain 2 in all, and the lanes 2." in run("solve", "-", input="Fahrer,Lane,Score\na,x,4\n").stdout
