"""The workspace of compiled kernels, which see it as a few cells.

Small arrays are cut from an *arena* that is used again and again. One that does not fit is *lent* by NumPy.
"""

from array import array
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils

from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Array, Counts, inline, kernel, workspace
from equicore.runtime.kernels.native.declaring import INT64, declare
from equicore.runtime.kernels.native.spans import ITEM_BYTES, Span, make_span

# OWNER is the address of the Python object, and FREE and END are addresses in the arena.
STEPS, NEXT_PAUSE, FREE, END, LENT, BUDGET, OWNER = range(7)
_PAUSE = -1
_CACHE_LINE = 64
_ARENA_BYTES, _MOST_IDLE = 2 << 20, 8
_SCALARS = frozenset({type(None), bool, int, float})
_DTYPES: dict[int, np.dtype[Any]] = {4: np.dtype(np.int32), 8: np.dtype(np.int64)}


class Arena:
    def __init__(self) -> None:
        self.first, self._memory = _aligned(_ARENA_BYTES)
        self.cells = array("q", [0] * (OWNER + 1))
        self.cells[OWNER] = id(self)
        self.lent: list[tuple[int, Array]] = []
        self.stage = ""

    def __call__(self, size: int) -> int:
        """The kernel's one way back into Python: a checkpoint, and then the address of `size` new bytes."""
        checkpoint(self.stage)
        del self.lent[self.cells[LENT] :]
        if size == _PAUSE:
            return 0
        self.lent.append(_aligned(size))
        self.cells[LENT] += 1
        return self.lent[-1][0]

    def to_python(self, result: Any) -> Any:
        """An array leaves compiled code as a list of its address, its length and the size of an item."""
        if type(result) is list:
            return self._as_array(*result)
        if _SCALARS.issuperset(map(type, result)):
            return result
        items = [item if type(item) in _SCALARS else self.to_python(item) for item in result]
        return tuple.__new__(type(result), items)

    def _as_array(self, address: int, length: int, size: int) -> Array:
        for first, memory in self.lent:
            if first <= address < first + len(memory):
                return np.frombuffer(memory, _DTYPES[size], length, address - first)
        return np.frombuffer(self._memory, _DTYPES[size], length, address - self.first if length else 0).copy()


_idle: list[Arena] = []


def run(function: Callable[..., Any], stage: str, budget: int, arguments: tuple[Any, ...], lasts: bool) -> Any:
    """If it `lasts`, all arrays are lent, so those that are returned are the very ones that the kernel made."""
    try:
        arena = _idle.pop()
    except IndexError:
        arena = Arena()
    try:
        cells, arena.stage = arena.cells, stage
        cells[STEPS] = cells[LENT] = 0
        cells[NEXT_PAUSE] = cells[BUDGET] = budget
        cells[FREE], cells[END] = arena.first, 0 if lasts else arena.first + _ARENA_BYTES
        result = function(cells, *arguments)
        return result if type(result) in _SCALARS else arena.to_python(result)
    finally:
        arena.lent.clear()
        if len(_idle) < _MOST_IDLE:
            _idle.append(arena)


def _aligned(size: int) -> tuple[int, Array]:
    memory = np.empty(size + _CACHE_LINE, np.uint8)
    skipped = -(address := memory.ctypes.data) % _CACHE_LINE
    return address + skipped, memory[skipped : skipped + size]


def _call_owner(owner: int, size: int) -> int:
    raise NotImplementedError  # it exists only in compiled code


@declare(_call_owner, types.int64, types.Integer, types.Integer)
def _emit_call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    python = context.get_python_api(builder)
    lock = python.gil_ensure()
    size = python.long_from_longlong(arguments[1])
    result = python.call_function_objargs(builder.inttoptr(arguments[0], python.pyobj), [size])
    python.decref(size)
    with builder.if_then(cgutils.is_null(builder, result), likely=False):
        python.gil_release(lock)
        context.call_conv.return_exc(builder)
    address = python.long_as_longlong(result)
    python.decref(result)
    python.gil_release(lock)
    return address


@inline
def _count_steps(cells: Counts, steps: int) -> None:
    cells[STEPS] += steps
    if cells[STEPS] >= cells[NEXT_PAUSE]:
        _pause(cells)


@kernel
def _pause(cells: Counts) -> None:
    cells[NEXT_PAUSE] = cells[STEPS] + cells[BUDGET]
    _call_owner(int(cells[OWNER]), _PAUSE)


@kernel
def _allocate(cells: Counts, size: int) -> int:
    address, size = int(cells[FREE]), (size + _CACHE_LINE - 1) & -_CACHE_LINE
    if address + size > cells[END]:
        return _call_owner(int(cells[OWNER]), size)
    cells[FREE] = address + size
    return address


@inline
def _steps_taken(cells: Counts) -> int:
    return int(cells[STEPS])


@inline
def _mark(cells: Counts) -> tuple[int, int]:
    return cells[FREE], cells[LENT]


@inline
def _release(cells: Counts, marked: tuple[int, int]) -> None:
    cells[FREE], cells[LENT] = marked


TWINS: dict[Any, Any] = {
    workspace.count_steps: _count_steps,
    workspace.steps_taken: _steps_taken,
    workspace.mark: _mark,
    workspace.release: _release,
}


def _emit_new(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    cells, count, *like = arguments
    size = builder.extract_value(like[0], ITEM_BYTES) if like else INT64(signature.return_type.sizes[0])
    allocate = context.get_function(_allocate, types.int64(*signature.args[:2]))
    address = builder.inttoptr(allocate(builder, (cells, builder.mul(count, size))), cgutils.voidptr_t)
    return make_span(builder, address, count, size)


declare(workspace.new_index, Span("int32"))(_emit_new)
declare(workspace.new_counts, Span("int64"))(_emit_new)
declare(workspace.new_values, Span("int64"))(_emit_new)
declare(workspace.new_weights, Span("weights"))(_emit_new)
