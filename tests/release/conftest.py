from functools import cache

import pytest

from tests.support import releases


@pytest.fixture(scope="session")
def install_release(tmp_path_factory):
    """Installs a release, such as "0.2.0", from its commit. Gives the variables that put it ahead of today's code."""
    return cache(lambda version: releases.install(version, tmp_path_factory.mktemp("release")))
