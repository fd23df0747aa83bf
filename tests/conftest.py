import dataclasses
import os
import random
from contextlib import ExitStack

import pytest

from equicore.runtime.kernels import loader
from equicore.runtime.tuning import Tuning, tuning
from equicore_client import Client
from tests.support.clients import blocking_async_client
from tests.support.postgres import Postgres
from tests.support.servers import WITH_FAULTY_PLUGINS, Server

MODES = ["compiled", "compiled-eager", "interpreted", "interpreted-eager"]
# Thresholds so low that games of a few agents take every fast path and stop at every checkpoint.
EAGER = Tuning(
    compiled_budget=7,
    interpreted_budget=11,
    cells_per_team=1.4,
    shortlist=2,
    cells_before_bids=0,
    cells_before_best_teams=0,
    few_cells=0,
    path_budget=0,
    sparse_block=1,
    dense_block=1,
    hub_deals=2,
    simplex_budget=0,
    simplex_potential_limit=20,
    teams_before_renumbering=1,
    patch=2,
    quick_detours=0,
    sweep_budget=0,
    proof_sample=1,
    cells_before_arrow=1,
    event_batch=1,
)


def pytest_addoption(parser):
    parser.addoption("--all-seeds", action="store_true", help="run every seed of a property test in every mode")


@pytest.fixture(scope="session")
def kernels():
    if "NUMBA_BOUNDSCHECK" not in os.environ:  # that run compiles afresh, so let it compile only what it uses
        loader.load()


@pytest.fixture
def set_mode(kernels, monkeypatch):
    def apply(mode):
        monkeypatch.setattr(loader, "worth_compiling", lambda teams: "interpreted" not in mode)
        for name, value in dataclasses.asdict(EAGER if "eager" in mode else Tuning()).items():
            monkeypatch.setattr(tuning, name, value)

    return apply


@pytest.fixture(params=MODES)
def mode(request, set_mode):
    """Runs a test on both arithmetics, each with the usual thresholds and with the lowest."""
    set_mode(request.param)
    return request.param


@pytest.fixture
def share(mode, request):
    """Picks this mode's seeds. The modes divide them at random, so that no pattern in the seeds follows the mode."""

    def pick(seeds):
        shuffled = random.Random(0).sample(seeds, len(seeds))
        return seeds if request.config.getoption("all_seeds") else sorted(shuffled[MODES.index(mode) :: len(MODES)])

    return pick


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """A server with the usual settings, for tests that leave it as they found it."""
    with Server(tmp_path_factory.mktemp("server"), WITH_FAULTY_PLUGINS, fresh=True) as running:
        yield running


@pytest.fixture(scope="session")
def postgres():
    """For tests that leave it running."""
    with Postgres() as running:
        yield running


@pytest.fixture
def gate(tmp_path):
    """Touch it to let the concept `gated` go on."""
    return tmp_path / "gate"


@pytest.fixture
def start_server(tmp_path, gate):
    with ExitStack() as stack:

        def start(env=None, **settings):
            return stack.enter_context(
                Server(tmp_path, WITH_FAULTY_PLUGINS | {"GATE": str(gate)} | (env or {}), **settings)
            )

        yield start


@pytest.fixture(params=[Client, blocking_async_client], ids=["sync", "async"])
def connect(request):
    """Runs a test with each kind of client."""
    with ExitStack() as stack:
        yield lambda server, **options: stack.enter_context(request.param(server.address, **options))


@pytest.fixture
def client(connect, server):
    return connect(server)
