"""What each short cut in `tuning.py` saves: the time without it, over the time with it."""

import statistics
from functools import partial

import numpy as np

import equicore
from benchmarks import cliffs, limits, markets
from benchmarks.races import solve
from benchmarks.timing import in_turns, print_table
from equicore.runtime.tuning import tuning

NEVER = 1 << 40
_SEEDS = 3


def _shape(name, size, concept="leximin"):
    return f"{name} {size:,}", lambda rng: partial(solve, markets.SHAPES[name](rng, size), concept=concept)


# Each with the value that turns it off, and the markets that it is meant for.
CASES = {
    "cells_before_best_teams": (NEVER, [_shape("uniform", 2000), _shape("unbalanced", 2000), _shape("spatial", 1000)]),
    "cells_before_bids": (NEVER, [_shape("uniform", 300), _shape("uniform", 1000)]),
    "path_budget": (1 << 20, [_shape("product", 400)]),
    "sparse_block": (1, [("10 options, limits of 1", lambda rng: partial(solve, *limits.options(rng, 10_000)))]),
    "simplex_budget": (
        1 << 20,
        [("tied chain 5,000", lambda rng: partial(cliffs.call, equicore.solve, *cliffs.tied_chain(rng, 5000)))],
    ),
    "teams_before_renumbering": (NEVER, [_shape("dispatch", 100_000)]),
    "sweep_budget": (1 << 20, [_shape("rising-chain", 5000, "leximax")]),
    "proof_sample": (0, [_shape("all-equal", 800), _shape("ties", 1000)]),
}


def _set_to(name, value, work):
    usual = getattr(tuning, name)
    setattr(tuning, name, value)
    try:
        return work()
    finally:
        setattr(tuning, name, usual)


def run():
    def rows():
        for name, (off, cases) in CASES.items():
            for market, make in cases:
                ratios = []
                for work in map(make, map(np.random.default_rng, range(_SEEDS))):
                    pair = [partial(_set_to, name, off, work), work]
                    rounds = min(max(int(0.1 / in_turns(pair, 1)[0].seconds), 1), 300)
                    without, usual = in_turns(pair, rounds)
                    ratios.append(without.seconds / usual.seconds)
                yield f"`{name}`", market, f"{statistics.median(ratios):.2f}"

    print_table("Short cuts", ["Threshold", "Market", "Time without it"], rows())
