"""Counts a market's quantities, minimums, limits on pairs and fixed deals in one lot, and checks that they agree."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.inputs import storing
from equicore.inputs.outline import Outline
from equicore.inputs.quantities import MAX_LOTS, to_lots
from equicore.model.agents import Sides
from equicore.model.bulk import Numbers, common_unit
from equicore.model.constraints import UNLIMITED, Constraints, PairLimits
from equicore.model.numbers import write_number
from equicore.model.rules import Rules
from equicore.model.teams import NO_INDEX
from equicore.model.trades import NO_LOTS, Quantities, Trades
from equicore.model.units import ALL, MINIMUMS, QUANTITIES, StatedUnits, Units
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Counts
from equicore.runtime.kernels.arithmetic import compact

_ONE = Numbers(np.ones(1, np.int64), Fraction(1))


class Contradiction(InvalidGame):
    """A minimum or a fixed deal that cannot be. Its `agents`, by side, tell a file's reader where it stands."""

    def __init__(self, argument: str, fault: str = "", agents: dict[int, int] | None = None) -> None:
        super().__init__(argument, fault, agents)
        self.argument, self.fault, self.agents = argument, fault, agents or {}

    def __str__(self) -> str:
        return f"{self.argument}: {self.fault}"


def count_units(sides: Sides, stated: StatedUnits, name: Callable[[str], str], rules: Rules) -> Outline:
    """What constrains nothing is left out of the constraints, so that such a game is an ordinary one."""
    if not stated:
        return Outline(sides)
    given = {place: Units(_ONE).for_each(len(agents)) for place, agents in zip(QUANTITIES, sides, strict=True)}
    given |= {place: units for place, units in stated.items() if isinstance(units, Units)}
    all_limits = given.pop("pair_limits", None)
    if limits := all_limits and _without_ignored(all_limits, given[QUANTITIES[0]], given[QUANTITIES[1]]):
        given["pair_limits"] = limits
    counted, lot = to_lots([*given.values()], [*map(name, QUANTITIES)], rules)
    lots, quantities = dict(zip(given, counted, strict=True)), Quantities(counted[0], counted[1], lot)
    left, right = (
        _checked_minimums(ALL if isinstance(stated.get(place), str) else lots.get(place), quantities, sides, side)
        for side, place in enumerate(MINIMUMS)
    )
    fixed = (
        _as_trades(given["fixed"], lots["fixed"], sides) if "fixed" in given else Trades(NO_INDEX, NO_INDEX, NO_LOTS)
    )
    pair_limits = limits and _in_order(limits, lots["pair_limits"], lot, sides)
    constraints = Constraints(quantities[:2], lot, (left, right), pair_limits, fixed)
    outline = Outline(sides, quantities)
    if pair_limits or len(fixed.lots) or left.any() or right.any() or any(UNLIMITED in each for each in counted[:2]):
        _check_fixed(constraints, sides)
        outline.constraints = constraints
    elif all((each == 1).all() for each in counted[:2]) and (lot == 1 or not any(sides)):
        outline.quantities = None
    exact = {place: Units.of_lots(lots[place], lot, given[place].pairs) for place in given}
    outline.units = _in_force(outline, {**stated, **exact})
    if all_limits is not None and limits is not all_limits:
        is_rounded = any(each.rounding is not None for each in given.values())
        outline.given_limits = _with_ignored(all_limits, exact.get("pair_limits"), lot, is_rounded)
    return outline


def _in_force(outline: Outline, units: StatedUnits) -> StatedUnits:
    if (constraints := outline.constraints) is None:
        return {} if outline.quantities is None else {place: units[place] for place in QUANTITIES}
    holds = {place: bool(lots.any()) for place, lots in zip(MINIMUMS, constraints.minimums, strict=True)}
    holds |= {"pair_limits": constraints.limits is not None, "fixed": len(constraints.fixed.lots) > 0}
    return {place: each for place, each in units.items() if holds.get(place, True)}


def _without_ignored(limits: Units, left: Units, right: Units) -> Units | None:
    """A limit that is at least the smaller of its two quantities becomes none. None if all do."""
    if limits.pairs is None and limits.size == 1:
        may_bind = all(side.exceed(limits.numbers.at(0)).any() for side in (left, right))
        return limits if may_bind and limits.endless is None else None
    unit = common_unit(limits.numbers.unit, common_unit(left.numbers.unit, right.numbers.unit))
    places: tuple[Any, Any] = limits.pairs or (np.s_[:, None], np.s_[None, :])
    lots = limits.numbers.in_unit(unit)
    lots = lots if limits.pairs else lots.reshape(left.size, right.size)
    can_bind = ~limits.is_endless
    for side, agents in zip((left, right), places, strict=True):
        can_bind &= (side.is_endless[agents] | (side.numbers.in_unit(unit)[agents] > lots)).ravel()
    if not can_bind.any():
        return None
    return limits if (can_bind | limits.is_endless).all() else limits.with_endless(~can_bind)


def _with_ignored(given: Units, binding: Units | None, lot: Fraction, is_rounded: bool) -> Units | None:
    """An ignored limit would bind under greater quantities. Beside rounded ones it rises to a whole lot, to stay so."""
    numbers, endless = given.numbers, given.is_endless | given.numbers.exceed(MAX_LOTS * lot)
    if endless.all():
        return None
    if is_rounded:
        unit = common_unit(numbers.unit, lot)
        numbers = Numbers(-(-numbers.in_unit(unit).astype(object) // int(lot / unit)), lot)
        numbers = numbers if binding is None else numbers.replaced(~binding.is_endless, binding.numbers)
    own = Numbers(compact(np.where(endless, 0, numbers.numerators)), numbers.unit)
    return Units(own, pairs=given.pairs).with_endless(endless)


def _checked_minimums(minimums: Counts | str | None, quantities: Quantities, sides: Sides, side: int) -> Counts:
    place, lots, agents = MINIMUMS[side], quantities.of(side), sides[side]
    if minimums is None:
        return np.zeros(len(lots), np.int64)
    if isinstance(minimums, str):
        if (lots == UNLIMITED).any():
            at = int(lots.argmax())
            raise Contradiction(place, f"{quote(agents.ids[at])} is unlimited, so it cannot trade all", {side: at})
        return lots
    if (minimums > lots).any():
        at = int((minimums > lots).argmax())
        minimum, quantity = (write_number(int(each[at]) * quantities.lot)[:40] for each in (minimums, lots))
        raise Contradiction(
            place, f"{quote(agents.ids[at])} has a minimum of {minimum}, above its quantity of {quantity}", {side: at}
        )
    return minimums


def _in_order(limits: Units, lots: Counts, lot: Fraction, sides: Sides) -> PairLimits:
    width = len(sides[1])
    if limits.pairs is None:
        return PairLimits(lots, None, width)
    cells = storing.many_cells(*limits.pairs, width)
    cells, kept = storing.distinct_cells(cells, len(sides[0]) * width, Numbers(lots, lot), limits.locate, "limit")
    return PairLimits(lots if kept is None else lots[kept], cells, width)


def _as_trades(fixed: Units, lots: Counts, sides: Sides) -> Trades:
    assert fixed.pairs is not None
    if (lots == UNLIMITED).any():
        raise InvalidGame(f"{fixed.locate(int(lots.argmax()))}: a fixed deal cannot be unlimited")
    cells = storing.many_cells(*fixed.pairs, len(sides[1]))
    order = np.argsort(cells, kind="stable")
    repeats = np.flatnonzero(np.diff(cells[order]) == 0)
    if len(repeats):
        raise InvalidGame(f"{fixed.locate(int(order[repeats[0] + 1]))}: this pair has a fixed deal already")
    return Trades(fixed.pairs[0][order].astype(np.int32), fixed.pairs[1][order].astype(np.int32), lots[order])


def _check_fixed(constraints: Constraints, sides: Sides) -> None:
    if not len((fixed := constraints.fixed).lots):
        return

    def amount(lots: Any) -> str:
        return write_number(int(lots) * constraints.lot)[:40]

    limits = constraints.limits_at(fixed.left, fixed.right)
    for side in (0, 1):
        sold = Numbers(fixed.lots, constraints.lot).added_up(fixed.agents(side), len(sides[side])).numerators
        if (sold > constraints.quantities[side]).any():
            at = int((sold > constraints.quantities[side]).argmax())
            raise Contradiction(
                "fixed",
                f"{quote(sides[side].ids[at])} has fixed deals for {amount(sold[at])}, above its quantity of "
                f"{amount(constraints.quantities[side][at])}",
                {side: at},
            )
    if (fixed.lots > limits).any():
        at = int((fixed.lots > limits).argmax())
        pair = f"{quote(sides[0].ids[fixed.left[at]])} and {quote(sides[1].ids[fixed.right[at]])}"
        fault = f"above their limit of {amount(limits[at])}" if limits[at] else "but a limit of 0 bars them"
        agents = {0: int(fixed.left[at]), 1: int(fixed.right[at])}
        raise Contradiction("fixed", f"{pair} have a fixed deal for {amount(fixed.lots[at])}, {fault}", agents)
