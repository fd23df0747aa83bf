"""What was written against a release, or saved by one, keeps working. Each release has a folder of records."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import equicore
from equicore_client import Client
from tests.release import record
from tests.support.clients import until_finished
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.servers import WITH_FAULTY_PLUGINS, free_port
from tests.support.tools import ROOT

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/python.json"))
SAVED = [path for release in RELEASES for path in sorted(release.iterdir()) if path.stem in record.SAVED]
SOLUTIONS = [path for path in SAVED if record.SAVED[path.stem][0] == "solve"]
GAMES = [path for release in RELEASES for path in sorted(release.glob("*.game.json"))]
TOPICS = sorted(Path(__file__).parent.glob("*/topics.sql"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def short(path):
    return f"{path.parent.name}/{path.name}"


def takes_every_old_call(old, new):
    """Old parameters keep their places, names and defaults, and new ones are optional."""
    places = [[each for each in parameters if each[1] in POSITIONAL] for parameters in (old, new)]
    added = [each for each in new if each not in old]
    are_optional = all(default is not None or kind.startswith("VAR_") for _, kind, default in added)
    return places[1][: len(places[0])] == places[0] and all(each in new for each in old) and are_optional


def test_the_signature_check_tells_a_break_from_an_addition():
    game, concept = ["game", "POSITIONAL_OR_KEYWORD", None], ["concept", "POSITIONAL_OR_KEYWORD", "'leximin'"]
    extra = ["extra", "POSITIONAL_OR_KEYWORD", "None"]
    assert takes_every_old_call([game, concept], [game, concept, extra])
    for broken in ([game], [game, extra, concept], [game, [*concept[:2], "'x'"]], [game, concept, [*extra[:2], None]]):
        assert not takes_every_old_call([game, concept], broken)


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_public_names_and_signatures_remain(release):
    today = record.python_names()
    for name, promised in json.loads((release / "python.json").read_text()).items():
        assert name in today
        if isinstance(promised, list):
            assert takes_every_old_call(promised, today[name]), name
        elif promised is not None:
            assert today[name] == promised, name


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("*/*flags.json")), ids=short)
def test_flags_their_choices_and_their_variables_remain(path):
    today = record.flags()
    for flag, promised in json.loads(path.read_text()).items():
        assert (today[flag]["takes_value"], today[flag]["variable"]) == (promised["takes_value"], promised["variable"])
        assert today[flag]["choices"] is None or set(promised["choices"]) <= set(today[flag]["choices"]), flag


@pytest.mark.parametrize("path", [path for path in SAVED if path.suffix != ".xlsx"], ids=short)
def test_results_are_saved_as_they_were(path, tmp_path):
    assert record.save(tmp_path / path.name).read_text() == path.read_text()


@pytest.mark.parametrize("path", SOLUTIONS, ids=short)
def test_saved_solutions_open(path):
    market = record.MARKETS[record.SAVED[path.stem][1]]
    verified = equicore_command("verify", *market, path)
    assert (verified.returncode, " holds. " in verified.stdout) == (0, True)
    started = equicore_command("events", *market, "--start", path, "--kind", "started", "--format", "json")
    as_json = next(each for each in SAVED if each.name == f"{path.stem}.json")
    first = next(iter(json.loads(as_json.read_text())["imputations"].values()))
    assert json.loads(started.stdout)["imputation"] == first


def test_exit_codes_remain():
    market, split = ROOT / "examples" / "dispatch.csv", RELEASES[0] / "dispatch-leximax.json"
    commands = [
        ["solve", market],
        ["verify", market, split, "--claim", "right-optimal"],
        ["solve", "missing.csv"],
        ["solve", market, "--server", f"127.0.0.1:{free_port()}"],
        ["solve", market, "--concept", "greedy"],
    ]
    assert [equicore_command(*each, env=WITH_FAULTY_PLUGINS).returncode for each in commands] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("path", GAMES, ids=short)
def test_saved_games_open(path, tmp_path):
    assert equicore.read_game(path) == equicore.read_game(record.save(tmp_path / path.name))


@pytest.mark.parametrize("path", TOPICS, ids=short)
def test_saved_topics_open_whole(path, start_server, tmp_path):
    with closing(sqlite3.connect(tmp_path / "topics.db")) as database:
        database.executescript(path.read_text())
    server = start_server(history_url=f"sqlite://{tmp_path}/topics.db", history_seconds=1e10)
    with Client(server.address) as client, client.subscribe("kept", timeout=60) as subscription:
        runs = record.publish(server, path.with_suffix(".requests").read_text().split())
        for run, repeated in zip(runs, map(equicore.solve, record.published_games().values()), strict=True):
            *events, finished = until_finished(subscription)
            assert (finished.run, finished.solution) == (run, repeated)
            assert finished.solution.trades == repeated.trades
            assert equicore.Replay(events).current == repeated.imputation
        assert client.solve(houses(), topic="kept").run == next(subscription).run
