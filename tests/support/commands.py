"""The real command, in its own process."""

import os
import subprocess

from tests.support.servers import EQUICORE


def equicore_command(*arguments, env=None, **options):
    command = [*EQUICORE, *map(str, arguments)]
    result = subprocess.run(command, env=os.environ | (env or {}), capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in result.stderr, result.stderr
    return result
