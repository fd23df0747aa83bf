"""A topic shared by two replicas through PostgreSQL: how soon a run is heard, and how often the database is read."""

import asyncio
import tempfile
import time
from contextlib import AsyncExitStack

import numpy as np

import equicore
from benchmarks import markets
from benchmarks.timing import print_table, show
from equicore_client import AsyncClient
from tests.support.postgres import Postgres
from tests.support.servers import Server

_READS = 'equicore_history_operation_seconds_count{operation="read"}'


async def _until_finished(subscription):
    async for event in subscription:
        if event.kind == "finished":
            return time.perf_counter()
    raise SystemExit("a subscription ended")


async def _measure(here, there, subscribers, runs):
    """Runs are published one at a time, each when every subscriber has the last."""
    games = [equicore.Game.from_matrix(markets.make("uniform", 10, seed)) for seed in range(runs)]
    topic, solves, delays = f"rides/{subscribers}", [], []
    async with AsyncClient(here.address) as publisher, AsyncClient(there.address) as listener, AsyncExitStack() as held:
        kinds = None if subscribers == 1 else ["finished"]
        subscriptions = [
            await held.enter_async_context(listener.subscribe(topic, kinds=kinds)) for _ in range(subscribers)
        ]
        reads = there.metrics().get(_READS, 0)
        for game in games:
            hearing, began = asyncio.gather(*map(_until_finished, subscriptions)), time.perf_counter()
            await publisher.solve(game, topic=topic)
            returned = time.perf_counter()
            solves.append(returned - began)
            delays.append(max(max(await hearing) - returned, 0))
        reads = there.metrics()[_READS] - reads
    times = np.median(solves), *np.percentile(delays, (50, 99))
    return f"{subscribers:,}", f"{runs:,}", *map(show, times), f"{reads / runs:.2f}"


def run():
    with tempfile.TemporaryDirectory() as scratch, Postgres() as postgres:
        url = postgres.new_database()
        with (
            Server(scratch, fresh=True, history_url=url) as here,
            Server(scratch, fresh=True, history_url=url) as there,
        ):
            rows = (asyncio.run(_measure(here, there, *case)) for case in ((1, 1000), (1000, 30)))
            headings = ["Subscribers", "Runs", "`Solve`", "Until all have it, p50", "p99", "Reads for each run"]
            print_table("Topics in PostgreSQL", headings, rows)
