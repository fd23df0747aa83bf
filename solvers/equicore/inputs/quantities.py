"""Turns callers' quantities into whole lots."""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import reduce

import numpy as np

from equicore.inputs.weights import losses
from equicore.inputs.weights.floats import DOUBLE_DIGITS, grid_exponent
from equicore.model.agents import Agents
from equicore.model.bulk import Numbers, common_unit
from equicore.model.constraints import UNLIMITED
from equicore.model.numbers import read_exact, read_number, write_number
from equicore.model.rules import Locate, Rules
from equicore.model.units import ALL, Keyword, Units, UnitsNoun
from equicore.reading.meaning.vocabulary import is_unlimited
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge, InvalidGame
from equicore.runtime.kernels import Array, Counts
from equicore.runtime.kernels.arithmetic import compact, peak, total, widened

MAX_LOTS = 10**18  # on each side, so that every flow and every sum of flows fits 64 bits
_NEARLY = 10**9  # totals that differ by less than one part in this many were likely meant to be equal
_STAGE = "reading quantities"
_NEVER, _IF_NEED_BE = 0, 1  # when a quantity is rounded; a float has its number of digits in their place
_TYPED_DIGITS = 12  # a longer decimal was computed
_ENDLESS = 10**6  # a whole float this many times the largest broken one may stand for no limit, and sets no grid


def read_one(cell: object, keyword: Keyword, sides: tuple[Agents, Agents], place: str, rules: Rules) -> Units | str:
    """One number for all. Minimums may be "all"."""
    if keyword.noun == "minimum" and isinstance(cell, str) and cell.strip().lower() == ALL:
        return ALL
    units = read_cells([cell], lambda _: place, rules, keyword.noun)
    return units if keyword.side is None else units.for_each(len(sides[keyword.side]))


def read_cells(cells: Array | Sequence[object], locate: Locate, rules: Rules, noun: UnitsNoun) -> Units:
    """A quantity or a limit may be infinite or "unlimited". A blank is no limit, and is refused as anything else."""
    units = _read_whole_array(cells, noun) or _read_each(cells, locate, rules, noun)
    negative = np.flatnonzero(units.numbers.numerators < 0)
    if len(negative):
        shown = write_number(units.numbers.at(negative[0]))[:40]
        raise InvalidGame(f"{locate(int(negative[0]))}: a {noun} cannot be negative, and this is {shown}")
    return units._replace(locate=locate)


def _read_whole_array(cells: object, noun: UnitsNoun) -> Units | None:
    if type(cells) is not np.ndarray or cells.dtype.kind not in "iuf":
        return None
    if cells.dtype.kind != "f":
        return Units(Numbers(widened(cells), Fraction(1)))
    endless = (np.isposinf(cells) & (noun != "minimum")) | (np.isnan(cells) & (noun == "limit"))
    finite = np.where(endless, 0, cells)
    if not (
        (np.abs(finite) < 10.0 ** min(np.finfo(cells.dtype).precision, DOUBLE_DIGITS)) & (finite == np.floor(finite))
    ).all():
        return None
    return Units(Numbers(finite.astype(np.int64), Fraction(1))).with_endless(endless)


def _read_each(cells: Array | Sequence[object], locate: Locate, rules: Rules, noun: UnitsNoun) -> Units:
    values: list[Fraction | int] = []
    rounding, endless = np.zeros(len(cells), np.int8), np.zeros(len(cells), bool)
    for part in slices(len(cells), 1 << 11, _STAGE):
        for position, cell in enumerate(cells[part], part.start):
            if type(cell) is int:
                values.append(cell)
            elif (noun != "minimum" and is_unlimited(cell)) or (noun == "limit" and _is_blank(cell)):
                values.append(0)
                endless[position] = True
            else:
                values.append(read_exact(cell, locate(position), rules.max_digits))
                rounding[position] = _rounding_of(cell)
    numbers = Numbers.from_fractions(values, rules.max_digits)
    may_round = rounding.any() and numbers.unit != 1 and not rules.exact
    return Units(numbers, rounding if may_round else None, endless if endless.any() else None)


def _is_blank(cell: object) -> bool:
    with suppress(InvalidGame):
        return read_number(cell) is None and "inf" not in str(cell).lower()
    return False


def _rounding_of(cell: object) -> int:
    if isinstance(cell, float | np.floating):
        return min(int(np.finfo(type(cell)).precision), DOUBLE_DIGITS)
    number = read_number(cell)
    return _IF_NEED_BE if isinstance(number, Decimal) and len(number.as_tuple().digits) > _TYPED_DIGITS else _NEVER


def to_lots(given: Sequence[Units], places: Sequence[str], rules: Rules) -> tuple[list[Counts], Fraction]:
    """Count them all in the largest lot that will do. The first two are the sides' quantities."""
    if all(each.rounding is None for each in given):
        lots, lot = _in_lots([each.numbers for each in given])
    else:
        lots, lot = _round_to_lots(given, rules)
    totals = [total(side) for side in lots[:2]]
    for place, count in zip(places, totals, strict=True):
        if count > MAX_LOTS:
            raise GameTooLarge(
                f"{place}: they add up to more than the limit of 10^18 times {write_number(lot)[:40]}, "
                "the largest amount that divides every quantity"
            )
    if any(peak(each) > MAX_LOTS for each in lots[2:]):
        raise GameTooLarge(f"a limit, minimum or fixed deal is more than 10^18 times {write_number(lot)[:40]}")
    are_finite = given[0].endless is None and given[1].endless is None
    if are_finite and 0 < abs(totals[0] - totals[1]) * _NEARLY < max(totals):
        shown = [write_number(count * lot)[:40] for count in totals]
        rules.warn(
            f"the left quantities add up to {shown[0]} and the right ones to {shown[1]}. The prices hinge on that "
            "tiny difference, as the side with more must compete; if they should be equal, give them exactly, as '1/3'"
        )
    counts = [each.astype(np.int64) for each in lots]
    for count_of_each, units in zip(counts, given, strict=True):
        if units.endless is not None:
            count_of_each[units.endless] = UNLIMITED
    return counts, lot


def _in_lots(given: Sequence[Numbers]) -> tuple[list[Array], Fraction]:
    unit = reduce(common_unit, (each.unit for each in given))
    counts = [each.in_unit(unit) for each in given]
    divisor = 0
    for each in counts:
        divisor = divisor if divisor == 1 else math.gcd(divisor, int(np.gcd.reduce(each, initial=0)))
    if divisor <= 1:
        return counts, unit
    return [(each if divisor < MAX_LOTS else each.astype(object)) // divisor for each in counts], unit * divisor


def _round_to_lots(sides: Sequence[Units], rules: Rules) -> tuple[list[Array], Fraction]:
    """Floats keep 15 digits of the largest. If the lots are then too many, they and long decimals keep fewer."""
    unit = reduce(common_unit, (side.numbers.unit for side in sides), Fraction(1))
    given = Numbers(np.concatenate([side.numbers.in_unit(unit) for side in sides]), unit)
    rounding = np.concatenate(
        [np.zeros(len(side.numbers.numerators), np.int8) if side.rounding is None else side.rounding for side in sides]
    )
    ends = np.cumsum([len(side.numbers.numerators) for side in sides[:-1]])

    def lots_of(numbers: Numbers) -> tuple[list[Array], Fraction]:
        return _in_lots([Numbers(part, numbers.unit) for part in np.split(numbers.numerators, ends)])

    rounded, grid = given, given.unit
    is_broken = given.numerators.astype(object) % unit.denominator != 0
    for digits in set(rounding[is_broken].tolist()) - {_NEVER, _IF_NEED_BE}:
        own = given.numerators[rounding == digits]
        largest = peak(own[own // _ENDLESS <= peak(given.numerators[is_broken & (rounding == digits)])])
        own_grid = Fraction(10) ** grid_exponent(largest * unit, digits)
        rounded, grid = _rounded_where(rounded, is_broken & (rounding == digits), own_grid), max(grid, own_grid)
    if max(map(total, lots_of(rounded)[0][:2])) > MAX_LOTS:
        largest_total = max(side.numbers.total() for side in sides[:2])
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
    numerators, unit = numbers.replaced(chosen, numbers.rounded(grid))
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
