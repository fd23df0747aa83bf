"""What the service, the command line and the CSV reader add."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import grpc
import numpy as np
import pandas
from grpc_health.v1 import health_pb2, health_pb2_grpc

import equicore
from benchmarks import files, markets, peers
from benchmarks.timing import in_turns, print_table, show, timed
from equicore_client import Client
from tests.support.servers import EQUICORE, Server

EXAMPLE = Path(__file__).parent.parent / "examples" / "housing.csv"


def _row(work, ours, base, theirs):
    return work, show(ours), base, show(theirs), f"**{ours / theirs:.2f}**"


def _service(scratch):
    with (
        Server(scratch, fresh=True) as server,
        Client(server.address) as client,
        grpc.insecure_channel(server.address) as channel,
    ):

        def solve(weights):
            return client.solve(equicore.Game.from_matrix(weights)).worth

        check = partial(health_pb2_grpc.HealthStub(channel).Check, health_pb2.HealthCheckRequest())
        works = [partial(solve, markets.make("uniform", 10)), check]
        ours, health = _bursts(works)
        yield _row("`Solve` through the SDK, 10×10", ours, "a health check", health)
        weights = markets.make("uniform", 2000)
        ours, scipy = in_turns([partial(solve, weights), peers.scipy_assignment(weights)], 9)
        yield _row(
            "`Solve` through the SDK, uniform 2,000×2,000", ours.seconds, "SciPy's matching, in-process", scipy.seconds
        )


def _bursts(works):
    """Medians over alternating bursts, so that neither is timed while the server still logs the other."""
    return np.median([[in_turns([work], 101)[0].seconds for work in works] for _ in range(21)], axis=0)


def _command(scratch):
    def start(*command, cache):
        environment = os.environ | {"EQUICORE_CACHE_DIR": cache or tempfile.mkdtemp(dir=scratch)}
        subprocess.run(command, env=environment, check=True, capture_output=True)

    works = [
        partial(start, *EQUICORE, "solve", EXAMPLE, cache=None),
        partial(start, sys.executable, "-c", "import numpy", cache="-"),
    ]
    ours, numpy = in_turns(works, 21)
    yield _row("`equicore solve` on a small file, nothing compiled", ours.seconds, "importing NumPy", numpy.seconds)


def _reader(scratch):
    for kind, frame in files.edge_lists():
        path = scratch / "teams.csv"
        frame.to_csv(path, index=False)
        works = [partial(equicore.read_game, path), partial(pandas.read_csv, path)]
        timed(works[0])
        ours, theirs = in_turns(works, 5)
        yield _row(f"`read_game`, a million rows ({kind})", ours.seconds, "`pandas.read_csv`", theirs.seconds)


def run():
    with tempfile.TemporaryDirectory() as scratch:
        rows = (row for part in (_service, _command, _reader) for row in part(Path(scratch)))
        print_table("Interfaces", ["Work", "Time", "Beside", "Its time", "Ratio"], rows)
