"""Medians of repeated runs, and tables of them."""

import multiprocessing
import statistics
import time
from typing import NamedTuple

CAP_SECONDS = 20
_ENOUGH_SECONDS = 4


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


def first_run(prepare):
    """One run in a child process, which is ended if it passes the cap."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=_try, args=(prepare, theirs))
    child.start()
    ours.recv()
    timing = ours.recv() if ours.poll(CAP_SECONDS) else Timing(None, f"over {CAP_SECONDS} s")
    child.kill()
    child.join()
    return timing


def race(ours, peers):
    """Time our functions beside the peers' and return both by name. A peer far behind the best runs only once."""
    trials = {name: first_run(prepare) for name, prepare in peers.items()}
    best = min(timing.seconds for timing in trials.values() if timing.seconds is not None)
    close = {
        name: peers[name]() for name, timing in trials.items() if timing.seconds and timing.seconds < 2 * best + 0.1
    }
    works = ours | close
    one_round = sum(timed(work).seconds for work in works.values())
    rounds = max(3, min(201, int(_ENOUGH_SECONDS / one_round) | 1))
    timings = trials | dict(zip(works, in_turns(works.values(), rounds), strict=True))
    return {name: timings[name] for name in ours}, {name: timings[name] for name in peers}


def show(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def print_table(title, headings, rows):
    print(f"\n### {title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
