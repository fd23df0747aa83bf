"""The real command, in its own process."""

import os
import subprocess
import tempfile
from pathlib import Path

from tests.support import forks
from tests.support.servers import EQUICORE


def equicore_command(*arguments, env=None, input="", cwd=None, timeout=None, fresh=False):
    """If it is `fresh` or has a `timeout`, it starts as a user's does, and is not forked."""
    arguments, variables = [*map(str, arguments)], os.environ | (env or {})
    if not fresh and timeout is None and forks.suits(env):
        result = _forked(arguments, variables, input, cwd)
    else:
        command = [*EQUICORE, *arguments]
        result = subprocess.run(
            command, env=variables, input=input, cwd=cwd, timeout=timeout, capture_output=True, encoding="utf-8"
        )
    assert "Traceback" not in result.stderr, result.stderr
    return result


def _forked(arguments, variables, text, cwd):
    with tempfile.TemporaryDirectory() as folder:
        stdin, *outputs = (Path(folder, name) for name in ("stdin", "stdout", "stderr"))
        stdin.write_text(text, "utf-8")
        code = forks.Forked(arguments, variables, stdin, *outputs, cwd).wait()
        return subprocess.CompletedProcess(arguments, code, *(each.read_text("utf-8") for each in outputs))
