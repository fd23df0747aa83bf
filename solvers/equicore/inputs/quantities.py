"""Turns callers' quantities into whole lots."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs.building import Parts
from equicore.inputs.by_agent import in_agents_order, is_single
from equicore.inputs.weights.numerators import Locate
from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers, common_unit
from equicore.model.numbers import read_exact, write_number
from equicore.model.trades import Quantities
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, total, widened

MAX_LOTS = 10**18  # on each side, so that every flow and every sum of flows fits 64 bits
PLACES = tuple(f"{side}_quantities" for side in SIDES)
_STAGE = "reading quantities"


def read_quantities(sides: tuple[Agents, Agents], left: Any, right: Any) -> Quantities | None:
    """Each side's are None, a number, a sequence, or a mapping by id in which those left out have 1."""
    if left is None and right is None:
        return None
    return to_lots(read_side(left, sides[0], PLACES[0]), read_side(right, sides[1], PLACES[1]), PLACES)


def with_given_quantities(parts: Parts, left: Any, right: Any) -> Parts:
    if left is None and right is None:
        return parts
    return parts.with_quantities(read_quantities(parts.sides, left, right))


def read_side(given: Any, agents: Agents, place: str, max_digits: int | None = None) -> Numbers:
    if is_single(given):
        one = read_cells([1 if given is None else given], lambda _: place, max_digits)
        return one.take(np.zeros(len(agents), np.intp))
    return read_cells(*in_agents_order(given, agents, place, missing=1), max_digits)


def read_cells(cells: Array | Sequence[object], locate: Locate, max_digits: int | None = None) -> Numbers:
    """Quantities are never rounded, and a blank is none."""
    if type(cells) is np.ndarray and cells.dtype.kind in "iu":
        numbers = Numbers(widened(cells), Fraction(1))
    else:
        values: list[Fraction | int] = []
        for part in slices(len(cells), 1 << 11, _STAGE):
            for position, cell in enumerate(cells[part], part.start):
                values.append(cell if type(cell) is int else read_exact(cell, locate(position), max_digits))
        numbers = Numbers.from_fractions(values, max_digits)
    refuse_negative(numbers, locate)
    return numbers


def refuse_negative(numbers: Numbers, locate: Locate) -> None:
    for position in np.flatnonzero(numbers.numerators < 0)[:1].tolist():
        shown = write_number(numbers.at(position))[:40]
        raise InvalidGame(f"{locate(position)}: a quantity cannot be negative, and this is {shown}")


def to_lots(left: Numbers, right: Numbers, places: Sequence[str]) -> Quantities | None:
    """None if every quantity is 1."""
    unit = common_unit(left.unit, right.unit)
    counts = left.in_unit(unit), right.in_unit(unit)
    divisor = math.gcd(*(int(np.gcd.reduce(side, initial=0)) for side in counts)) or 1
    lots = [(side if divisor < MAX_LOTS else side.astype(object)) // divisor for side in counts]
    for place, side in zip(places, lots, strict=True):
        if total(side) > MAX_LOTS:
            raise GameTooLarge(
                f"{place}: they add up to more than the limit of 10^18 times {write_number(unit * divisor)[:40]}, "
                "the largest amount that divides every quantity"
            )
    if all((side == 1).all() for side in lots) and (unit * divisor == 1 or not sum(map(len, lots))):
        return None
    return Quantities(lots[0].astype(np.int64), lots[1].astype(np.int64), unit * divisor)


def count_lots(traded: Numbers, lot: Fraction) -> Array | None:
    """Traded quantities in a game's lots. None if one is no whole number of them that an agent could have."""
    unit = common_unit(traded.unit, lot)
    counts, step = traded.in_unit(unit), int(lot / unit)
    counts = counts if step <= MAX_LOTS else counts.astype(object)
    if (counts % step).any() or peak(counts) // step > MAX_LOTS:
        return None
    lots: Array = (counts // step).astype(np.int64)
    return lots
