"""Shares the cores among long computations.

A job's *level* rises each time its processor time quadruples. Level 0 needs no slot, so a small game
starts at once. A higher level needs one, and gives it up at a checkpoint to any job of a lower level.
"""

import itertools
import threading
from collections.abc import Callable

FREE_SECONDS = 0.05  # of processor time, before a job needs a slot

Rank = tuple[int, int]  # level, then order of arrival


def priority_level(cpu_seconds: float) -> int:
    """0 below 0.05 s, 1 from there, 2 from 0.2 s, 3 from 0.8 s, and so on. The lower level goes first."""
    level, threshold = 0, FREE_SECONDS
    while cpu_seconds >= threshold:
        level, threshold = level + 1, 4 * threshold
    return level


class Slots:
    def __init__(self, count: int) -> None:
        self._free = count
        self._waiting: set[Rank] = set()
        self._changed = threading.Condition()
        self.arrivals = itertools.count()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    def take(self, rank: Rank, given_up: Callable[[], bool]) -> bool:
        """Block until a slot is this job's. Returns False if it was `given_up` first."""
        with self._changed:
            self._waiting.add(rank)
            self._changed.wait_for(lambda: given_up() or (self._free > 0 and rank == min(self._waiting)))
            self._waiting.remove(rank)
            taken = not given_up()
            self._free -= taken
            self._changed.notify_all()
            return taken

    def give_back(self) -> None:
        with self._changed:
            self._free += 1
            self._changed.notify_all()

    def is_wanted_below(self, level: int) -> bool:
        with self._changed:
            return bool(self._waiting) and min(self._waiting)[0] < level

    def wake(self) -> None:
        """Let waiting jobs see that they were given up."""
        with self._changed:
            self._changed.notify_all()
