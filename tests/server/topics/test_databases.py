"""What a database adds: it is shared, it has a version, and it can be away, lost or restored."""

import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

import equicore
from equicore_client import Client
from tests.server.topics.stores import execute, on
from tests.support.clients import runs_in, until_finished
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.postgres import PASSWORD

EVENTS = list(equicore.stream_events(houses()))
TABLES = [f"equicore_{each}" for each in ("log", "topics", "entries", "runs", "replicas", "holds")]
READS = 'equicore_history_operation_seconds_count{operation="read"}'


@on("sqlite", "postgres")
def test_a_restored_backup_is_told_even_where_its_positions_are_used_again(start_server, url):
    with Client(start_server().address) as client, client.subscribe("rides") as live:
        kept = client.solve(houses(), topic="rides").run
        saved = [table for table in TABLES if table not in ("equicore_replicas", "equicore_holds")]
        execute(url, *(f"CREATE TABLE saved_{table} AS SELECT * FROM {table}" for table in saved))
        client.solve(houses(), topic="rides")
        at_backup, beyond = until_finished(live), until_finished(live)
        execute(
            url,
            *(f"DELETE FROM {table}" for table in saved),
            *(f"INSERT INTO {table} SELECT * FROM saved_{table}" for table in saved),
        )
        later = client.solve(houses(), topic="rides").run
        assert (next(live).reason, until_finished(live)[0].run, until_finished(live)[0].run) == ("moved", kept, later)
        live.close()
    with Client(start_server().address) as client:
        for event in (beyond[0], beyond[-1]):
            with client.subscribe("rides", cursor=event.cursor) as resumed:
                assert next(resumed).reason == "moved"
        with client.subscribe("rides", cursor=at_backup[-1].cursor) as resumed:
            assert runs_in(until_finished(resumed)) == {later: EVENTS}


@on("sqlite", "postgres")
def test_newer_tables_are_refused(start_server, url):
    start_server(ready=False).stop(signal.SIGKILL)
    execute(url, "UPDATE equicore_log SET version = 2")
    refused = equicore_command("serve", "--listen", "127.0.0.1:0", "--history-url", url)
    assert (refused.returncode, "tables have version 2, and this server knows only 1" in refused.stderr) == (2, True)


@on("sqlite")
def test_a_log_of_version_1_opens_whole(start_server, url):
    with closing(sqlite3.connect(url.removeprefix("sqlite://"))) as connection:
        connection.executescript(Path(__file__).with_name("history-v1.sql").read_text())
    with Client(start_server(history_seconds=1e10).address) as client, client.subscribe("rides") as subscription:
        events = until_finished(subscription)
        kinds = ["started", "sweep-started", "activated", "attached", "settled", "finished"]
        assert [(event.sequence, event.kind) for event in events] == list(enumerate(kinds, 1))
        replay = equicore.Replay(events)
        assert [replay.at(clock).left for clock in (0, 15, 30)] == [
            {"ann": 70, "bob": 60},
            {"ann": 55, "bob": 45},
            {"ann": 40, "bob": 30},
        ]
        assert events[-1].solution == equicore.solve(houses())
        assert client.solve(houses(), topic="rides", idempotency_key="order-1").run == events[0].run


@pytest.mark.parametrize(
    "bad",
    [
        f"mysql://me:{PASSWORD}@127.0.0.1/topics",
        f"postgresql://me:{PASSWORD}/more@127.0.0.1/topics",
        f"postgresql://me:more@{PASSWORD}@127.0.0.1/topics",
        f"postgresql://me:{PASSWORD}%zz@127.0.0.1/topics",
        "sqlite:///no/such/folder/topics.db",
    ],
    ids=["scheme", "slash", "at", "percent", "folder"],
)
def test_a_bad_url_is_one_line_without_the_password(bad):
    refused = equicore_command("serve", "--listen", "127.0.0.1:0", "--history-url", bad)
    assert (refused.returncode, refused.stderr.count("\n"), PASSWORD in refused.stderr) == (2, 1, False)
    assert "--history-url" in refused.stderr


@on("postgres")
def test_replicas_share_a_topic_and_read_it_once_for_all_their_subscribers(start_server, url):
    with ThreadPoolExecutor(2) as threads:  # both try to make the tables
        here, there = threads.map(lambda _: start_server(), range(2))
    with Client(here.address) as publisher, Client(there.address) as listener:
        subscriptions = [listener.subscribe("rides") for _ in range(100)]
        for _ in range(5):
            run = publisher.solve(houses(), topic="rides").run
            assert all(runs_in(until_finished(each)) == {run: EVENTS} for each in subscriptions)
        assert there.metrics()[READS] < 40  # one for each subscriber would make 500

        execute(url, *(f"DROP TABLE {table}" for table in TABLES))
        run = publisher.solve(houses(), topic="rides").run
        lost, *events = until_finished(subscriptions[0])
        assert (lost.reason, runs_in(events)) == ("moved", {run: EVENTS})
