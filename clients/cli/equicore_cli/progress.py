"""A line on the terminal that shows the stage of long work. Pipes never see it."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle

from equicore.runtime.checkpoints import watching
from equicore_cli.output import clean_ups

_QUIET_SECONDS = 0.5


def erase() -> None:
    sys.stderr.write("\r\x1b[K")
    sys.stderr.flush()


@contextmanager
def progress(first_stage: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    stage, began, done = [first_stage], time.monotonic(), threading.Event()

    def show() -> None:
        if done.wait(_QUIET_SECONDS):
            return
        clean_ups.append(erase)
        for mark in cycle("|/-\\"):
            # The cursor goes back to the line's start, so that any message simply overwrites this.
            sys.stderr.write(f"\x1b[K{mark} {stage[0]}, {time.monotonic() - began:.0f} s\r")
            sys.stderr.flush()
            if done.wait(0.1):
                break
        erase()

    thread = threading.Thread(target=show, daemon=True)
    thread.start()
    try:
        with watching(lambda name: stage.__setitem__(0, name)):
            yield
    finally:
        done.set()
        thread.join()
