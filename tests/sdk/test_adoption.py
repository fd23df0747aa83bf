"""What a team's own set-up asks of the SDK: channels, headers, tracing, proxies and failing servers."""

import asyncio
import json
import math
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from equicore import GameTooLarge
from equicore_client import AsyncClient, Client, ServiceError
from tests.support.games import houses
from tests.support.servers import free_port
from tests.support.tools import ROOT, run

TRACE = "4bf92f3577b34da6a3ce929d0e0e4736"
TRACED = """
import asyncio, sys, threading
from opentelemetry import trace
from opentelemetry.instrumentation.grpc import GrpcAioInstrumentorClient, GrpcInstrumentorClient
from opentelemetry.sdk.trace import TracerProvider
from equicore_client import AsyncClient, Client
from tests.support.games import houses

trace.set_tracer_provider(TracerProvider())
GrpcInstrumentorClient().instrument(), GrpcAioInstrumentorClient().instrument()

async def with_asyncio():
    async with AsyncClient(sys.argv[1]) as client, client.subscribe("traced") as subscription:
        assert [each.kind async for each in client.stream_events(houses())][-1] == "finished"
        assert [each.worth for each in await client.solve_many([houses()] * 2)] == [170, 170]
        assert (await anext(subscription)).kind == "started"

with trace.get_tracer("test").start_as_current_span("all") as span, Client(sys.argv[1]) as client:
    assert list(client.stream_events(houses()))[-1].kind == "finished"
    with client.subscribe("traced") as subscription:
        client.solve_many([houses()] * 2, topic="traced")
        assert next(subscription).kind == "started"
    quiet = client.subscribe("quiet")
    threading.Timer(0.2, quiet.close).start()
    assert list(quiet) == []
    asyncio.run(with_asyncio())
    print(f"{span.get_span_context().trace_id:032x}")
"""


def test_metadata_options_and_an_endless_timeout(connect, server):
    client = connect(server, metadata={"traceparent": f"00-{TRACE}-00f067aa0ba902b7-01"})
    assert client.solve(houses(), timeout=math.inf, request_id="with-metadata").worth == 170
    assert list(client.stream_events(houses(), timeout=math.inf))[-1].kind == "finished"
    assert server.wait_for_log(request_id="with-metadata")["trace_id"] == TRACE
    with pytest.raises(GameTooLarge, match="larger than max"):
        connect(server, options={"grpc.max_receive_message_length": 10}).solve(houses())


def test_interceptors_see_calls_and_a_ready_channel_stays_open(server):
    seen = []

    class Blocking(grpc.UnaryUnaryClientInterceptor):
        def intercept_unary_unary(self, proceed, details, request):
            seen.append("blocking")
            return proceed(details, request)

    class Awaiting(grpc.aio.UnaryUnaryClientInterceptor):
        async def intercept_unary_unary(self, proceed, details, request):
            seen.append("awaiting")
            return await proceed(details, request)

    async def with_asyncio():
        async with grpc.aio.insecure_channel(server.address) as channel:
            for how in ({"interceptors": [Awaiting()]}, {"channel": channel}, {"channel": channel}):
                async with AsyncClient(server.address, **how) as client:
                    seen.append((await client.solve(houses())).worth)

    with grpc.insecure_channel(server.address) as channel:
        for how in ({"interceptors": [Blocking()]}, {"channel": channel}, {"channel": channel}):
            with Client(server.address, **how) as client:
                seen.append(client.solve(houses()).worth)
    asyncio.run(with_asyncio())
    assert seen == ["blocking", 170, 170, 170, "awaiting", 170, 170, 170]


def test_calls_spread_over_a_targets_addresses_and_a_frozen_server_is_noticed(server, start_server):
    other = start_server()
    with Client(f"ipv4:{server.address},{other.address}") as client:
        for _ in range(40):
            client.solve(houses(), request_id="spread")
    assert all(len(each.logs(request_id="spread")) >= 10 for each in (server, other))
    with Client(other.address) as client, ThreadPoolExecutor(1) as thread:
        endless = thread.submit(client.solve, houses(), "endless")
        other.wait_for_metric("calls_admitted", 1)
        other.process.send_signal(signal.SIGSTOP)
        try:
            assert endless.exception(30).code == "UNAVAILABLE"
        finally:
            client.close()


def test_a_request_that_did_not_arrive_in_time_is_sent_again(start_server):
    server, late = start_server(upload_seconds=1), threading.Event()

    class SlowAtFirst:
        """A channel whose first request never comes."""

        def __init__(self, channel):
            self.unary_stream, self._channel, self._is_first = channel.unary_stream, channel, True

        def unary_unary(self, method):
            def send(data, **options):
                requests, self._is_first = iter(late.wait, True) if self._is_first else iter([data]), False
                return self._channel.stream_unary(method)(requests, **options)

            return send

    with grpc.insecure_channel(server.address) as channel:
        assert Client(channel=SlowAtFirst(channel)).solve(houses()).worth == 170
    late.set()
    assert server.wait_for_log(reason="NO_REQUEST")


def test_a_connection_error_names_the_proxy_if_there_is_one(monkeypatch):
    monkeypatch.setenv("grpc_proxy", f"http://me:secret@127.0.0.1:{free_port()}")
    for exceptions, is_proxied in (("", True), ("127.0.0.1", False)):
        monkeypatch.setenv("no_grpc_proxy", exceptions)
        with Client(f"127.0.0.1:{free_port()}", retries=0) as client, pytest.raises(ServiceError) as caught:
            client.list_solvers()
        assert ("proxy in the variable grpc_proxy" in str(caught.value), "secret" in str(caught.value)) == (
            is_proxied,
            False,
        )


def test_with_opentelemetry_every_call_is_in_the_trace_and_the_server_exports_its_stages(start_server, capfd):
    server = start_server({"OTEL_TRACES_EXPORTER": "console"})
    trace = run(sys.executable, "-c", TRACED, server.address, cwd=ROOT).strip()
    assert server.stop() == 0
    assert {each.get("trace_id") for each in server.logs(event="call")} == {trace}
    spans = json.loads("[" + capfd.readouterr().out.replace("\n}\n{", "\n},{") + "]")
    assert {each["context"]["trace_id"] for each in spans} == {f"0x{trace}"}
    assert {"Solve", "StreamEvents", "matching", "proving"} <= {each["name"] for each in spans}
