from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize

import equicore
from benchmarks import markets
from equicore.inputs.game import data_of
from equicore.plugin import Market, midpoint_check, nash_welfare_check
from equicore.proof.ends import Ends, check_midpoint
from equicore.proof.welfare import Multipliers, check_welfare
from equicore.results.columns import columns_of
from tests.support import oracles
from tests.support.games import as_game, exact_vector, houses, random_matrix, sides, vector


def test_it_gives_the_papers_split():
    solution = equicore.solve(houses(), "nash-welfare")
    assert vector(solution.imputation) == pytest.approx([43.521, 33.521, 26.479, 66.479], abs=5e-4)
    assert (solution.approximate, solution.gap_proved) == (True, True)
    assert not equicore.solve(houses(), "nash-welfare", round_to=1).gap_proved
    assert 0 <= solution.gap <= 4e-7
    assert not equicore.solve(houses()).approximate


def best_gain_towards(profits, others):
    """The most that the log-product gains on a line from `profits` to any of `others`, which are in the core."""
    paid, best = [at for at, profit in enumerate(profits) if profit], 0
    for other in others:
        change = np.array([float(Fraction(other[at]) / profits[at] - 1) for at in paid])
        loss = lambda share, change=change: -np.log1p(share * change).sum()  # noqa: E731
        best = max(best, -optimize.minimize_scalar(loss, bounds=(0, 0.99), options={"xatol": 1e-10}).fun)
    return best


def uphill_corner(core, profits):
    """A concave function is at its maximum where no corner of the core lies uphill. Corners are whole."""
    slopes = np.array([float(1 / profit) if profit else 0 for profit in profits])
    return np.rint(core.maximise(slopes / max(slopes.max(), 1e-300)).x).astype(int).tolist()


def test_no_point_of_the_core_beats_it_by_more_than_the_gap(share):
    for seed in share(range(60)):
        matrix = random_matrix(seed)
        core, solution = oracles.Core(matrix), equicore.solve(as_game(matrix, seed), "nash-welfare")
        profits = exact_vector(solution.imputation)
        assert oracles.in_core(matrix, *sides(solution.imputation)), seed
        assert [profit > 0 for profit in profits] == core.essential().tolist(), seed
        assert best_gain_towards(profits, [uphill_corner(core, profits)]) <= min(solution.gap + 1e-11, 1e-7), seed


@pytest.mark.parametrize("seed", range(12))
def test_weights_of_very_different_sizes(seed, kernels):
    rng = np.random.default_rng(seed)
    sizes = np.sort(10 ** rng.uniform(0, 15 if seed % 2 else 40, 30))
    matrix = np.minimum.outer(sizes, sizes) * rng.uniform(1, 1.5, (30, 30)) * (rng.random((30, 30)) < 0.2 + seed / 12)
    matrix = np.vectorize(int, [object])(matrix)
    solution = equicore.solve(equicore.Game.from_matrix(matrix), "nash-welfare")
    assert oracles.in_core(matrix, *sides(solution.imputation))
    # Doubles cannot hold such a linear program, so each component is moved alone, as far as it exactly can be.
    profits, roles = exact_vector(solution.imputation), equicore.classify(equicore.Game.from_matrix(matrix))
    moved = [
        oracles.shifted_as_far_as_possible(matrix, profits, part.left, part.right, direction)
        for part in roles.components
        for direction in (1, -1)
        if part.fundamental
    ]
    assert best_gain_towards(profits, moved) <= min(solution.gap + 1e-11, 1e-6)


@pytest.mark.parametrize("shape", markets.SHAPES)
def test_markets_of_every_shape(shape, kernels):
    weights = markets.make(shape, 90)
    game, matrix = equicore.Game.from_matrix(weights), weights if isinstance(weights, np.ndarray) else weights.toarray()
    solution = equicore.solve(game, "nash-welfare")
    profits = exact_vector(solution.imputation)
    others = [exact_vector(equicore.solve(game, concept).imputation) for concept in ("leximin", "nucleolus")]
    if matrix.dtype.kind == "i" and matrix.max() < 10**9:
        others.append(uphill_corner(oracles.Core(matrix), profits))
    assert best_gain_towards(profits, others) <= min(solution.gap + 1e-10, 1e-6)


def test_the_bound_exposes_a_split_that_is_not_optimal():
    game = houses()
    best, leximin, end = (equicore.solve(game, each).imputation for each in ("nash-welfare", "leximin", "extremes"))
    for multipliers in ({}, {("ann", "barn"): 0.01}):
        check = nash_welfare_check(Market(game), multipliers)
        assert check(game, leximin).gap >= np.log(vector(best) / vector(leximin)).sum() > 0.01
        assert not check(game, end)
    assert not nash_welfare_check(Market(game), {("ann", "barn"): -1})(game, best)


def test_the_midpoints_proof_rejects_another_split():
    check = midpoint_check(Market(houses()))
    assert check(houses(), equicore.Imputation([40, 30], [30, 70]))
    assert not check(houses(), equicore.solve(houses(), "leximax").imputation)


def test_false_ends_prove_nothing():
    game, leximax, none = data_of(houses()), equicore.solve(houses(), "leximax"), np.empty(0, int)
    ends = Ends(leximax.imputation, leximax.imputation, columns_of(leximax.matching).trades)
    assert not check_midpoint(game, leximax.imputation, ends)
    assert not check_welfare(game, leximax.imputation, ends, Multipliers(none, none, []))
