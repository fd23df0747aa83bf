"""Starting, stopping, logs and metrics."""

import dataclasses
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import equicore
from equicore_client import Client, ServiceError
from equicore_server.settings import Settings
from equicore_wire.v1.service_pb2 import SolveRequest
from tests.support.clients import NARROW_WINDOW, health_of, raw_channel, until_finished
from tests.support.commands import equicore_command
from tests.support.games import houses
from tests.support.servers import wait_for


def test_sigterm_lets_running_calls_finish_and_refuses_new_ones(start_server, gate):
    server = start_server()
    with (
        Client(server.address, retries=0) as client,
        client.subscribe("rides") as subscription,
        ThreadPoolExecutor(1) as thread,
    ):
        running = thread.submit(client.solve, houses(), "gated", topic="rides")
        assert next(subscription).kind == "started"
        server.process.send_signal(signal.SIGTERM)
        wait_for(lambda: health_of(server) == "NOT_SERVING")
        with pytest.raises(ServiceError, match="UNAVAILABLE: the server is shutting down"):
            client.solve(houses())
        gate.touch()
        assert running.result().left["ann"] == 40
        assert until_finished(subscription)[-1].kind == "finished"
        assert server.process.wait(30) == 0


def test_a_response_that_is_still_on_its_way_is_not_cut_off(start_server):
    server = start_server()
    request = SolveRequest(game={"left": [f"{at:0>500}" for at in range(2000)]}).SerializeToString()
    # As a stream, so that the response is read only when this test asks for it.
    response = raw_channel(server.address, *NARROW_WINDOW).unary_stream("/equicore.v1.EquicoreService/Solve")(request)
    wait_for(lambda: server.metrics()["equicore_admitted_bytes"] and not server.metrics()["equicore_calls_admitted"])
    server.process.send_signal(signal.SIGTERM)
    with pytest.raises(subprocess.TimeoutExpired):
        server.process.wait(3)
    assert [len(each) > 1_000_000 for each in response] == [True]
    assert server.process.wait(30) == 0


def test_it_serves_through_the_drains_delay_and_then_stops_what_is_left(start_server):
    server = start_server(drain_delay_seconds=600, drain_seconds=600)
    with Client(server.address, retries=0) as client, ThreadPoolExecutor(1) as thread:
        endless = thread.submit(client.solve, houses(), "endless")
        server.wait_for_metric("calls_admitted", 1)
        server.process.send_signal(signal.SIGTERM)
        server.wait_for_log(event="draining")
        assert client.solve(houses()).worth == 170
        assert server.stop() == 0  # a second signal ends the waiting
        assert (endless.exception().code, endless.exception().reason) == ("UNAVAILABLE", "STOPPED")


@pytest.mark.parametrize(
    ("flags", "env", "message"),
    [
        (["--listen", "TAKEN"], {}, "Address already in use"),
        (["--health-listen", "TAKEN"], {}, "--health-listen: cannot listen"),
        (["--metrics-listen", "TAKEN"], {}, "--metrics-listen: cannot listen"),
        (["--listen", "50051"], {}, "must be HOST:PORT"),
        (["--listen", "0.0.0.0:0"], {}, "--allow-plaintext"),
        (["--workers", "0"], {}, "--workers must be at least 1"),
        (["--history-seconds", "nan"], {}, "--history-seconds must be at least"),
        ([], {"EQUICORE_MAX_AGENTS": "many"}, "(EQUICORE_MAX_AGENTS) must be a whole number"),
        ([], {"EQUICORE_TOKEN": ""}, "EQUICORE_TOKEN holds no token"),
        (["--token-file", "missing"], {}, "cannot read missing"),
        (["--tls-cert", __file__], {}, "needs both"),
        (["--tls-cert", __file__, "--tls-key", __file__], {}, "not a PEM certificate"),
    ],
)
def test_a_bad_setting_is_one_line_and_a_failure(server, flags, env, message):
    flags = [server.address if each == "TAKEN" else each for each in flags]
    result = equicore_command("serve", "--listen", "127.0.0.1:0", *flags, env=env)
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
    assert message in result.stderr


def test_every_setting_is_a_flag_and_a_variable():
    usage = equicore_command("serve", "--help").stdout
    for setting in dataclasses.fields(Settings):
        assert f"--{setting.name.replace('_', '-')}" in usage
        assert f"EQUICORE_{setting.name.upper()}" in usage


def test_each_call_is_one_log_line_and_is_counted(start_server):
    server = start_server()
    with Client(server.address) as client:
        client.solve(houses(), "leximax", request_id="order-17")
        list(client.stream_events(houses(), request_id="order-18"))
    server.wait_for_log(request_id="order-18")
    solve, stream = server.logs(event="call")
    expected = {"method": "Solve", "code": "OK", "request_id": "order-17", "concept": "leximax", "left_agents": 2}
    assert expected.items() <= solve.items()
    assert stream["method"] == "StreamEvents"
    assert len(server.logs()) == len(server.log_path.read_text().splitlines())
    metrics = server.metrics()
    assert metrics['equicore_calls_total{code="OK",method="Solve"}'] == 1
    assert metrics['equicore_call_seconds_count{method="Solve"}'] == 1
    assert (metrics["equicore_game_agents_sum"], metrics["equicore_game_weights_sum"]) == (8, 8)


def test_a_request_id_that_could_forge_a_log_is_replaced(server):
    call = raw_channel(server.address).unary_unary("/equicore.v1.EquicoreService/ListSolvers")
    _, finished = call.with_call(b"", metadata=[("x-request-id", '"}, {"forged": "')])
    assert server.wait_for_log(request_id=dict(finished.trailing_metadata())["x-request-id"])["method"] == "ListSolvers"
    assert "forged" not in server.log_path.read_text()


def test_plugins_that_were_set_aside_are_logged(server):
    problems = {each["plugin"]: each["problem"] for each in server.logs(event="plugin set aside")}
    assert "no attribute 'Missing'" in problems["unloadable"]
    assert "taken by equicore.concepts.leximin" in problems["leximin (faulty:Greedy)"]


def test_every_health_watcher_hears_of_the_drain_and_none_holds_it_up(start_server):
    server = start_server(drain_seconds=600)
    stub = health_pb2_grpc.HealthStub(raw_channel(server.address))
    leaving, *staying = (stub.Watch(health_pb2.HealthCheckRequest()) for _ in range(3))
    assert [next(each).status for each in (leaving, *staying)] == [1, 1, 1]
    leaving.cancel()
    assert server.stop() == 0
    assert [[answer.status for answer in each] for each in staying] == [[2], [2]]


def test_false_does_not_turn_plaintext_on():
    refused = equicore_command("serve", "--listen", "0.0.0.0:0", env={"EQUICORE_ALLOW_PLAINTEXT": "false"}, timeout=60)
    assert (refused.returncode, "beyond loopback" in refused.stderr) == (2, True)


def test_it_serves_without_the_compiler(start_server):
    game = equicore.Game.from_edges((f"{at:0>900}", at, at + 1) for at in range(1300))  # long enough to be weighed
    with Client(start_server({"NUMBA_DISABLE_JIT": "1"}).address) as client:
        assert client.solve(game, round_to=1).worth == 1300 * 1301 // 2
