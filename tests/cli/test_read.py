"""`equicore read`, and the commands that refusals show."""

import json
import shlex
import subprocess

import pytest

from equicore import read_game
from equicore.reading.notes import shell_word
from tests.library.reading.test_ranges import MODEL
from tests.support.commands import equicore_command as run
from tests.support.files import lines, workbook

FREIGHT = "Gravel||Cost,Rye,Ely,Total,Supply,Notes|Oak,4,9,13,30,late|Elm,7,3,10,20,|Demand,25,25,,,"


def commands_in(text):
    return [shlex.split(line)[1:] for line in text.splitlines() if line.startswith("  equicore ")]


def test_it_shows_each_region_and_the_flags_that_state_the_reading(tmp_path):
    market, first, second = (tmp_path / name for name in ("my market.csv", "first.json", "second.json"))
    market.write_text(lines(FREIGHT))
    result = run("read", market, "--buyers", "left", "-o", first)
    shown = [" ".join(line.split()) for line in result.stdout.splitlines()]
    for line in (
        "A B C D E F",
        "3 · Cost R Rye R Ely · Total · Supply · Notes",
        "4 L Oak # 4 # 9 T 13 Q 30 · late",
        "# B4:C5: the costs",
        "q B6:C6 ('Demand'): the right agents' quantities",
        "set aside the column 'Total', a total",
        "did not use column 6",
        "The runner-up:",
        "given: --buyers left",
    ):
        assert line in shown, result.stdout
    ((_, *stated),) = commands_in(result.stdout)
    assert {"--layout", "--minimize", "--left-quantities", "--totals"} <= set(stated)
    again = run("read", *stated, "-o", second)
    assert ("detected:" in again.stdout, again.returncode) == (False, 0)
    assert read_game(first) == read_game(second) == read_game(market, buyers="left")


def test_a_refusal_shows_the_sheet_and_a_command_that_works(tmp_path):
    (market := tmp_path / "plan.xlsx").write_bytes(workbook(Plan=MODEL))
    looked, refused = run("read", market), run("solve", market, "-f", "json")
    assert (looked.returncode, refused.returncode, "Unit cost" in looked.stdout) == (2, 2, True)
    (command,) = commands_in(refused.stderr)
    assert command[:4] == ["solve", str(market), "-f", "json"]
    assert json.loads(run(*command).stdout)["worth"] == str(50 * 10 - (10 * 4 + 5 * 9 + 15 * 6 + 20 * 3))


@pytest.mark.parametrize(
    "flags", [["--input-format", "json"], ["--range", "X1:Z9"], ["--delimiter", "||"], ["--left-table", "absent.csv"]]
)
def test_a_flag_at_fault_is_left_out_of_the_suggestion(flags):
    text = lines(",x,y|ann,1,9|bob,4,2")
    (command,) = commands_in(run("solve", "-", *flags, "-q", input=text).stderr)
    assert command == ["solve", "-", "-q"]
    assert run(*command, input=text).returncode == 0


def test_a_suggestion_replaces_the_flag_that_it_changes():
    text = lines("who,where,score|ann,x,yes|ann,y,n/o|bob,y,-x y")
    refused = run("solve", "-", "--barred=n/o", "--means", "yes=2", "-q", input=text)
    command = commands_in(refused.stderr)[0]
    assert command == ["solve", "-", "--means", "yes=2", "-q", "--barred", "n/o", "--barred", "-x y"]
    assert run(*command, input=text).returncode == 0


def test_a_refusal_that_no_flag_mends_points_to_read():
    refused = run("solve", "-", "--minimize", input=lines("left,right,weight|a,x,1|a,x,2"))
    assert commands_in(refused.stderr) == [["read", "-", "--minimize"]]


@pytest.mark.parametrize("word", ["plain", "it's $HOME `x`", "a\x1b[2J\nb é"])
def test_a_users_text_stays_text_in_a_command(word):
    echoed = subprocess.run(["bash", "-c", f"printf %s {shell_word(word)}"], capture_output=True, check=True)
    assert (echoed.stdout.decode(), shell_word(word).isprintable()) == (word, True)


def test_bad_flags_are_refused_and_cells_stay_text(tmp_path):
    text = lines(",x|a\x1b[2Jb,5|bob,3")
    assert "--means: 'yes' is not WORD=AMOUNT" in run("read", "-", "--means", "yes", input=text).stderr
    assert "as JSON" in run("read", "-", "-o", tmp_path / "market.csv", input=text).stderr
    assert "a\\x1b[2Jb" in run("read", "-", input=text).stdout


def test_what_was_set_aside_reaches_the_page_and_the_saved_answer(tmp_path):
    page, answer = tmp_path / "page.html", tmp_path / "answer.json"
    run("solve", "-", "--html", page, "-o", answer, input=lines(FREIGHT))
    assert "did not use column 6" in json.loads(answer.read_text())["doubts"]
    assert run("verify", "-", answer, input=lines(FREIGHT)).returncode == 0
    assert "set aside the column &#39;Total&#39;, a total" in page.read_text()
