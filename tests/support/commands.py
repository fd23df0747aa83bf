"""The real command, in its own process."""

import os
import subprocess
import tempfile
from pathlib import Path

from tests.support import forks
from tests.support.servers import EQUICORE


def equicore_command(*arguments, env=None, input="", cwd=None, timeout=None):
    """With `cwd` or `timeout`, it always starts afresh, as a user's does."""
    arguments, variables = [*map(str, arguments)], os.environ | (env or {})
    if cwd is None and timeout is None and forks.suits(env):
        result = _forked(arguments, variables, input)
    else:
        command = [*EQUICORE, *arguments]
        result = subprocess.run(
            command, env=variables, input=input, cwd=cwd, timeout=timeout, capture_output=True, encoding="utf-8"
        )
    assert "Traceback" not in result.stderr, result.stderr
    return result


def _forked(arguments, variables, text):
    with tempfile.TemporaryDirectory() as folder:
        stdin, *outputs = (Path(folder, name) for name in ("stdin", "stdout", "stderr"))
        stdin.write_text(text, "utf-8")
        code = forks.Forked(arguments, variables, stdin, *outputs).wait()
        return subprocess.CompletedProcess(arguments, code, *(each.read_text("utf-8") for each in outputs))
