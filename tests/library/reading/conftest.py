import gc

import pytest


@pytest.fixture(scope="module", autouse=True)
def frozen_heap():
    """Reading makes many small objects, and each full collection would walk pandas, Arrow and Numba again."""
    gc.freeze()
    yield
    gc.unfreeze()
