"""Turns callers' quantities into whole lots."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs.by_agent import in_agents_order, is_single
from equicore.inputs.weights import losses
from equicore.inputs.weights.floats import DOUBLE_DIGITS, grid_exponent
from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers, common_unit
from equicore.model.numbers import read_exact, read_number, write_number
from equicore.model.rules import Locate, Rules
from equicore.model.trades import Quantities
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, peak, total, widened

MAX_LOTS = 10**18  # on each side, so that every flow and every sum of flows fits 64 bits
PLACES = tuple(f"{side}_quantities" for side in SIDES)
_NEARLY = 10**9  # totals that differ by less than one part in this many were likely meant to be equal
_STAGE = "reading quantities"
_NEVER, _IF_NEED_BE = 0, 1  # when a quantity is rounded; a float has its number of digits in their place
_TYPED_DIGITS = 12  # a longer decimal was computed
_ENDLESS = 10**6  # a whole float this many times the largest broken one may stand for no limit, and sets no grid


class GivenQuantities(NamedTuple):
    """One side's quantities, as they were given."""

    numbers: Numbers
    rounding: Array | None = None  # by agent; None if all are whole or fractions


def read_quantities(sides: tuple[Agents, Agents], given: Sequence[Any], rules: Rules) -> Quantities | None:
    """Each side's are None, a number, a sequence, or a mapping by id in which those left out have 1."""
    if given[0] is None and given[1] is None:
        return None
    left, right = (read_side(given[side], sides[side], PLACES[side], rules) for side in (0, 1))
    return to_lots(left, right, PLACES, rules)


def read_side(given: Any, agents: Agents, place: str, rules: Rules) -> GivenQuantities:
    if not is_single(given):
        return read_cells(*in_agents_order(given, agents, place, missing=1), rules)
    one, everyone = read_cells([1 if given is None else given], lambda _: place, rules), np.zeros(len(agents), np.intp)
    return GivenQuantities(one.numbers.take(everyone), None if one.rounding is None else one.rounding[everyone])


def read_cells(cells: Array | Sequence[object], locate: Locate, rules: Rules) -> GivenQuantities:
    """A blank is no quantity."""
    if type(cells) is np.ndarray and cells.dtype.kind in "iu":
        side = GivenQuantities(Numbers(widened(cells), Fraction(1)))
    else:
        values: list[Fraction | int] = []
        rounding = np.zeros(len(cells), np.int8)
        for part in slices(len(cells), 1 << 11, _STAGE):
            for position, cell in enumerate(cells[part], part.start):
                if type(cell) is int:
                    values.append(cell)
                else:
                    values.append(read_exact(cell, locate(position), rules.max_digits))
                    rounding[position] = _rounding_of(cell)
        numbers = Numbers.from_fractions(values, rules.max_digits)
        side = GivenQuantities(numbers, rounding if rounding.any() and numbers.unit != 1 and not rules.exact else None)
    negative = np.flatnonzero(side.numbers.numerators < 0)
    if len(negative):
        shown = write_number(side.numbers.at(negative[0]))[:40]
        raise InvalidGame(f"{locate(int(negative[0]))}: a quantity cannot be negative, and this is {shown}")
    return side


def _rounding_of(cell: object) -> int:
    if isinstance(cell, float | np.floating):
        return min(int(np.finfo(type(cell)).precision), DOUBLE_DIGITS)
    number = read_number(cell)
    return _IF_NEED_BE if isinstance(number, Decimal) and len(number.as_tuple().digits) > _TYPED_DIGITS else _NEVER


def to_lots(left: GivenQuantities, right: GivenQuantities, places: Sequence[str], rules: Rules) -> Quantities | None:
    """None if every quantity is 1."""
    if left.rounding is None and right.rounding is None:
        lots, lot = _in_lots(left.numbers, right.numbers)
    else:
        lots, lot = _round_to_lots((left, right), rules)
    totals = [total(side) for side in lots]
    for place, count in zip(places, totals, strict=True):
        if count > MAX_LOTS:
            raise GameTooLarge(
                f"{place}: they add up to more than the limit of 10^18 times {write_number(lot)[:40]}, "
                "the largest amount that divides every quantity"
            )
    if 0 < abs(totals[0] - totals[1]) * _NEARLY < max(totals):
        shown = [write_number(count * lot)[:40] for count in totals]
        rules.warn(
            f"the left quantities add up to {shown[0]} and the right ones to {shown[1]}. The prices hinge on that "
            "tiny difference, as the side with more must compete; if they should be equal, give them exactly, as '1/3'"
        )
    if all((side == 1).all() for side in lots) and (lot == 1 or not sum(map(len, lots))):
        return None
    return Quantities(lots[0].astype(np.int64), lots[1].astype(np.int64), lot)


def _in_lots(left: Numbers, right: Numbers) -> tuple[list[Array], Fraction]:
    unit = common_unit(left.unit, right.unit)
    counts = left.in_unit(unit), right.in_unit(unit)
    divisor = math.gcd(*(int(np.gcd.reduce(side, initial=0)) for side in counts)) or 1
    return [(side if divisor < MAX_LOTS else side.astype(object)) // divisor for side in counts], unit * divisor


def _round_to_lots(sides: tuple[GivenQuantities, GivenQuantities], rules: Rules) -> tuple[list[Array], Fraction]:
    """Floats keep 15 digits of the largest. If the lots are then too many, they and long decimals keep fewer."""
    unit = common_unit(common_unit(sides[0].numbers.unit, sides[1].numbers.unit), Fraction(1))
    given = Numbers(np.concatenate([side.numbers.in_unit(unit) for side in sides]), unit)
    rounding = np.concatenate(
        [np.zeros(len(side.numbers.numerators), np.int8) if side.rounding is None else side.rounding for side in sides]
    )
    count = len(sides[0].numbers.numerators)

    def lots_of(numbers: Numbers) -> tuple[list[Array], Fraction]:
        return _in_lots(*(Numbers(part, numbers.unit) for part in np.split(numbers.numerators, [count])))

    rounded, grid = given, given.unit
    is_broken = given.numerators.astype(object) % unit.denominator != 0
    for digits in set(rounding[is_broken].tolist()) - {_NEVER, _IF_NEED_BE}:
        own = given.numerators[rounding == digits]
        largest = peak(own[own // _ENDLESS <= peak(given.numerators[is_broken & (rounding == digits)])])
        own_grid = Fraction(10) ** grid_exponent(largest * unit, digits)
        rounded, grid = _rounded_where(rounded, is_broken & (rounding == digits), own_grid), max(grid, own_grid)
    if max(map(total, lots_of(rounded)[0])) > MAX_LOTS:
        largest_total = max(side.numbers.total() for side in sides)
        grid = max(grid, Fraction(10) ** grid_exponent(largest_total, len(str(MAX_LOTS)) - 1))
        rounded = _rounded_where(rounded, is_broken & (rounding != _NEVER), grid)
    floats = losses.numbers_as_floats(given)
    is_kept = rounded.numerators != 0
    removed = int(np.count_nonzero(given.numerators[~is_kept]))
    moved = losses.count_moved(rounded, grid, losses.sample_of(floats), lambda: np.where(is_kept, floats, 0))
    if removed or moved:
        rules.warn_of_rounding(losses.describe_losses(grid, removed, moved, "quantities", "agent(s) of tiny quantity"))
    return lots_of(rounded)


def _rounded_where(numbers: Numbers, chosen: Array, grid: Fraction) -> Numbers:
    unit = common_unit(numbers.unit, grid)
    numerators = np.where(chosen, numbers.rounded(grid).in_unit(unit).astype(object), numbers.in_unit(unit))
    return Numbers(compact(numerators), unit)


def count_lots(traded: Numbers, lot: Fraction) -> Array | None:
    """Traded quantities in a game's lots. None if one is no whole number of them that an agent could have."""
    unit = common_unit(traded.unit, lot)
    counts, step = traded.in_unit(unit), int(lot / unit)
    counts = counts if step <= MAX_LOTS else counts.astype(object)
    if (counts % step).any() or peak(counts) // step > MAX_LOTS:
        return None
    lots: Array = (counts // step).astype(np.int64)
    return lots
