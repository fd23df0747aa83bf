"""`equicore compile`, its workers, and what it shows."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from equicore.algorithms.engine.untraced import run_a_sweep
from equicore.runtime.kernels import copy_into, fill
from equicore_server.compiling import plan
from equicore_server.machine import spare_bytes, usable_cores
from tests.support.servers import EQUICORE, wait_for

GIB = 1 << 30
ONE_KERNEL = """
import equicore_server.server
from equicore.runtime.kernels import entries, grouping
from equicore_cli.commands.compile import run
entries[:] = [grouping.group_by]
{}
run()
"""


def lines_of(*command, env):
    return subprocess.run(command, env=os.environ | env, capture_output=True, text=True, check=True).stderr.splitlines()


def test_a_log_gets_a_line_at_each_end_and_none_once_the_cache_is_full(free):
    first, last = lines_of(*EQUICORE, "compile", env=free)
    assert first.startswith(f"equicore: compiling 2 kernels on {min(usable_cores(), 2)} core")
    assert re.fullmatch(r"equicore: compiled 2 kernels in \d+ s", last)
    assert lines_of(*EQUICORE, "compile", env=free) == []


@pytest.mark.parametrize(
    "set_up", ["", "import tempfile; tempfile.tempdir = '/dev/null'"], ids=["in-a-worker", "with-no-folder-at-all"]
)
def test_without_a_writable_cache_it_says_so_and_leaves_nothing_behind(set_up, tmp_path):
    variables = {"EQUICORE_CACHE_DIR": os.path.join(os.devnull, "cache"), "TMPDIR": str(tmp_path)}
    first, last = lines_of(sys.executable, "-c", ONE_KERNEL.format(set_up), env=variables)
    assert "no writable cache" in first
    assert re.fullmatch(r"equicore: compiled 1 kernel in \d+ s", last)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_no_worker_outlives_the_command(how, held, gate):
    def has_ended(worker):
        with suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    with subprocess.Popen([*EQUICORE, "compile"], env=os.environ | held, stderr=subprocess.PIPE) as command:
        assert b"compiling" in command.stderr.readline()
        workers = psutil.Process(command.pid).children()
        command.send_signal(how)
    if how == signal.SIGKILL:
        gate.touch()  # they must notice by themselves
    assert workers
    wait_for(lambda: all(map(has_ended, workers)), 60)


class Terminal:
    def __init__(self, *arguments, env):
        self._ours, theirs = pty.openpty()
        self.process = subprocess.Popen(
            [*EQUICORE, *arguments], env=os.environ | env | {"TERM": "xterm"}, stderr=theirs
        )
        os.close(theirs)
        self._written = b""

    def read_until(self, text):
        while text.encode() not in self._written:
            self._written += os.read(self._ours, 4096)

    def close(self):
        """Each line as it was when the cursor left it."""
        with suppress(OSError):
            while more := os.read(self._ours, 4096):
                self._written += more
        os.close(self._ours)
        assert self.process.wait(60) == 0
        return [_as_shown(line) for line in self._written.decode().split("\r\n")]


def _as_shown(line):
    shown = ""
    for part in re.sub(r"\x1b\[[?\d;]*\w", "", line.rpartition("\x1b[2K")[2]).split("\r"):
        shown = part + shown[len(part) :]
    return shown


def test_a_terminal_gets_one_bar_that_fills(free):
    terminal = Terminal("compile", env=free)
    terminal.read_until("100%")
    first, bar, last, _ = terminal.close()
    assert ("compiling 2 kernels" in first, "100%" in bar, "compiled 2 kernels" in last) == (True, True, True)


def test_a_servers_log_stays_whole_above_its_bar(held):
    terminal = Terminal("serve", "--listen", "127.0.0.1:0", "--drain-delay-seconds", "600", env=held)
    try:
        terminal.read_until("0%")
        terminal.process.terminate()
        terminal.read_until("draining")
    finally:
        terminal.process.terminate()
    records = [json.loads(line) for line in terminal.close() if "{" in line]
    assert {"listening", "compiling", "draining", "stopped"} <= {record["event"] for record in records}


def test_a_kernels_cost_includes_what_it_calls():
    assert plan.cost(run_a_sweep) > 10 * len(run_a_sweep.__code__.co_code)
    assert [plan.cost(each) for each in (fill, copy_into)] == [len(each.__code__.co_code) for each in (fill, copy_into)]


@pytest.mark.parametrize(
    ("costs", "cores", "spare", "count"),
    [([1] * 9, 4, 64 * GIB, 4), ([1] * 9, 4, GIB, 2), ([1] * 9, 4, GIB // 4, 0), ([6, 3, 2, 1], 64, 64 * GIB, 2)],
)
def test_workers_are_bounded_by_cores_memory_and_the_dearest_kernel(costs, cores, spare, count):
    assert plan.count_workers(costs, cores, spare) == count


@pytest.mark.parametrize(
    "files",
    [
        {"pods/memory.max": "900", "pods/memory.stat": "anon 200\nfile 600", "pods/one/memory.max": "max"},
        {"memory/memory.limit_in_bytes": "900", "memory/memory.stat": "total_cache 600\ntotal_rss 200"},
    ],
)
def test_spare_memory_heeds_a_containers_limit(files, tmp_path):
    for name, text in (
        {f"sys/fs/cgroup/{name}": files[name] for name in files} | {"proc/self/cgroup": "0::/pods/one"}
    ).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert spare_bytes(tmp_path) == 700
