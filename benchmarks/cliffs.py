"""Shapes on which a plain method is quadratic, each at a size and at ten times that."""

import statistics
from functools import partial

import numpy as np
from scipy import sparse, spatial

import equicore
from benchmarks import markets
from benchmarks.timing import in_turns, print_table, show

SEEDS = 3


def _quantities(rng, top, shape):
    return {f"{side}_quantities": rng.integers(1, top + 1, n) for side, n in zip(("left", "right"), shape, strict=True)}


def _same_quantities(quantities):
    return {"left_quantities": quantities, "right_quantities": quantities}


def _tied(columns):
    """Left i has a team of the same weight with each right agent in row i of `columns`."""
    count, degree = columns.shape
    teams = sparse.csr_array((np.ones(columns.size, bool), (np.arange(count).repeat(degree), columns.ravel())))
    return 7 * teams.astype(np.int64)


def one_good(top, rng, n):
    """A value for each buyer and a cost for each seller, so that all who trade are tied."""
    values, costs = rng.integers(1, 10**6, (2, n))
    return np.maximum(np.subtract.outer(values, costs), 0), _quantities(rng, top, (n, n))


def four_equal_teams(rng, n):
    columns = np.column_stack((np.arange(n), rng.integers(0, n, (n, 3))))
    return _tied(columns), _same_quantities(rng.integers(1, 1001, n))


def three_firms(rng, n):
    workers = rng.integers(1, 101, n)
    return np.full((n, 3), 7), {"left_quantities": workers, "right_quantities": np.full(3, workers.sum() // 3)}


def tied_ring(rng, n):
    lots = rng.integers(1, 101, (2, n))
    quantities = {"left_quantities": lots.sum(axis=0), "right_quantities": lots[0] + np.roll(lots[1], 1)}
    return _tied((np.arange(n)[:, None] + np.arange(2)) % n), quantities


def tied_band(width, rng, n):
    """Left i may team up with right i and the few before it. Two make a chain."""
    return _tied(np.maximum(np.arange(n)[:, None] - np.arange(width), 0)), _same_quantities(2 + np.arange(n) % 2)


tied_chain = partial(tied_band, 2)


def leaning_chain(rng, n):
    """Each left agent would gain a little more with the right agent before its own."""
    weights, quantities = tied_chain(rng, n)
    return 10**5 * weights + sparse.eye_array(n, k=-1, dtype=np.int64), quantities


def rising_chain(rng, n):
    return markets.rising_chain(rng, n), _same_quantities(2 + np.arange(n) % 2)


def rising_chain_at_random(rng, n):
    return markets.rising_chain(rng, n), _same_quantities(rng.integers(1, 101, n))


def backup_carrier(rng, n):
    """Each carrier has three lanes, except one, which has them all and could serve them all."""
    rows = np.concatenate((np.zeros(n, np.int64), np.arange(1, n).repeat(3)))
    columns = np.concatenate((np.arange(n), rng.integers(0, n, 3 * n - 3)))
    weights = sparse.csr_array((rng.integers(1, 10**4, len(rows)), (rows, columns)))
    return weights, {"left_quantities": [3 * n] + [3] * (n - 1), "right_quantities": 3}


def tied_reviewers(rng, n):
    """Bids of 1 to 3 on 20 papers each."""
    bids = _tied(rng.integers(0, n, (n, 20)))
    bids.data = rng.integers(1, 4, bids.nnz)
    return bids, {"left_quantities": 4, "right_quantities": 3, "pair_limits": 1}


def with_hubs(shape, on_both_sides, rng, n):
    """A hub may trade with half of the other side, and everyone else with two."""
    with_hub = np.array([n // 2] + [2] * (n - 1))
    terms = {"left_quantities": with_hub, "right_quantities": with_hub if on_both_sides else 2, "pair_limits": 1}
    return shape(rng, n), terms


def sites(rng, n):
    """Each person wants two of its 12 nearest sites, and they have just enough places."""
    people, places = rng.random((n, 2)), rng.random((n // 20, 2))
    distances, nearest = spatial.KDTree(places).query(people, 12)
    cells = np.arange(n).repeat(12), nearest.ravel()
    weights = sparse.csr_array((np.rint(10**6 * (1.5 - distances)).astype(np.int64).ravel(), cells), (n, n // 20))
    return weights, {"left_quantities": 2, "right_quantities": 40, "pair_limits": 1}


def with_terms(make, **terms):
    def market(rng, n):
        weights, quantities = make(rng, n)
        return weights, quantities | terms

    return market


SHAPES = {
    "one good, quantities to 100": (partial(one_good, 100), 100),
    "one good, quantities to 10⁹": (partial(one_good, 10**9), 100),
    "one good, limits of 20": (with_terms(partial(one_good, 100), pair_limits=20), 100),
    "four equal teams each": (four_equal_teams, 300),
    "four equal teams, limits of 400": (with_terms(four_equal_teams, pair_limits=400), 300),
    "three firms, all tied": (three_firms, 2000),
    "three firms, limits of 40": (with_terms(three_firms, pair_limits=40), 2000),
    "three firms, minimums of 1": (with_terms(three_firms, left_minimums=1), 2000),
    "reviewers with tied bids": (tied_reviewers, 2000),
    "a backup carrier": (backup_carrier, 2000),
    "a backup carrier, limits and minimums": (with_terms(backup_carrier, pair_limits=2, right_minimums=1), 2000),
    "tied ring": (tied_ring, 2000),
    "tied chain": (tied_chain, 2000),
    "tied chain, limits of 2": (with_terms(tied_chain, pair_limits=2), 2000),
    "tied chain, minimums of 1": (with_terms(tied_chain, left_minimums=1, right_minimums=1), 2000),
    "tied band of three": (partial(tied_band, 3), 2000),
    "leaning chain": (leaning_chain, 2000),
    "rising chain": (rising_chain, 2000),
    "rising chain, random quantities": (rising_chain_at_random, 2000),
    "rising chain, limits of 2": (with_terms(rising_chain, pair_limits=2), 2000),
    "rising chain, minimums of 1": (with_terms(rising_chain, left_minimums=1, right_minimums=1), 2000),
    "a contested hub, limits of 1": (partial(with_hubs, markets.contested_hub, False), 2000),
    "a hub on each side, limits of 1": (partial(with_hubs, markets.hub, True), 2000),
    "people and sites, limits of 1": (sites, 10_000),
    "people and sites, limits and minimums": (with_terms(sites, left_minimums=1, right_minimums=30), 10_000),
}


def call(function, weights, terms):
    return function(equicore.Game.from_matrix(weights, **terms))


def _row(name):
    make, size = SHAPES[name]
    by_seed = []
    for rng in map(np.random.default_rng, range(SEEDS)):
        small, large = make(rng, size), make(rng, 10 * size)
        works = [partial(call, work, *each) for work in (equicore.solve, equicore.classify) for each in (small, large)]
        by_seed.append([each.seconds for each in in_turns(works, 3)])

    def ratio(one, other):
        ratios = [seconds[one] / seconds[other] for seconds in by_seed]
        return f"**{statistics.median(ratios):.1f}** ({max(ratios):.1f})"

    solving = show(statistics.median(seconds[1] for seconds in by_seed))
    return name, f"{10 * size:,}", solving, ratio(1, 0), ratio(3, 2), ratio(3, 1)


def run():
    headings = ["Market", "Size", "solve", "÷ at a tenth", "classify ÷ at a tenth", "classify ÷ solve"]
    print_table("Ten times the size", headings, map(_row, SHAPES))
