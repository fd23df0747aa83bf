"""Bounded runs on loopback: one server under load, how quickly cancelled work stops, and topics amid failures."""

import argparse
import asyncio
import logging
import random
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import aclosing, suppress
from pathlib import Path

import numpy as np

import equicore
from benchmarks import markets, responsiveness
from benchmarks.timing import print_table, show
from equicore_client import AsyncClient, Client
from tests.deploy.cluster import Cluster
from tests.deploy.turmoil import DISTURBANCES, Turmoil
from tests.support.postgres import Postgres
from tests.support.servers import Server

# Each kind of request, and how many in a thousand are of it.
MIX = {"small": 700, "medium": 120, "large": 10, "stream": 50, "topic": 40, "cancelled": 30, "bad": 50}
SIZES = {"small": ("uniform", 10), "medium": ("dispatch", 1000), "large": ("spatial", 1000)}
_HANG_SECONDS = 60
_SAMPLES = 5


def _profits(solution):
    return solution.worth, solution.left.to_numpy().tobytes(), solution.right.to_numpy().tobytes()


class Load:
    def __init__(self):
        self.games = {
            kind: [equicore.Game.from_matrix(markets.make(*size, seed)) for seed in range(8)]
            for kind, size in SIZES.items()
        }
        self.right = {id(game): _profits(equicore.solve(game)) for games in self.games.values() for game in games}
        self.seconds, self.faults = defaultdict(list), Counter()

    async def call_until(self, address, end, dice):
        async with AsyncClient(address) as client:
            while time.monotonic() < end:
                (kind,) = dice.choices(list(MIX), MIX.values())
                game = dice.choice(self.games.get("large" if kind == "cancelled" else kind, self.games["small"]))
                began = time.perf_counter()
                try:
                    if not await asyncio.wait_for(self._call(client, kind, game, dice), _HANG_SECONDS):
                        self.faults["wrong answer"] += 1
                except Exception as error:
                    self.faults[f"{kind}: {type(error).__name__}"] += 1
                self.seconds[kind].append(time.perf_counter() - began)

    async def _call(self, client, kind, game, dice):
        """Whether the outcome was right."""
        if kind == "bad":
            with suppress(equicore.InvalidGame):
                return not await client.solve(game, start=equicore.Imputation([0] * 10, [0] * 10))
            return True
        if kind == "cancelled":
            with suppress(TimeoutError):
                await asyncio.wait_for(client.solve(game, "nucleolus"), dice.uniform(0, 0.3))
            return True
        if kind == "stream":
            async with aclosing(client.stream_events(game)) as events:
                solution = [event async for event in events][-1].solution
        else:
            solution = await client.solve(game, topic=f"load/{dice.randrange(20)}" if kind == "topic" else None)
        return _profits(solution) == self.right[id(game)]


async def _drive(server, load, clients, seconds):
    """Returns the server's median resident memory in each fifth of the run."""
    end, resident = time.monotonic() + seconds, []
    callers = asyncio.gather(*(load.call_until(server.address, end, random.Random(seed)) for seed in range(clients)))
    while time.monotonic() < end:
        resident.append(server.resident_bytes())
        await asyncio.sleep(0.2)
    await callers
    return [np.median(part) for part in np.array_split(resident, _SAMPLES)]


def run_load(scratch, clients, seconds):
    load = Load()
    with Server(scratch, fresh=True, history_bytes=1 << 20) as server:
        resident = asyncio.run(_drive(server, load, clients, seconds))
        server.wait_for_metric("calls_admitted", 0)
        left_over = server.metrics()["equicore_admitted_bytes"]
    rows = [
        (kind, f"{len(load.seconds[kind]):,}", *map(show, np.percentile(load.seconds[kind], (50, 99)))) for kind in MIX
    ]
    print_table(f"{clients} clients for {seconds:g} s", ["Request", "Calls", "p50", "p99"], rows)
    print(
        f"\n{sum(map(len, load.seconds.values())) / seconds:.0f} calls a second; faults: {dict(load.faults) or 'none'}"
    )
    print(f"resident MiB in each fifth: {', '.join(f'{each / 2**20:.0f}' for each in resident)}")
    if load.faults or left_over:
        raise SystemExit("the load run failed")


def _times_to_stop(server, client, game, options, moments=12):
    """Let the deadline fall at moments spread over the whole computation, and time the server's stopping."""
    began = time.perf_counter()
    client.solve(game, **options)
    whole = time.perf_counter() - began
    for moment in np.linspace(0.04, 0.96, moments) * whole:
        with suppress(TimeoutError):
            client.solve(game, timeout=moment, **options)
        ended = time.perf_counter()
        server.wait_for_metric("calls_admitted", 0)
        yield time.perf_counter() - ended


def run_cancellation(scratch):
    cases = [
        ("assortative", 5000, {}),
        ("dispatch", 1_000_000, {}),
        ("dispatch", 100_000, {"topic": "rides"}),
        ("spatial", 1000, {"concept": "nucleolus"}),
        ("spatial", 1000, {"concept": "nash-welfare"}),
    ]
    with Server(scratch, fresh=True) as server, Client(server.address) as client:

        def rows():
            for name, n, options in cases:
                times = list(_times_to_stop(server, client, equicore.Game.from_matrix(markets.make(name, n)), options))
                work = options.get("concept") or ("leximin, on a topic" if options else "leximin")
                yield f"{name}, n = {n:,}", work, show(np.median(times)), show(max(times))

        print_table("From a deadline to the work's end", ["Market", "Work", "Median", "Worst of 12"], rows())


def run_turmoil(scratch, runs, seed):
    logging.getLogger("equicore_client").setLevel(logging.ERROR)  # it would warn of every outage
    with Postgres() as postgres, Cluster(Path(scratch), postgres.new_database(), is_relayed=True) as cluster:
        cluster.restore()
        turmoil = Turmoil(cluster, postgres, seed, pause=0.5)
        faults = turmoil.run(runs, DISTURBANCES)
    print_table(
        "Topics amid failures", ["Of", "Count"], [(what, f"{count:,}") for what, count in turmoil.counts.items()]
    )
    print(f"\nfaults: {dict(faults) or 'none'}")
    if faults:
        raise SystemExit("the topics' run failed")


def main():
    parser = argparse.ArgumentParser("python -m benchmarks.load", description=__doc__)
    parser.add_argument("--clients", type=int, default=64)
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--runs", type=int, default=5000, help="the least to publish amid failures")
    parser.add_argument("--seed", type=int, default=1, help="for those failures")
    parts = {
        "load": lambda scratch: run_load(scratch, arguments.clients, arguments.seconds),
        "cancellation": run_cancellation,
        "health": responsiveness.run,
        "topics": lambda scratch: run_turmoil(scratch, arguments.runs, arguments.seed),
    }
    parser.add_argument("--only", action="append", choices=parts, help="run only this part; may repeat")
    arguments = parser.parse_args()
    for name, part in parts.items():
        if name in (arguments.only or parts):
            with tempfile.TemporaryDirectory() as scratch:
                part(scratch)


if __name__ == "__main__":
    main()
