"""PostgreSQL that is away, stalled, locked or distant. The tests mostly wait, so one worker takes them all."""

import asyncio
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import islice

import psycopg
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import equicore
from equicore_client import AsyncClient, Client, ServiceError
from equicore_server.topics.timeouts import Timeouts
from equicore_wire.v1.service_pb2 import StreamEventsRequest
from tests.support.clients import blocking_async_client, raw_channel, raw_stub, runs_in, until_finished
from tests.support.games import houses
from tests.support.postgres import PASSWORD, Postgres
from tests.support.relay import Relay
from tests.support.servers import wait_for

pytestmark = [pytest.mark.parametrize("store", ["postgres"], indirect=True), pytest.mark.xdist_group("waiting")]
EVENTS = list(equicore.stream_events(houses()))
FAILED_APPENDS = 'equicore_history_failures_total{operation="append"}'
DEAD_SECONDS = Timeouts().dead
HALVED = {name: seconds / 2 for name, seconds in vars(Timeouts()).items()}


def test_while_the_database_is_away_solves_go_on_and_subscribers_wait(start_server):
    with Postgres() as postgres, ThreadPoolExecutor(2) as threads:
        url = postgres.new_database()
        server = start_server(history_url=url)
        with Client(server.address, retries=0) as hasty, Client(server.address, retries=60) as patient:
            early = hasty.subscribe("rides")
            before = hasty.solve(houses(), topic="rides").run
            postgres.stop("immediate")
            with pytest.raises(ServiceError, match="UNAVAILABLE: the topics' database is unavailable") as caught:
                hasty.solve(houses(), topic="rides")
            assert caught.value.reason == "HISTORY_UNAVAILABLE"
            line = server.wait_for_log(request_id=caught.value.request_id)
            assert (line["cause"], "connection" in line["problem"]) == ("unreachable", True)
            newcomer = start_server(history_url=url)
            health = health_pb2_grpc.HealthStub(raw_channel(newcomer.address)).Check(health_pb2.HealthCheckRequest())
            assert (health.status, hasty.solve(houses()).worth) == (1, 170)
            server.wait_for_metric("history_available", 0)
            metrics = server.metrics()
            assert metrics[FAILED_APPENDS] == metrics['equicore_append_failures_total{cause="unreachable"}'] == 1
            late = threads.submit(hasty.subscribe, "rides")
            during = threads.submit(patient.solve, houses(), topic="rides")
            wait_for(lambda: server.metrics()[FAILED_APPENDS] > 1)
            postgres.start()
            for subscription in (early, late.result()):
                heard = until_finished(subscription) + until_finished(subscription)
                assert runs_in(heard) == {before: EVENTS, during.result().run: EVENTS}
        newcomer.wait_for_log(event="history available")
        assert server.wait_for_log(event="history unavailable")["cause"] == "unreachable"
        assert PASSWORD not in server.log_path.read_text() + newcomer.log_path.read_text()
        assert all(line.startswith("{") for line in server.log_path.read_text().splitlines())


def test_heartbeats_tell_a_quiet_topic_from_one_that_cannot_be_read(url, start_server):
    def subscribe(server, **fields):
        return raw_stub(server.address).StreamEvents(StreamEventsRequest(topic="rides", **fields), timeout=60)

    with Relay(url) as relay:
        seldom, often = (start_server(history_url=relay.address, heartbeat_seconds=each) for each in (600, 0.02))
        following = subscribe(seldom)
        cursor = next(following).cursor
        relay.refuse()
        frame = next(following)  # long before one is due
        assert (frame.heartbeat.history_unavailable, frame.cursor) == (True, cursor)
        often.wait_for_metric("history_available", 0)
        asking, unwitting = subscribe(often, early_heartbeats=True), subscribe(often)
        often.wait_for_metric("subscribers", 2)
        assert [next(asking).heartbeat.history_unavailable for _ in range(5)] == [True] * 5
        relay.resume()
        frame = next(following)
        assert (frame.WhichOneof("frame"), frame.heartbeat.history_unavailable) == ("heartbeat", False)
        assert next(frame for frame in asking if not frame.HasField("heartbeat")).HasField("opened")
        assert next(unwitting).HasField("opened")


def test_the_sdk_tells_of_an_outage_and_does_not_take_a_heartbeat_for_the_confirmation(url, start_server, caplog):
    with Relay(url) as relay, ThreadPoolExecutor(4) as threads:
        server = start_server(history_url=relay.address)
        with Client(server.address) as blocking, blocking_async_client(server.address) as awaiting:
            early = [client.subscribe("rides") for client in (blocking, awaiting)]
            heard = [threads.submit(until_finished, each) for each in early]
            watched = early[0], early[1]._target
            assert all(each.history_available for each in watched)
            relay.refuse()
            wait_for(lambda: not any(each.history_available for each in watched))
            late = [threads.submit(client.subscribe, "rides", only_new=True) for client in (blocking, awaiting)]
            wait_for(lambda: caplog.text.count("the subscription to 'rides' waits") == 4)
            assert not any(each.done() for each in late)
            relay.resume()
            wait_for(lambda: all(each.history_available for each in watched))
            subscriptions = [each.result() for each in late]
            blocking.solve(houses(), topic="rides")
            assert [each.result() for each in heard] + list(map(until_finished, subscriptions)) == [EVENTS] * 4


def test_stalled_connections_are_replaced_and_the_replica_is_not_taken_for_dead(url, start_server, gate):
    with Relay(url) as relay, ThreadPoolExecutor(8) as threads:
        judge, began = start_server(), time.monotonic()
        stalled = start_server(history_url=relay.address)
        with Client(stalled.address, retries=0) as here, Client(judge.address) as there:
            list(threads.map(lambda number: here.solve(houses(), topic=f"fill-the-pool/{number}"), range(24)))
            slow_topic, rides = there.subscribe("slow"), here.subscribe("rides")
            slow = threads.submit(here.solve, houses(), "gated", topic="slow")
            assert next(slow_topic).kind == "started"
            time.sleep(max(began + 1 - time.monotonic(), 0))  # so that the judge may judge by the time that it could
            relay.stall()
            there.solve(houses(), topic="rides")
            heard = threads.submit(until_finished, rides)
            assert here.solve(houses(), topic="other", timeout=20).worth == 170
            assert heard.result(20) == EVENTS
            time.sleep(1.5)
            gate.touch()
            assert until_finished(slow_topic)[-1].solution == slow.result()


def test_a_database_that_hangs_fails_appends_in_time_and_shows_in_the_metrics(url, start_server):
    with Relay(url) as relay:
        server = start_server(history_url=relay.address, timeouts=HALVED)
        with Client(server.address, retries=0) as client, client.subscribe("rides") as subscription:
            relay.cut()
            with pytest.raises(ServiceError, match="UNAVAILABLE") as caught:
                client.solve(houses(), topic="rides", timeout=10)
            assert server.wait_for_log(request_id=caught.value.request_id)["cause"] in ("timeout", "unreachable")
            server.wait_for_metric("history_available", 0)
            relay.stall()  # new connections work again, and the old ones never do
            server.wait_for_metric("history_available", 1)
            run = client.solve(houses(), topic="rides", timeout=20).run
            assert runs_in(until_finished(subscription)) == {run: EVENTS}


def test_a_pause_of_the_whole_database_gets_nobody_taken_for_dead(url, start_server, gate):
    with Relay(url) as first_link, Relay(url) as second_link, ThreadPoolExecutor(1) as thread:
        judge, publisher = (
            start_server(history_url=each.address, timeouts=HALVED) for each in (first_link, second_link)
        )
        with Client(publisher.address, retries=0) as client, client.subscribe("slow") as subscription:
            slow = thread.submit(client.solve, houses(), "gated", topic="slow")
            assert next(subscription).kind == "started"
            second_link.cut()
            time.sleep(HALVED["dead"] / 2)
            first_link.cut()  # too briefly for the judge's upkeep to fail
            time.sleep(HALVED["dead"] / 2 + HALVED["beat"])
            first_link.resume()
            time.sleep(HALVED["beat"])
            second_link.resume()
            gate.touch()
            assert until_finished(subscription)[-1].solution == slow.result()
        assert not judge.logs(event="run aborted")


def test_other_topics_never_wait_for_locked_ones(url, start_server):
    server, names = start_server(max_calls=64), [f"locked/{number}" for number in range(8)]
    with Client(server.address, retries=0) as client, psycopg.connect(url) as frozen, ThreadPoolExecutor(24) as threads:
        subscriptions = [client.subscribe(name) for name in names]
        frozen.execute("SELECT 1 FROM equicore_topics FOR UPDATE")
        waiting = [threads.submit(client.solve, houses(), topic=name) for name in names * 3]
        server.wait_for_metric("calls_admitted", 24)
        with client.subscribe("free") as subscription:
            for _ in range(10):
                client.solve(houses(), topic="free")
                assert until_finished(subscription) == EVENTS
        assert not any(each.done() for each in waiting)

        def is_turned_away():
            """So that those who wait do not take every place for a call."""
            with pytest.raises((ServiceError, TimeoutError)) as caught:
                client.solve(houses(), topic=names[0], timeout=0.5)
            return caught.value.reason == "HISTORY_UNAVAILABLE" and caught.value

        assert server.wait_for_log(request_id=wait_for(is_turned_away).request_id)["cause"] == "locked"
        assert server.metrics()['equicore_append_failures_total{cause="locked"}'] == 1
        frozen.rollback()
        assert len({each.result().run for each in waiting}) == 24
        for subscription in subscriptions:
            assert list(runs_in(islice(subscription, 3 * len(EVENTS))).values()) == [EVENTS] * 3


def test_a_full_history_does_not_make_other_topics_wait_for_the_largest(url, start_server):
    server = start_server(history_bytes=20_000)
    with Client(server.address, retries=0) as client, psycopg.connect(url) as frozen:
        client.solve_many([houses()] * 12, topic="largest")
        frozen.execute("SELECT 1 FROM equicore_topics FOR UPDATE")
        with client.subscribe("free") as subscription:
            for _ in range(3):
                client.solve(houses(), topic="free", timeout=4)  # a frozen replica's lock lasts longer
                assert until_finished(subscription) == EVENTS
        assert server.metrics()["equicore_history_bytes"] > 20_000
        frozen.rollback()
        wait_for(lambda: server.metrics()["equicore_history_bytes"] <= 20_000)


def test_2000_subscriptions_that_open_at_once_on_a_distant_database_abort_no_run(url, start_server, gate):
    async def open_all_and_hear_one():
        async with AsyncClient(crowded.address, retries=100) as client:
            subscriptions = await asyncio.gather(*(client.subscribe(f"new/{number}") for number in range(2000)))
            await client.solve(houses(), topic="new/1999")
            assert (await anext(subscriptions[-1])).kind == "started"

    with Relay(url, round_trip_seconds=0.01) as relay, ThreadPoolExecutor(1) as thread:
        judge, began = start_server(), time.monotonic()
        crowded = start_server(history_url=relay.address)
        with Client(crowded.address, retries=0) as client, client.subscribe("slow") as subscription:
            slow = thread.submit(client.solve, houses(), "gated", topic="slow")
            assert next(subscription).kind == "started"
            asyncio.run(open_all_and_hear_one())
            assert crowded.metrics()['equicore_history_operation_seconds_count{operation="read"}'] < 50
            assert crowded.metrics()['equicore_history_operation_seconds_count{operation="open"}'] < 1000
            time.sleep(max(began + DEAD_SECONDS + 3 - time.monotonic(), 0))
            gate.touch()
            assert until_finished(subscription)[-1].solution == slow.result()
        assert not judge.logs(event="run aborted")
