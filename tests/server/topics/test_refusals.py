"""A call that is refused has published nothing, and one that has published is not refused."""

import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import equicore
from equicore_client import Client, ServiceError
from equicore_wire import SERVICE, status
from equicore_wire.v1.service_pb2 import SolveRequest
from tests.server.topics.stores import on
from tests.support.clients import NARROW_WINDOW, raw_channel, raw_stub, until_finished
from tests.support.games import houses
from tests.support.servers import wait_for

pytestmark = on("memory")
MEMORY = 12_000_000


def request_with_a_response_of(size, **fields):
    return SolveRequest(game={"left": [f"{at:0>1000}" for at in range(size // 1000)]}, **fields)


def test_while_stalled_readers_hold_the_memory(start_server):
    def stall(request):
        """Returns whether its response is now held."""
        calls = len(server.logs(event="call"))
        method = raw_channel(server.address, *NARROW_WINDOW).unary_stream(f"/{SERVICE}/Solve")
        stalled.append(method(request.SerializeToString()))
        return wait_for(lambda: server.logs(event="call")[calls:])[0]["code"] == "OK"

    server, stalled = start_server(max_memory_bytes=MEMORY), []
    while stall(request_with_a_response_of(200_000)):
        pass
    assert stall(request_with_a_response_of(200_000, topic="rides"))
    assert MEMORY < server.metrics()["equicore_admitted_bytes"] < MEMORY + 500_000
    refused = raw_stub(server.address).Solve.future(request_with_a_response_of(200_000, topic="rides"))
    assert status.details_of(refused).reason == "BUSY"
    for call in stalled:
        call.cancel()
    server.wait_for_metric("admitted_bytes", 0)
    with Client(server.address) as client, client.subscribe("rides") as subscription:
        last = client.solve(houses(), topic="rides").run
        assert [until_finished(subscription)[0].run == last for _ in range(2)] == [False, True]


def test_a_token_that_is_revoked_while_its_run_is_published(start_server, tmp_path, gate):
    (tokens := tmp_path / "tokens").write_text("old\nlistener\n")
    server = start_server(token_file=tokens)
    with Client(server.address, token="old") as old, Client(server.address, token="listener") as listener:
        with listener.subscribe("rides") as subscription, ThreadPoolExecutor(1) as thread:
            publishing = thread.submit(old.solve, houses(), "gated", topic="rides")
            run = next(subscription).run
            tokens.write_text("listener\n")
            server.process.send_signal(signal.SIGHUP)
            server.wait_for_log(event="reloaded", what="tokens")
            gate.touch()
            assert publishing.result().run == run
        with pytest.raises(ServiceError, match="UNAUTHENTICATED"):
            old.solve(houses(), topic="rides")


def test_events_that_the_history_could_never_keep(start_server, gate):
    def game(agents):
        """Its trades make its last event the largest."""
        return equicore.Game.from_matrix(np.eye(agents, dtype=int) * 7, left_quantities=3, right_quantities=2)

    server = start_server(history_bytes=8100)
    with Client(server.address) as client, client.subscribe("rides", timeout=60) as subscription:
        with pytest.raises(equicore.GameTooLarge, match="can keep 8,100; raise the server's --history-bytes"):
            client.solve(game(200), topic="rides")
        assert server.metrics()["equicore_history_bytes"] == 0
        with ThreadPoolExecutor(1) as thread:
            publishing = thread.submit(client.solve, game(100), "gated", topic="rides")
            assert next(subscription).kind == "started"
            gate.touch()
            error = publishing.exception()
        assert (error.code, error.reason, "--history-bytes" in error.message) == ("ABORTED", "RUN_ABORTED", True)
        assert until_finished(subscription)[-1].kind == "run-aborted"
