"""Where a running kernel gets its arrays and counts its steps.

Each time that it has spent its budget of steps, the kernel calls back into Python for a checkpoint. If that raises,
the exception passes up through the kernels as it would through any function. So a whole stage can be one plain call.
The functions here are the uncompiled ones, and `native/workspace.py` has their twins.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import Array, Counts, Index, Values, Weights


class Workspace:
    def __init__(self, stage: str, budget: int) -> None:
        self.stage, self.budget = stage, budget
        self.steps, self.next_pause = 0, budget


def count_steps(work: Workspace, steps: int) -> None:
    """A step is about what one team of a sparse game takes."""
    work.steps += steps
    if work.steps >= work.next_pause:
        work.next_pause = work.steps + work.budget
        checkpoint(work.stage)


def steps_taken(work: Workspace) -> int:
    """The steps so far. Compiled or not, they are the same."""
    return work.steps


def new_index(work: Workspace, count: int) -> Index:
    """Like the other new arrays, it holds anything until it is written."""
    return _view(np.empty(count, np.int32))


def new_counts(work: Workspace, count: int) -> Counts:
    return _view(np.empty(count, np.int64))


def new_values(work: Workspace, count: int) -> Values:
    return np.empty(count, object)


def new_weights(work: Workspace, count: int, like: Weights) -> Weights:
    """With room for any of `like`."""
    return np.empty(count, object)


def mark(work: Workspace) -> tuple[int, int]:
    return 0, 0


def release(work: Workspace, marked: tuple[int, int]) -> None:
    """Give back every array that has been made since the `mark`. All are given back when the entry point returns."""


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Run a kernel uncompiled. It sees arrays as memory views, whose items are Python's own integers."""
    return _convert(function(*_convert(arguments, np.ndarray, _view)), memoryview, np.asarray)


def _convert(value: Any, kind: type, change: Callable[[Any], Any]) -> Any:
    """`value` with each `kind` in it changed, through any depth of tuples."""
    if isinstance(value, tuple):
        return tuple.__new__(type(value), [_convert(item, kind, change) for item in value])
    return change(value) if type(value) is kind else value


def _view(array: Any) -> Array:
    view: Array = array if array.dtype == object else memoryview(array)  # type: ignore[assignment]
    return view
