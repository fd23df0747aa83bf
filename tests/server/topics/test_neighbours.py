"""What a confined token can and cannot take of the history and the table of topics, on each store."""

import pytest

import equicore
from equicore_client import Client, ServiceError
from tests.support.clients import until_finished
from tests.support.games import houses

EVENTS = list(equicore.stream_events(houses()))
TOKENS = {"EQUICORE_TOKEN": "greedy a/,modest a/b/,odd it's?{%}"}


def test_many_topics_do_not_push_out_another_prefixs_history(start_server):
    server = start_server(TOKENS, history_bytes=45_000)  # for 21 runs
    with Client(server.address, token="greedy") as greedy, Client(server.address, token="modest") as modest:
        for number in range(20):
            greedy.solve(houses(), topic=f"a/{number}")
        assert server.metrics()["equicore_history_bytes"] > 40_000  # all of it can be borrowed
        runs = [modest.solve(houses(), topic="a/b/rides").run for _ in range(10)]
        for number in range(20, 50):
            greedy.solve(houses(), topic=f"a/{number}")
        with modest.subscribe("a/b/rides") as subscription:
            assert (first := until_finished(subscription), first[0].run) == (EVENTS, runs[0])
    assert 40_000 < server.metrics()["equicore_history_bytes"] <= 45_000


def test_each_prefix_keeps_its_share_of_the_topics(start_server):
    server = start_server(TOKENS, max_topics=12)  # two are kept for each
    with Client(server.address, token="greedy", retries=0) as greedy, Client(server.address, token="modest") as modest:
        cursors = []
        for number in range(3):
            with modest.subscribe(f"a/b/{number}") as idle:
                cursors.append(idle.cursor)
        server.wait_for_metric("subscribers", 0)
        for number in range(8):  # the last takes the idle topic that was borrowed
            greedy.solve(houses(), topic=f"a/{number}")
        for call in (lambda: greedy.solve(houses(), topic="a/more"), lambda: greedy.subscribe("a/more")):
            with pytest.raises(ServiceError, match="its limit of topics for this prefix") as caught:
                call()
            assert caught.value.reason == "BUSY"
        for number in (1, 2):
            with modest.subscribe(f"a/b/{number}", cursor=cursors[number]) as subscription:
                modest.solve(houses(), topic=f"a/b/{number}")
                assert until_finished(subscription) == EVENTS
