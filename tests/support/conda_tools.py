"""What `.ci/run` installs from conda-forge, where it can. Without it, the tests that need it are skipped."""

import os
import shutil
import sys
from pathlib import Path

import pytest

_FOLDER = Path(sys.prefix, "tools")


def _missing(what):
    (pytest.fail if os.environ.get("CI") and _FOLDER.exists() else pytest.skip)(f"{what} is not installed; see .ci/run")


def program(name):
    return shutil.which(name, path=_FOLDER / "bin") or shutil.which(name) or _missing(name)


def old_sqlite():
    """The path of its shared library."""
    path = _FOLDER / "lib" / "libsqlite3.so.0"
    return path if path.exists() else _missing("an old SQLite")
