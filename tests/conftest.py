import dataclasses

import pytest

from equicore.kernels import loader
from equicore.tuning import Tuning, tuning

# Thresholds so low that games of a few agents take every fast path and stop at every checkpoint.
EAGER = Tuning(
    compiled_budget=7,
    interpreted_budget=11,
    shortlist=2,
    few_cells=0,
    path_patience=0,
    teams_before_renumbering=1,
    patch=2,
    sweep_patience=0,
    proof_sample=1,
    event_batch=1,
)


@pytest.fixture(scope="session")
def kernels():
    loader.load()


@pytest.fixture
def set_mode(kernels, monkeypatch):
    def apply(mode):
        monkeypatch.setattr(loader, "worth_compiling", lambda teams: "interpreted" not in mode)
        for name, value in dataclasses.asdict(EAGER if "eager" in mode else Tuning()).items():
            monkeypatch.setattr(tuning, name, value)

    return apply


@pytest.fixture(params=["compiled", "compiled-eager", "interpreted", "interpreted-eager"])
def mode(request, set_mode):
    """Runs a test on both arithmetics, each with the usual thresholds and with the lowest."""
    set_mode(request.param)
    return request.param
