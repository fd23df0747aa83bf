"""A token that takes all it can leaves every other prefix its share."""

import random
import threading
from collections import Counter
from contextlib import ExitStack

import grpc
import numpy as np
import pytest

from equicore import Game
from equicore_client import Client
from equicore_server.shares import Shares
from equicore_wire import SERVICE, status
from equicore_wire.games import put_game
from equicore_wire.v1 import service_pb2 as messages
from tests.server.rpc.test_contract import sparse
from tests.support.clients import raw_channel, raw_stub
from tests.support.games import houses
from tests.support.servers import WITH_FAULTY_PLUGINS, Server, wait_for

pytestmark = pytest.mark.xdist_group("shares")
LIMITS = {"max_calls": 8, "max_streams": 8, "max_subscribers": 8, "max_memory_bytes": 80_000_000}
TOKENS = {"EQUICORE_TOKEN": "greedy a/,modest b/"}
GREEDY, MODEST = ([("authorization", f"Bearer {token}")] for token in ("greedy", "modest"))


@pytest.mark.parametrize("seed", range(20))
def test_whatever_the_others_take_a_prefix_can_take_its_share(seed):
    dice = random.Random(seed)
    prefixes = [f"{number}/" for number in range(dice.randint(2, 6))]
    shares, limit, held = Shares(frozenset(prefixes)), dice.randint(12, 99), Counter()
    for _ in range(300):
        prefix = dice.choice(prefixes)
        held[prefix] += dice.choice([shares.room(limit, held, prefix), 0, -dice.randint(0, held[prefix])])
        assert held.total() <= limit
        assert all(held[each] + shares.room(limit, held, each) >= limit // (2 * len(prefixes)) for each in prefixes)


def test_what_is_not_kept_for_others_can_be_borrowed():
    assert Shares().room(100, {"": 30}, "") == 70
    assert Shares(frozenset({"a/"})).room(100, {}, "a/") == 100
    two = Shares(frozenset({"a/", "b/"}))
    assert [two.room(100, {"b/": held}, "a/") for held in (0, 25, 60)] == [75, 75, 40]
    crowd = Shares(frozenset(map(str, range(500))))
    assert (crowd.room(100, {}, "0"), crowd.room(100, {"0": 50}, "1")) == (50, 1)


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("shared"), WITH_FAULTY_PLUGINS | TOKENS, workers=1, **LIMITS) as server:
        yield server


@pytest.fixture
def hold(shared):
    """Keeps a call open until the test ends."""
    with ExitStack() as stack:
        yield lambda call: stack.callback(call.cancel) and call
    for gauge in ("calls_admitted", "streams", "subscribers", "admitted_bytes"):
        shared.wait_for_metric(gauge, 0)


def check_refused(call, what):
    assert (status.details_of(call).reason, call.details()) == ("BUSY", f"the server is at its limit of {what}")


def test_calls(shared, hold):
    stub, request = raw_stub(shared.address), messages.SolveRequest(game=sparse(), concept="endless")
    for caller, count, total, what in ((GREEDY, 6, 6, "calls for this token's prefix"), (MODEST, 2, 8, "calls")):
        for _ in range(count):
            hold(stub.Solve.future(request, metadata=caller))
        shared.wait_for_metric("calls_admitted", total)
        check_refused(stub.Solve.future(request, metadata=caller, timeout=30), what)


@pytest.mark.parametrize("kind", ["streams", "subscribers"])
def test_streams_and_subscribers(shared, hold, kind):
    def open_one(caller, topic):
        fields = {"game": sparse(), "concept": "endless"} if kind == "streams" else {"topic": topic}
        return hold(stub.StreamEvents(messages.StreamEventsRequest(**fields), metadata=caller))

    stub = raw_stub(shared.address)
    for caller, topic, count, what in ((GREEDY, "a/", 6, f"{kind} for this token's prefix"), (MODEST, "b/", 2, kind)):
        assert all(next(open_one(caller, topic)).HasField("opened") for _ in range(count))
        with pytest.raises(grpc.RpcError) as caught:
            next(open_one(caller, topic))
        check_refused(caught.value, what)


def test_memory(shared, hold):
    def solve(side, caller, concept="endless"):
        request = messages.SolveRequest(concept=concept)
        put_game(request.game, Game.from_matrix(np.ones((side, side), int)))
        return hold(raw_stub(shared.address).Solve.future(request, metadata=caller, timeout=60))

    never = solve(1700, GREEDY)
    assert (status.details_of(never).reason, "over the limit of 60,000,000" in never.details()) == ("TOO_LARGE", True)
    solve(1400, GREEDY)
    wait_for(lambda: shared.metrics()["equicore_admitted_bytes"] > 45_000_000)
    check_refused(solve(850, GREEDY), "memory for this token's prefix")
    assert solve(850, MODEST, "leximin").result().solution.worth.value == 850


def test_slow_uploads_push_out_only_their_own_prefixs(start_server):
    def late_request():
        is_released.wait()
        yield messages.SolveRequest(game=sparse()).SerializeToString()

    server, is_released = start_server(TOKENS), threading.Event()
    send = raw_channel(server.address).stream_unary(f"/{SERVICE}/Solve")
    try:
        oldest = send.future(late_request(), metadata=MODEST)
        server.wait_for_metric("calls_arriving", 1)
        crowd = [send.future(iter(is_released.wait, True), metadata=GREEDY) for _ in range(1023)]
        server.wait_for_metric("calls_arriving", 1024)
        with Client(server.address, token="greedy") as client:
            wait_for(lambda: client.solve(houses()) and any(call.done() for call in crowd), 30)
    finally:
        is_released.set()
    assert messages.SolveResponse.FromString(oldest.result()).solution.worth.value == 170
