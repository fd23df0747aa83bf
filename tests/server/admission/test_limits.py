"""Cancellation, overload and oversized requests."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc

import equicore
from benchmarks import markets
from equicore import Game, GameTooLarge
from equicore_client import Client
from equicore_server.settings import Settings
from equicore_server.wire_format import delimited
from equicore_wire import SERVICE, status
from equicore_wire.games import put_game
from equicore_wire.v1 import service_pb2 as messages
from tests.server.rpc.test_contract import TEAMS, dense, sparse
from tests.support.clients import raw_channel, raw_stub
from tests.support.games import houses
from tests.support.servers import wait_for

ENDLESS = messages.SolveRequest(game=sparse(), concept="endless")
PRIMES = [number for number in range(2, 30_000) if all(number % each for each in range(2, int(number**0.5) + 1))]


def refusal_of(call):
    with pytest.raises(grpc.RpcError) as caught:
        call()
    return (caught.value.code().name, status.details_of(caught.value), caught.value.details())


def test_a_deadline_a_cancel_and_a_dropped_connection_each_stop_the_work(start_server):
    server = start_server()
    stub = raw_stub(server.address)
    assert refusal_of(lambda: stub.Solve(ENDLESS, timeout=0.3))[0] == "DEADLINE_EXCEEDED"
    server.wait_for_metric("calls_admitted", 0)

    call = stub.Solve.future(ENDLESS)
    server.wait_for_metric("calls_admitted", 1)
    call.cancel()
    server.wait_for_metric("calls_admitted", 0)

    program = f"""
import equicore, equicore_client
equicore_client.Client({server.address!r}).solve(equicore.Game.from_matrix([[1]]), "endless")
"""
    with subprocess.Popen([sys.executable, "-c", program]) as caller:
        server.wait_for_metric("calls_admitted", 1)
        caller.kill()
    server.wait_for_metric("calls_admitted", 0)
    wait_for(lambda: len(server.logs(event="call")) == 3)
    assert [each["code"] for each in server.logs(event="call")] == ["DEADLINE_EXCEEDED", "CANCELLED", "CANCELLED"]


def test_overload_is_refused_with_a_delay_while_health_answers_and_the_sdk_retries(connect, start_server):
    server = start_server(max_calls=2)
    stub = raw_stub(server.address)
    calls = [stub.Solve.future(ENDLESS) for _ in range(2)]
    server.wait_for_metric("calls_admitted", 2)
    code, details, _ = refusal_of(lambda: stub.Solve(messages.SolveRequest(game=sparse())))
    assert (code, details) == ("RESOURCE_EXHAUSTED", status.Details("BUSY", 0.25))
    assert health_pb2_grpc.HealthStub(raw_channel(server.address)).Check(health_pb2.HealthCheckRequest()).status == 1
    with ThreadPoolExecutor(1) as thread:
        patient = thread.submit(connect(server, retries=50).solve, houses(), topic="rides", request_id="patient")
        server.wait_for_log(request_id="patient", reason="BUSY")
        calls[0].cancel()
        assert patient.result().worth == 170


def test_admission_is_bounded_in_bytes_but_small_games_still_pass(start_server):
    server = start_server(max_memory_bytes=30_000_000)
    stub, large, larger = (raw_stub(server.address), messages.SolveRequest(concept="endless"), messages.SolveRequest())
    put_game(large.game, Game.from_matrix(np.ones((900, 900), int)))
    put_game(larger.game, Game.from_matrix(np.ones((1500, 1500), int)))
    running = stub.Solve.future(large)
    wait_for(lambda: server.metrics()["equicore_admitted_bytes"] > 15_000_000)
    assert refusal_of(lambda: stub.Solve(large))[1].reason == "BUSY"
    assert stub.Solve(messages.SolveRequest(game=sparse())).solution.worth.value == 170
    running.cancel()
    server.wait_for_metric("admitted_bytes", 0)
    assert refusal_of(lambda: stub.Solve(larger))[1] == status.Details("TOO_LARGE", None)


def test_smaller_games_do_not_wait_behind_huge_ones(start_server, kernels):
    server = start_server(workers=1)
    huge = [raw_stub(server.address).Solve.future(ENDLESS) for _ in range(3)]
    server.wait_for_metric("calls_queued", 2)
    with Client(server.address) as client:
        assert client.solve(houses()).worth == 170
        medium = Game.from_matrix(markets.make("assortative", 1500))
        assert client.solve(medium) == equicore.solve(medium)
    assert not any(call.done() for call in huge)


def test_a_tiny_request_for_long_work_does_not_stay_on_the_event_loop(start_server):
    server = start_server()
    wide = {"sparse": {**sparse()["sparse"], "rows": 3_000_000, "columns": 3_000_000}}
    call = raw_stub(server.address).Solve.future(messages.SolveRequest(game=wide))
    wait_for(lambda: server.metrics()["equicore_admitted_bytes"])
    assert health_pb2_grpc.HealthStub(raw_channel(server.address)).Check(health_pb2.HealthCheckRequest()).status == 1
    assert not call.done()
    call.cancel()


def test_solve_many_keeps_to_its_concurrency(connect, start_server, gate):
    server = start_server(max_calls=3)
    with ThreadPoolExecutor(1) as thread:
        outcomes = thread.submit(connect(server, retries=0).solve_many, [houses()] * 12, "gated", concurrency=3)
        server.wait_for_metric("calls_admitted", 3)
        gate.touch()
        assert [each.worth for each in outcomes.result()] == [170] * 12


def test_small_requests_that_ask_for_much_are_refused_in_little_memory(start_server):
    server = start_server(accept_compression=True)
    send = raw_channel(server.address).unary_unary(f"/{SERVICE}/Solve")
    games = {
        "game.sparse.rows: 2,000,000,000 agents": {"sparse": {"rows": 2 * 10**9, "columns": 1}},
        "game.dense: 9,000,000,000,000 weights": dense(3 * 10**6, 3 * 10**6, integers=[1]),
        "exponent of '1e999999999'": dense(1, 1, texts=["1e999999999"]),
        "limit of 1000 digits": dense(1, 1, texts=["9" * 10**6]),
        "common denominator": dense(1, len(PRIMES), texts=[f"1/{prime}" for prime in PRIMES]),
        "packed.width": dense(1, 1, packed={"integers": b"\1" * 80_000, "width": 80_000}),
        "name is longer": {"teams": [{"left": "a" * 1001, "right": "b", "weight": "1"}]},
    }
    requests = {text: messages.SolveRequest(game=game).SerializeToString() for text, game in games.items()}
    # Each of these compresses a thousandfold, and would take gigabytes once parsed.
    requests["game.teams: 5"] = delimited(1, b"\x1a\x00" * 60_000_000)
    requests["game.left: "] = delimited(1, b"\x0a\x00" * 60_000_000)
    requests["integers: 120,000,000 weights"] = delimited(
        1, delimited(4, delimited(3, delimited(2, bytes(120_000_000))))
    )
    requests["occurs more than"] = delimited(1, b"\x22\x00\x2a\x00" * 30_000_000)
    before = server.resident_bytes()
    for expected, data in requests.items():
        code, details, message = refusal_of(lambda data=data: send(data, compression=grpc.Compression.Gzip))
        assert (code, details.reason) == ("RESOURCE_EXHAUSTED", "TOO_LARGE")
        assert expected in message
    assert server.peak_bytes() - before < 1 << 30


def test_compressed_bodies_are_not_inflated_and_refused_ones_are_not_kept(start_server):
    server = start_server()
    channel, before = raw_channel(server.address), server.resident_bytes()
    body = delimited(1, bytes(100_000_000))
    for method in ("/grpc.health.v1.Health/Check", f"/{SERVICE}/Solve"):
        calls = [channel.unary_unary(method).future(body, compression=grpc.Compression.Gzip) for _ in range(3)]
        assert {call.code().name for call in calls} == {"UNIMPLEMENTED"}
    assert server.peak_bytes() - before < 100_000_000
    for _ in range(6):
        assert refusal_of(lambda: channel.unary_unary(f"/{SERVICE}/Solve")(body))[0] == "INVALID_ARGUMENT"
    wait_for(lambda: server.resident_bytes() - before < 350_000_000, 10)


def test_long_numbers_count_towards_the_memory(start_server):
    diagonal = {"values": range(40_000)}
    weights = {"packed": {"integers": b"\1" * 160_000, "width": 4, "unit": f"{3**1000}/{2**1600}"}}
    matrix = {"rows": 40_000, "columns": 40_000, "row_indices": diagonal, "column_indices": diagonal}
    request = messages.SolveRequest(game={"sparse": matrix | {"weights": weights}})
    stub = raw_stub(start_server(max_memory_bytes=200_000_000).address)
    assert refusal_of(lambda: stub.Solve(request))[1].reason == "TOO_LARGE"


def test_a_request_that_never_comes_gives_up_its_place(start_server):
    server, done = start_server(upload_seconds=0.2), threading.Event()
    send = raw_channel(server.address).stream_unary(f"/{SERVICE}/Solve")
    assert refusal_of(lambda: send(iter(done.wait, True)))[1].reason == "NO_REQUEST"
    done.set()
    server.wait_for_metric("calls_admitted", 0)


def test_each_limit_is_a_setting(start_server):
    limits = {"max_message_bytes": 5000, "max_agents": 30, "max_teams": 100, "max_digits": 30}
    server = start_server(env={"EQUICORE_MAX_NAME_LENGTH": "4"}, accept_compression=True, **limits)
    with Client(server.address) as client:
        assert client.solve(houses(), topic="one").worth == 170
        too_large = {
            "larger than max": (Game.from_matrix(np.ones((40, 40), int)), None),
            "31 agents": (Game.from_matrix(np.ones((1, 31), int)), None),
            "121 weights": (Game.from_matrix(np.ones((11, 11), int)), None),
            "limit of 30 digits": (Game.from_matrix([[10**40]]), None),
            "limit of 4 characters": (Game.from_edges([("annie", "loft", 1)]), "one"),
        }
        for message, (game, topic) in too_large.items():
            with pytest.raises(GameTooLarge, match=message):
                client.solve(game, topic=topic)
    inflating = messages.SolveRequest(game={"teams": TEAMS * 1000})
    assert (
        refusal_of(lambda: raw_stub(server.address).Solve(inflating, compression=grpc.Compression.Gzip))[0]
        == "RESOURCE_EXHAUSTED"
    )


def test_the_default_limits_are_above_what_users_bring():
    defaults = Settings()
    assert defaults.max_message_bytes >= 512 << 20
    assert defaults.max_teams >= 5000 * 5000
    assert defaults.max_agents >= 10**6
