"""The command, run as a user runs it."""

import csv
import io
import json
import os
import pty
import re
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from equicore_client import Client
from tests.support.commands import equicore_command as run
from tests.support.games import houses
from tests.support.servers import EQUICORE, WITH_FAULTY_PLUGINS, free_port, wait_for

HOUSES = "left,right,weight\nann,loft,70\nann,barn,110\nbob,barn,100\n"
HOSTILE = ["=1+1", "@SUM(A1)", "-2", "'=x", "\x1b[2Jwiped", "[bold]x[/bold]", "<b>x</b>", "a\nb", "\u202eevil", "x;=1"]


@pytest.fixture
def market(tmp_path):
    (path := tmp_path / "market.csv").write_text(HOUSES)
    return path


@pytest.fixture
def hostile(tmp_path):
    (path := tmp_path / "hostile.json").write_text(
        json.dumps([[name, f"{name}!", 10 + at] for at, name in enumerate(HOSTILE)])
    )
    return path


def test_solve_prints_the_documented_json_and_says_what_it_read():
    result = run("solve", "-", "--format", "json", input=HOUSES + "bob,loft,-1\n")
    assert json.loads(result.stdout) == json.loads(Path(__file__).with_name("solution-v1.json").read_text())
    assert "2 left agents, 2 right agents, 3 possible pairs" in result.stderr
    assert "ignored 1 blank, zero or negative" in result.stderr


def test_rounding_is_said_even_when_quiet():
    text = "left,right,weight\na,b,0.12345678901234567890123\nc,d,1e-30\n"
    assert re.fullmatch(
        r".*rounded the weights.*--exact.*\n.*removed 1 team.*\n", run("solve", "-", "-q", input=text).stderr
    )
    assert run("solve", "-", "-q", "--exact", input=text).stderr == ""


@pytest.mark.parametrize(
    "arguments",
    [["solve", "-c", "extremes"], ["classify"], ["events"], ["explain", "ann"], ["compare"]],
    ids=lambda each: each[0],
)
def test_a_server_prints_what_the_library_prints(arguments, market, server):
    for form in ("table", "json", "csv"):
        command = arguments[0], market, *arguments[1:], "-f", form
        local, remote = run(*command), run(*command, "--server", server.address)
        assert (local.returncode, remote.returncode) == (0, 0)
        assert "ann" in local.stdout
        assert local.stdout == remote.stdout


def test_what_each_command_says(market):
    assert re.search(r"ann +loft +70 +40 +30\n", run("solve", market).stdout)
    assert json.loads(run("classify", market, "-f", "json").stdout)["teams"][0] == ["ann", "loft", "essential"]
    assert re.search(r"nucleolus +20 +80 +60 ", run("compare", market, "-c", "nucleolus").stdout)
    assert "cannot fairly get more than 40" in run("explain", market, "ann").stdout
    lines = run("events", market, "-f", "json", "--kind", "settled", "--kind", "finished").stdout.splitlines()
    assert [(each["kind"], each["clock"]) for each in map(json.loads, lines)] == [("settled", "30"), ("finished", "30")]
    assert len(json.loads(run("concepts", "-f", "json").stdout)) == 9


@pytest.mark.parametrize("saved", ["split.json", "split.csv"])
def test_verify_reads_back_what_solve_saved(saved, hostile, tmp_path):
    assert run("solve", hostile, "-c", "extremes", "-o", tmp_path / saved).stdout == ""
    assert run("verify", hostile, tmp_path / saved).returncode == 0
    failed = run("verify", hostile, tmp_path / saved, "--claim", "leximin", "-f", "json")
    assert (failed.returncode, json.loads(failed.stdout)["verdicts"]["left-optimal"]["fault"]) == (1, "improvable")


def test_verify_takes_a_version_1_solution_a_rounded_one_and_floats(market, tmp_path):
    assert "the claim 'leximin' holds" in run("verify", market, Path(__file__).with_name("solution-v1.json")).stdout
    assert "upgrade" in run("verify", market, "-", input='{"format_version": 4}').stderr
    rounded = run("solve", market, "-c", "leximax", "--round-to", "10", "-f", "json").stdout
    assert run("verify", market, "-", input=rounded).returncode == 0
    floats = "side;agent;profit\nleft;ann;39,9999999\nleft;bob;30\nright;loft;30\nright;barn;70\n"
    assert [run("verify", market, "-", *flags, input=floats).returncode for flags in ([], ["--tolerance", "1e-6"])] == [
        1,
        0,
    ]


def test_names_stay_text(hostile):
    for command in (["solve"], ["classify"], ["events"], ["compare"], ["explain", HOSTILE[4]]):
        table, sheet = (run(command[0], hostile, *command[1:], "-f", form).stdout for form in ("table", "csv"))
        assert r"\x1b[2Jwiped" in table
        assert not {"\x1b", "\u202e"} & set(table + sheet)
        assert not any(cell.startswith(("=", "@", "-", "+")) for row in csv.reader(io.StringIO(sheet)) for cell in row)
    assert "[bold]x[/bold]" in run("solve", hostile).stdout
    assert list(json.loads(run("solve", hostile, "-f", "json").stdout)["imputations"]["leximin"]["left"]) == HOSTILE
    assert "\x1b" not in run("solve", "-", input="left,right,weight\na,b,\x1b[2J\n").stderr


def test_a_long_table_is_shortened_and_says_so():
    text = "".join(f"l{at},r{at},{at + 1}\n" for at in range(100))
    assert "… 60 more rows" in run("solve", "-", input=text).stdout
    assert "l99" in run("solve", "-", "--all", input=text).stdout


def test_output_is_whole_or_untouched(market, tmp_path):
    (target := tmp_path / "out.json").write_text("earlier")
    assert run("events", market, "-c", "greedy", "-o", target, env=WITH_FAULTY_PLUGINS).returncode == 4
    assert target.read_text() == "earlier"
    assert {path.name for path in tmp_path.iterdir()} == {"market.csv", "out.json"}


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["solve", "missing.csv"], 2, "missing.csv: cannot read it"),
        (["solve", "."], 2, "cannot read it"),
        (["solve", "MARKET", "-c", "fairest"], 2, "is not one of"),
        (["solve", "MARKET", "-o", "missing/out.csv"], 2, "cannot write"),
        (["solve", "MARKET", "-o", "MARKET"], 2, "is the market being read"),
        (["solve", "MARKET", "-o", "split.xls"], 2, "not .xls"),
        (["explain", "MARKET", "ann", "-o", "why.xlsx"], 2, "solve, compare, classify and rent write xlsx"),
        (["solve", "MARKET", "--round-to", "3"], 2, "not a multiple"),
        (["solve", "MARKET", "--topic", "rides"], 2, "needs --server"),
        (["solve", "MARKET", "--encoding", "hex"], 2, "not a known encoding"),
        (["solve", "MARKET", "--colour"], 2, "No such option"),
        (["explain", "MARKET", "eve"], 2, "no agent named 'eve'"),
        (["verify", "MARKET", "MARKET"], 2, "expected the columns side, agent and profit"),
        (["events"], 2, "FILE or --topic"),
        (["solve", "MARKET", "--server", "CLOSED"], 3, "cannot reach the server"),
        (["solve", "MARKET", "--server", "CLOSED", "--tls-ca", "missing.pem"], 2, "cannot read missing.pem"),
    ],
)
def test_mistakes_have_their_own_exit_codes_and_no_output(arguments, code, message, market):
    result = run(*({"MARKET": market, "CLOSED": f"127.0.0.1:{free_port()}"}.get(each, each) for each in arguments))
    assert (result.returncode, result.stdout) == (code, "")
    assert message in result.stderr


def test_every_commands_help_has_examples():
    commands = re.findall(r"^  ([a-z]+)  ", run("--help").stdout, re.MULTILINE)
    assert len(commands) == 11
    assert all(f"  equicore {command}" in run(command, "--help").stdout for command in commands)


def test_a_terminal_shows_progress_and_ctrl_c_leaves_nothing_behind(market, tmp_path):
    screen, terminal = pty.openpty()
    command = [*EQUICORE, "solve", market, "-c", "endless", "-o", tmp_path / "out.json"]
    with subprocess.Popen(command, stderr=terminal, env=os.environ | WITH_FAULTY_PLUGINS) as process:
        wait_for(lambda: select.select([screen], [], [], 0)[0] and b"spinning" in os.read(screen, 4096))
        process.send_signal(signal.SIGINT)
    assert process.returncode == 130
    assert [path.name for path in tmp_path.iterdir()] == ["market.csv"]


def test_a_closed_pipe_ends_it_quietly():
    text = "".join(f"l{at},r{at},{at + 1}\n" for at in range(900))
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*EQUICORE, "events", "-", "-q"], text=True, **pipes) as process:
        process.stdout.close()
        process.stdin.write(text)
        process.stdin.close()
        assert (process.stderr.read(), process.wait()) == ("", 141)


def test_events_follows_a_topic(server):
    command = [*EQUICORE, "events", "--topic", "cli", "--server", server.address, "-f", "json", "--kind", "finished"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as follower:
        assert "following cli" in follower.stderr.readline()
        with Client(server.address) as client:
            label = client.solve(houses(), topic="cli").run
        event = json.loads(follower.stdout.readline())
        follower.send_signal(signal.SIGINT)
    assert (event["run"], event["solution"]["worth"], follower.returncode) == (label, "170", 130)


def test_a_small_file_loads_none_of_the_heavy_libraries(market):
    imports = subprocess.run(
        [sys.executable, "-X", "importtime", *EQUICORE[1:], "solve", market], capture_output=True, text=True
    )
    loaded = set(re.findall(r"\| +(\w+)$", imports.stderr, re.MULTILINE))
    assert "numpy" in loaded
    assert not loaded & {"numba", "scipy", "pandas", "pyarrow", "grpc", "networkx", "openpyxl"}


def test_explain_tells_of_the_rounded_answer():
    market = "left,right,weight\nann,loft,30\n"
    assert "gets 15 of their 30" in run("explain", "-", "ann", input=market).stdout
    assert "gets 10 of their 30" in run("explain", "-", "ann", "--round-to", 10, input=market).stdout
