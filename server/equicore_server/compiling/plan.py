"""What each kernel costs to compile, and how many workers that is worth."""

import math
from collections.abc import Collection
from inspect import isfunction

from equicore.runtime.kernels import Kernel, helpers

WORKER_BYTES = 512 << 20  # one that compiles every kernel peaks at about 400 MiB


def cost(entry: Kernel) -> int:
    """The length of its bytecode and that of every kernel that it reaches, with which the time grows."""
    reached, unvisited = {entry}, [entry]
    while unvisited:
        caller = unvisited.pop()
        for name in caller.__code__.co_names:
            called = caller.__globals__.get(name)
            if isfunction(called) and called in helpers and called not in reached:
                reached.add(called)
                unvisited.append(called)
    return sum(len(each.__code__.co_code) for each in reached)


def count_workers(costs: Collection[int], cores: int, spare_bytes: int) -> int:
    """0 if there is no memory for one. The dearest kernel sets the least time, so only so many can help."""
    useful = math.ceil(sum(costs) / max(costs))
    return min(useful, cores, spare_bytes // WORKER_BYTES)
