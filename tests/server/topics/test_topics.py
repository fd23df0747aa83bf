"""The guarantees of a subscription, on each store."""

import itertools
import secrets
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import equicore
from benchmarks import markets
from equicore_client import Client, HistoryLost, Replay, RunAborted, ServiceError
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import NARROW_WINDOW, raw_channel, raw_stub, until_finished
from tests.support.games import houses
from tests.support.servers import free_port

EVENTS = list(equicore.stream_events(houses()))


@pytest.fixture
def topic():
    return f"rides/{secrets.token_hex(4)}"


def test_subscribers_before_and_after_get_each_run_with_its_label(client, topic):
    with client.subscribe(topic) as early:
        solutions = [client.solve(houses(), concept, topic=topic) for concept in ("leximin", "extremes")]
        with client.subscribe(topic) as late:
            for subscription, solution in itertools.product((early, late), solutions):
                events = until_finished(subscription)
                assert events == list(equicore.stream_events(houses(), solution.concept))
                assert {event.run for event in events} == {solution.run}
                assert events[-1].solution == solution
    assert solutions[0].run != solutions[1].run


def test_only_new_skips_the_history_and_other_topics_are_not_heard(client, topic):
    client.solve(houses(), "leximax", topic=topic)
    with client.subscribe(topic, only_new=True) as subscription:
        client.solve(houses(), "nucleolus", topic=f"{topic}/other")
        client.solve(houses(), topic=topic)
        assert until_finished(subscription) == EVENTS


def test_each_events_cursor_resumes_just_after_it(client, topic):
    for _ in range(2):
        client.solve(houses(), topic=topic)
    with client.subscribe(topic) as subscription:
        first_run = until_finished(subscription)
        assert subscription.cursor == first_run[-1].cursor
    for event in first_run:
        with client.subscribe(topic, cursor=event.cursor) as resumed:
            assert until_finished(resumed) == (EVENTS[event.sequence :] or EVENTS)


def test_a_filter_applies_to_a_topic(client, topic):
    client.solve(houses(), topic=topic)
    with client.subscribe(topic, kinds=["attached", "finished"]) as subscription:
        assert until_finished(subscription) == [each for each in EVENTS if each.kind in ("attached", "finished")]


def test_runs_published_at_once_each_arrive_whole(client, topic, kernels):
    games = [equicore.Game.from_matrix(markets.make("dispatch", 600, seed)) for seed in range(6)]
    with client.subscribe(topic) as subscription:
        solutions = {each.run: each for each in client.solve_many(games, topic=topic)}
        replays = {run: Replay() for run in solutions}
        for event in itertools.chain.from_iterable(until_finished(subscription) for _ in games):
            if event.kind == "finished":
                assert replays[event.run].current == solutions[event.run].imputation
            replays[event.run].apply(event)


def test_a_run_that_fails_is_announced_logged_and_counted(client, server, topic):
    before = server.metrics().get('equicore_runs_aborted_total{cause="call_ended"}', 0)
    with client.subscribe(topic, kinds=["finished"]) as subscription:
        with pytest.raises(TimeoutError):
            client.solve(houses(), "endless", topic=topic, timeout=1)
        assert isinstance(aborted := next(subscription), RunAborted)
    assert server.wait_for_log(event="run aborted", run=aborted.run)["cause"] == "call_ended"
    assert server.metrics()['equicore_runs_aborted_total{cause="call_ended"}'] == before + 1


def test_closing_ends_a_subscription_that_is_waiting(client, topic):
    subscription = client.subscribe(topic)
    with ThreadPoolExecutor(1) as thread:
        waiting = thread.submit(list, subscription)
        client.list_solvers()
        subscription.close()
        assert waiting.result() == []


@pytest.mark.parametrize("limit", [{"history_bytes": 6000}, {"history_seconds": 1}], ids=["bytes", "age"])
def test_a_cursor_that_is_too_old_is_told_so(start_server, limit):
    server = start_server(**limit, timeouts={"beat": 0.25})
    with Client(server.address) as client:
        with client.subscribe("rides") as subscription:
            cursor = subscription.cursor
        for _ in range(5):
            client.solve(houses(), topic="rides")
        if "history_seconds" in limit:
            server.wait_for_metric("history_bytes", 0)
        assert server.metrics()["equicore_history_bytes"] <= 6000
        with client.subscribe("rides", cursor=cursor, request_id="late") as subscription:
            lost = next(subscription)
            assert (lost.kind, lost.reason) == ("history-lost", "expired")
            client.solve(houses(), topic="rides")
            assert until_finished(subscription)[-1] == EVENTS[-1]
    assert server.wait_for_log(event="history lost", request_id="late")["reason"] == "expired"
    assert server.metrics()['equicore_history_lost_total{reason="expired"}'] >= 1


def test_a_busy_topic_does_not_push_out_a_quiet_ones_history(start_server):
    with Client(start_server(history_bytes=20_000).address) as client:
        client.solve(houses(), topic="quiet")
        client.solve_many([houses()] * 30, topic="busy")
        with client.subscribe("quiet") as subscription:
            assert until_finished(subscription) == EVENTS


def test_at_the_limit_of_topics_the_longest_idle_one_gives_way(start_server):
    server = start_server(max_topics=4)
    with Client(server.address, retries=0) as client, client.subscribe("watched"):
        client.solve(houses(), topic="kept")
        cursors = {}
        for name in ("oldest", "newer", "newest"):
            with client.subscribe(name) as subscription:
                cursors[name] = subscription.cursor
            server.wait_for_metric("subscribers", 1)
        with client.subscribe("newer", cursor=cursors["newer"]) as newer:
            with client.subscribe("oldest", cursor=cursors["oldest"]) as evicted:
                assert next(evicted).reason == "expired"
                for call in (lambda: client.subscribe("one-more"), lambda: client.solve(houses(), topic="one-more")):
                    with pytest.raises(ServiceError, match="its limit of 4 topics") as caught:
                        call()
                    assert caught.value.reason == "BUSY"
            client.solve(houses(), topic="newer")
            assert until_finished(newer) == EVENTS
        with client.subscribe("kept") as kept:
            assert until_finished(kept) == EVENTS


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL], ids=["drained", "killed"])
def test_after_a_restart_the_subscriber_carries_on_and_is_told_of_any_loss(connect, start_server, store, how):
    address = f"127.0.0.1:{free_port()}"
    first = start_server(listen=address)
    client = connect(first)
    with client.subscribe("rides") as subscription:
        client.solve(houses(), topic="rides")
        assert until_finished(subscription) == EVENTS
        first.stop(how)
        connect(start_server(listen=address)).solve(houses(), topic="rides")
        if store == "memory":
            lost = next(subscription)
            assert (type(lost), lost.reason) == (HistoryLost, "moved")
        assert until_finished(subscription) == EVENTS


def test_a_topic_that_moves_to_another_database_and_back_repeats_nothing(server, start_server, topic):
    with Client(server.address) as here, Client(start_server().address) as there:
        cursor = None
        for client in (here, there, here):
            run = client.solve(houses(), topic=topic).run
            with client.subscribe(topic, cursor=cursor) as subscription:
                deliveries = until_finished(subscription)
            assert [getattr(each, "run", "notice") for each in deliveries] == ["notice"] * bool(cursor) + [run] * len(
                EVENTS
            )
            cursor = deliveries[-1].cursor


def test_a_quiet_topic_is_confirmed_and_has_heartbeats(start_server):
    frames = raw_stub(start_server(heartbeat_seconds=0.02).address).StreamEvents(
        messages.StreamEventsRequest(topic="rides")
    )
    first = list(itertools.islice(frames, 3))
    assert [frame.WhichOneof("frame") for frame in first] == ["opened", "heartbeat", "heartbeat"]
    assert first[0].cursor.startswith("0@")


def test_a_stalled_subscriber_holds_up_nobody_and_learns_what_it_missed(start_server, kernels):
    server = start_server(history_bytes=400_000)
    stalled = raw_stub(server.address, *NARROW_WINDOW).StreamEvents(messages.StreamEventsRequest(topic="rides"))
    assert next(stalled).HasField("opened")
    game = equicore.Game.from_matrix(markets.make("dispatch", 500))
    with Client(server.address) as client, client.subscribe("rides") as keeping_up:
        for _ in range(20):
            solution = client.solve(game, topic="rides")
            assert Replay(until_finished(keeping_up)[:-1]).current == solution.imputation
    assert server.metrics()["equicore_history_bytes"] <= 400_000
    assert any(frame.HasField("history_lost") for frame in stalled)


def test_solves_and_health_answer_beside_500_idle_subscribers(start_server):
    server = start_server(max_subscribers=500)
    with Client(server.address, retries=0) as client:
        subscriptions = [client.subscribe(f"rides/{number % 50}") for number in range(500)]
        server.wait_for_metric("subscribers", 500)
        assert client.solve(houses(), topic="rides/7").worth == 170
        assert (
            health_pb2_grpc.HealthStub(raw_channel(server.address)).Check(health_pb2.HealthCheckRequest()).status == 1
        )
        assert all(until_finished(each) == EVENTS for each in subscriptions[7::50])
        with pytest.raises(Exception, match="RESOURCE_EXHAUSTED: the server is at its limit of subscribers"):
            client.subscribe("rides/0")
    server.wait_for_metric("subscribers", 0)


def test_large_events_come_in_fragments_so_that_stalled_subscribers_hold_little(connect, start_server, kernels):
    server = start_server()
    game = equicore.Game.from_edges((f"{'l' * 500}{at}", f"r{at}", 2 * at + 2) for at in range(20_000))
    request = messages.StreamEventsRequest(topic="rides")
    stalled = [raw_stub(server.address, *NARROW_WINDOW).StreamEvents(request) for _ in range(50)]
    assert all(next(each).HasField("opened") for each in stalled)
    client, before = connect(server), server.resident_bytes()
    with client.subscribe("rides", kinds=["started", "finished"]) as subscription:
        solution = client.solve(game, topic="rides")
        started, finished = until_finished(subscription)
    assert (len(started.components), finished.solution, finished.cursor) == (20_000, solution, subscription.cursor)
    assert server.resident_bytes() - before < 400_000_000  # whole frames would take over a gigabyte
    assert len(next(stalled[0]).fragment.data) == 1 << 20
