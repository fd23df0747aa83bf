"""What an empty cache of kernels costs a newcomer."""

import json
import os
import resource
import statistics
import subprocess
import tempfile
import time
from contextlib import contextmanager

import equicore
from benchmarks.timing import print_table, show
from equicore_client import Client
from equicore_server.machine import usable_cores
from tests.support.servers import EQUICORE

_ROUNDS = 5


def _with_cache(cache):
    return os.environ | {"EQUICORE_CACHE_DIR": cache}


@contextmanager
def _server(cache):
    command = [*EQUICORE, "serve", "--listen", "127.0.0.1:0"]
    with subprocess.Popen(command, env=_with_cache(cache), stderr=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()
            process.communicate()


def _wait_for(event, server):
    records = (json.loads(line) for line in server.stderr if line.startswith("{"))
    return next(record for record in records if record["event"] == event)


def _first_answer(cache):
    """Seconds from the start of the process."""
    game, began = equicore.Game.from_matrix([[70, 110], [0, 100]]), time.perf_counter()
    with _server(cache) as server, Client(_wait_for("listening", server)["address"]) as client:
        assert client.solve(game).worth == 170
        return time.perf_counter() - began


def _compile(cache):
    subprocess.run([*EQUICORE, "compile"], env=_with_cache(cache), check=True, capture_output=True)


def _serve_until_ready(cache):
    with _server(cache) as server:
        _wait_for("serving", server)


def _wall_and_processor(work, cache):
    """The processor's seconds are those of the process that `work` starts, and of all its workers."""

    def spent():
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    began, before = time.perf_counter(), spent()
    work(cache)
    return time.perf_counter() - began, spent() - before


def _figures(scratch):
    def empty():
        return tempfile.mkdtemp(dir=scratch)

    filled = empty()
    yield "`equicore compile`", "its processor time", *_wall_and_processor(_compile, filled)
    yield "A server, until `SERVING`", "its processor time", *_wall_and_processor(_serve_until_ready, empty())
    rounds = [(_first_answer(empty()), _first_answer(filled)) for _ in range(_ROUNDS)]
    medians = map(statistics.median, zip(*rounds, strict=True))
    yield "A server, until it has solved a 2×2 game", "the same with a full cache", *medians


def run():
    with tempfile.TemporaryDirectory() as scratch:
        rows = (
            (work, show(ours), base, show(theirs), f"**{ours / theirs:.2f}**")
            for work, base, ours, theirs in _figures(scratch)
        )
        title = f"With an empty cache, on {usable_cores()} cores"
        print_table(title, ["Work", "Time", "Beside", "Its time", "Ratio"], rows)
