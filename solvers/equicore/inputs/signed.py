"""Bare weights beside minimums, where a zero or negative one may be needed. They are read as values that cost 0."""

from collections.abc import Sequence

import numpy as np

from equicore.inputs import storing
from equicore.inputs.counting import Units
from equicore.inputs.open_market import with_units
from equicore.inputs.terms.assuming import build
from equicore.inputs.terms.raw import RawColumn, RawTable, read_column
from equicore.inputs.terms.surplus import Sides
from equicore.inputs.weights import read_weights
from equicore.model.agents import Agents
from equicore.model.rules import Locate, Rules
from equicore.model.terms import Scope
from equicore.runtime.kernels import Array

Pairs = tuple[Array, Array]


def needs_signs(units: Units, cells: object = None) -> bool:
    """Not if the cells are an array that is plainly all positive."""
    if units.constraints is None or not units.constraints.has_minimums:
        return False
    return not (type(cells) is np.ndarray and cells.dtype.kind in "iuf" and not (cells <= 0).any())


def from_signed(
    sides: tuple[Agents, Agents], pairs: Pairs | None, column: RawColumn, locate: Locate, units: Units, rules: Rules
) -> storing.Parts:
    """Without `pairs`, there is a weight for every cell, row by row."""
    cells = None if pairs is None else storing.cells_of(*pairs, len(sides[1]))
    weights = RawTable("weight", Scope.PAIR, column, locate, cells)
    return build(Sides(sides, 0, units, is_bare=True), weights, RawTable.single(0, "cost"), rules)


def from_cells(
    sides: tuple[Agents, Agents],
    pairs: Pairs | None,
    cells: Array | Sequence[object],
    locate: Locate,
    units: Units,
    rules: Rules,
) -> storing.Parts:
    """A game of bare weights, from a flat list of them, whatever its constraints."""
    if needs_signs(units, cells):
        return from_signed(sides, pairs, read_column(cells, locate, rules, "weight"), locate, units, rules)
    weights = read_weights(cells, locate, rules, storing.idle_cells(units.quantities, pairs))
    parts = (
        storing.from_flat(weights, *sides) if pairs is None else storing.from_indices(*sides, *pairs, weights, locate)
    )
    return with_units(parts, units)
