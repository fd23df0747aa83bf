"""Cells that are not yet numbers, and where each stands."""

from typing import Any, NamedTuple

import numpy as np

from equicore.model.rules import Locate
from equicore.reading.sheets.rows import SPACES


class Cells(NamedTuple):
    items: Any  # a list of stripped text and numbers, a flat NumPy array, or an Arrow array of text
    locate: Locate

    def as_list(self) -> list[Any]:
        if isinstance(self.items, list):
            return self.items
        if isinstance(self.items, np.ndarray):
            return list(self.items)
        return [text.strip(SPACES) for text in self.items.to_pylist()]
