"""The matching's effort, counted in steps."""

import pytest

import equicore
from benchmarks import markets
from equicore.runtime.checkpoints import watching
from equicore.runtime.tuning import tuning

BUDGET = 5_000


def matching_steps(weights):
    """A kernel returns to a checkpoint each time that it has spent its budget."""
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
    for seed in range(40 if shape == "assortative" else 6):
        weights = markets.make(shape, 20_000 if is_sparse or shape == "thin" else 500, seed)
        assert matching_steps(weights) <= 50 * weights.size, seed
