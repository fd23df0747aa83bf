"""Both clients give what the library gives."""

import asyncio
import pickle
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from fractions import Fraction

import numpy as np
import pytest

import equicore
from benchmarks import markets
from equicore import Game, Imputation, InvalidGame
from equicore.runtime.checkpoints import watching
from equicore_client import AsyncClient, ServiceError
from tests.support.games import CASES, EXACT, as_game, expected_sides, houses, random_matrix, sides

ODD_GAMES = {
    "named": houses(),
    "empty": Game.from_matrix([]),
    "no-teams": Game.from_matrix([[0, 0]]),
    "any-ids": Game.from_edges([((1, 2), 1, 5), (None, "1", 7), ("\udc80", 1, 3), ("", frozenset(), 1)]),
    "thirds": Game.from_matrix([["1/3", "2/3"], [0, "1/7"]]),
    "huge": Game.from_matrix([[10**300, 3], [10**299, 10**298]]),
    "rounded": Game.from_matrix([[0.1 + 0.2, 0.3], [1 / 3, 0.25]]),
    "coarse": Game.from_matrix([[1e25, 3e24], [0.0, 2e25]]),
    "tall": Game.from_matrix(markets.make("thin", 40)),
}


def test_the_known_cases(client):
    for case in CASES.values():
        for concept in EXACT:
            for name, imputation in client.solve(Game.from_matrix(case["matrix"]), concept).imputations.items():
                assert sides(imputation) == expected_sides(case, name)


@pytest.mark.parametrize("game", ODD_GAMES.values(), ids=ODD_GAMES)
def test_every_call_equals_the_librarys(client, game):
    assert client.classify(game) == equicore.classify(game)
    for concept in EXACT:
        local, remote = equicore.solve(game, concept), client.solve(game, concept)
        assert remote == local
        assert (remote.imputation.least, remote.imputation.spread) == (local.imputation.least, local.imputation.spread)
        assert list(client.stream_events(game, concept)) == list(equicore.stream_events(game, concept))
        verdicts = client.verify(game, remote, "leximin"), equicore.verify(game, local, "leximin")
        assert len({(each.ok, each.fault, each.gainers, each.losers) for each in verdicts}) == 1
    for agent in game.left[:4]:
        assert client.explain(game, remote, left=agent).chain == equicore.explain(game, local, left=agent).chain


def test_random_games_with_a_start_and_rounding(client):
    for seed in range(20):
        game = as_game(random_matrix(seed), seed)
        options = {"start": equicore.solve(game, "nucleolus").imputation, "round_to": "0.1"}
        assert client.solve(game, "leximax", **options) == equicore.solve(game, "leximax", **options)
        assert list(client.stream_events(game, **options)) == list(equicore.stream_events(game, **options))


def test_an_approximate_answer_keeps_its_mark_and_gap(client):
    solution = client.solve(houses(), "nash-welfare")
    assert solution.approximate
    assert 0 <= solution.gap < 4e-7
    assert float(solution.left["ann"]) == pytest.approx(43.521, abs=1e-3)


def test_verdicts_and_explanations_have_the_same_words(client):
    game, split = houses(), Imputation({"bob": 30, "ann": 35}, {"loft": 35, "barn": 70})
    assert client.verify(game, split) == equicore.verify(game, split)
    assert client.verify(game, split, tolerance=5)
    solution = client.solve(game)
    assert client.explain(game, solution, right="barn") == equicore.explain(game, solution, right="barn")


def test_a_market_past_grpcs_default_message_size(client, kernels):
    game = Game.from_matrix(np.random.default_rng(0).normal(size=(1158, 1158)))
    assert client.solve(game, "min-spread") == equicore.solve(game, "min-spread")
    sparse = Game.from_matrix(markets.make("dispatch", 40_000))
    assert np.array_equal(client.solve(sparse).left.to_numpy(), equicore.solve(sparse).left.to_numpy())


@pytest.mark.parametrize("agents", [3, 3000])
def test_the_async_client_encodes_and_decodes_a_large_game_off_its_callers_loop(server, agents):
    async def call_each():
        async with AsyncClient(server.address) as client:
            solution = await client.solve(game, topic="off-the-loop")
            return (
                await client.classify(game),
                await client.verify(game, solution),
                await client.explain(game, solution, left="l0"),
                [event async for event in client.stream_events(game)],
            )

    game, threads = Game.from_edges((f"l{at}", f"r{at}", 2) for at in range(agents)), set()
    with watching(lambda _: threads.add(threading.current_thread())), closing(asyncio.new_event_loop()) as loop:
        classification, verdict, explanation, events = loop.run_until_complete(call_each())  # the codec has checkpoints
    assert (classification, verdict.ok, explanation.profit) == (equicore.classify(game), True, 1)
    assert events[-1].solution == equicore.solve(game)
    assert threads and (threading.current_thread() in threads) == (agents == 3)


def test_bad_input_raises_what_the_library_raises(client):
    outside = Imputation([0, 0], [70, 100])
    for options in ({"concept": ""}, {"start": outside}, {"round_to": 3}, {"round_to": "x"}, {"start": {"ann": 1}}):
        with pytest.raises(InvalidGame) as local:
            equicore.solve(houses(), **options)
        with pytest.raises(InvalidGame) as remote:
            client.solve(houses(), **options)
        assert str(remote.value).split(":")[0] == str(local.value).split(":")[0]
    with pytest.raises(InvalidGame, match=r"team \('ann', 'barn'\) would leave"):
        list(client.stream_events(houses(), start=outside))
    with pytest.raises(InvalidGame, match="concept: 'fairest' is not one of"):
        client.solve(houses(), "fairest")


def test_list_solvers(client):
    assert set(equicore.list_solvers()) < set(client.list_solvers())


def test_solve_many_keeps_the_order_and_loses_nothing_to_a_bad_game(client):
    games = [Game.from_matrix([[2 * size]]) for size in range(1, 30)]
    games[3], games[7] = [[1]], Game.from_matrix([["1/3"]])
    outcomes = client.solve_many(iter(games), round_to=1, concurrency=3)
    assert [type(outcomes.pop(at)) for at in (7, 3)] == [InvalidGame, InvalidGame]
    assert [each.left[0] for each in outcomes] == [Fraction(size) for size in range(1, 30) if size not in (4, 8)]


def test_a_timeout_is_a_timeout_error(client):
    with pytest.raises(TimeoutError) as caught:
        client.solve(houses(), "endless", timeout=0.2)
    assert pickle.loads(pickle.dumps(caught.value)).code == "DEADLINE_EXCEEDED"


@pytest.mark.parametrize("concept", ["raising", "exiting", "greedy", "boastful", "unloadable"])
def test_a_faulty_plugin_gives_internal_and_the_server_goes_on(client, server, concept):
    with pytest.raises(ServiceError) as caught:
        client.solve(houses(), concept)
    error = caught.value
    assert error.code == "INTERNAL"
    assert isinstance(error, equicore.SolverError) == (concept != "exiting")
    assert error.request_id in error.message
    assert not any(word in error.message for word in ("Traceback", "ann", ".py"))
    assert server.wait_for_log(request_id=error.request_id)["level"] == "error"
    assert len(server.logs(request_id=error.request_id)) == 1
    assert client.solve(houses()).worth == 170


def test_the_sdk_never_imports_numba_or_the_server(server):
    program = f"""
import sys, numpy, equicore, equicore_client
game = equicore.Game.from_matrix(numpy.random.rand(600, 600))
assert len(equicore_client.Client({server.address!r}).solve(game).matching) == 600
assert not {{"numba", "equicore_server"}} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def test_closing_a_client_ends_its_calls_with_one_kind_of_error(connect, start_server):
    server = start_server()
    client = connect(server)
    calls = [lambda: client.solve(houses(), "endless"), lambda: list(client.stream_events(houses(), "endless"))]
    with ThreadPoolExecutor(3) as threads:
        running, many = (
            [threads.submit(call) for call in calls],
            threads.submit(client.solve_many, [houses()], "endless"),
        )
        server.wait_for_metric("calls_admitted", 2)
        server.wait_for_metric("streams", 1)
        client.close()
        errors = [each.exception() for each in running] + many.result()
    assert [(type(error), error.code) for error in errors] == [(ServiceError, "CANCELLED")] * 3
    for call in (*calls, lambda: client.subscribe("rides")):
        with pytest.raises(ServiceError, match="closed"):
            call()
