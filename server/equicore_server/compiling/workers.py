"""Starts the workers, hands them kernels, and ends them."""

import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path
from queue import SimpleQueue

from equicore.runtime.kernels import Kernel


class Workers:
    """They are only a short cut. If one cannot start, or dies, its kernel is simply not among those delivered."""

    def __init__(self) -> None:
        self._processes: list[subprocess.Popen[bytes]] = []
        self._folder = Path()
        self._clean_ups = ExitStack()
        self._lock = threading.RLock()
        self._has_ended = False

    def start(self, count: int, folder: Path | None) -> int:
        """They write to `folder`, or without one to a temporary folder. Returns how many have started."""
        with self._lock, suppress(OSError):
            if not self._has_ended:
                self._folder = folder or self._make_temporary_folder()
                for _ in range(count):
                    self._processes.append(self._start_one())
        return len(self._processes)

    def compile(self, kernels: list[Kernel]) -> Iterator[tuple[Kernel, Path]]:
        """They are begun in this order. Gives each that is finished, with the folder that holds it."""
        waiting: SimpleQueue[Kernel | None] = SimpleQueue()
        finished: SimpleQueue[Kernel | None] = SimpleQueue()  # in both, None ends a worker's part
        for kernel in kernels:
            waiting.put(kernel)
        for process in self._processes:
            waiting.put(None)
            threading.Thread(target=_keep_busy, args=(process, waiting, finished), daemon=True).start()
        for _ in self._processes:
            while (done := finished.get()) is not None:
                yield done, self._folder

    def end(self) -> None:
        """From any thread. When it returns, no worker is left, and none will start."""
        with self._lock:
            self._has_ended = True
            self._clean_ups.close()

    def _make_temporary_folder(self) -> Path:
        folder = tempfile.TemporaryDirectory(prefix="equicore-", ignore_cleanup_errors=True)
        return Path(self._clean_ups.enter_context(folder))

    def _start_one(self) -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "equicore_server.compiling.worker", self._folder],
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},  # so that it compiles the same sources
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # a kernel's own error comes again when the parent compiles it
        )
        self._clean_ups.callback(process.wait)
        self._clean_ups.callback(process.kill)
        return process


def _keep_busy(
    process: subprocess.Popen[bytes], waiting: SimpleQueue[Kernel | None], finished: SimpleQueue[Kernel | None]
) -> None:
    assert process.stdin is not None and process.stdout is not None
    with suppress(OSError), process.stdin, process.stdout:
        while (kernel := waiting.get()) is not None:
            process.stdin.write(f"{kernel.__module__}:{kernel.__name__}\n".encode())
            if not process.stdout.readline():
                break
            finished.put(kernel)
    finished.put(None)
