"""What must not change an answer: order, start, scale and arithmetic."""

import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import equicore
from equicore.runtime.kernels.arithmetic import COMPILED
from equicore.runtime.kernels.grouping import group_by
from tests.support import oracles
from tests.support.games import EXACT, SWEPT, as_game, from_vector, random_matrix, sides


def answers(game, **options):
    return {concept: equicore.solve(game, concept, **options).imputations for concept in EXACT}


def test_the_order_of_the_input_does_not_matter(share):
    for seed in share(range(40)):
        matrix, rng = random_matrix(seed, 9), np.random.default_rng(seed)
        rows, columns = (rng.permutation(count) for count in matrix.shape)
        shuffled = equicore.Game.from_matrix(matrix[rows][:, columns], rows, columns)
        assert answers(shuffled) == answers(as_game(matrix, seed)), seed


def test_swapping_the_sides_swaps_the_profits(share):
    for seed in share(range(40)):
        matrix = random_matrix(seed, 9)
        for concept in ("leximin", "leximax", "min-spread", "nucleolus"):
            straight, swapped = (equicore.solve(as_game(each, seed), concept) for each in (matrix, matrix.T))
            assert (straight.left, straight.right) == (swapped.right, swapped.left), seed


def test_the_start_does_not_matter(share):
    for seed in share(range(40)):
        matrix, rng = random_matrix(seed, 9), np.random.default_rng(seed)
        game, core = as_game(matrix, seed), oracles.Core(matrix)
        share = Fraction(1, [1, 3, 7, 10**30][seed % 4])
        start = core.random_vertex(rng).astype(object) * share + core.random_vertex(rng).astype(object) * (1 - share)
        assert answers(game, start=from_vector(start, len(matrix))) == answers(game), seed


@pytest.mark.parametrize("factor", [Fraction(1, 3), 2**31, 2**48 - 1, 10**40])
def test_profits_scale_with_the_weights(factor, share):
    for seed in share(range(12)):
        matrix = random_matrix(seed)
        scaled = answers(equicore.Game.from_matrix(matrix.astype(object) * factor))
        for concept, imputations in answers(as_game(matrix)).items():
            for name, imputation in imputations.items():
                expected = tuple([profit * factor for profit in side] for side in sides(imputation))
                assert sides(scaled[concept][name]) == expected, seed


@pytest.mark.parametrize("thresholds", ["", "-eager"])
@pytest.mark.parametrize("top", [None, 2**55, 2**51], ids=["small", "at-the-64-bit-limit", "at-the-auction-limit"])
def test_compiled_and_uncompiled_kernels_tell_the_same_events(thresholds, top, set_mode, request):
    for seed in range(15 if request.config.getoption("all_seeds") else 5):
        matrix = random_matrix(seed, 12)
        if top and matrix.any():
            matrix = matrix * (top // matrix.max()) - (matrix > 0) * np.random.default_rng(seed).integers(
                0, 3, matrix.shape
            )
        game, told = as_game(matrix, seed), []
        for arithmetic in ("compiled", "interpreted"):
            set_mode(arithmetic + thresholds)
            told.append([(list(equicore.stream_events(game, each)), equicore.solve(game, each)) for each in SWEPT])
        assert told[0] == told[1], seed


def test_kernels_stay_inside_their_arrays():
    """Runs the comparisons again with Numba's bounds checks compiled in."""
    chosen = "larger_markets or (TestProof and compiled) or bounds_are_checked"
    library = Path(__file__).parents[1]
    files = [__file__, library / "concepts" / "test_against_oracles.py", library / "proof" / "test_proof.py"]
    files.append(library / "concepts" / "test_quantities.py")
    command = [sys.executable, "-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", "-k", chosen, *files]
    result = subprocess.run(command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-3000:]


@pytest.mark.skipif("NUMBA_BOUNDSCHECK" not in os.environ, reason="the test above runs it")
@pytest.mark.parametrize("key", [-3, 9])
def test_bounds_are_checked(key):
    with pytest.raises(IndexError):
        COMPILED.run(group_by, "grouping", np.array([key], np.int32), 2)
