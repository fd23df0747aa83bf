"""Every call, on numbers of the sizes at which the arithmetic changes."""

import os
import random
from fractions import Fraction

import numpy as np
import pytest

import equicore
from tests.support import oracles
from tests.support.games import EXACT, SWEPT, from_vector, random_matrix, sides

BITS = (0, 20, 30, 31, 32, 50, 51, 52, 53, 54, 55, 56, 57, 61, 62, 63, 64, 130)
ROUNDS = int(os.environ.get("FUZZ_EXAMPLES", 40))


@pytest.mark.parametrize("thresholds", ["compiled", "compiled-eager"])
def test_weights_starts_and_splits_of_any_size(thresholds, set_mode):
    set_mode(thresholds)
    for seed in range(ROUNDS):
        dice, small = random.Random(seed), random_matrix(seed, 5)
        factor = max(2 ** dice.choice(BITS) // max(int(small.max()), 1), 1)
        matrix = small.astype(object) * dice.choice(
            (factor, np.array(dice.choices((1, factor), k=small.shape[1]), object))
        )
        matrix[matrix > 1] += dice.randint(-1, 1)
        game = equicore.Game.from_matrix(matrix)
        share = Fraction(1, 2 ** dice.choice(BITS) + 1)
        ends = (np.concatenate(sides(end)) for end in equicore.solve(game, "extremes").imputations.values())
        mixture = share * next(ends) + (1 - share) * next(ends)
        start = from_vector(mixture, len(matrix))
        for concept in (*EXACT, "nash-welfare"):
            solution = equicore.solve(game, concept, start=start)
            assert oracles.in_core(matrix, *sides(solution.imputation)), seed
            assert solution.approximate or solution == equicore.solve(game, concept), seed
            *events, finished = equicore.stream_events(game, concept, start=start)
            assert finished.solution == solution, seed
            reached = list(solution.imputations.values())[-1] if concept in SWEPT else start
            assert equicore.Replay(events).current == reached, seed
            assert equicore.explain(game, solution, right=0).profit == solution.right[0]
            assert equicore.verify(game, equicore.solve(game, concept, round_to=Fraction(1, 2 ** dice.choice(BITS))))
        assert equicore.verify(game, start, "nucleolus").ok == (start == equicore.solve(game, "nucleolus").imputation)
        error = Fraction(2 ** dice.choice(BITS), 2 ** dice.choice(BITS))
        mixture[dice.randrange(len(mixture))] += dice.choice((error, -error))
        assert not equicore.verify(game, from_vector(mixture, len(matrix)), tolerance=error / 100), seed
        assert equicore.verify(game, from_vector(mixture, len(matrix)), tolerance=error), seed
