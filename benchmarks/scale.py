"""Growth, memory, threads and compilation."""

import multiprocessing
import os
import re
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks import markets
from benchmarks.races import solve
from benchmarks.timing import in_turns, print_table, show, timed

GIB = 1 << 30


def _resident(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) * 1024


def _memory(name, n):
    """The process's bytes before a solve, input included, and at its peak during it. Linux only."""
    solve(markets.make(name, 1000))
    weights = markets.make(name, n)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = _resident("VmRSS")
    seconds = timed(partial(solve, weights)).seconds
    return before, _resident("VmHWM"), seconds


def _in_fresh_process(*arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_memory, *arguments).result()


def _growth():
    small, large = markets.make("dispatch", 100_000), markets.make("dispatch", 1_000_000)
    five_small, one_large = in_turns([lambda: [solve(small).worth for _ in range(5)], lambda: solve(large).worth], 5)
    each_small = five_small.seconds / 5
    yield (
        "dispatch, n = 1,000,000",
        show(one_large.seconds),
        f"{one_large.seconds / each_small:.1f}× n = 100,000 ({show(each_small)})",
    )
    _, peak, _ = _in_fresh_process("dispatch", 1_000_000)
    yield "its memory", f"{peak / GIB:.2f} GiB", "the whole process at its peak, input included"
    before, peak, seconds = _in_fresh_process("uniform", 10_000)
    yield "uniform, n = 10,000", show(seconds), ""
    yield (
        "its memory",
        f"{(peak - before) / GIB:.2f} GiB",
        f"beyond the input; {(peak - before) / 8e8:.2f}× the input",
    )


def _threads():
    work = partial(solve, markets.make("assortative", 2000))
    with ThreadPoolExecutor(2) as pool:
        one, two = in_turns([work, lambda: [each.result() for each in (pool.submit(work), pool.submit(work))]], 9)
    yield (
        "two solves in two threads",
        show(two.seconds),
        f"{two.seconds / one.seconds:.2f}× one ({show(one.seconds)}), assortative",
    )


def run():
    print_table("Scale", ["Work", "Measured", "Compared"], (row for part in (_growth, _threads) for row in part()))


def first_run():
    def seconds(program, cache):
        command = [sys.executable, "-c", f"import numpy; weights = numpy.random.rand(1000, 1000); {program}"]
        variables = os.environ | {"EQUICORE_CACHE_DIR": cache}
        return timed(partial(subprocess.run, command, env=variables, check=True, capture_output=True)).seconds

    ours = "import equicore; equicore.solve(equicore.Game.from_matrix(weights))"
    theirs = "import scipy.optimize; scipy.optimize.linear_sum_assignment(weights, maximize=True)"
    with tempfile.TemporaryDirectory() as cache:
        before = [seconds(theirs, cache) for _ in range(3)]
        first, second = seconds(ours, cache), seconds(ours, cache)
        scipy = statistics.median(before + [seconds(theirs, cache) for _ in range(3)])
    rows = [(name, show(each), f"**{each / scipy:.1f}**") for name, each in (("empty", first), ("filled", second))]
    print_table(
        "A script that solves 1,000×1,000 floats", ["Cache", "Time", f"÷ the same on SciPy ({show(scipy)})"], rows
    )
