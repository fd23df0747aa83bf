"""Reading pandas' objects without importing pandas."""

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np


def is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance`, without importing a library that the caller has not."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def frame_rows(frame: Any) -> Iterable[tuple[Any, ...]]:
    """Each cell keeps its column's type, so that a narrow float keeps its own digits."""
    columns = (column.to_numpy() if column.dtype == np.float32 else column.tolist() for _, column in frame.items())
    return zip(*columns, strict=True)
