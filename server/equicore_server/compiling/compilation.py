"""Gets every kernel into this process: from the cache, else from a worker, else by compiling it here."""

import time
from collections.abc import Callable
from contextlib import suppress

from equicore.runtime.checkpoints import Interrupted
from equicore.runtime.kernels import Kernel, entries, loader
from equicore_server import machine
from equicore_server.compiling import plan
from equicore_server.compiling.bar import progress_bar
from equicore_server.compiling.workers import Workers


class Compilation:
    def __init__(self, report: Callable[[str, str], object]) -> None:
        """If anything is compiled, `report` gets "compiling" and then "compiled", each with a sentence."""
        self._report = report
        self._workers = Workers()
        self._is_stopped = False

    def run(self) -> None:
        if not loader.can_compile():
            return
        with suppress(Interrupted), loader.opened_cache() as cache:
            if missing := [kernel for kernel in entries if not loader.read(kernel, cache.folder)]:
                try:
                    self._compile(missing, cache)
                finally:
                    self._workers.end()

    def stop(self) -> None:
        """From any thread. The workers end at once, and the kernels that they had finished stay in the cache."""
        self._is_stopped = True
        self._workers.end()

    def _compile(self, missing: list[Kernel], cache: loader.Cache) -> None:
        began = time.monotonic()
        costs = {kernel: plan.cost(kernel) for kernel in missing}
        # The dearest go first, so that no worker is long left alone at the end.
        left = sorted(missing, key=costs.__getitem__, reverse=True)
        wanted = plan.count_workers(costs.values(), machine.usable_cores(), machine.spare_bytes())
        workers = self._workers.start(wanted, cache.folder if cache.is_writable else None)
        self._leave_if_stopped()
        self._report("compiling", f"compiling {_count(len(missing), 'kernel')} {_on_cores(workers)}, {cache.why}")
        with progress_bar(sum(costs.values())) as advance:
            for kernel, folder in self._workers.compile(left):
                cache.seal()
                if loader.read(kernel, folder):
                    left.remove(kernel)
                    advance(costs[kernel])
            for kernel in left:
                self._leave_if_stopped()
                loader.build(kernel, cache.folder)
                cache.seal()
                advance(costs[kernel])
        summary = f"compiled {_count(len(missing), 'kernel')} in {time.monotonic() - began:.0f} s"
        if workers and left:
            summary += f"; a worker process failed, and left {len(left)} to this one"
        self._report("compiled", summary)

    def _leave_if_stopped(self) -> None:
        if self._is_stopped:
            raise Interrupted


def _on_cores(workers: int) -> str:
    return f"on {_count(max(workers, 1), 'core')}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"
