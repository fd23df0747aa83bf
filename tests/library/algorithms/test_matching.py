"""The matching's effort, counted in steps."""

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import equicore
from benchmarks import markets
from equicore.runtime.checkpoints import watching
from equicore.runtime.tuning import tuning

BUDGET = 5_000


def matching_steps(weights):
    """A kernel reaches a checkpoint each time that it has spent its budget."""
    game, stages = equicore.Game.from_matrix(weights), []
    with watching(stages.append):
        equicore.classify(game)
    return stages.count("matching") * BUDGET


@pytest.fixture(autouse=True)
def small_budget(set_mode, monkeypatch):
    set_mode("compiled")
    monkeypatch.setattr(tuning, "compiled_budget", BUDGET)


@pytest.mark.parametrize("shape", markets.SHAPES)
def test_no_seed_falls_off_a_cliff(shape):
    """Paths with no way out to the auction take some 270 steps for each weight of an assortative market."""
    is_sparse = not hasattr(markets.make(shape, 12), "flat")
    for seed in range(16 if shape == "assortative" else 3):
        weights = markets.make(shape, 20_000 if is_sparse or shape == "thin" else 500, seed)
        assert weights.size / 50 < matching_steps(weights) <= 50 * weights.size, seed


@pytest.mark.parametrize("shape", markets.SHAPES)
def test_every_shape_has_scipys_worth_and_the_same_events_uncompiled(shape, set_mode):
    """The sizes fall on both sides of whole lanes."""
    for seed, size in enumerate((15, 16, 33, 97, 260)):
        weights = markets.make(shape, size, seed)
        dense = np.maximum(weights if isinstance(weights, np.ndarray) else weights.toarray(), 0)
        worth = dense[linear_sum_assignment(dense, maximize=True)].sum()
        assert float(equicore.solve(equicore.Game.from_matrix(weights)).worth) == pytest.approx(worth, rel=1e-12)
    game = equicore.Game.from_matrix(markets.make(shape, 35))
    events = list(equicore.stream_events(game))
    set_mode("interpreted")
    assert list(equicore.stream_events(game)) == events
