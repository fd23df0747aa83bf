"""Programs that some tests need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# The environment's own programs come first, whether or not it is activated.
PATH = os.pathsep.join((str(Path(sys.executable).parent), os.environ.get("PATH", "")))


def need(*names):
    """The path of the first program found. Without one the test is skipped, except in CI, where it fails."""
    found = [path for name in names if (path := shutil.which(name, path=PATH))]
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")
    return found[0]


def run(*command, env=None, **options):
    """Run a command that must succeed, and return what it printed."""
    environment = os.environ | {"PATH": PATH} | (env or {})
    result = subprocess.run([*map(str, command)], env=environment, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return result.stdout
