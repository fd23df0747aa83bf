"""A pair as one number, its *cell*: its left position times the right side's size, plus its right position."""

import numpy as np

from equicore.runtime.kernels import Array


def cells_of(left: Array, right: Array, width: int = 1 << 32) -> Array:
    """The default `width` suits any market, for cells that are only compared."""
    cells: Array = left.astype(np.int64) * width + right
    return cells


def find_cells(listed: Array, wanted: Array) -> tuple[Array, Array]:
    """Where each wanted cell stands among some that are in order and are not none, and whether it does."""
    places = np.minimum(listed.searchsorted(wanted), len(listed) - 1)
    return places, listed[places] == wanted


def find_pairs(listed: tuple[Array, Array], wanted: tuple[Array, Array]) -> tuple[Array, Array]:
    """The same, for pairs."""
    return find_cells(cells_of(*listed), cells_of(*wanted))
