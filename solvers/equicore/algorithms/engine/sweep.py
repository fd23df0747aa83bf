"""What a concept asks of the engine."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction


class Drive(StrEnum):
    """What the clock pushes."""

    LIFT_LEAST = "lift-least"
    """Every essential profit stays at or above the rising clock."""
    LOWER_GREATEST = "lower-greatest"
    """Every essential profit stays at or below the falling clock."""
    FAVOUR_LEFT = "favour-left"
    """Every left profit rises as far as it can; the clock counts how far."""
    FAVOUR_RIGHT = "favour-right"
    """Every right profit rises as far as it can."""


@dataclass(frozen=True)
class Sweep:
    """One run of the clock from the current imputation, which must lie between `floor` and `ceiling`."""

    name: str
    drive: Drive
    floor: Fraction | int = 0
    """No profit is moved below this. With 0, one may still fall to a loss that minimums force."""
    ceiling: Fraction | int | None = None
    """No profit is moved above this."""
    first_settlement: bool = False
    """Stop as soon as anything settles, rather than when everything has."""
