"""Markets with limits on pairs, beside LEMON and OR-Tools finding the flow alone; and what minimums add."""

import statistics
from functools import partial

import numpy as np
from scipy import sparse

import equicore
from benchmarks import markets, real
from benchmarks.races import SEEDS, Market, race
from benchmarks.timing import in_turns, print_table, show


def topic_scores(rng, shape, topics=20):
    """Each reviewer and paper is a mix of a few topics, and a score is their overlap."""
    reviewers, papers = (rng.dirichlet(np.full(topics, 0.2), count) for count in shape)
    return np.rint(10**6 * reviewers @ papers.T).astype(np.int64) + 1


def reviewing(weigh, rng):
    return Market(weigh(rng, (1500, 1000)), np.full(1500, 4), np.full(1000, 3), 1)


def spatial(rng, count=800):
    return Market(markets.spatial_weights(rng, (count, count)), np.full(count, 3), np.full(count, 3), 1)


def bulk(rng, count=1000):
    shape = count, count
    return Market(markets.uniform_weights(rng, shape), *rng.integers(1, 1001, (2, count)), rng.integers(1, 101, shape))


def options(rng, count=100_000):
    cells = np.unique(np.arange(count).repeat(10) * count + rng.integers(0, count, 10 * count))
    weights = sparse.csr_array((rng.integers(1, 10**6 + 1, len(cells)), np.divmod(cells, count)), (count, count))
    return Market(weights, np.full(count, 3), np.full(count, 3), 1)


SCORES = {"uniform scores": markets.uniform_weights, "scores from 20 topics": topic_scores}
MARKETS = {
    **{f"reviewers, {name}": partial(reviewing, weigh) for name, weigh in SCORES.items()},
    "spatial, 3 each": spatial,
    "quantities to 1,000, limits to 100": bulk,
    "10 options and 3 units each": options,
}


def run(folder=None):
    def rows():
        published = real.read_reviewing(folder) if folder else {}
        for name, make in (MARKETS | {name: partial(real.shuffled, each) for name, each in published.items()}).items():
            result = race(make)
            yield name, result.size, result.time(), result.fastest, result.ratio()

    print_table("With limits on pairs", ["Market", "Size", "leximin", "Fastest peer", "Ratio"], rows())


def _review(scores, **minimums):
    game = equicore.Game.from_matrix(scores, left_quantities=4, right_quantities=3, pair_limits=1, **minimums)
    return equicore.solve(game)


def _refuse(scores, **minimums):
    try:
        _review(scores, **minimums)
    except equicore.Infeasible:
        return
    raise SystemExit("a market that should be infeasible was solved")


def _with_a_niche(scores):
    """Eight papers that only five reviewers may read. Each of them alone, and both sides in all, could be served."""
    niche = scores.astype(float)
    niche[5:, :8] = np.nan
    return niche


def minimums():
    """Every paper gets its 3 reviews, and the 1,500 reviewers have a least load."""

    def rows():
        for name, weigh in SCORES.items():
            times = []
            for rng in map(np.random.default_rng, range(SEEDS)):
                scores = weigh(rng, (1500, 1000))
                niche = _with_a_niche(scores)
                works = [
                    partial(_review, scores),
                    *(partial(_review, scores, left_minimums=load, right_minimums="all") for load in (1, 2)),
                    partial(_refuse, scores, left_minimums=3, right_minimums="all"),
                    partial(_refuse, niche, left_minimums=1, right_minimums="all"),
                    partial(_review, niche),
                ]
                times.append([each.seconds for each in in_turns(works, 1)])
            # Each is beside a solve of the same scores with no minimums.
            ratios = [[each[case] / each[base] for each in times] for case, base in ((1, 0), (2, 0), (3, 0), (4, 5))]
            cells = (f"**{statistics.median(each):.2f}** ({max(each):.2f})" for each in ratios)
            yield name, show(statistics.median(each[0] for each in times)), *cells

    headings = ["Reviewers", "No minimums", "Loads from 1", "Loads from 2", "Too few papers", "Too few experts"]
    print_table("With minimums", headings, rows())
