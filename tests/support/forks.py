"""The real command in its own process, forked from one that has loaded the libraries. That saves seconds a start."""

import dataclasses
import multiprocessing.connection
import os
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

PLUGINS = str(Path(__file__).with_name("plugins"))

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(["tests.support.preload"])


def suits(env):
    """Other variables are read as Python or a library starts, and so need a fresh process."""
    return all(
        _only_adds_plugins(value) if name == "PYTHONPATH" else name.startswith(("GATE", "EQUICORE_"))
        for name, value in (env or {}).items()
    )


def _only_adds_plugins(path):
    folders = path.split(os.pathsep)
    return not any(Path(folder, name).exists() for folder in folders for name in ("equicore", "sitecustomize.py"))


def _run(arguments, env, streams, cwd, new_timeouts):
    from equicore.runtime.kernels import loader
    from equicore_cli.main import main
    from equicore_server.topics.timeouts import timeouts

    # A command starts without the kernels, and so does a server that has a cache of its own.
    if arguments[0] != "serve" or env.get("EQUICORE_CACHE_DIR") != os.environ.get("EQUICORE_CACHE_DIR"):
        loader._compiled.clear()
        loader._cache_folder.cache_clear()
        loader._has_cache.cache_clear()
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.path += filter(None, env.get("PYTHONPATH", "").split(os.pathsep))
    for number, (name, path) in enumerate(zip(("stdin", "stdout", "stderr"), streams, strict=True)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND | os.O_CREAT if number else os.O_RDONLY), number)
        setattr(sys, name, os.fdopen(number, "w" if number else "r", 1, encoding="utf-8", closefd=False))
    vars(timeouts).update(vars(dataclasses.replace(timeouts, **new_timeouts)))
    sys.argv[1:] = arguments
    main()


class Forked:
    """As much of `subprocess.Popen` as the tests use. The streams are paths."""

    def __init__(self, arguments, env, stdin=os.devnull, stdout=os.devnull, stderr=os.devnull, cwd=None, timeouts=None):
        details = arguments, env, (stdin, stdout, stderr), cwd or os.getcwd(), timeouts or {}
        self._process = _context.Process(target=_run, args=details, daemon=True)
        self._process.start()
        self.pid, self._lock = self._process.pid, threading.Lock()

    def poll(self):
        with self._lock:
            return self._process.exitcode

    def wait(self, timeout=None):
        multiprocessing.connection.wait([self._process.sentinel], timeout)
        if (code := self.poll()) is None:
            raise subprocess.TimeoutExpired("equicore", timeout)
        return code

    def send_signal(self, number):
        if self.poll() is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)
