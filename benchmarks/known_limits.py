"""Shapes whose time or memory still grows faster than they do, each at a size and at ten times that."""

import tracemalloc
from functools import partial

import numpy as np

import equicore
from benchmarks import markets
from benchmarks.timing import print_table, show, timed


def _nucleolus(rng, n):
    return partial(equicore.solve, equicore.Game.from_matrix(markets.rising_chain(rng, n)), "nucleolus")


def _all_must_trade(rng, n):
    return partial(equicore.solve, equicore.Game.from_matrix(markets.band(rng, n), left_minimums="all"))


SHAPES = {
    "nucleolus on rising-chain": (_nucleolus, 400),
    "band, all must trade": (_all_must_trade, 2000),
}


def _memory_of_one_good(n):
    values, costs = np.random.default_rng(0).integers(1, 10**6, (2, n))
    tracemalloc.start()
    equicore.solve(equicore.Game.from_values(values, costs))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 2**20:,.0f} MiB"


def run():
    def rows():
        yield "one good", "10,000", _memory_of_one_good(10_000), _memory_of_one_good(1000)
        for name, (make, size) in SHAPES.items():
            seconds = (timed(make(np.random.default_rng(0), n)).seconds for n in (10 * size, size))
            yield name, f"{10 * size:,}", *map(show, seconds)

    print_table("Limits", ["Market", "Size", "Takes", "At a tenth of the size"], rows())
