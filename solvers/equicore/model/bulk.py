"""Exact numbers in bulk."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.magnitudes import common_denominator
from equicore.model.numbers import decimal_places, to_double, write_decimals, write_number
from equicore.model.split import least_gains
from equicore.runtime.checkpoints import slices
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, compact, peak, products, times, total

_STAGE = "converting numbers"
_PIECE = 1 << 12


class Numbers(NamedTuple):
    """Number k is `numerators[k]` times `unit`."""

    numerators: Array
    unit: Fraction

    @staticmethod
    def from_fractions(values: Sequence[Fraction | int], max_digits: int | None = None) -> "Numbers":
        common = common_denominator(values, 1, max_digits)
        numerators = np.empty(len(values), object)
        for part in slices(len(values), _PIECE, _STAGE):
            numerators[part] = [value.numerator * (common // value.denominator) for value in values[part]]
        return Numbers(compact(numerators), Fraction(1, common))

    @staticmethod
    def zeros(count: int) -> "Numbers":
        return Numbers(np.zeros(count, np.int64), Fraction(1))

    def at(self, position: int) -> Fraction:
        return Fraction(int(self.numerators[position]) * self.unit.numerator, self.unit.denominator)

    def take(self, positions: Array) -> "Numbers":
        return Numbers(self.numerators.take(positions), self.unit)

    def total(self) -> Fraction:
        numerator, denominator = self.unit.as_integer_ratio()
        return Fraction(total(self.numerators) * numerator, denominator)

    def divisor(self) -> Fraction:
        """The greatest number that divides them all; 0 if all are 0."""
        return int(np.gcd.reduce(self.numerators, initial=0)) * self.unit

    def plus(self, other: "Numbers") -> "Numbers":
        unit = common_unit(self.unit, other.unit)
        return Numbers(compact(self.in_unit(unit) + other.in_unit(unit)), unit)

    def followed_by(self, other: "Numbers") -> "Numbers":
        if not len(self.numerators):
            return other
        unit = common_unit(self.unit, other.unit)
        return Numbers(np.concatenate((self.in_unit(unit), other.in_unit(unit))), unit)

    def replaced(self, chosen: Array, other: "Numbers") -> "Numbers":
        """With the other's numbers in the chosen places."""
        unit = common_unit(self.unit, other.unit)
        return Numbers(np.where(chosen, other.in_unit(unit), self.in_unit(unit)), unit)

    def minus(self, other: "Numbers") -> "Numbers":
        return self.plus(Numbers(-other.numerators, other.unit))

    def over(self, other: "Numbers") -> "Numbers":
        """Each divided by the other's; or left as it is, where that is 0."""
        return Numbers.from_fractions([self.at(at) / (other.at(at) or 1) for at in range(len(self.numerators))])

    def exceed(self, bound: Fraction) -> Array:
        is_above: Array = self.numerators > math.floor(bound / self.unit)
        return is_above

    def added_up(self, owners: Array, count: int) -> "Numbers":
        """The sum for each of `count` owners. `owners` has each number's."""
        sums = np.zeros(count, np.int64 if peak(self.numerators) * len(owners) <= MAX_MAGNITUDE else object)
        np.add.at(sums, owners, self.numerators.astype(sums.dtype, copy=False))
        return Numbers(sums, self.unit)

    def least_by(self, agents: Array, counts: Array, has_spare: Array) -> "Numbers":
        """By agent, its margin, given these gains by deal. Only the deals that `counts` marks do."""
        return Numbers(least_gains(self.numerators[counts], agents[counts], has_spare), self.unit)

    def times(self, other: "Numbers") -> "Numbers":
        return Numbers(products(self.numerators, other.numerators), self.unit * other.unit)

    def rounded(self, grid: Fraction) -> "Numbers":
        """The nearest multiples of `grid`. Halves go to the even one."""
        unit = common_unit(self.unit, grid)
        counts, step = self.in_unit(unit), int(grid / unit)
        counts = counts if step <= MAX_MAGNITUDE else counts.astype(object)
        whole, rest = counts // step, counts % step
        return Numbers(compact(whole + (2 * rest + (whole & 1) > step)), grid)

    def in_unit(self, unit: Fraction) -> Array:
        """The numerators in a unit that divides this one."""
        return times(self.numerators, int(self.unit / unit))

    def doubles(self) -> Array:
        """The nearest ones."""
        above, below = self.unit.as_integer_ratio()
        if max(max(peak(self.numerators), 1) * above, below) <= 2**53:
            return np.multiply(self.numerators, above).astype(np.float64) / below
        doubles = np.empty(len(self.numerators))
        for part in slices(len(doubles), _PIECE, _STAGE):
            doubles[part] = [to_double(stored * above, below) for stored in self.numerators[part].tolist()]
        return doubles

    def texts(self) -> list[str]:
        """Each as `write_number` gives it."""
        texts, places = [], decimal_places(self.unit.denominator)
        factor = self.unit.numerator * 10 ** (places or 0) // self.unit.denominator
        for part in slices(len(self.numerators), _PIECE, _STAGE):
            stored = self.numerators[part].tolist()
            if places is None:
                texts += [write_number(each * self.unit) for each in stored]
            else:
                texts += write_decimals([each * factor for each in stored], places)
        return texts


def common_unit(one: Fraction, other: Fraction) -> Fraction:
    """The largest number that both are whole multiples of."""
    return Fraction(math.gcd(one.numerator, other.numerator), math.lcm(one.denominator, other.denominator))
