"""A run is published once, however often it is asked for."""

import itertools
import secrets
import signal
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

import equicore
from equicore_client import Client, ServiceError
from equicore_server.topics.entries import Entry
from equicore_wire.v1 import service_pb2 as messages
from tests.server.rpc.test_contract import TEAMS
from tests.support.clients import raw_stub, runs_in, until_finished
from tests.support.games import houses
from tests.support.servers import free_port

EVENTS = list(equicore.stream_events(houses()))


@pytest.fixture
def name():
    """For a topic and a key."""
    return secrets.token_hex(4)


def test_repeats_in_turn_and_at_once_give_one_run(client, name):
    with ThreadPoolExecutor(6) as threads:
        solutions = list(threads.map(lambda _: client.solve(houses(), topic=name, idempotency_key=name), range(12)))
    last = client.solve(houses(), topic=name)
    assert solutions == [last] * 12
    (label,) = {each.run for each in solutions}
    with client.subscribe(name) as subscription:
        assert runs_in(until_finished(subscription) + until_finished(subscription)) == {label: EVENTS, last.run: EVENTS}


def test_the_key_of_another_request_is_refused(client, name):
    client.solve(houses(), topic=name, idempotency_key=name)
    for concept, topic in (("leximax", name), ("leximin", f"{name}/other")):
        with pytest.raises(equicore.InvalidGame, match="idempotency_key: it was already used for another request"):
            client.solve(houses(), concept, topic=topic, idempotency_key=name)
    last = client.solve(houses(), topic=f"{name}/other")
    with client.subscribe(f"{name}/other") as subscription:
        assert next(subscription).run == last.run


def test_the_wire_confirms_a_key_and_refuses_a_bad_one(server, name):
    request = messages.SolveRequest(game={"teams": TEAMS}, topic=name, idempotency_key=name)
    assert list(raw_stub(server.address).Solve(request).understood) == [messages.FEATURE_IDEMPOTENCY_KEY]
    request.idempotency_key = "k" * 129
    with pytest.raises(grpc.RpcError, match=r"idempotency_key: .* is not 1 to 128"):
        raw_stub(server.address).Solve(request)


def test_tenants_keys_are_apart_and_a_repeat_of_an_aborted_run_is_a_new_one(start_server, gate):
    server = start_server({"EQUICORE_TOKEN": "one a/,two b/"})
    with Client(server.address, token="one") as one, Client(server.address, token="two") as two:
        two.solve(houses(), topic="b/rides", idempotency_key="order-1")
        with one.subscribe("a/rides") as subscription:
            with pytest.raises(TimeoutError):
                one.solve(houses(), "gated", topic="a/rides", idempotency_key="order-1", timeout=1)
            aborted = until_finished(subscription)[-1]
            gate.touch()
            solution = one.solve(houses(), "gated", topic="a/rides", idempotency_key="order-1")
            assert (aborted.kind, aborted.run != solution.run) == ("run-aborted", True)
            assert runs_in(until_finished(subscription)) == {solution.run: list(one.stream_events(houses(), "gated"))}


def test_a_run_that_a_kill_cuts_off_is_completed_by_its_retry_or_else_aborted(start_server, store, gate):
    if store == "memory":
        pytest.skip("memory does not outlive its server")
    address = f"127.0.0.1:{free_port()}"
    first = start_server(listen=address)
    with Client(address, retries=60) as patient, Client(address, retries=0) as hasty, ThreadPoolExecutor(2) as threads:
        retried, dropped = patient.subscribe("retried"), patient.subscribe("dropped")
        answer = threads.submit(patient.solve, houses(), "gated", topic="retried")
        failure = threads.submit(hasty.solve, houses(), "gated", topic="dropped")
        begun, lost = list(itertools.islice(retried, 3)), next(dropped)
        first.stop(signal.SIGKILL)
        gate.touch()
        start_server(listen=address, timeouts={"beat": 0.25, "dead": 2})
        assert isinstance(failure.exception(), ServiceError)
        runs = runs_in(begun + until_finished(retried))
        if answer.result().run not in runs:  # the retry came after the run was given up
            assert runs.pop(begun[0].run)[-1].kind == "run-aborted"
            runs |= runs_in(until_finished(retried))
        assert runs == {answer.result().run: list(patient.stream_events(houses(), "gated"))}
        ending = until_finished(dropped)[-1]
        assert (ending.kind, ending.run) == ("run-aborted", lost.run)


def test_batches_are_joined_and_one_that_was_partly_published_is_trimmed():
    def entry(first, last):
        events = [{"sequence": each} for each in range(first, last + 1)]
        frame = messages.StreamEventsResponse(batch={"events": events}).SerializeToString()
        return Entry(frame, frozenset({"settled"}), first, len(events))

    assert [entry(4, 6).after(told) for told in (2, 3, 4, 5)] == [entry(4, 6), entry(4, 6), entry(5, 6), entry(6, 6)]
    assert entry(1, 3).joined(entry(4, 6)).after(1) == entry(2, 6)
