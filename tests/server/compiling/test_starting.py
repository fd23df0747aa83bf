"""A server whose kernels are not ready yet."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil
import pytest

import equicore
from equicore_client import Client, ServiceError
from tests.support.clients import health_of, until_finished
from tests.support.games import houses

LARGE = equicore.Game.from_matrix(np.random.default_rng(0).integers(0, 1000, (400, 400)))


@pytest.fixture
def compiling(start_server, held):
    server = start_server(env=held, ready=False)
    server.wait_for_log(event="compiling")
    return server


def workers_of(server):
    workers = psutil.Process(server.process.pid).children()
    assert workers
    return workers


def test_small_games_are_answered_at_once_and_large_ones_when_the_kernels_are_ready(compiling, gate):
    game = houses()
    long_named = equicore.Game.from_matrix(np.eye(40, dtype=int), left=[f"{at:0>999}" for at in range(40)])
    with ThreadPoolExecutor(1) as thread, Client(compiling.address, retries=0) as client:
        with pytest.raises(ServiceError, match="DEADLINE_EXCEEDED"):
            client.solve(LARGE, timeout=1)
        compiling.wait_for_metric("calls_admitted", 0)
        large = thread.submit(client.solve, LARGE)
        compiling.wait_for_metric("calls_admitted", 1)

        for concept in client.list_solvers():
            assert client.solve(game, concept.name).left == equicore.solve(game, concept.name).left
        assert client.solve(long_named).worth == 40  # its request is long enough to be weighed
        assert client.classify(game) == equicore.classify(game)
        assert client.verify(game, equicore.solve(game).imputation, "leximin")
        assert client.explain(game, equicore.solve(game), left="ann").profit == 40
        kinds = [event.kind for event in equicore.stream_events(game)]
        assert [event.kind for event in client.stream_events(game)] == kinds
        with client.subscribe("rides") as subscription:
            client.solve(game, topic="rides")
            assert [each.kind for each in until_finished(subscription)] == kinds
        assert (health_of(compiling), large.done()) == ("NOT_SERVING", False)

        gate.touch()
        assert large.result().left == equicore.solve(LARGE).left
    compiling.wait_for_log(event="serving")
    assert health_of(compiling) == "SERVING"
    events = [record["event"] for record in compiling.logs() if record["event"] != "call"]
    assert events == ["listening", "compiling", "compiled", "serving"]
    assert "failed" not in compiling.logs(event="compiled")[0]["detail"]
    assert not psutil.Process(compiling.process.pid).children()


def test_sigterm_ends_the_workers_and_the_calls_that_wait(start_server, held):
    server = start_server(env=held, ready=False, drain_seconds=600)
    assert "once for this install" in server.wait_for_log(event="compiling")["detail"]
    workers = workers_of(server)
    with ThreadPoolExecutor(1) as thread, Client(server.address, retries=0) as client:
        large = thread.submit(client.solve, LARGE)
        server.wait_for_metric("calls_admitted", 1)
        assert server.stop() == 0
        assert (large.exception().code, large.exception().reason) == ("UNAVAILABLE", "STOPPED")
    assert not any(worker.is_running() for worker in workers)
    assert not server.logs(event="compiled") + server.logs(event="serving")


def test_the_kernels_of_workers_that_die_are_compiled_by_the_server(compiling, cache):
    for worker in workers_of(compiling):
        worker.send_signal(signal.SIGKILL)
    compiling.wait_for_log(event="serving")
    assert "a worker process failed, and left 2" in compiling.logs(event="compiled")[0]["detail"]
    assert "round_weights" in (cache / "complete").read_text()


def test_two_servers_on_one_cache_compile_once_and_both_answer_meanwhile(compiling, start_server, free, gate):
    second = start_server(env=free, ready=False)
    with Client(second.address) as client:
        assert client.solve(houses()).worth == 170
    assert health_of(second) == "NOT_SERVING"
    gate.touch()
    for server in (compiling, second):
        server.wait_for_log(event="serving")
    assert not second.logs(event="compiling")
