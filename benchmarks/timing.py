"""Medians of repeated runs, and tables of them."""

import multiprocessing
import statistics
import time
from typing import NamedTuple

CAP_SECONDS = 20


class Timing(NamedTuple):
    seconds: float | None  # None if it failed or passed the cap
    result: object


def timed(work):
    began = time.perf_counter()
    result = work()
    return Timing(time.perf_counter() - began, result)


def in_turns(works, rounds):
    """Each one's median. They take turns, so that a busy spell of the machine slows all alike."""
    timings = [[timed(work) for work in works] for _ in range(rounds)]
    return [
        Timing(statistics.median(each.seconds for each in column), column[0].result)
        for column in zip(*timings, strict=True)
    ]


def _try(prepare, pipe):
    try:
        work = prepare()
        pipe.send("ready")
        pipe.send(timed(work))
    except RuntimeError as error:
        pipe.send(Timing(None, str(error)))


def first_run(prepare, cap=None):
    """One run in a child process, which is ended if it passes the cap."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_try, args=(prepare, theirs))
    child.start()
    ours.recv()
    timing = ours.recv() if ours.poll(cap or CAP_SECONDS) else Timing(None, "too slow")
    child.kill()
    child.join()
    return timing


def show(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def print_table(title, headings, rows):
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
