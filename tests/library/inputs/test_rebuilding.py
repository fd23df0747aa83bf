"""A game keeps what it was given: rebuilt with other units, it is the game that those would have made."""

import math
import random

import numpy as np
import pytest

from equicore import Game, InvalidGame
from equicore.inputs.game import data_of
from equicore.inputs.reworking import rebuilt

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

CELLS = {"positive": [1, 2, 5], "zeros": [0, 0, 3], "blanks": [math.nan, 1.5, 4], "all": [math.nan, -2, 0, 3, 7]}


def random_units(rng, shape):
    left, right = (rng.choices([0, 1, 2, 2, 3], k=count) for count in shape)
    units = {"left_quantities": left, "right_quantities": right}
    if rng.random() < 0.5:
        units["right_minimums"] = [rng.randint(0, each) for each in units["right_quantities"]]
    if rng.random() < 0.5:
        units["pair_limits"] = [rng.choices([0, 1, 1, 2], k=shape[1]) for _ in range(shape[0])]
    return units


def make(form, matrix, units):
    if form == "matrix":
        return Game.from_matrix(matrix, **units)
    if form == "costs":
        return Game.from_values(9, 9 - matrix, **units)
    edges = [(*pair, weight) for pair, weight in np.ndenumerate(matrix) if not math.isnan(weight)]
    return Game.from_edges(edges, *map(range, matrix.shape), **units)


@pytest.mark.parametrize("cells", CELLS)
@pytest.mark.parametrize("form", ["matrix", "edges", "costs"])
def test_other_units_give_the_game_that_they_would_have_made(form, cells):
    compared = 0
    for rng in map(random.Random, range(60)):
        shape = rng.randint(1, 3), rng.randint(1, 3)
        matrix = np.reshape(rng.choices(CELLS[cells], k=math.prod(shape)), shape)
        try:
            game, other = (make(form, matrix, random_units(rng, shape)) for _ in range(2))
        except InvalidGame:
            continue
        matrix[:] = 99  # the caller's array is its own
        assert rebuilt(game) == game
        assert rebuilt(game, units=data_of(other).stated_units) == other
        compared += 1
    assert compared > 20
