"""A counting sort, to turn a list of arcs into adjacency lists."""

import numpy as np

from equicore.interrupts import slices
from equicore.kernels import Counts, Index, entry
from equicore.kernels.arithmetic import Arithmetic


def group_by(keys: Index, groups: int, arithmetic: Arithmetic, stage: str) -> tuple[Counts, Index]:
    """Return `start, order`: the positions of key k are `order[start[k]:start[k + 1]]`, ascending."""
    start = np.zeros(groups + 2, np.int64)
    order = np.empty(len(keys), np.int32)
    for part in slices(len(keys), arithmetic.budget, stage):
        arithmetic.kernel(_count_keys)(keys[part], start)
    start.cumsum(out=start)
    for part in slices(len(keys), arithmetic.budget, stage):
        arithmetic.kernel(_place_keys)(keys[part], part.start, start, order)
    return start[:-1], order


@entry
def _count_keys(keys: Index, start: Counts) -> None:
    for key in keys:
        start[key + 2] += 1


@entry
def _place_keys(keys: Index, first: int, start: Counts, order: Index) -> None:
    """Each key's cursor sits one cell up, so it ends as the next key's start."""
    for position in range(len(keys)):
        cursor = keys[position] + 1
        order[start[cursor]] = first + position
        start[cursor] += 1
