"""The guarantees of a single run's stream."""

import itertools
import os
import signal

import grpc
import pytest

import equicore
from benchmarks import markets
from equicore_client import Client, Replay, ServiceError
from equicore_wire.games import put_game
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import NARROW_WINDOW, raw_stub
from tests.support.games import houses
from tests.support.servers import WITH_FAULTY_PLUGINS, free_port, wait_for


def request_for(game, **fields):
    request = messages.StreamEventsRequest(**fields)
    put_game(request.game, game)
    return request


def test_a_long_stream_is_ordered_and_replays_to_the_answer(client, kernels):
    game = equicore.Game.from_matrix(markets.make("dispatch", 2000))
    events = list(client.stream_events(game, "min-spread"))
    assert [event.sequence for event in events] == list(range(1, len(events) + 1))
    assert len(events) > 3000
    assert Replay(events[:-1]).current == client.solve(game, "min-spread").imputation


def test_after_and_kinds_choose_the_events(client):
    events = list(equicore.stream_events(houses()))
    assert list(client.stream_events(houses(), after=3)) == events[3:]
    assert list(client.stream_events(houses(), after=99)) == []
    chosen = ("settled", "finished")
    assert list(client.stream_events(houses(), kinds=chosen)) == [each for each in events if each.kind in chosen]


def test_events_leave_while_the_engine_runs_and_a_quiet_stream_has_heartbeats(start_server, gate):
    server = start_server(heartbeat_seconds=0.02)
    frames = raw_stub(server.address).StreamEvents(request_for(houses(), concept="gated"))
    assert next(frames).opened.heartbeat_seconds == 0.02
    kinds = []
    while "settled" not in kinds:
        kinds += [event.WhichOneof("kind") for event in next(frames).batch.events]
    assert [next(frames).WhichOneof("frame") for _ in range(3)] == ["heartbeat"] * 3
    gate.touch()
    assert [frame.batch.events[-1].WhichOneof("kind") for frame in frames if frame.HasField("batch")][-1] == "finished"


def test_the_sdk_resumes_on_another_server_without_a_gap_or_a_repeat(connect, start_server, gate):
    address = f"127.0.0.1:{free_port()}"
    first = start_server(listen=address)
    client = connect(first, retries=100)
    stream = client.stream_events(houses(), "gated")
    events = list(itertools.islice(stream, 3))
    first.stop(signal.SIGKILL)
    gate.touch()
    start_server(listen=address, ready=False)
    assert events + list(stream) == list(client.stream_events(houses(), "gated"))


def test_a_stream_does_not_resume_on_a_server_that_tells_other_events(connect, start_server, gate, tmp_path):
    address = f"127.0.0.1:{free_port()}"
    first = start_server(listen=address)
    stream = connect(first, retries=100).stream_events(houses(), "gated")
    assert next(stream).kind == "started"
    first.stop(signal.SIGKILL)
    gate.touch()
    (tmp_path / "sitecustomize.py").write_text("import equicore.algorithms.engine as e; e.EVENTS_VERSION += '-next'")
    path = os.pathsep.join((str(tmp_path), WITH_FAULTY_PLUGINS["PYTHONPATH"]))
    start_server(env={"PYTHONPATH": path}, listen=address, ready=False)
    with pytest.raises(ServiceError, match=r"ABORTED: .* tells other events"):
        list(stream)


def test_closing_a_stream_stops_its_run(connect, start_server):
    server = start_server()
    stream = connect(server).stream_events(houses(), "endless")
    assert [next(stream).kind for _ in range(2)] == ["started", "sweep-started"]
    server.wait_for_metric("streams", 1)
    stream.close()
    server.wait_for_metric("streams", 0)


def test_a_stalled_reader_holds_no_slot_and_in_time_only_one_frame_and_no_place(start_server, kernels):
    server = start_server(workers=1, max_streams=1, stall_seconds=2)
    game = equicore.Game.from_matrix(markets.make("dispatch", 20_000))
    stalled = raw_stub(server.address, *NARROW_WINDOW).StreamEvents(request_for(game))
    assert next(stalled).HasField("opened")
    held = server.metrics()["equicore_admitted_bytes"]
    with Client(server.address) as client:
        assert client.solve(equicore.Game.from_matrix(markets.make("assortative", 1200))).worth > 0
        wait_for(lambda: server.metrics()["equicore_admitted_bytes"] < held / 5)
        assert server.metrics()["equicore_streams"] == 0
        assert list(client.stream_events(houses()))[-1].kind == "finished"
        sequences = []
        with pytest.raises(grpc.RpcError, match="resume with `after`") as caught:
            for frame in stalled:
                sequences += [event.sequence for event in frame.batch.events]
        assert caught.value.code() == grpc.StatusCode.UNAVAILABLE
        assert next(client.stream_events(game, after=len(sequences))).sequence == len(sequences) + 1
