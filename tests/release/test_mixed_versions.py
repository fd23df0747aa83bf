"""Each release, installed from its commit, beside today's code. These run only with `make test-install`."""

import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import pytest

import equicore
from benchmarks import markets
from equicore_client import Client, ServiceError
from tests.support import releases
from tests.support.clients import runs_in, until_finished
from tests.support.constrained import tender
from tests.support.games import freight, houses
from tests.support.servers import Server
from tests.support.tools import run

pytestmark = [pytest.mark.install, pytest.mark.timeout(900), pytest.mark.xdist_group("release")]

RELEASES = tuple(releases.COMMITS)
before_constraints = pytest.mark.parametrize("release", ["0.1.0", "0.2.0"], indirect=True)


def programs(release):
    """Those that were written against it, or against an earlier one."""
    earlier = RELEASES[: RELEASES.index(release) + 1]
    return [Path(__file__).with_name(each.removesuffix(".0")) / "sdk_program.py" for each in earlier]


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def released_server(release, install_release, tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), install_release(release)) as running:
        yield running


def test_the_released_sdk_works_with_todays_server(release, install_release, start_server):
    server = start_server()  # of its own, as a program may use the same idempotency key each time
    for program in programs(release):
        assert run(sys.executable, program, server.address, env=install_release(release)).strip() == release


def test_todays_sdk_works_with_the_released_server(release, released_server):
    for program in programs(release):
        assert run(sys.executable, program, released_server.address).strip() == version("equicore")


@pytest.mark.parametrize("release", ["0.1.0"], indirect=True)
def test_todays_sdk_raises_where_the_released_server_would_skip_a_field(released_server):
    doubled = equicore.Game.from_matrix([[3, 1]], left_quantities=2)
    with Client(released_server.address) as client, client.subscribe("new") as subscription:
        calls = [
            lambda: client.solve(houses(), options={"cap": 1}),
            lambda: client.solve(houses(), options={"cap": 1}, topic="new"),
            lambda: next(client.stream_events(houses(), options={"cap": 1})),
            lambda: client.solve(houses(), topic="new", idempotency_key="order-1"),
            lambda: client.solve(doubled),
            lambda: client.solve(doubled, topic="new"),
            lambda: client.solve(freight(), topic="new"),
            lambda: client.classify(doubled),
            lambda: client.verify(doubled, equicore.solve(doubled)),
            lambda: client.explain(doubled, equicore.solve(doubled), left=0),
            lambda: next(client.stream_events(doubled)),
            lambda: client.solve(freight()),
        ]
        for call in calls:
            with pytest.raises(ServiceError, match="UNIMPLEMENTED: the server is too old"):
                call()
        with pytest.raises(equicore.InvalidGame):  # it finds no weights
            next(client.stream_events(freight()))
        assert client.solve(houses(), topic="new").run == next(subscription).run  # nothing was published before it


CONSTRAINTS = {
    "limits": {"left_quantities": 2, "right_quantities": 2, "pair_limits": 1},
    "fixed": {"fixed": {(0, 1): 1}},
    "minimums": {"right_minimums": [0, 1]},
    "unlimited": {"left_quantities": "unlimited"},
}


@before_constraints
@pytest.mark.parametrize("constraints", CONSTRAINTS.values(), ids=CONSTRAINTS)
def test_a_released_server_never_answers_for_a_game_with_constraints(released_server, constraints):
    game = equicore.Game.from_matrix([[3, 1]], **constraints)
    solution = equicore.solve(game)
    with Client(released_server.address) as client, client.subscribe("bounded", only_new=True) as subscription:
        calls = [
            lambda: client.solve(game),
            lambda: client.solve(game, topic="bounded"),
            lambda: client.classify(game),
            lambda: client.verify(game, solution.imputation, "stable"),
            lambda: client.explain(game, solution, left=0),
        ]
        for call in calls:
            with pytest.raises(ServiceError, match="UNIMPLEMENTED: the server is too old"):
                call()
        with pytest.raises((ServiceError, equicore.InvalidGame), match=r"too old|'unlimited' is not a number"):
            next(client.stream_events(game))
        assert client.solve(houses(), topic="bounded").run == next(subscription).run
        assert client.verify(houses(), equicore.solve(houses()).imputation, "stable")


FIRST_RUN_HEARD = """
import sys, equicore_client
with equicore_client.Client(sys.argv[1]) as client, client.subscribe("tenders", timeout=60) as events:
    print(next(events).run)
"""


@before_constraints
@pytest.mark.parametrize("replica", ["today's", "0.2.0"])
def test_a_released_subscriber_hears_nothing_of_a_run_with_constraints(
    release, replica, install_release, start_server, tmp_path
):
    url = f"sqlite://{tmp_path}/topics.db"
    server = start_server(history_url=url)
    with Client(server.address) as client:
        _, plain = (client.solve(game, topic="tenders").run for game in (tender(), houses()))
    if replica in RELEASES:
        server.stop()
        server = start_server(install_release(replica), history_url=url)
    assert run(sys.executable, "-c", FIRST_RUN_HEARD, server.address, env=install_release(release)).strip() == plain


def test_todays_sdk_does_not_retry_publishing_on_a_server_without_keys(install_release, start_server):
    server = start_server(install_release("0.1.0"))
    slow = equicore.Game.from_matrix(markets.make("spatial", 1500))
    with Client(server.address, retries=10_000) as client, ThreadPoolExecutor(1) as thread:
        with client.subscribe("rides") as subscription:
            publishing = thread.submit(client.solve, slow, "nucleolus", topic="rides")
            assert next(subscription).kind == "started"
        server.stop(signal.SIGKILL)
        assert publishing.exception(60).code == "UNAVAILABLE"


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
@pytest.mark.parametrize(("writer", "game"), [("0.2.0", freight()), ("0.3.0", tender())], ids=["0.2.0", "0.3.0"])
def test_a_topic_database_that_a_released_server_wrote_opens_whole(
    writer, game, store, install_release, start_server, request, tmp_path
):
    url = f"sqlite://{tmp_path}/topics.db" if store == "sqlite" else request.getfixturevalue("postgres").new_database()
    old = start_server(install_release(writer), history_url=url)
    with Client(old.address) as client, client.subscribe("tenders") as subscription:
        keyed = client.solve(game, topic="tenders", idempotency_key="tender-1")
        client.solve(houses(), "extremes", topic="tenders")
        first, second = until_finished(subscription), until_finished(subscription)
    old.stop()

    with Client(start_server(history_url=url).address) as client:
        assert client.solve(game, topic="tenders", idempotency_key="tender-1").run == keyed.run
        later = client.solve(houses(), topic="tenders").run
        with client.subscribe("tenders") as whole:
            heard = [*until_finished(whole), *until_finished(whole)]
            assert runs_in(heard) == runs_in([*first, *second])
            assert [event.cursor for event in heard] == [event.cursor for event in (*first, *second)]
            assert heard[len(first) - 1].solution.trades == keyed.trades
            assert next(whole).run == later
        with client.subscribe("tenders", cursor=first[-1].cursor) as resumed:
            assert until_finished(resumed) == second
