"""Costs with 30% of the pairs barred by a huge number, beside the same with NaN there."""

import statistics
import sys
import warnings
from functools import partial

import numpy as np

import equicore
from benchmarks.races import SEEDS
from benchmarks.timing import in_turns, print_table, show

HUGE = (1e15, 1e18, sys.float_info.max)
KINDS = {
    "cents": lambda rng, size: rng.integers(100, 100_000, (size, size)) / 100,
    "floats": lambda rng, size: 1000 * rng.random((size, size)),
}


def _solve(values, costs):
    with warnings.catch_warnings(action="ignore"):
        return equicore.solve(equicore.Game.from_values(values, costs)).cost


def _row(kind, size, has_values):
    seconds, ratios = [], []
    for rng in map(np.random.default_rng, range(SEEDS)):
        values, costs = KINDS[kind](rng, size) if has_values else None, KINDS[kind](rng, size)
        is_barred = rng.random(costs.shape) < 0.3
        blank, *huge = in_turns(
            [partial(_solve, values, np.where(is_barred, each, costs)) for each in (np.nan, *HUGE)], 3
        )
        if any(each.result != blank.result for each in huge):
            raise SystemExit("a huge cost changed the answer")
        seconds.append(blank.seconds)
        ratios.append(max(each.seconds for each in huge) / blank.seconds)
    name = f"{kind}, {'values and costs' if has_values else 'costs alone'}"
    return (
        name,
        f"{size:,}",
        show(statistics.median(seconds)),
        f"**{statistics.median(ratios):.2f}** ({max(ratios):.2f})",
    )


def run():
    rows = (_row(kind, size, has_values) for size in (500, 2000) for kind in KINDS for has_values in (False, True))
    print_table("Pairs barred by a huge cost", ["Market", "A side", "With NaN", "Slowest huge cost ÷ that"], rows)
