"""Concepts made on the spot, and the example packages."""

import runpy
import sys

import equicore
from equicore.plugin import Descriptor
from tests.support.games import houses
from tests.support.tools import ROOT, run

CAPPED = runpy.run_path(ROOT / "examples" / "capped-leximin" / "capped_leximin.py")["CappedLeximin"]()
LEAST_VARIANCE = runpy.run_path(ROOT / "examples" / "least-variance" / "least_variance.py")["LeastVariance"]()


class Custom:
    def __init__(self, steps, **descriptor):
        self.descriptor, self.solve = Descriptor(**{"name": "custom", "summary": ""} | descriptor), steps


def solve_by(solver, game=None, **arguments):
    return equicore.solve(game or houses(), solver.descriptor.name, registry=equicore.Registry([solver]), **arguments)


def install_example(name, folder):
    """Returns the variables under which it is installed."""
    pip = sys.executable, "-m", "pip", "install", "--no-deps", "--no-build-isolation"
    run(*pip, "--target", folder / "site", ROOT / "examples" / name)
    return {"PYTHONPATH": str(folder / "site")}
