"""Whatever callers send, the server stays within its memory and goes on answering."""

import socket
import threading
from collections import Counter

import grpc
import numpy as np
import pytest

from equicore.runtime.checkpoints import watching
from equicore_client import Client
from equicore_server.machine import usable_cores
from equicore_server.rpc import pieces
from equicore_server.wire_format import delimited
from equicore_wire import SERVICE, status
from equicore_wire.v1 import service_pb2 as messages
from tests.server.rpc.test_contract import TEAMS
from tests.support.clients import NARROW_WINDOW, raw_channel, raw_stub
from tests.support.games import houses
from tests.support.relay import PacedRelay
from tests.support.servers import Server, wait_for

LIMIT = 200_000_000
REFUSED = "RESOURCE_EXHAUSTED"
HEALTH = "/grpc.health.v1.Health"


@pytest.fixture
def bounded(tmp_path_factory):
    """A new one for each test, as a process has only one peak."""
    settings = {"max_memory_bytes": LIMIT, "health_listen": "127.0.0.1:0"}
    with Server(tmp_path_factory.mktemp("bounded"), **settings) as server:
        server.idle_bytes = server.resident_bytes()
        yield server


@pytest.mark.parametrize(
    ("port", "method", "size", "count", "answer"),
    [
        ("address", f"/{SERVICE}/Solve", 40_000_000, 20, {"INVALID_ARGUMENT", REFUSED}),  # it holds no game
        ("address", f"/{SERVICE}/Solve", 600_000_000, 1, {REFUSED}),
        ("address", f"{HEALTH}/Check", 60_000_000, 10, {REFUSED}),
        ("health_address", f"{HEALTH}/Watch", 60_000_000, 10, {REFUSED}),
        ("address", "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo", 60_000_000, 10, {REFUSED}),
        ("address", f"/{SERVICE}/ListSolvers", 60_000_000, 10, {"OK"}),  # it never reads its request
        ("address", "/no.such/Method", 60_000_000, 10, {"UNIMPLEMENTED"}),
    ],
)
def test_large_requests_to_any_method_stay_within_twice_the_limit(bounded, port, method, size, count, answer):
    with PacedRelay(bounded.addresses[port], bounded) as relay:
        body, channels = delimited(15, bytes(size)), [raw_channel(relay.address) for _ in range(count)]
        calls = [channel.unary_unary(method).future(body, timeout=120) for channel in channels]
        assert {call.code().name for call in calls} <= answer
    assert bounded.peak_bytes() - bounded.idle_bytes < 2 * LIMIT
    with Client(bounded.address) as client:
        assert client.solve(houses()).worth == 170


def test_the_metrics_port_drops_endless_headers(bounded):
    host, port = bounded.addresses["metrics_address"].split(":")
    with socket.create_connection((host, int(port))) as caller, pytest.raises(ConnectionError):
        for _ in range(100):
            caller.sendall(b"Header: " + b"x" * 60_000 + b"y" * 1_000_000 + b"\r\n")
    assert bounded.metrics()


def test_responses_that_nobody_reads_are_counted(bounded):
    request = messages.SolveRequest(game={"left": [f"{at:0>900}" for at in range(10_000)]}).SerializeToString()
    stalled = []
    for _ in range(25):
        held = bounded.metrics()["equicore_admitted_bytes"]
        stalled.append(raw_channel(bounded.address, *NARROW_WINDOW).unary_stream(f"/{SERVICE}/Solve")(request))
        wait_for(lambda held=held: stalled[-1].done() or 0 < bounded.metrics()["equicore_admitted_bytes"] - held < 2e7)
    assert status.details_of(stalled[-1].exception(30)).reason == "BUSY"
    assert bounded.peak_bytes() - bounded.idle_bytes < 2 * LIMIT
    for call in stalled:
        call.cancel()
    bounded.wait_for_metric("admitted_bytes", 0)


def test_slow_uploaders_shut_nobody_out(start_server):
    server, done = start_server(max_calls=2), threading.Event()
    send = raw_channel(server.address).stream_unary(f"/{SERVICE}/Solve")
    slow = [send.future(iter(done.wait, True)) for _ in range(20)]
    server.wait_for_metric("calls_arriving", 20)
    with Client(server.address, retries=0) as client:
        assert client.solve(houses()).worth == 170
    assert not any(call.done() for call in slow)
    done.set()


def test_every_call_of_a_burst_is_served_or_told_busy_and_is_logged(start_server):
    server = start_server()
    stub, request = raw_stub(server.address), messages.SolveRequest(game={"teams": TEAMS})
    calls = [stub.Solve.future(request) for _ in range(4000)]
    outcomes = Counter("OK" if call.code() == grpc.StatusCode.OK else status.details_of(call).reason for call in calls)
    assert outcomes.keys() <= {"OK", "BUSY"} and outcomes["OK"]
    wait_for(lambda: len(server.logs(event="call")) == 4000)


@pytest.mark.parametrize("seed", range(3))
def test_a_message_in_pieces_is_the_same_message(seed, kernels, monkeypatch):
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(pieces, "PIECE_BYTES", 64)
    monkeypatch.setattr(pieces, "_PIECE_ELEMENTS", 7)
    weights = {"integers": rng.integers(-(2**62), 2**62, 99) >> rng.integers(0, 60, 99), "doubles": rng.random(50)}
    game = {"teams": TEAMS * 20, "left": ["a" * 200, "b"], "dense": {"rows": 3, "weights": weights}, "terms": {}}
    request, merged, steps = messages.SolveRequest(game=game, concept="leximax"), messages.SolveRequest(), []
    with watching(steps.append):
        pieces.merge(merged, memoryview(request.SerializeToString()))
    assert (merged, messages.SolveRequest.FromString(pieces.serialise(request))) == (request, request)
    assert len(steps) > len(request.SerializeToString()) // 100


@pytest.mark.parametrize(
    ("files", "most"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "max 100000", "pods/cpu.max": "100000 100000", "pods/one/cpu.max": "max 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ({"cpu.max": "250000 100000"}, 3),
    ],
)
def test_the_default_workers_heed_a_containers_quota(files, most, tmp_path, monkeypatch):
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    for name, text in {f"sys/fs/cgroup/{name}": files[name] for name in files}.items() | {
        ("proc/self/cgroup", "0::/pods/one")
    }:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert usable_cores(tmp_path) == most
