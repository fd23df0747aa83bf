"""A market as its owner stated it. Constructors, files, saved games and the wire fill this, and `build` reads it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs import storing
from equicore.inputs.terms.raw import RawColumn, RawTable, read_column
from equicore.inputs.weights import read_weights
from equicore.inputs.weights.numerators import Numerators
from equicore.model.agents import Agents
from equicore.model.rules import Locate, Rules
from equicore.model.units import StatedUnits
from equicore.runtime.kernels import Array

_TURNED_FIRST = 1 << 20  # cells; turning fewer numerators afterwards beats reading across the rows


@dataclass
class Weights:
    """Bare weights that have not been read yet, because a minimum changes what a negative one means."""

    cells: Array | Sequence[Any]  # a matrix, or one for each of the market's `pairs`
    locate: Locate = str
    unit: Fraction | int = 1  # what each cell counts, if they are integers

    def positive(self, idle: Array | None, rules: Rules) -> Numerators:
        """The quick way, in which all others are 0, and so are those marked `idle`."""
        cells = self.cells
        if isinstance(cells, np.ndarray) and cells.ndim == 2:
            cells = cells.filled(0) if type(cells) is not np.ndarray else cells  # type: ignore[attr-defined]
            idle = None if idle is None else idle.reshape(cells.shape)
            if cells.size > _TURNED_FIRST and cells.shape[0] > cells.shape[1]:
                return self._read_as_stored(cells, idle, rules)
        return self._in_unit(read_weights(cells, self.locate, rules, idle))

    def _read_as_stored(self, matrix: Array, idle: Array | None, rules: Rules) -> Numerators:
        """That is with the smaller side as the rows."""
        count, width = matrix.shape

        def locate(cell: int) -> str:
            column, row = divmod(cell, count)
            return self.locate(row * width + column)

        turned = read_weights(matrix.T, locate, rules, None if idle is None else idle.T)
        return self._in_unit(turned._replace(values=turned.values.T))

    def _in_unit(self, weights: Numerators) -> Numerators:
        return weights if self.unit == 1 else weights._replace(unit=weights.unit * self.unit)

    def signed(self, rules: Rules) -> RawColumn:
        cells = self.cells.ravel() if isinstance(self.cells, np.ndarray) else self.cells
        return read_column(cells, self.locate, rules, "weight", self.unit)

    def are_plainly_positive(self) -> bool:
        """Or blank."""
        return type(self.cells) is np.ndarray and self.cells.dtype.kind in "iuf" and not (self.cells <= 0).any()

    def plain_least(self) -> float:
        """The least of 0 and the weights, as far as a glance tells: NaN if one is blank, or they are no plain array."""
        cells = self.cells
        return float(cells.min(initial=0)) if type(cells) is np.ndarray and cells.dtype.kind in "iuf" else math.nan

    def kept(self) -> "Weights":
        """A copy that the caller cannot change, and that can be pickled."""
        return replace(self, cells=self.cells.copy() if isinstance(self.cells, np.ndarray) else self.cells, locate=str)


@dataclass
class StatedPairs:
    """Some of a market's pairs, by position, in the order in which they were given."""

    right: Array
    given_left: Array | None = None
    start: Array | None = None  # instead, where each left agent's pairs begin, if they are in order and distinct
    locate: Locate | None = None  # names a pair's place, if that is not its weight's

    @property
    def ends(self) -> tuple[Array, Array]:
        if self.given_left is None:
            assert self.start is not None
            self.given_left = np.arange(len(self.start) - 1, dtype=np.int32).repeat(np.diff(self.start))
        return self.given_left, self.right


class GivenWeights(NamedTuple):
    """Bare weights, of which some make no team."""

    weights: Weights | None  # None for a matrix in which all of those are 0
    pairs: StatedPairs | None


@dataclass
class Stated:
    """It has `weights`; or else `costs`, `values` or both."""

    sides: tuple[Agents, Agents]
    units: StatedUnits = field(default_factory=dict)
    pairs: StatedPairs | None = None  # the only ones that may trade; None for all
    weights: Weights | None = None
    values: RawTable | None = None
    costs: RawTable | None = None
    buyers: int = 0
    is_assumed: bool = False  # the one value was not the owner's
    grid: Fraction | None = None  # what the amounts have been rounded to already
    name: Callable[[str], str] = str  # turns a keyword into what the caller calls it
    keeps_weights: bool = True  # if not, a weight that makes no team is forgotten, and then bars its pair

    @property
    def pair_ends(self) -> tuple[Array, Array] | None:
        return None if self.pairs is None else self.pairs.ends

    @property
    def cells(self) -> Array | None:
        """Those of the `pairs`."""
        return None if self.pairs is None else storing.many_cells(*self.pairs.ends, len(self.sides[1]))

    @property
    def pair_count(self) -> int:
        return len(self.sides[0]) * len(self.sides[1]) if self.pairs is None else len(self.pairs.right)
