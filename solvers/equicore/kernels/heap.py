"""A four-way min-heap of items 0..n−1 with changeable keys. Equal keys leave in order of item."""

from typing import NamedTuple

import numpy as np

from equicore.kernels import NONE, Counts, Index, Values, at_index, kernel
from equicore.kernels.arithmetic import Arithmetic, filled


class Heap(NamedTuple):
    key: Values  # by slot
    item: Index  # by slot
    slot: Index  # by item; NONE when it is not in the heap
    size: Counts  # one cell


def new_heap(items: int, arithmetic: Arithmetic) -> Heap:
    key = np.empty(items, arithmetic.dtype)
    return Heap(key, np.empty(items, np.int32), filled(items, NONE), np.zeros(1, np.int64))


@kernel
def heap_lower(heap: Heap, item: int, key: int) -> None:
    """Insert `item`, or give it a key no greater than its present one."""
    slot = int(heap.slot[item])
    if slot == NONE:
        slot = heap.size[0]
        heap.size[0] = slot + 1
    while slot > 0:
        parent = (slot - 1) >> 2
        if not _precedes(key, item, heap.key[parent], heap.item[parent]):
            break
        _place(heap, slot, heap.item[parent], heap.key[parent])
        slot = parent
    _place(heap, slot, item, key)


@kernel
def heap_pop(heap: Heap) -> int:
    """Remove and return the first item. Its key was `heap.key[0]`."""
    first = at_index(heap.item, 0)
    heap.slot[first] = NONE
    size = heap.size[0] - 1
    heap.size[0] = size
    if size > 0:
        _sink(heap, heap.item[size], heap.key[size], size)
    return first


@kernel
def heap_clear(heap: Heap) -> None:
    for slot in range(heap.size[0]):
        heap.slot[heap.item[slot]] = NONE
    heap.size[0] = 0


@kernel
def _sink(heap: Heap, item: int, key: int, size: int) -> None:
    slot = 0
    while 4 * slot + 1 < size:
        least = 4 * slot + 1
        for child in range(least + 1, min(least + 4, size)):
            if _precedes(heap.key[child], heap.item[child], heap.key[least], heap.item[least]):
                least = child
        if not _precedes(heap.key[least], heap.item[least], key, item):
            break
        _place(heap, slot, heap.item[least], heap.key[least])
        slot = least
    _place(heap, slot, item, key)


@kernel
def _precedes(key: int, item: int, other_key: int, other_item: int) -> bool:
    return key - (1 if item < other_item else 0) < other_key


@kernel
def _place(heap: Heap, slot: int, item: int, key: int) -> None:
    heap.key[slot] = key
    heap.item[slot] = item
    heap.slot[item] = slot
