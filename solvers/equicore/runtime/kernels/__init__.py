"""One source for the hot loops, run either compiled on 64-bit integers or as plain Python on big ones.

A kernel is a function over arrays and named tuples of arrays. It sees only validated indices, none negative, and may
only index, slice and measure an array. It takes its own arrays from a `Workspace`, to which it also reports its
steps. An entry point's annotations are its compiled signature.
"""

from collections.abc import Callable
from typing import Annotated, Any, TypeAlias, TypeVar

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Index: TypeAlias = Annotated[Array, "int32"]  # agents, components and small codes
Counts: TypeAlias = Annotated[Array, "int64"]  # offsets and counters
Values: TypeAlias = Annotated[Array, "int64"]  # amounts; Python integers when uncompiled
Weights: TypeAlias = Annotated[Array, "weights"]  # amounts, as int32 where they all fit
Doubles: TypeAlias = Annotated[Array, "float64"]  # only to be read
Bytes: TypeAlias = Annotated[Array, "uint8"]

NONE = -1  # in an Index: no agent, no component, no team
ENDLESS = 1 << 61  # as a number of steps

Kernel: TypeAlias = Callable[..., Any]
Function = TypeVar("Function", bound=Callable[..., Any])

helpers: dict[Kernel, bool] = {}  # each with whether it must be inlined
entries: list[Kernel] = []


def kernel(function: Function) -> Function:
    """Mark a function that other kernels call."""
    helpers[function] = False
    return function


def inline(function: Function) -> Function:
    """Mark a kernel that a hot loop calls, and that is worth a copy in each caller."""
    helpers[function] = True
    return function


def entry(function: Function) -> Function:
    """Mark a kernel that Python calls, through `Arithmetic.run`. Other kernels may call it too."""
    entries.append(function)
    return kernel(function)


def prefetch(array: Array, position: int) -> None:
    """Hint that `array[position]` is needed soon. Only compiled code acts on it."""


@kernel
def fill(array: Array, value: int) -> Array:
    for position in range(len(array)):
        array[position] = value
    return array


@kernel
def copy_into(array: Array, source: Array) -> Array:
    """`array`, which may be the longer, with `source` at its start."""
    for position in range(len(source)):
        array[position] = source[position]
    return array
