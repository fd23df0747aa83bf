"""Earlier releases, installed from their commits."""

import sys

from tests.support.tools import ROOT, run

COMMITS = {"0.1.0": "84ab3b3", "0.2.0": "0eb3f22", "0.3.0": "1ceb51e"}


def install(version, folder):
    """Gives the variables that put the release ahead of today's code."""
    run("git", "archive", "--output", folder / "source.tar", "--prefix", "source/", COMMITS[version], cwd=ROOT)
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"
    run(*pip, "--target", folder / "site", folder / "source.tar")
    variables = {"PYTHONPATH": str(folder / "site")}
    assert str(folder) in run(sys.executable, "-c", "import equicore; print(equicore.__file__)", env=variables)
    return variables
