"""Values or costs as exact numbers. Unlike a weight, one may be zero or negative, and only a blank bars a pair."""

from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from equicore.inputs.weights.losses import numbers_as_floats
from equicore.inputs.weights.numerators import Numerators
from equicore.model.bulk import Numbers
from equicore.model.terms import Scope
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import widened

Noun = Literal["value", "cost", "weight"]  # a weight is read as a value is


class Column(NamedTuple):
    """Numbers in the order in which they were given."""

    numbers: Numbers  # 0 for a blank
    grid: Fraction | None = None  # set when rounding to it changed one

    @staticmethod
    def signed(sizes: Numerators, is_negative: Array) -> "Column":
        numerators = widened(sizes.values.ravel())
        if is_negative.any():
            numerators = np.where(is_negative, -numerators, numerators)
        return Column(Numbers(numerators, sizes.unit), sizes.grid)


class TermTable(NamedTuple):
    scope: Scope
    numbers: Numbers
    # The agents or the cells that have a number, ascending; None if all do. By pair, `numbers` holds just those.
    present: Array | None = None
    grid: Fraction | None = None
    given: Array | None = None  # with a grid: `numbers` as floats, from before the rounding

    @staticmethod
    def single(amount: Fraction | int) -> "TermTable":
        return TermTable(Scope.MARKET, Numbers.from_fractions([amount]))

    @property
    def as_given(self) -> Array:
        return numbers_as_floats(self.numbers) if self.given is None else self.given

    def taking(self, positions: Array) -> "TermTable":
        given = None if self.given is None else self.given.take(positions)
        return self._replace(numbers=self.numbers.take(positions), given=given)
