"""What a market's owner states in units: quantities, minimums, limits on pairs and fixed deals."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Literal, NamedTuple

import numpy as np

from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED
from equicore.model.rules import Locate
from equicore.runtime.kernels import Array, Counts

UnitsNoun = Literal["quantity", "minimum", "limit"]

ALL = "all"  # as a side's minimums: each agent's quantity
UNLIMITED_TEXT = "unlimited"


class Keyword(NamedTuple):
    noun: UnitsNoun
    side: int | None  # that has a number for each agent; None if they are for pairs


# Each has the same name in the constructors, in a file's options, in saved games and on the wire.
KEYWORDS = {
    "left_quantities": Keyword("quantity", 0),
    "right_quantities": Keyword("quantity", 1),
    "left_minimums": Keyword("minimum", 0),
    "right_minimums": Keyword("minimum", 1),
    "pair_limits": Keyword("limit", None),
    "fixed": Keyword("quantity", None),
}
QUANTITIES, MINIMUMS = ("left_quantities", "right_quantities"), ("left_minimums", "right_minimums")


class Units(NamedTuple):
    """What one keyword gives: a number for each agent of its side, or for each of some pairs."""

    numbers: Numbers  # 0 for one that is endless
    rounding: Array | None = None  # for each, when it may be rounded; None if all are whole or fractions
    endless: Array | None = None  # which are unlimited; None if none is
    pairs: tuple[Array, Array] | None = None  # None by agent, for one limit for all, or for one for every cell
    locate: Locate = str

    @staticmethod
    def of_lots(lots: Counts, lot: Fraction, pairs: tuple[Array, Array] | None = None) -> "Units":
        return Units(Numbers(lots, lot), pairs=pairs).with_endless(lots == UNLIMITED)

    @property
    def size(self) -> int:
        return len(self.numbers.numerators)

    @property
    def is_endless(self) -> Array:
        return np.zeros(self.size, bool) if self.endless is None else self.endless

    def exceed(self, bound: Fraction) -> Array:
        is_above: Array = self.numbers.exceed(bound) | self.is_endless
        return is_above

    def for_each(self, count: int) -> "Units":
        """One number, repeated."""
        rounding, endless = (None if each is None else each.repeat(count) for each in (self.rounding, self.endless))
        return Units(Numbers(self.numbers.numerators.repeat(count), self.numbers.unit), rounding, endless)

    def with_endless(self, endless: Array) -> "Units":
        if not endless.any():
            return self._replace(endless=None)
        return self._replace(
            numbers=Numbers(np.where(endless, 0, self.numbers.numerators), self.numbers.unit), endless=endless
        )

    def listed(self, width: int) -> tuple[Array, Array, Numbers]:
        """The pairs whose numbers are finite, and those numbers."""
        places = np.flatnonzero(~self.is_endless)
        left, right = np.divmod(places, max(width, 1)) if self.pairs is None else (each[places] for each in self.pairs)
        return left, right, self.numbers.take(places)

    def texts(self) -> list[str]:
        texts = zip(self.numbers.texts(), self.is_endless.tolist(), strict=True)
        return [UNLIMITED_TEXT if is_endless else text for text, is_endless in texts]


StatedUnits = Mapping[str, Units | str]  # by keyword; the text is ALL
