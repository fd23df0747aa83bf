"""Seeded markets of integers, unless they say otherwise: NumPy arrays when dense, SciPy CSR arrays when sparse."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree, distance


def _uniform_integers(rng, low, high, shape):
    return rng.integers(low, high + 1, shape)


def _rows_of(columns, weights):
    count, degree = columns.shape
    rows = np.repeat(np.arange(count), degree)
    keep = weights.ravel() > 0
    return _from_teams(count, rows[keep], columns.ravel()[keep], weights.ravel()[keep])


def _from_teams(count, rows, columns, weights):
    _, first = np.unique(rows * count + columns, return_index=True)
    return sparse.csr_array((weights[first], (rows[first], columns[first])), shape=(count, count))


def uniform_weights(rng, shape):
    return _uniform_integers(rng, 1, 10**6, shape)


def spatial_weights(rng, shape):
    distances = distance.cdist(rng.random((shape[0], 2)), rng.random((shape[1], 2)))
    return np.rint(10**6 * (1.5 - distances)).astype(np.int64)


def uniform(rng, n):
    return uniform_weights(rng, (n, n))


def ties(rng, n):
    return _uniform_integers(rng, 1, 100, (n, n))


def unbalanced(rng, n):
    return _uniform_integers(rng, 1, 10**6, (n // 2, 2 * n))


def spatial(rng, n):
    return spatial_weights(rng, (n, n))


def assortative(rng, n):
    left, right = _uniform_integers(rng, 1, 10**4, n), _uniform_integers(rng, 1, 10**3, n)
    return np.outer(left, right) + _uniform_integers(rng, 0, 1000, (n, n))


def floats(rng, n):
    return rng.random((n, n))


def cents(rng, n):
    """Prices up to 10,000.00, as floats."""
    return uniform(rng, n) / 100


def skewed_products(rng, n):
    """The product of two log-normal qualities."""
    return np.rint(1000 * np.outer(*rng.lognormal(0, 1, (2, n)))).astype(np.int64) + 1


def line(rng, n):
    """Points along a line, worth more the nearer they are."""
    return np.rint(10**6 * (1 - abs(np.subtract.outer(*rng.random((2, n)))))).astype(np.int64)


def noisy_types(rng, n):
    """A dozen types on each side, with slight noise."""
    left, right = rng.integers(0, 12, (2, n))
    return uniform(rng, 12)[np.ix_(left, right)] + _uniform_integers(rng, 0, 100, (n, n))


def traits(count, rng, n):
    """Floats: the inner product of normal traits. Half are negative, and so no teams."""
    return rng.normal(size=(n, count)) @ rng.normal(size=(count, n))


def clusters(rng, n):
    """Spatial, in five towns whose supply and demand differ."""
    towns = rng.random((5, 2))
    left, right = (towns[rng.choice(5, n, p=rng.dirichlet([3] * 5))] + rng.normal(0, 0.03, (n, 2)) for _ in range(2))
    return np.rint(10**6 * (2 - distance.cdist(left, right))).astype(np.int64)


def common_values(rng, n):
    """Each house has a quality and each buyer a budget; private taste is slight."""
    return np.add.outer(*_uniform_integers(rng, 1, 10**6, (2, n))) + _uniform_integers(rng, 0, 10**4, (n, n))


def thresholds(rng, n):
    """A job pays its fee to anyone with enough skill."""
    return np.greater_equal.outer(*rng.random((2, n))) * _uniform_integers(rng, 1, 1000, n)


def wide_products(rng, n):
    """Assortative, with half as many again on one side."""
    return assortative(rng, n + n // 2)[:n]


def band(rng, n):
    """Sparse: along a line, each left agent reaches 20 right ones, whose qualities multiply its own."""
    columns = np.minimum(np.arange(n)[:, None] + np.arange(20), n - 1)
    left, right = _uniform_integers(rng, 1, 1000, (2, n))
    return _rows_of(columns, left[:, None] * right[columns])


def popular(rng, n):
    """Sparse: 10 teams for each left agent, mostly with the same few right ones."""
    return _rows_of((n * rng.random((n, 10)) ** 3).astype(np.int64), _uniform_integers(rng, 1, 100, (n, 10)))


def random(rng, n):
    return _rows_of(rng.integers(0, n, (n, 10)), _uniform_integers(rng, 1, 10**6, (n, 10)))


def dispatch(rng, n):
    drivers, orders = rng.random((n, 2)), rng.random((n, 2))
    distances, nearest = KDTree(orders).query(drivers, 10)
    fares = _uniform_integers(rng, 500, 3000, n)
    return _rows_of(nearest, np.rint(fares[nearest] - 200 * np.sqrt(n) * distances).astype(np.int64))


def all_equal(rng, n):
    return np.full((n, n), 7)


def product(rng, n):
    """Weight i×j."""
    return np.outer(np.arange(1, n + 1), np.arange(1, n + 1))


def rank_one_ties(rng, n):
    return np.outer(_uniform_integers(rng, 1, 20, n), _uniform_integers(rng, 1, 20, n))


def duplicated_rows(rng, n):
    """Twenty different rows, each many times."""
    return _uniform_integers(rng, 1, 10**6, (20, n))[rng.integers(0, 20, n)]


def identical_rows(rng, n):
    return np.tile(_uniform_integers(rng, 1, 10**6, n), (n, 1))


def triangular(rng, n):
    """Equal weights on and above the diagonal: one best matching, and two million tight teams beside it."""
    return np.triu(np.full((n, n), 7))


def wide_range(rng, n):
    """Weights from 1 to 10¹⁵, uniform in their logarithm."""
    return (10 ** rng.uniform(0, 15, (n, n))).astype(np.int64)


def thin(rng, n):
    return _uniform_integers(rng, 1, 10**6, (n, 3))


def _chain(own, onward):
    agents = np.arange(len(own))
    rows, columns = np.concatenate((agents, agents[:-1])), np.concatenate((agents, agents[1:]))
    return _from_teams(len(own), rows, columns, np.concatenate((own, onward[:-1])))


def random_chain(rng, n):
    """Left i may team up with right i or right i + 1."""
    return _chain(_uniform_integers(rng, 1, 10**6, n), _uniform_integers(rng, 1, 10**6, n))


def rising_chain(rng, n):
    """A chain in which each agent slightly prefers its neighbour's partner, so every move drags the rest."""
    own = 10 * np.arange(n) + 10**6
    return _chain(own, own + 1)


def hub(rng, n):
    """Each left agent has its own partner and one other; one agent on each side is joined to all."""
    agents, zeros = np.arange(n), np.zeros(n, np.int64)
    rows = np.concatenate((agents, agents, zeros, agents))
    columns = np.concatenate((agents, rng.integers(0, n, n), agents, zeros))
    return _from_teams(n, rows, columns, _uniform_integers(rng, 1, 10**6, 4 * n))


def contested_hub(rng, n):
    """Each left agent has one partner, and one left agent would pay a little more for any of them."""
    agents = np.arange(n)
    rows, columns = np.concatenate((np.zeros(n, np.int64), agents)), np.concatenate((agents, agents))
    return _from_teams(n, rows, columns, np.concatenate((agents + 10, agents + 9)))


_STANDARD = (uniform, ties, unbalanced, spatial, assortative, random, dispatch)
_AWKWARD = (all_equal, product, rank_one_ties, duplicated_rows, identical_rows, triangular, wide_range, thin)
_AWKWARD_SPARSE = (random_chain, rising_chain, hub, contested_hub)
_STRUCTURED = (floats, cents, skewed_products, line, noisy_types, clusters, common_values, thresholds, wide_products)
_ALL = _STANDARD + _STRUCTURED + _AWKWARD + _AWKWARD_SPARSE + (band, popular)
SHAPES = {shape.__name__.replace("_", "-"): shape for shape in _ALL}
SHAPES |= {"two-traits": partial(traits, 2), "five-traits": partial(traits, 5)}


def make(name, n, seed=0):
    return SHAPES[name](np.random.default_rng(seed), n)
