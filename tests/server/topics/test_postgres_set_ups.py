"""PostgreSQL as operators have it: with few rights or connections, another encoding, several hosts or a mistake."""

import signal
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

import equicore
from equicore_client import Client, ServiceError
from tests.server.topics.stores import execute
from tests.support.clients import runs_in, until_finished
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.postgres import PASSWORD, Postgres, pgbouncer
from tests.support.relay import Relay
from tests.support.servers import wait_for
from tests.support.tools import ROOT
from tests.test_docs import blocks

pytestmark = [pytest.mark.parametrize("store", ["postgres"], indirect=True), pytest.mark.xdist_group("postgres")]
EVENTS = list(equicore.stream_events(houses()))


def refusal_of(url):
    refused = equicore_command("serve", "--listen", "127.0.0.1:0", "--history-url", url)
    assert (refused.returncode, refused.stderr.count("\n"), PASSWORD in refused.stderr) == (2, 1, False)
    assert "--history-url: " in refused.stderr
    return refused.stderr


def check_topics_work(server):
    with Client(server.address, retries=0) as client, client.subscribe("rides", only_new=True) as subscription:
        (run,) = {client.solve(houses(), topic="rides", idempotency_key=server.address).run for _ in range(2)}
        assert runs_in(until_finished(subscription)) == {run: EVENTS}


def test_a_mistake_in_the_url_is_one_line(url):
    mistakes = {
        f"{url}?sslmode=requir": 'invalid sslmode value: "requir"',
        f"{url}?sslmode=require": "SSL was required",
        f"{url}?ssl_mode=require": "known parameters",
        f"{url}?connect_timeout=soon": "connect_timeout",
        f"{url}?keepalives_idle=soon": "keepalives_idle",
        f"{url}?target_session_attrs=main": "target_session_attrs",
        f"{url}?options=-cno_such%3D1": "unrecognized configuration parameter",
        f"{url}?options=-csearch_path%3Dabsent": "no schema has been selected",
        f"{url}-absent": "does not exist",
        url.replace(PASSWORD, f"{PASSWORD}-wrong"): "password authentication failed",
        url.replace(PASSWORD, "authentication"): "password … failed",
    }
    with ThreadPoolExecutor(2) as threads:
        for line, expected in zip(threads.map(refusal_of, mistakes), mistakes.values(), strict=True):
            assert expected in line


def test_a_mistake_that_pgbouncer_finds_is_one_line(url):
    with pgbouncer(url) as pooled:
        assert "no such database" in refusal_of(f"{pooled}-absent")
        assert "unsupported startup parameter" in refusal_of(f"{pooled}?options=-cwork_mem%3D8MB")
        assert "authentication failed" in refusal_of(pooled.replace(PASSWORD, f"{PASSWORD}-wrong"))
        assert "authentication failed" in refusal_of(pooled.replace("//equicore:", "//stranger:"))


def test_the_manuals_second_history_is_apart_from_the_first_through_pgbouncer(url, start_server):
    (statements,) = (each for each in blocks(ROOT / "docs" / "operation.md", "sql") if "search_path" in each)
    execute(url, statements.replace("'PASSWORD'", f"'{PASSWORD}'"))
    with pgbouncer(url, "staging") as pooled:
        for each in (pooled, pooled.replace("//equicore:", "//staging:")):
            check_topics_work(start_server(history_url=each))
    with psycopg.connect(url) as connection:
        for schema in ("public", "staging"):
            assert connection.execute(f"SELECT count(*) FROM {schema}.equicore_runs").fetchone() == (1,)


def test_the_rights_that_the_manual_names_are_needed_and_enough(postgres, url, start_server):
    (maker, makers_url), (user, users_url) = postgres.new_user(url), postgres.new_user(url)
    assert "permission denied for schema public; the user needs CREATE" in refusal_of(makers_url)
    execute(url, f"GRANT CREATE ON SCHEMA public TO {maker}")
    check_topics_work(start_server(history_url=makers_url))
    assert "permission denied for table equicore_log" in refusal_of(users_url)
    execute(url, f"GRANT SELECT, INSERT, UPDATE ON ALL TABLES IN SCHEMA public TO {user}")
    assert "no right to DELETE on equicore_" in refusal_of(users_url)
    execute(url, f"GRANT DELETE ON ALL TABLES IN SCHEMA public TO {user}")
    server = start_server(history_url=users_url)
    check_topics_work(server)

    execute(url, f"REVOKE ALL ON ALL TABLES IN SCHEMA public FROM {user}")  # once it has worked, the server stays up
    assert server.wait_for_log(event="history unavailable")["cause"] == "misconfigured"
    with Client(server.address, retries=0) as client:
        with pytest.raises(ServiceError, match="UNAVAILABLE") as caught:
            client.solve(houses(), topic="rides")
        assert "permission denied" in server.wait_for_log(request_id=caught.value.request_id)["problem"]
        assert client.solve(houses()).worth == 170


def test_a_mistake_that_shows_only_when_the_database_comes_ends_the_server_too(postgres, url, start_server):
    with Relay(postgres.new_user(url)[1]) as relay:
        relay.refuse()
        server = start_server(history_url=relay.address)
        assert server.wait_for_log(event="history unavailable")["cause"] == "unreachable"
        relay.resume()
        assert server.process.wait(60) == 2
    assert "--history-url: permission denied for schema" in server.log_path.read_text().splitlines()[-1]


def test_a_database_without_an_encoding(postgres, start_server):
    url = postgres.new_database("ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
    check_topics_work(start_server(history_url=url))


def test_a_standby_that_is_listed_first_is_passed_over(url, start_server):
    with Postgres(is_standby=True) as standby:
        both = url.replace("@", f"@127.0.0.1:{standby.port},").rpartition("/")[0] + "/postgres"
        with psycopg.connect(both) as unwitting:
            assert unwitting.execute("SELECT pg_is_in_recovery()").fetchone() == (True,)
        check_topics_work(start_server(history_url=both))


AWAIT_THE_STANDBY = "SET LOCAL synchronous_commit = on"
STANDBY_FOR_ONE_TOPIC = (
    f"CREATE FUNCTION await() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN {AWAIT_THE_STANDBY}; RETURN NEW; END'",
    "CREATE TRIGGER a AFTER INSERT ON equicore_entries FOR EACH ROW WHEN (NEW.topic = 'a') EXECUTE FUNCTION await()",
)


def test_a_commit_that_waits_for_a_standby_holds_up_no_other_topic(start_server):
    """The standby never comes, but only chosen transactions wait for it."""

    def wait_until_stuck(count):
        stuck = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
        wait_for(lambda: watcher.execute(stuck).fetchone() == (count,))

    with (
        ThreadPoolExecutor(3) as threads,
        Postgres(synchronous_standby_names="absent", synchronous_commit="local") as postgres,
        psycopg.connect(url := postgres.new_database(), autocommit=True) as watcher,
        Client((server := start_server(history_url=url)).address, retries=0) as client,
        client.subscribe("b", timeout=60) as subscription,
        psycopg.connect(url, autocommit=True) as listener,
    ):
        listener.execute("LISTEN equicore_topics")
        execute(url, *STANDBY_FOR_ONE_TOPIC)
        threads.submit(client.solve, houses(), topic="a")
        wait_until_stuck(1)
        assert client.solve(houses(), topic="b").run == until_finished(subscription)[0].run
        assert next(listener.notifies(timeout=60)).payload == "b"

        # Another program now holds the lock that every notification needs.
        threads.submit(execute, url, AWAIT_THE_STANDBY, "CREATE TABLE orders ()", "NOTIFY orders")
        wait_until_stuck(2)
        assert client.solve(houses(), topic="b").run == until_finished(subscription)[0].run
        with Client(server.address, retries=0) as quitter:
            threads.submit(quitter.solve, houses(), "gated", topic="b")
            label = next(subscription).run
        assert until_finished(subscription)[-1].kind == "run-aborted"
        assert wait_for(lambda: server.logs(event="run aborted", run=label), 20)


def test_at_a_limit_of_connections_publishers_share_those_that_work(postgres, url, start_server):
    user, users_url = postgres.new_user(url, "CONNECTION LIMIT 2")
    execute(url, f"GRANT CREATE ON SCHEMA public TO {user}")
    with Client(start_server(history_url=users_url).address, retries=0) as client, ThreadPoolExecutor(12) as threads:
        solutions = threads.map(lambda number: client.solve(houses(), topic=f"rides/{number % 12}"), range(60))
        assert len({each.run for each in solutions}) == 60


def test_a_busy_replica_opens_at_most_five_connections(url, start_server):
    """It would rightly replace a connection that a busy machine kept silent, so here it never gives up on one."""
    patient = dict.fromkeys(("silence", "listeners_silence", "patience"), 120)
    with Relay(url, round_trip_seconds=0.01) as relay:
        server = start_server(history_url=f"{relay.address}?connect_timeout=120", timeouts=patient)
        with Client(server.address) as client, ThreadPoolExecutor(12) as threads:
            subscriptions = [client.subscribe(f"rides/{number}") for number in range(12)]
            list(threads.map(lambda number: client.solve(houses(), topic=f"rides/{number % 12}"), range(60)))
            assert all(until_finished(each)[-1] == EVENTS[-1] for each in subscriptions)
        assert 2 < relay.connections <= 5


def test_a_schema_that_is_made_later_does_not_start_a_second_history(url, start_server):
    first = start_server()
    with Client(first.address) as client:
        run = client.solve(houses(), topic="rides").run
    first.stop(signal.SIGKILL)
    execute(url, "CREATE SCHEMA equicore")  # the user's name, so it comes first on the search path
    with Client(start_server().address) as client, client.subscribe("rides", timeout=30) as subscription:
        assert runs_in(until_finished(subscription)) == {run: EVENTS}
