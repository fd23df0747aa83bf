"""Topics in PostgreSQL, shared by two replicas. Run by itself, it puts today's server beside a release's."""

import argparse
import asyncio
import re
import statistics
import tempfile
import time
from contextlib import AsyncExitStack, ExitStack
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import numpy as np
import psutil

import equicore
from benchmarks import markets
from benchmarks.timing import print_table, show
from equicore_client import AsyncClient
from tests.support import releases
from tests.support.postgres import Postgres
from tests.support.relay import Relay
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


class Case(NamedTuple):
    name: str
    store: str = "postgres"
    market: tuple = ("uniform", 10)
    runs: int = 100
    topics: int = 1
    publishers: int = 1
    subscribers: int = 1  # for each topic
    round_trip_seconds: float | None = None  # with any, even 0, a relay counts the round trips
    commit_seconds: float = 0  # more than the disk takes, as with a slower one or a synchronous standby
    history_bytes: int = 256 << 20


CASES = [
    Case("One at a time"),
    Case("8 at a time, one topic", runs=200, publishers=8),
    Case("8 at a time, 8 topics", runs=200, publishers=8, topics=8),
    Case("A commit takes 20 ms, 8 at a time, 8 topics", runs=40, publishers=8, topics=8, commit_seconds=0.02),
    Case("The history is full", history_bytes=100_000),
    Case("200 subscribers", runs=10, subscribers=200),
    Case("Dispatch 30,000", market=("dispatch", 30_000), runs=2),
    Case("Database 10 ms away", runs=10, round_trip_seconds=0.01),
    Case("The same, 8 at a time, 8 topics", runs=40, publishers=8, topics=8, round_trip_seconds=0.01),
    Case("SQLite, one at a time", "sqlite"),
    Case("SQLite, dispatch 30,000", "sqlite", ("dispatch", 30_000), runs=2),
    Case("Memory, one at a time", "memory"),
    Case("Memory, 8 at a time, 8 topics", "memory", runs=200, publishers=8, topics=8),
    Case("Memory, dispatch 30,000", "memory", ("dispatch", 30_000), runs=2),
]


@cache
def _game(market):
    return equicore.Game.from_matrix(markets.make(*market))


class Deployment:
    """One release's servers for a case. With PostgreSQL, the subscribers are on a second replica."""

    def __init__(self, case, variables, postgres, scratch, stack):
        self._case, self._postgres, self._relay = case, postgres, None
        url = {"memory": "", "sqlite": f"sqlite://{tempfile.mkdtemp(dir=scratch)}/topics.db"}.get(case.store)
        if url is None:
            delay = f"-ccommit_delay={case.commit_seconds * 1e6:.0f} -ccommit_siblings=0"
            url = f"{postgres.new_database()}?options={quote(delay)}"
        if case.round_trip_seconds is not None:
            self._relay = stack.enter_context(Relay(url, case.round_trip_seconds))
            url = self._relay.address
        start = partial(Server, scratch, variables, fresh=True, history_url=url, history_bytes=case.history_bytes)
        self._servers = [stack.enter_context(start()) for _ in range(2 if case.store == "postgres" else 1)]

    def _processor_seconds(self):
        """Of the servers and the database."""
        database = psutil.Process(self._postgres.pid)
        processes = [psutil.Process(each.process.pid) for each in self._servers] + [database, *database.children()]
        return sum(sum(process.cpu_times()[:4]) for process in processes)

    def _round_trips(self):
        return self._relay.round_trips if self._relay else 0

    async def measure(self):
        """For each run: the seconds until it is published and until it is heard, processor seconds and round trips."""
        case, topics = self._case, [f"rides/{number}" for number in range(self._case.topics)]

        async def publish(topic):
            for _ in range(case.runs // case.publishers):
                await publisher.solve(_game(case.market), topic=topic)

        async def hear(subscription):
            for _ in range(case.runs // case.topics):
                await _until_finished(subscription)

        async with (
            AsyncClient(self._servers[0].address) as publisher,
            AsyncClient(self._servers[-1].address) as listener,
        ):
            subscriptions = [
                await listener.subscribe(topic, only_new=True, kinds=None if case.runs > 10 else ["finished"])
                for topic in topics * case.subscribers
            ]
            processor, round_trips, began = self._processor_seconds(), self._round_trips(), time.perf_counter()
            hearing = asyncio.gather(*map(hear, subscriptions))
            await asyncio.gather(*(publish(topics[number % case.topics]) for number in range(case.publishers)))
            published = time.perf_counter() - began
            await hearing
            heard = time.perf_counter() - began
            totals = published, heard, self._processor_seconds() - processor, self._round_trips() - round_trips
        return [each / case.runs for each in totals]


def _compare(case, released, postgres, scratch, rounds):
    """The two take turns, and take turns to go first. The first round only warms them up."""
    with ExitStack() as stack:
        pair = [Deployment(case, variables, postgres, scratch, stack) for variables in (None, released)]
        figures = {each: [] for each in pair}
        for number in range(rounds + 1):
            for each in reversed(pair) if number % 2 else pair:
                figures[each].append(asyncio.run(each.measure()))
    (*ours, our_trips), (*theirs, their_trips) = (
        map(statistics.median, zip(*figures[each][1:], strict=True)) for each in pair
    )
    times = (f"{show(new)} / {show(old)} = **{new / old:.2f}**" for new, old in zip(ours, theirs, strict=True))
    return case.name, *times, f"{our_trips:.1f} / {their_trips:.1f}" if their_trips else ""


def main():
    parser = argparse.ArgumentParser("python -m benchmarks.topics", description=__doc__)
    parser.add_argument("--release", choices=["0.2.0", "0.3.0"], default="0.3.0")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--only", default="", metavar="PATTERN", help="run only the cases whose names match")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch, Postgres() as postgres:
        released = releases.install(arguments.release, Path(scratch))
        cases = [case for case in CASES if re.search(arguments.only, case.name)]
        rows = (_compare(case, released, postgres, scratch, arguments.rounds) for case in cases)
        headings = ["Case", "Published", "Heard by all", "Processor time", "Round trips"]
        print_table(f"For each run: today / release {arguments.release}", headings, rows)


if __name__ == "__main__":
    main()
