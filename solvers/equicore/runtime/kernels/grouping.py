"""Sorts for kernels: by small keys, to turn a list of arcs into adjacency lists; and by amounts."""

from typing import NamedTuple

from equicore.runtime.kernels import Counts, Index, Values, copy_into, entry, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index, new_values

_SHORT_RUN = 4  # such runs are often in order by chance, so a test for that would be mispredicted


class Buckets(NamedTuple):
    """The positions of key k are `order[start[k]:start[k + 1]]`, ascending."""

    start: Counts
    order: Index


@entry
def group_by(work: Workspace, keys: Index, buckets: int) -> Buckets:
    """Each key's cursor sits one cell up, so that it ends as the next key's start."""
    start, order = fill(new_counts(work, buckets + 2), 0), new_index(work, len(keys))
    for position in range(len(keys)):
        count_steps(work, 1)
        start[keys[position] + 2] += 1
    accumulate(start)
    for position in range(len(keys)):
        count_steps(work, 1)
        cursor = keys[position] + 1
        order[start[cursor]] = position
        start[cursor] += 1
    return Buckets(start[: buckets + 1], order)


@kernel
def accumulate(counts: Counts) -> None:
    for position in range(1, len(counts)):
        counts[position] += counts[position - 1]


@kernel
def take(work: Workspace, source: Index, positions: Index) -> Index:
    taken = new_index(work, len(positions))
    for at in range(len(positions)):
        count_steps(work, 1)
        taken[at] = source[positions[at]]
    return taken


class _Keyed(NamedTuple):
    key: Values
    item: Index


@kernel
def sort_by(work: Workspace, order: Index, amounts: Values) -> None:
    """Fill `order` with the positions of the amounts, the least first. A stable merge sort."""
    count, length = len(amounts), 1
    runs = _Keyed(copy_into(new_values(work, count), amounts), new_index(work, count))
    merged = _Keyed(new_values(work, count), new_index(work, count))
    for position in range(count):
        runs.item[position] = position
    while length < count:
        count_steps(work, count)
        for first in range(0, count, 2 * length):
            _merge(runs, merged, first, min(first + length, count), min(first + 2 * length, count))
        runs, merged, length = merged, runs, 2 * length
    copy_into(order, runs.item)


@kernel
def _merge(runs: _Keyed, merged: _Keyed, first: int, middle: int, end: int) -> None:
    one, other = first, middle
    if end - first > _SHORT_RUN and (middle == end or runs.key[middle - 1] <= runs.key[middle]):
        for at in range(first, end):
            merged.key[at], merged.item[at] = runs.key[at], runs.item[at]
        return
    for to in range(first, end):
        # By arithmetic, because a branch here would be mispredicted half of the time.
        takes_other = one == middle or (other < end and runs.key[other] < runs.key[one])
        source = other if takes_other else one
        merged.key[to], merged.item[to] = runs.key[source], runs.item[source]
        one, other = one + 1 - takes_other, other + takes_other
