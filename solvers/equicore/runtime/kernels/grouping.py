"""Sorts for kernels: by small keys, to turn a list of arcs into adjacency lists; and by amounts."""

from typing import NamedTuple

from equicore.runtime.kernels import Counts, Index, Values, copy_into, entry, fill, kernel
from equicore.runtime.kernels.workspace import Workspace, new_counts, new_index, new_values, spend


class Groups(NamedTuple):
    """The positions of key k are `order[start[k]:start[k + 1]]`, ascending."""

    start: Counts
    order: Index


@entry
def group_by(work: Workspace, keys: Index, groups: int) -> Groups:
    """Each key's cursor sits one cell up, so that it ends as the next key's start."""
    start, order = fill(new_counts(work, groups + 2), 0), new_index(work, len(keys))
    for position in range(len(keys)):
        spend(work, 1)
        start[keys[position] + 2] += 1
    accumulate(start)
    for position in range(len(keys)):
        spend(work, 1)
        cursor = keys[position] + 1
        order[start[cursor]] = position
        start[cursor] += 1
    return Groups(start[: groups + 1], order)


@kernel
def accumulate(counts: Counts) -> None:
    for position in range(1, len(counts)):
        counts[position] += counts[position - 1]


@kernel
def take(work: Workspace, source: Index, positions: Index) -> Index:
    taken = new_index(work, len(positions))
    for at in range(len(positions)):
        spend(work, 1)
        taken[at] = source[positions[at]]
    return taken


@kernel
def sort_by(work: Workspace, order: Index, amounts: Values) -> None:
    """Fill `order` with the positions of the amounts, the least first. A stable merge sort."""
    count = len(amounts)
    keys, spare_keys = copy_into(new_values(work, count), amounts), new_values(work, count)
    items, spare_items = new_index(work, count), new_index(work, count)
    for position in range(count):
        items[position] = position
    length = 1
    while length < count:
        spend(work, count)
        for first in range(0, count, 2 * length):
            middle, end = min(first + length, count), min(first + 2 * length, count)
            one, other = first, middle
            for to in range(first, end):
                # By arithmetic, because a branch here would be mispredicted half of the time.
                takes_other = one == middle or (other < end and keys[other] < keys[one])
                source = other if takes_other else one
                spare_keys[to], spare_items[to] = keys[source], items[source]
                one, other = one + 1 - takes_other, other + takes_other
        keys, spare_keys, items, spare_items, length = spare_keys, keys, spare_items, items, 2 * length
    copy_into(order, items)
