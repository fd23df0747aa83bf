import math

import numpy as np
import pytest
from scipy import optimize

import equicore
from benchmarks import markets
from equicore.inputs.game import data_of
from equicore.proof.ends import check_midpoint
from equicore.proof.welfare import Evidence, bound_gap, check_gap
from tests.support import oracles
from tests.support.games import as_game, houses, random_matrix, sides, vector


def test_it_gives_the_papers_split():
    solution = equicore.solve(houses(), "nash-welfare")
    assert vector(solution.imputation) == pytest.approx([43.521, 33.521, 26.479, 66.479], abs=5e-4)
    assert solution.approximate
    assert 0 <= solution.gap <= 4e-7
    assert not equicore.solve(houses()).approximate


def test_no_point_of_the_core_beats_it_by_more_than_the_gap(mode):
    for seed in range(60):
        matrix = random_matrix(seed)
        core, solution = oracles.Core(matrix), equicore.solve(as_game(matrix, seed), "nash-welfare")
        essential, profits = core.essential(), vector(solution.imputation)
        assert oracles.in_core(matrix, *sides(solution.imputation)), seed
        assert solution.gap <= 1e-7 * essential.sum()
        # A concave function is at its maximum where no corner of the core lies uphill.
        corner = core.maximise(np.where(essential, 1 / np.maximum(profits, 1e-12), 0)).x

        def loss(share, corner=corner[essential], profits=profits[essential]):
            return -np.log1p(share * (corner - profits) / profits).sum()

        best = optimize.minimize_scalar(loss, bounds=(0, 0.99), options={"xatol": 1e-10})
        assert -best.fun <= solution.gap + 1e-11, seed


@pytest.mark.parametrize("seed", range(12))
def test_weights_of_very_different_sizes(seed, kernels):
    rng = np.random.default_rng(seed)
    sizes = np.sort(10 ** rng.uniform(0, 15 if seed % 2 else 40, 30))
    matrix = np.minimum.outer(sizes, sizes) * rng.uniform(1, 1.5, (30, 30)) * (rng.random((30, 30)) < 0.2 + seed / 12)
    matrix = np.vectorize(int, [object])(matrix)
    solution = equicore.solve(equicore.Game.from_matrix(matrix), "nash-welfare")
    assert oracles.in_core(matrix, *sides(solution.imputation))
    assert solution.gap <= 60e-7


@pytest.mark.parametrize("shape", markets.SHAPES)
def test_markets_of_every_shape(shape, kernels):
    game = equicore.Game.from_matrix(markets.make(shape, 90))
    solution, middle = (equicore.solve(game, concept) for concept in ("nash-welfare", "fair-division"))
    essential = vector(middle.imputation) > 0
    assert solution.gap <= 1e-7 * essential.sum()
    assert np.log(vector(solution.imputation)[essential] / vector(middle.imputation)[essential]).sum() >= -solution.gap
    assert equicore.verify(game, equicore.solve(game, "nucleolus"), "nucleolus")


def test_the_bound_exposes_a_split_that_is_not_optimal():
    game, extremes = data_of(houses()), equicore.solve(houses(), "extremes")
    ends, none = tuple(extremes.imputations.values()), np.empty(0, int)
    evidence = Evidence(ends, extremes.matching, none, none, [])
    best, leximin = (equicore.solve(houses(), concept).imputation for concept in ("nash-welfare", "leximin"))
    assert bound_gap(game, leximin, evidence) >= np.log(vector(best) / vector(leximin)).sum() > 0.01
    assert bound_gap(game, ends[0], evidence) == math.inf
    assert not check_gap(evidence, 1e-6, game, leximin)
    assert not check_gap(evidence._replace(ends=(leximin, leximin)), 1e-6, game, leximin)


def test_the_midpoints_proof_rejects_another_split_and_false_ends():
    game, extremes = data_of(houses()), equicore.solve(houses(), "extremes")
    ends, leximax = tuple(extremes.imputations.values()), equicore.solve(houses(), "leximax").imputation
    assert check_midpoint(ends, extremes.matching, game, equicore.Imputation([40, 30], [30, 70]))
    assert not check_midpoint(ends, extremes.matching, game, leximax)
    assert not check_midpoint((leximax, leximax), extremes.matching, game, leximax)
