"""A plugin sees the caller's ids, however it is called."""

import datetime
import json

import grpc
import pytest

import equicore
from equicore import Game, Registry
from equicore.conformance import Conformance
from equicore.plugin import Answer, Descriptor, Drive, Sweep
from equicore_client._requests import describe_run
from equicore_wire.games import put_game
from equicore_wire.v1 import service_pb2 as messages
from tests.support.clients import raw_stub, until_finished
from tests.support.commands import equicore_command
from tests.support.plugins.faulty import Senior


def sale(seller):
    return Game.from_values(100, [[40]], "right", left=[seller], right=["shop"])


@pytest.mark.parametrize(
    ("seller", "price"), [("old", 100), (65, 100), (("grade", 9), 100), ("65", 40), ("new", 40), (0, 40)], ids=repr
)
def test_a_plugin_gives_one_price_here_and_on_a_server(client, seller, price):
    game = sale(seller)
    here = equicore.solve(game, "senior", registry=Registry([Senior()]))
    assert list(here.trades) == [(seller, "shop", 1, price)]
    assert client.solve(game, "senior") == here
    assert list(client.stream_events(game, "senior"))[-1].solution == here
    assert client.explain(game, here, left=seller) == equicore.explain(game, here, left=seller)
    with client.subscribe("seniors", only_new=True) as subscription:
        assert client.solve(game, "senior", topic="seniors") == here
        assert list(until_finished(subscription)[-1].solution.trades) == [(str(seller), "shop", 1, price)]


def test_the_command_sends_a_plugin_the_names(server):
    flags = "--minimize", "--value", "100", "--buyers", "right", "-c", "senior", "-f", "json"
    result = equicore_command("solve", "-", *flags, "--server", server.address, input="left,right,cost\nold,shop,40\n")
    assert json.loads(result.stdout)["trades"]["senior"][0]["price"] == "100"


def test_only_a_plugin_is_sent_the_names():
    for each in equicore.list_solvers():
        assert not describe_run(messages.SolveRequest(), sale("old"), each.name, None, None, None).game.left
    assert describe_run(messages.SolveRequest(), sale("old"), "senior", None, None, None).game.left == ["old"]


@pytest.mark.parametrize(
    ("ids", "fault"),
    [(["old"], "is not JSON"), (["1", "2"], "2 .* for 1 names"), (["{}"], "hashable"), (["[" * 200], "is not JSON")],
)
def test_bad_ids_are_refused_by_name(server, ids, fault):
    request = messages.SolveRequest()
    put_game(request.game, sale("old"), with_names=True)
    request.game.left_ids.extend(ids)
    with pytest.raises(grpc.RpcError, match=f"INVALID_ARGUMENT(.|\n)*game.left_ids.*{fault}"):
        raw_stub(server.address).Solve(request)


@pytest.mark.parametrize(
    ("name", "is_senior"),
    [("by-date", lambda agent: isinstance(agent, datetime.date)), ("leximin", lambda agent: isinstance(agent, str))],
)
def test_conformance_catches_a_concept_that_a_server_would_answer_otherwise(name, is_senior):
    class Leaning:
        descriptor = Descriptor(name, "Goes by what does not reach a server.")

        def solve(self, market):
            yield Sweep("lean", Drive.FAVOUR_LEFT if any(map(is_senior, market.game.left)) else Drive.FAVOUR_RIGHT)
            yield Answer(name)

    suite = Conformance()
    suite.solver, suite.games = Leaning(), [sale(datetime.date(1960, 1, 1))]
    with pytest.raises(AssertionError, match="what reaches a server"):
        suite.test_a_server_gives_the_same_answers()
    suite.solver, suite.games = Senior(), [sale(65)]
    suite.test_a_server_gives_the_same_answers()
