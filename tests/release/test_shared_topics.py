"""A replica of a release and one of today share a database, as they do during a rollout."""

import os
import signal
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import equicore
from equicore_client import Client, RunAborted
from tests.server.topics.test_silenced_replicas import GAME as WORDY
from tests.support.clients import runs_in, until_finished
from tests.support.games import houses
from tests.support.relay import Relay
from tests.support.releases import COMMITS
from tests.support.servers import WITH_FAULTY_PLUGINS
from tests.support.tools import run

pytestmark = [pytest.mark.install, pytest.mark.timeout(900), pytest.mark.xdist_group("release")]
EVENTS = list(equicore.stream_events(houses()))


@pytest.fixture(params=["0.2.0", "0.3.0"])
def start_released(request, install_release, start_server):
    path = install_release(request.param)["PYTHONPATH"] + os.pathsep + WITH_FAULTY_PLUGINS["PYTHONPATH"]
    return lambda **settings: start_server({"PYTHONPATH": path}, **settings)


@pytest.mark.parametrize("store", ["sqlite", "postgres"])
def test_each_opens_whole_what_the_other_has_kept(store, start_released, start_server, postgres, tmp_path):
    url = postgres.new_database() if store == "postgres" else f"sqlite://{tmp_path}/topics.db"
    labels, cursor = [], None
    for start in (start_released, start_server, start_released, start_server):
        server = start(history_url=url)
        with Client(server.address) as client:
            labels.append(client.solve(WORDY, topic="rides", idempotency_key=f"order-{len(labels)}").run)
            assert client.solve(WORDY, topic="rides", idempotency_key="order-0").run == labels[0]
            with client.subscribe("rides") as whole, client.subscribe("rides", cursor=cursor) as resumed:
                heard = runs_in(each for _ in labels for each in until_finished(whole))
                assert list(heard) == labels
                assert all(events[-1].solution == equicore.solve(WORDY) for events in heard.values())
                assert list(runs_in(until_finished(resumed))) == labels[-1:]
                cursor = resumed.cursor
        assert server.stop() == 0


def until_all_finish(subscription, labels):
    heard = []
    while labels:
        heard += until_finished(subscription)
        labels.discard(heard[-1].run)
    return heard


def test_both_publish_on_one_topic_and_their_subscribers_hear_the_same(start_released, start_server, postgres):
    url = postgres.new_database()
    with Client(start_server(history_url=url).address) as new, Client(start_released(history_url=url).address) as old:
        subscriptions = [client.subscribe("rides") for client in (old, new)]

        def publish(number):
            """Each key goes to both at once."""
            return (old, new)[number % 2].solve(houses(), topic="rides", idempotency_key=f"order-{number // 2}").run

        with ThreadPoolExecutor(8) as threads:
            labels = list(threads.map(publish, range(200)))
        assert labels[::2] == labels[1::2]
        heard = [until_all_finish(each, set(labels)) for each in subscriptions]
    assert [each.cursor for each in heard[0]] == [each.cursor for each in heard[1]]
    # The two tell other events, so neither can complete a run that the other has begun. It aborts that and begins anew.
    kept = {label: events for label, events in runs_in(heard[0]).items() if not isinstance(events[-1], RunAborted)}
    assert kept == dict.fromkeys(labels, EVENTS)


@pytest.mark.parametrize("dying", ["released", "today's"])
def test_each_spares_the_others_runs_while_it_lives_and_ends_them_when_it_dies(
    dying, start_released, start_server, postgres
):
    url = postgres.new_database()
    servers = start_released(history_url=url), start_server(history_url=url)
    victim, judge = servers if dying == "released" else reversed(servers)
    with Client(victim.address, retries=0) as doomed, Client(judge.address) as client, ThreadPoolExecutor(2) as threads:
        subscription = client.subscribe("rides")
        threads.submit(doomed.solve, houses(), "gated", topic="rides")
        label, ending = next(subscription).run, threads.submit(until_finished, subscription)
        with pytest.raises(TimeoutError):
            ending.result(8)  # a silent replica would be taken for dead by now
        victim.stop(signal.SIGKILL)
        assert (ending.result(60)[-1].kind, ending.result()[-1].run) == ("run-aborted", label)


OLD_SUBSCRIBER = """
import sys, equicore, equicore_client
with equicore_client.Client(sys.argv[1]) as client, client.subscribe("rides", only_new=True, timeout=60) as events:
    print(bool(events.cursor), client.solve(equicore.Game.from_matrix([[1]]), topic="rides").run == next(events).run)
"""


@pytest.mark.parametrize("release", COMMITS)
def test_a_released_sdk_that_subscribes_in_an_outage_is_not_confirmed_early(
    release, install_release, start_server, postgres
):
    variables = install_release(release)
    with Relay(postgres.new_database()) as relay, ThreadPoolExecutor(1) as thread:
        relay.refuse()
        server = start_server(history_url=relay.address, heartbeat_seconds=0.01)
        output = thread.submit(run, sys.executable, "-c", OLD_SUBSCRIBER, server.address, env=variables)
        server.wait_for_metric("subscribers", 1)
        time.sleep(0.5)
        relay.resume()
        assert output.result().split() == ["True", "True"]
