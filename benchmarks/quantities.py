"""Markets with quantities, beside POT's network simplex and OR-Tools' min-cost flow."""

import json
import statistics
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import equicore
from benchmarks import markets, peers
from benchmarks.timing import print_table, race, show

SEEDS = range(3)


def firms(weigh, rng, workers=5000, count=100):
    """Workers with one unit each, and firms with as many posts in all."""
    return weigh(rng, (workers, count)), np.ones(workers, np.int64), np.full(count, workers // count)


def bulk(weigh, top, rng, count=1000):
    return weigh(rng, (count, count)), *rng.integers(1, top + 1, (2, count))


def options(rng, workers=100_000, count=2000):
    """Each worker has 10 firms to choose from."""
    cells = np.unique(np.arange(workers).repeat(10) * count + rng.integers(0, count, 10 * workers))
    weights = sparse.csr_array((rng.integers(1, 10**6 + 1, len(cells)), np.divmod(cells, count)), (workers, count))
    return weights, np.ones(workers, np.int64), np.full(count, workers // count)


MARKETS = {
    "firms of 50 posts, uniform": partial(firms, markets.uniform_weights),
    "firms of 50 posts, spatial": partial(firms, markets.spatial_weights),
    "quantities to 1,000, uniform": partial(bulk, markets.uniform_weights, 1000),
    "quantities to 1,000, spatial": partial(bulk, markets.spatial_weights, 1000),
    "quantities to 10⁹, uniform": partial(bulk, markets.uniform_weights, 10**9),
    "quantities to 10⁹, spatial": partial(bulk, markets.spatial_weights, 10**9),
    "10 options each": options,
}


def read_market(path):
    """JSON with `row_units`, `column_units` and a matrix `surplus`, in which null bars a pair."""
    market = json.loads(Path(path).read_text())
    weights = np.array([[cell or 0 for cell in row] for row in market["surplus"]], np.int64)
    return weights, np.array(market["row_units"]), np.array(market["column_units"])


def solve(weights, left, right):
    return equicore.solve(equicore.Game.from_matrix(weights, left_quantities=left, right_quantities=right))


def _race(name, market):
    """Our time, and each peer's; None where it failed."""
    chosen = peers.DENSE_TRANSPORT if isinstance(market[0], np.ndarray) else peers.SPARSE
    ours, theirs = race(
        {"ours": partial(solve, *market)}, {peer: partial(each, *market) for peer, each in chosen.items()}
    )
    worth = ours["ours"].result.worth
    for peer, timing in theirs.items():
        if timing.seconds is not None and abs(timing.result - worth) > worth * 1e-9 * isinstance(timing.result, float):
            raise SystemExit(f"{name}: {peer} finds the worth {timing.result}, and Equicore {worth}")
    return {name: timing.seconds for name, timing in (ours | theirs).items()}


def _row(name, variants):
    times = [_race(name, market) for market in variants]
    cells = [
        name,
        "×".join(f"{side:,}" for side in variants[0][0].shape),
        show(statistics.median(each["ours"] for each in times)),
    ]
    for peer in peers.DENSE_TRANSPORT:
        if not all(each.get(peer) for each in times):
            cells += ["fails" if peer in times[0] else "", ""]
            continue
        ratios = [each["ours"] / each[peer] for each in times]
        cells += [
            show(statistics.median(each[peer] for each in times)),
            f"**{statistics.median(ratios):.2f}** ({max(ratios):.2f})",
        ]
    return cells


def run(files=()):
    def rows():
        for name, make in MARKETS.items():
            yield _row(name, [make(np.random.default_rng(seed)) for seed in SEEDS])
        for path in files:
            yield _row(Path(path).parent.name, [read_market(path)])

    headings = [text for peer in peers.DENSE_TRANSPORT for text in (peer, f"÷ {peer}")]
    print_table(
        f"Quantities: the median of {len(SEEDS)} seeds (and the worst)",
        ["Market", "Size", "leximin", *headings],
        rows(),
    )
