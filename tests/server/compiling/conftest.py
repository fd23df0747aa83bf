import json
import os
import shutil

import pytest

from equicore.runtime.kernels import loader
from tests.support.commands import equicore_command

# Two of the cheapest, and alike enough in cost to be worth a worker each.
MISSING = ("round_weights", "copy_weights")
_HOLD_WORKERS = """
import os, sys, time
while "equicore_server.compiling.worker" in sys.orig_argv and not os.path.exists({gate!r}):
    time.sleep(0.01)
"""


@pytest.fixture(scope="session")
def full_cache():
    assert equicore_command("compile").returncode == 0
    with loader.opened_cache() as cache:
        return cache.folder


@pytest.fixture
def cache(full_cache, tmp_path):
    """This machine's folder in a cache that lacks two kernels."""
    folder = tmp_path.joinpath("cache", *full_cache.parts[-2:])
    with loader.opened_cache():
        shutil.copytree(full_cache, folder, ignore=shutil.ignore_patterns(*(f"*.{name}-*" for name in MISSING)))
    recorded = json.loads((folder / "complete").read_text())
    (folder / "complete").write_text(
        json.dumps({name: recorded[name] for name in recorded if (folder / name).exists()})
    )
    return folder


@pytest.fixture
def free(cache):
    """The variables of a process with that cache."""
    return {"EQUICORE_CACHE_DIR": str(cache.parents[1])}


@pytest.fixture
def held(free, tmp_path, gate):
    """The same, but its workers wait for the gate as they start."""
    (tmp_path / "site").mkdir()
    (tmp_path / "site" / "sitecustomize.py").write_text(_HOLD_WORKERS.format(gate=os.fspath(gate)))
    yield free | {"PYTHONPATH": str(tmp_path / "site")}
    gate.touch()
