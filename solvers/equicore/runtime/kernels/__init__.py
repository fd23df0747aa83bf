"""One source for the hot loops, run either compiled on 64-bit integers or as plain Python on big ones.

A kernel is a function over arrays and named tuples of arrays. It allocates nothing, raises nothing and
sees only validated indices. An entry point's annotations are its compiled signature.
"""

from collections.abc import Callable
from typing import Annotated, Any, TypeAlias, TypeVar

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Index: TypeAlias = Annotated[Array, "int32"]  # agents, components and small codes
Counts: TypeAlias = Annotated[Array, "int64"]  # offsets and counters
Values: TypeAlias = Annotated[Array, "int64"]  # amounts; Python integers when uncompiled
Weights: TypeAlias = Annotated[Array, "weight"]  # amounts, as int32 where they all fit
Bytes: TypeAlias = Annotated[Array, "bytes"]  # read-only uint8

NONE = -1  # in an Index: no agent, no component, no team

Function = TypeVar("Function", bound=Callable[..., Any])

helpers: list[Callable[..., Any]] = []
entries: list[Callable[..., Any]] = []


def kernel(function: Function) -> Function:
    """Mark a function that other kernels call. It is inlined into them."""
    helpers.append(function)
    return function


def entry(function: Function) -> Function:
    """Mark a kernel that Python calls, through `Arithmetic.kernel`."""
    entries.append(function)
    return function


@kernel
def at_index(array: Index, position: int) -> int:
    """`array[position]` as a full-width integer, so that helpers it is passed to are compiled only once."""
    return int(array[position]) + 0  # Numba widens in arithmetic, but not in `int`


def prefetch(array: Array, position: int) -> None:
    """Hint that `array[position]` is needed soon. Only compiled code acts on it."""
