"""SQLite that is old, or whose disk is full."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import pytest

import equicore
from equicore_client import Client, ServiceError
from tests.support import conda_tools
from tests.support.clients import until_finished
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.servers import WITH_FAULTY_PLUGINS, wait_for
from tests.support.tools import run

pytestmark = [pytest.mark.parametrize("store", ["memory"], indirect=True), pytest.mark.xdist_group("waiting")]
EVENTS = list(equicore.stream_events(houses()))
WORDY = equicore.Game.from_edges([(f"{'l' * 900}{at}", f"r{at}", 2) for at in range(100)])
# Python's module names functions that an old library lacks, and that nothing here calls.
LOAD_LAZILY = """import os, sys
flags = sys.getdlopenflags()
sys.setdlopenflags(os.RTLD_LAZY)
import sqlite3
sys.setdlopenflags(flags)
"""


def test_topics_work_on_sqlite_3_31(start_server, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(LOAD_LAZILY)
    path = os.pathsep.join((str(tmp_path), WITH_FAULTY_PLUGINS["PYTHONPATH"]))
    variables = {"LD_PRELOAD": str(conda_tools.old_sqlite()), "PYTHONPATH": path}
    run(sys.executable, "-c", "import sqlite3; assert sqlite3.sqlite_version_info < (3, 32)", env=variables)
    limits = {"history_bytes": 8000, "history_seconds": 2, "max_topics": 8}
    server = start_server(variables | {"EQUICORE_TOKEN": "one a/,two b/"}, **limits)
    with Client(server.address, token="one", retries=0) as client, client.subscribe("a/rides") as subscription:
        for _ in range(8):
            client.solve(houses(), topic="a/rides")
            assert until_finished(subscription) == EVENTS
        assert server.metrics()["equicore_history_bytes"] <= 8000
        with pytest.raises(TimeoutError):
            client.solve(houses(), "endless", topic="a/rides", timeout=0.5)
        assert until_finished(subscription)[-1].kind == "run-aborted"
        for number in range(8):  # the last push out the first
            client.subscribe(f"a/{number}").close()
            server.wait_for_metric("subscribers", 1)
        server.wait_for_metric("history_bytes", 0)
    assert not server.logs(event="history unavailable")


def test_a_file_that_is_no_database_is_one_line(tmp_path, store):
    (path := tmp_path / "notes").write_text("not a database, but as long as the header of one\n" * 9)
    refused = equicore_command("serve", "--listen", "127.0.0.1:0", "--history-url", f"sqlite://{path}")
    assert (refused.returncode, refused.stderr.count("\n"), "not a database" in refused.stderr) == (2, 1, True)


@pytest.fixture
def small_disk(tmp_path):
    (folder := tmp_path / "disk").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=8m", "tmpfs", folder], capture_output=True).returncode:
        pytest.skip("this user cannot mount a small disk")
    yield folder
    run("umount", "--lazy", folder)


def fill(folder):
    with suppress(OSError), (folder / "neighbour").open("ab", buffering=0) as file:
        while True:
            file.write(bytes(4096))


@pytest.mark.parametrize("is_restarted", [False, True], ids=["by its own events", "by a neighbour, with a restart"])
def test_a_full_disk_recovers_once_events_expire(small_disk, start_server, is_restarted):
    def refusal():
        try:
            client.solve(WORDY, topic="rides")
        except ServiceError as error:
            return error

    url = f"sqlite://{small_disk}/topics.db"
    server = start_server(history_url=url, history_seconds=600 if is_restarted else 4)
    with Client(server.address, retries=0) as client:
        if is_restarted:
            assert not any(refusal() for _ in range(12))  # the write-ahead log outgrows its first room
            fill(small_disk)
        error = next(filter(None, (refusal() for _ in range(200))))
        assert (error.reason, server.wait_for_log(request_id=error.request_id)["cause"]) == (
            "HISTORY_UNAVAILABLE",
            "full",
        )
        assert server.metrics()['equicore_append_failures_total{cause="full"}'] == 1
    if is_restarted:
        server.stop(signal.SIGKILL)
        fill(small_disk)
        server = start_server(history_url=url, history_seconds=4)
    wait_for(lambda: server.metrics()["equicore_history_bytes"] > 500_000, 30)
    server.wait_for_metric("history_bytes", 0)
    with Client(server.address, retries=0) as client, client.subscribe("rides") as subscription:
        for _ in range(3):
            solution = client.solve(WORDY, topic="rides")
            assert until_finished(subscription)[-1].solution == solution
    with closing(sqlite3.connect(small_disk / "topics.db")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
