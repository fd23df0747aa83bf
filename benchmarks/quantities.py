"""Markets with quantities, beside POT's network simplex and OR-Tools' min-cost flow."""

from functools import partial

import numpy as np
from scipy import sparse

from benchmarks import markets
from benchmarks.races import Market, race
from benchmarks.timing import print_table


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


def _square(shape):
    return lambda rng, size: markets.SHAPES[shape](rng, max(size))[: size[0], : size[1]]


MARKETS = {
    "firms of 50 posts, uniform": partial(firms, markets.uniform_weights),
    "firms of 50 posts, spatial": partial(firms, markets.spatial_weights),
    "quantities to 1,000, uniform": partial(bulk, markets.uniform_weights, 1000),
    "quantities to 1,000, spatial": partial(bulk, markets.spatial_weights, 1000),
    "quantities to 10⁹, uniform": partial(bulk, markets.uniform_weights, 10**9),
    "quantities to 10⁹, spatial": partial(bulk, markets.spatial_weights, 10**9),
    **{
        f"quantities to 10, {shape}": partial(bulk, _square(shape), 10, count=800)
        for shape in ("ties", "skewed-products", "line", "noisy-types", "two-traits", "thresholds")
    },
    "10 options each": options,
    "quantities to 10, dispatch": partial(bulk, lambda rng, size: markets.dispatch(rng, size[0]), 10, count=10_000),
    "quantities to 10, band": partial(bulk, lambda rng, size: markets.band(rng, size[0]), 10, count=10_000),
}


def run():
    def rows():
        for name, make in MARKETS.items():
            result = race(lambda rng, make=make: Market(*make(rng)))
            yield name, result.size, result.time(), result.fastest, result.ratio()

    print_table("With quantities", ["Market", "Size", "leximin", "Fastest peer", "Ratio"], rows())
