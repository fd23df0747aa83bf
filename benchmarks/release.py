"""Markets with no limits, today and in the last release. Each runs in a process of its own, and they take turns."""

import json
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from os import environ
from pathlib import Path

from benchmarks.timing import print_table, show
from tests.support import releases
from tests.support.servers import Server

RELEASE = "0.3.0"
_ROUNDS = 15
# Each is a size, the most units that an agent has, the calls in a round, and whether they go through a server.
CASES = {
    "uniform 10": (10, 1, 300, False),
    "uniform 10, through a server": (10, 1, 100, True),
    "uniform 1,000": (1000, 1, 4, False),
    "quantities to 1,000, uniform 1,000": (1000, 1000, 2, False),
}
_WORKER = """
import json, sys, time
import numpy as np
import equicore, equicore_client
from equicore.runtime.kernels import loader

loader.load()
client = equicore_client.Client(sys.argv[1])
for line in sys.stdin:
    seed, size, top, calls, is_remote = json.loads(line)
    rng, solve = np.random.default_rng(seed), client.solve if is_remote else equicore.solve
    units = {f"{side}_quantities": rng.integers(1, top + 1, size) for side in ("left", "right") if top > 1}
    markets = rng.integers(1, 10**6 + 1, (calls, size, size))
    began = time.perf_counter()
    for weights in markets:
        solve(equicore.Game.from_matrix(weights, **units))
    print((time.perf_counter() - began) / calls, flush=True)
"""


def _start(variables, scratch, stack):
    server = stack.enter_context(Server(scratch, variables, fresh=True))
    command, pipes = [sys.executable, "-c", _WORKER, server.address], {"stdin": -1, "stdout": -1}
    return stack.enter_context(subprocess.Popen(command, **pipes, text=True, env=environ | variables, cwd=scratch))


def _seconds(worker, seed, case):
    print(json.dumps([seed, *case]), file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def _compare(workers, case):
    """The first round only warms them up."""
    rounds = []
    for seed in range(_ROUNDS + 1):
        seconds = {worker: _seconds(worker, seed, case) for worker in (workers[::-1] if seed % 2 else workers)}
        rounds.append([seconds[worker] for worker in workers])
    times = (show(statistics.median(each)) for each in zip(*rounds[1:], strict=True))
    return *times, f"**{statistics.median(new / old for new, old in rounds[1:]):.2f}**"


def run():
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        workers = [_start(each, scratch, stack) for each in ({}, releases.install(RELEASE, Path(scratch)))]
        rows = ((name, *_compare(workers, case)) for name, case in CASES.items())
        print_table(f"Beside release {RELEASE}", ["Market", "Today", RELEASE, "Ratio"], rows)
