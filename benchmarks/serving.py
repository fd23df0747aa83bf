"""The server's own costs: processor time for small calls under load, and publishing a large run."""

import asyncio
import statistics
import tempfile
from functools import partial
from itertools import cycle

import grpc
import psutil

import equicore
from benchmarks import markets
from benchmarks.timing import in_turns, print_table, show
from equicore_client import Client
from equicore_wire import SERVICE
from equicore_wire.games import put_game
from equicore_wire.v1.service_pb2 import SolveRequest
from tests.support.relay import Relay
from tests.support.servers import Server

CALLERS, _ROUNDS, _CALLS_EACH = 16, 7, 25


def _requests(n):
    """As the SDK sends them."""
    for seed in range(CALLERS * _CALLS_EACH):
        request = SolveRequest(packed=True)
        put_game(request.game, equicore.Game.from_matrix(markets.make("uniform", n, seed)))
        yield request.SerializeToString()


async def _processor_seconds(server, method, requests):
    """For each call."""

    async def call_in_turn():
        for _ in range(_CALLS_EACH):
            await method(next(requests))

    process = psutil.Process(server.process.pid)
    before = sum(process.cpu_times()[:2])
    await asyncio.gather(*(call_in_turn() for _ in range(CALLERS)))
    return (sum(process.cpu_times()[:2]) - before) / (CALLERS * _CALLS_EACH)


async def _small_calls(server):
    async with grpc.aio.insecure_channel(server.address, [("grpc.enable_http_proxy", 0)]) as channel:
        solve, check = (channel.unary_unary(path) for path in (f"/{SERVICE}/Solve", "/grpc.health.v1.Health/Check"))
        loads = [(check, cycle([b""])), (solve, cycle(_requests(10))), (solve, cycle(_requests(100)))]
        rounds = [[await _processor_seconds(server, *load) for load in loads] for _ in range(_ROUNDS)]
    health, *solves = map(statistics.median, zip(*rounds, strict=True))
    return [
        (f"Processor time for a {n}×{n} `Solve`, with {CALLERS} callers", seconds, "a health check's", health)
        for n, seconds in zip((10, 100), solves, strict=True)
    ]


def _publishing(server):
    game = equicore.Game.from_matrix(markets.make("dispatch", 100_000))
    with Client(server.address) as client:
        published, plain = in_turns([partial(client.solve, game, topic="bench"), partial(client.solve, game)], 5)
    return "`Solve` with a topic in memory, dispatch 100,000", published.seconds, "the same without", plain.seconds


def _distant_upload(server):
    game = equicore.Game.from_matrix(markets.make("uniform", 2000))  # 16 MB
    with Relay(server.address, 0.1) as relay, Client(relay.address) as far, Client(server.address) as near:
        distant, close = in_turns([partial(far.solve, game), partial(near.solve, game)], 5)
    return "`Solve` of 16 MB from 100 ms away", distant.seconds, "the same on loopback", close.seconds


def run():
    with tempfile.TemporaryDirectory() as scratch, Server(scratch, fresh=True) as server:
        figures = [*asyncio.run(_small_calls(server)), _publishing(server), _distant_upload(server)]
    rows = [(work, show(ours), base, show(theirs), f"**{ours / theirs:.2f}**") for work, ours, base, theirs in figures]
    print_table("The server", ["Work", "Time", "Beside", "Its time", "Ratio"], rows)
