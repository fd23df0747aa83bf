import sys
from functools import cache

import pytest

from tests.support.tools import ROOT, run

COMMITS = {"0.1.0": "84ab3b3", "0.2.0": "0eb3f22"}


@pytest.fixture(scope="session")
def install_release(tmp_path_factory):
    """Installs a release, such as "0.2.0", from its commit. Gives the variables that put it ahead of today's code."""

    @cache
    def install(version):
        folder = tmp_path_factory.mktemp("release")
        run("git", "archive", "--output", folder / "source.tar", "--prefix", "source/", COMMITS[version], cwd=ROOT)
        pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"
        run(*pip, "--target", folder / "site", folder / "source.tar")
        variables = {"PYTHONPATH": str(folder / "site")}
        assert str(folder) in run(sys.executable, "-c", "import equicore; print(equicore.__file__)", env=variables)
        return variables

    return install
