"""Requests on their way in: how fast they may come, and how the log tells of those that never do."""

import threading

import pytest

from equicore_server.wire_format import delimited
from equicore_wire import SERVICE
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_channel
from tests.support.relay import Relay
from tests.support.servers import wait_for

SOLVE = f"/{SERVICE}/Solve"


def test_a_distant_caller_sends_megabytes_before_it_must_wait_for_an_answer(server):
    with Relay(server.address) as relay:
        channel = raw_channel(relay.address)
        channel.unary_unary(f"/{SERVICE}/ListSolvers")(b"")
        relay.hold_answers()
        call = channel.unary_unary(SOLVE).future(delimited(15, bytes(16_000_000)))
        wait_for(lambda: relay.bytes_sent >= 4 << 20, 30)
        assert relay.bytes_sent < 5 << 20
        relay.resume()
        assert call.details() == "game: it is required"


@pytest.mark.parametrize(
    ("method", "message", "code"),
    [
        (f"/{SERVICE}/StreamEvents", messages.StreamEventsRequest(topic="one").SerializeToString(), "INVALID_ARGUMENT"),
        ("/grpc.health.v1.Health/Watch", b"", "RESOURCE_EXHAUSTED"),
    ],
    ids=["subscription", "health"],
)
def test_a_call_that_lasts_cannot_fill_its_window_with_more_messages(server, method, message, code):
    assert raw_channel(server.address).stream_stream(method)(iter([message] * 2), timeout=30).code().name == code


def test_a_request_that_does_not_arrive_is_logged_and_counted_as_its_caller_saw_it(start_server):
    server, done = start_server(max_message_bytes=5000), threading.Event()
    send = raw_channel(server.address).stream_unary(SOLVE)
    calls = {"cancelled": send.future(iter(done.wait, True), metadata=[("x-request-id", "cancelled")])}
    server.wait_for_metric("calls_arriving", 1)
    calls["cancelled"].cancel()
    for name, sent in (("long", [bytes(6000)]), ("huge", [bytes(9_000_000)]), ("absent", [])):
        calls[name] = send.future(iter(sent), metadata=[("x-request-id", name)])
    seen = {name: call.code().name for name, call in calls.items()}
    done.set()
    assert list(seen.values()) == ["CANCELLED", "RESOURCE_EXHAUSTED", "RESOURCE_EXHAUSTED", "INVALID_ARGUMENT"]
    assert {name: server.wait_for_log(request_id=name)["code"] for name in calls} == seen
    assert server.wait_for_log(request_id="long")["reason"] == "TOO_LARGE"
    assert server.metrics()['equicore_calls_total{code="RESOURCE_EXHAUSTED",method="Solve"}'] == 2
