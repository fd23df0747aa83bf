"""A concept's answer."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Literal

from equicore.results.imputation import Imputation, Profits, doubles, sides_of
from equicore.results.views import Pairs, agents_frame


@dataclass(frozen=True)
class Solution:
    """A best matching, and one or more splits of its worth. Each is exactly in the core."""

    concept: str
    worth: Fraction
    matching: Pairs
    imputations: Mapping[str, Imputation]
    approximate: bool = False
    """True if the splits only come near the concept's optimum."""
    gap: float | None = None
    """If approximate, a bound on how far the concept's objective is from its optimum."""
    rounded_to: Fraction | None = None
    """The unit that the profits were rounded to for payment, if one was asked for."""
    weight_grid: Fraction | None = None
    """What the game's weights were rounded to multiples of, or None if rounding changed none."""
    run: str | None = field(default=None, compare=False, repr=False)
    """If it was published on a topic, the label of its events there."""
    gap_proved: bool = field(default=False, compare=False)
    """Whether a check has proved the `gap` of these very splits. If not, it is the concept's own word."""
    explains: Literal["more", "less"] | None = field(default=None, compare=False, repr=False)
    """Whether `explain` says why an agent cannot get more, or less. None leaves that to the installed concept."""

    @property
    def imputation(self) -> Imputation:
        """The first imputation, which for most concepts is the only one."""
        return next(iter(self.imputations.values()))

    @property
    def left(self) -> Profits:
        return self.imputation.left

    @property
    def right(self) -> Profits:
        return self.imputation.right

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent`, `partner` and a column of doubles for each imputation."""
        of_left = dict(self.matching)
        of_right = {right: left for left, right in of_left.items()}
        frame = agents_frame(*sides_of(self.imputation), {})
        frame["partner"] = frame["agent"].astype(object)
        frame.loc[:, "partner"] = [*map(of_left.get, self.left), *map(of_right.get, self.right)]
        return frame.assign(**{name: doubles(imputation) for name, imputation in self.imputations.items()})
