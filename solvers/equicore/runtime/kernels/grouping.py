"""A counting sort, to turn a list of arcs into adjacency lists."""

import numpy as np

from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Counts, Index, entry
from equicore.runtime.kernels.arithmetic import Arithmetic


def group_by(keys: Index, groups: int, arithmetic: Arithmetic, stage: str) -> tuple[Counts, Index]:
    """Return `start, order`: the positions of key k are `order[start[k]:start[k + 1]]`, ascending."""
    start = np.zeros(groups + 2, np.int64)
    order = np.empty(len(keys), np.int32)
    for placing in (False, True):
        for part in slices(len(keys), arithmetic.budget, stage):
            arithmetic.kernel(_sort_keys)(keys, part.start, part.stop, placing, start, order)
    return start[:-1], order


@entry
def _sort_keys(keys: Index, first: int, last: int, placing: bool, start: Counts, order: Index) -> None:
    """Count the keys, or place them. Each key's cursor sits one cell up, so it ends as the next key's start."""
    if placing and first == 0:
        for key in range(1, len(start)):
            start[key] += start[key - 1]
    for position in range(first, last):
        if placing:
            cursor = keys[position] + 1
            order[start[cursor]] = position
            start[cursor] += 1
        else:
            start[keys[position] + 2] += 1
