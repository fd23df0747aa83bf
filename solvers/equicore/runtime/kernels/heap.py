"""A four-way min-heap of items 0..n−1 with changeable keys. Equal keys leave in order of item."""

from typing import NamedTuple

from equicore.runtime.kernels import NONE, Counts, Index, Values, fill, inline, kernel, prefetch
from equicore.runtime.kernels.workspace import Workspace, new_counts, new_index, new_values


class Heap(NamedTuple):
    key: Values  # by position
    item: Index  # by position
    position: Index  # by item; NONE when it is not in the heap
    size: Counts  # one cell


@kernel
def new_heap(work: Workspace, items: int) -> Heap:
    position = fill(new_index(work, items), NONE)
    return Heap(new_values(work, items), new_index(work, items), position, fill(new_counts(work, 1), 0))


@kernel
def heap_lower(heap: Heap, item: int, key: int) -> None:
    """Insert `item`, or give it a key no greater than its present one."""
    position = heap.position[item]
    if position == NONE:
        position = heap.size[0]
        heap.size[0] = position + 1
    _rise(heap, position, item, key)


@kernel
def heap_remove(heap: Heap, item: int) -> None:
    """Take `item` out, if it is in. The first is `heap.item[0]`, with the key `heap.key[0]`."""
    position = heap.position[item]
    if position == NONE:
        return
    heap.position[item] = NONE
    size = heap.size[0] = heap.size[0] - 1
    if position < size:
        # The last item nearly always belongs near the bottom, so sink the hole there and raise it from that.
        while 4 * position + 4 < size:
            child = _least_of_four(heap, 4 * position + 1)
            _place(heap, position, heap.item[child], heap.key[child])
            position = child
        if 4 * position + 1 < size:
            child = 4 * position + 1
            for sibling in range(child + 1, size):
                child = _lesser(heap, child, sibling)
            _place(heap, position, heap.item[child], heap.key[child])
            position = child
        _rise(heap, position, heap.item[size], heap.key[size])


@kernel
def heap_clear(heap: Heap) -> None:
    for position in range(heap.size[0]):
        heap.position[heap.item[position]] = NONE
    heap.size[0] = 0


@inline
def _rise(heap: Heap, position: int, item: int, key: int) -> None:
    while position > 0:
        parent = (position - 1) >> 2
        if not _precedes(key, item, heap.key[parent], heap.item[parent]):
            break
        _place(heap, position, heap.item[parent], heap.key[parent])
        position = parent
    _place(heap, position, item, key)


@inline
def _least_of_four(heap: Heap, first: int) -> int:
    prefetch(heap.key, 4 * first + 1)
    prefetch(heap.key, 4 * first + 9)
    prefetch(heap.item, 4 * first + 5)
    return _lesser(heap, _lesser(heap, first, first + 1), _lesser(heap, first + 2, first + 3))


@inline
def _lesser(heap: Heap, one: int, other: int) -> int:
    """By arithmetic, because a branch here would be mispredicted half of the time."""
    other_first = _precedes(heap.key[other], heap.item[other], heap.key[one], heap.item[one])
    return one + (other - one) * other_first


@inline
def _precedes(key: int, item: int, other_key: int, other_item: int) -> bool:
    return key - (1 if item < other_item else 0) < other_key


@inline
def _place(heap: Heap, position: int, item: int, key: int) -> None:
    heap.key[position] = key
    heap.item[position] = item
    heap.position[item] = position
