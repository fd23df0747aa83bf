"""Reads quantities with any minimums, limits on pairs and fixed deals, and counts them all in one lot."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from equicore.inputs import quantities, storing
from equicore.inputs.by_agent import in_agents_order, is_keyed, is_single, position_of
from equicore.inputs.quantities import GivenQuantities, read_cells
from equicore.model.agents import SIDES, Agents
from equicore.model.bulk import Numbers, common_unit
from equicore.model.constraints import UNLIMITED, Constraints, PairLimits
from equicore.model.numbers import write_number
from equicore.model.rules import Locate, Rules
from equicore.model.teams import NO_INDEX
from equicore.model.trades import NO_LOTS, Quantities, Trades
from equicore.reading.sheets import frames, matrices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array, Counts

ALL = "all"  # as a side's minimums: each agent's quantity
Sides = tuple[Agents, Agents]


class Contradiction(InvalidGame):
    """A minimum or a fixed deal that cannot be. Its `agents`, by side, tell a file's reader where it stands."""

    def __init__(self, argument: str, fault: str = "", agents: dict[int, int] | None = None) -> None:
        super().__init__(argument, fault, agents)
        self.argument, self.fault, self.agents = argument, fault, agents or {}

    def __str__(self) -> str:
        return f"{self.argument}: {self.fault}"


class Arguments(NamedTuple):
    """What a constructor takes besides its amounts."""

    left_quantities: Any = None
    right_quantities: Any = None
    pair_limits: Any = None
    fixed: Any = None
    left_minimums: Any = None
    right_minimums: Any = None


class ByPair(NamedTuple):
    """Limits or fixed deals that have been read."""

    units: GivenQuantities
    pairs: tuple[Array, Array] | None  # None for one limit for all, or for one for every cell
    locate: Locate


class GivenUnits(NamedTuple):
    """All of them, read but not yet in lots. `name` turns an argument into what the caller calls it."""

    quantities: tuple[GivenQuantities | None, GivenQuantities | None]
    minimums: tuple[GivenQuantities | str | None, GivenQuantities | str | None] = (None, None)
    limits: ByPair | None = None
    fixed: ByPair | None = None
    name: Callable[[str], str] = str


class Units(NamedTuple):
    quantities: Quantities | None = None  # as they were stated; None if all are 1
    constraints: Constraints | None = None


NO_UNITS = Units()


def read_units(sides: Sides, given: Arguments, rules: Rules) -> Units:
    if given[0] is given[1] is given[2] is given[3] is given[4] is given[5] is None:  # quicker than a loop
        return NO_UNITS
    left, right = (
        None if given[side] is None else quantities.read_side(given[side], sides[side], quantities.PLACES[side], rules)
        for side in (0, 1)
    )
    minimums = (
        read_minimums(given.left_minimums, sides[0], "left_minimums", rules),
        read_minimums(given.right_minimums, sides[1], "right_minimums", rules),
    )
    limits = read_limits(given.pair_limits, sides, "pair_limits", rules)
    fixed = read_fixed(given.fixed, sides, "fixed", rules)
    return count_units(sides, GivenUnits((left, right), minimums, limits, fixed), rules)


def read_minimums(given: Any, agents: Agents, place: str, rules: Rules) -> GivenQuantities | str | None:
    """A number, "all", a sequence, or a mapping by id in which those left out have 0."""
    if given is None or (isinstance(given, str) and given.strip().lower() == ALL):
        return given and ALL
    if is_single(given):
        return read_cells([given], lambda _: place, rules, "minimum").take(np.zeros(len(agents), np.intp))
    return read_cells(*in_agents_order(given, agents, place, missing=0), rules, "minimum")


def read_limits(given: Any, sides: Sides, place: str, rules: Rules) -> ByPair | None:
    """A number, a matrix, or a mapping by (left, right). A blank is no limit."""
    if given is None:
        return None
    if is_single(given):
        return ByPair(read_cells([given], lambda _: place, rules, "limit"), None, lambda _: place)
    if frames.is_frame(given):
        return _limits_of_frame(given, sides, place, rules)
    if is_keyed(given) and not matrices.is_sparse(given):
        return _by_pair(list(given.items()), sides, place, rules, "limit")
    try:
        matrix = given if matrices.is_sparse(given) else matrices.as_array(given, sides[1].ids)
    except InvalidGame as error:
        raise InvalidGame(f"{place}: {error}") from None
    if matrix.shape != (len(sides[0]), len(sides[1])):
        shape = "×".join(map(str, matrix.shape))
        raise InvalidGame(f"{place}: a {shape} matrix for {len(sides[0]):,} left and {len(sides[1]):,} right agents")
    if matrices.is_sparse(matrix):
        entries = matrices.canonical_rows(matrix).tocoo()
        return _listed(entries.row, entries.col, entries.data, sides, place, rules, "limit")

    def locate(cell: int) -> str:
        return f"{place}, {matrices.name_cell(sides, *divmod(cell, len(sides[1])))}"

    return ByPair(read_cells(matrix.ravel(), locate, rules, "limit"), None, locate)


def _limits_of_frame(frame: Any, sides: Sides, place: str, rules: Rules) -> ByPair | None:
    """It is aligned by its labels, where it has any."""
    columns, rows, cells, _ = frames.as_matrix(frame)
    if frames.runs_across((rows, columns), (sides[0].ids, sides[1].ids)):
        rows, columns, cells = columns, rows, cells.T
    if rows is None and columns is None:
        return read_limits(cells, sides, place, rules)
    left, right = (
        np.array([position_of(agent, sides[side], place) for agent in ids or sides[side].ids[:count]], np.int64)
        for side, (ids, count) in enumerate(zip((rows, columns), cells.shape, strict=True))
    )
    if (len(left), len(right)) != cells.shape:
        raise InvalidGame(f"{place}: the frame has more rows or columns than there are agents")
    return _listed(left.repeat(len(right)), np.tile(right, len(left)), cells.ravel(), sides, place, rules, "limit")


def read_fixed(given: Any, sides: Sides, place: str, rules: Rules) -> ByPair | None:
    """A mapping from (left, right) to units; or rows, or a frame, that begin with those three."""
    if given is None:
        return None
    if frames.is_frame(given):
        given = zip(*(column.tolist() for column in frames.columns_of(given)[1]), strict=True)
    if is_single(given):
        raise InvalidGame(f"{place}: expected a mapping from (left, right) to a quantity, got {quote(given)}")
    items = list(given.items()) if is_keyed(given) else [_as_item(row, place) for row in given]
    return _by_pair(items, sides, place, rules, "quantity")


def _as_item(row: Any, place: str) -> tuple[Any, Any]:
    if not isinstance(row, list | tuple) or len(row) < 3:
        raise InvalidGame(f"{place}: expected (left, right, quantity), got {quote(row)}")
    return (row[0], row[1]), row[2]


def _by_pair(items: list[tuple[Any, Any]], sides: Sides, place: str, rules: Rules, noun: quantities.Noun) -> ByPair:
    for pair, _ in items:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise InvalidGame(f"{place}: expected a pair (left, right), got {quote(pair)}")
    left, right = (
        np.array([position_of(pair[side], sides[side], f"{place}[{quote(pair)}]") for pair, _ in items], np.int64)
        for side in (0, 1)
    )
    return _listed(left, right, [units for _, units in items], sides, place, rules, noun)


def _listed(
    left: Array, right: Array, cells: Any, sides: Sides, place: str, rules: Rules, noun: quantities.Noun
) -> ByPair:
    def locate(entry: int) -> str:
        return f"{place}[{quote(sides[0].ids[left[entry]])}, {quote(sides[1].ids[right[entry]])}]"

    return ByPair(read_cells(cells, locate, rules, noun), (left, right), locate)


def count_units(sides: Sides, given: GivenUnits, rules: Rules) -> Units:
    """What constrains nothing is dropped, so that such a game is an ordinary one."""
    left, right = (each or GivenQuantities.ones(len(sides[side])) for side, each in enumerate(given.quantities))
    limits = given.limits and _without_ignored(given.limits, left, right)
    others = [each for each in given.minimums if isinstance(each, GivenQuantities)]
    others += [each.units for each in (limits, given.fixed) if each is not None]
    places = [given.name(place) for place in quantities.PLACES]
    counted, lot = quantities.to_lots([left, right, *others], places, rules)
    stated, rest = (counted[0], counted[1]), iter(counted[2:])
    minimums = [
        _check_minimums(
            next(rest) if isinstance(each, GivenQuantities) else each,
            stated[side],
            lot,
            sides[side],
            side,
        )
        for side, each in enumerate(given.minimums)
    ]
    pair_limits = limits and _in_order(limits, next(rest), lot, sides)
    fixed = _as_trades(given.fixed, next(rest), lot, sides) if given.fixed else Trades(NO_INDEX, NO_INDEX, NO_LOTS)
    constraints = Constraints(stated, lot, (minimums[0], minimums[1]), pair_limits, fixed)
    _check_fixed(constraints, sides)
    is_endless = any((side == UNLIMITED).any() for side in stated)
    if pair_limits or len(fixed.lots) or is_endless or any(side.any() for side in minimums):
        return Units(Quantities(*stated, lot), constraints)
    are_ones = all((side == 1).all() for side in stated) and (lot == 1 or not sum(map(len, stated)))
    return NO_UNITS if are_ones else Units(Quantities(*stated, lot))


def _without_ignored(limits: ByPair, left: GivenQuantities, right: GivenQuantities) -> ByPair | None:
    """A limit that is at least the smaller of its two quantities becomes none. None if all do."""
    units, pairs = limits.units, limits.pairs
    if pairs is None and len(units.numbers.numerators) == 1:
        may_bind = all(side.exceed(units.numbers.at(0)).any() for side in (left, right))
        return limits if may_bind and units.endless is None else None
    unit = common_unit(units.numbers.unit, common_unit(left.numbers.unit, right.numbers.unit))
    places: tuple[Any, Any] = pairs or (np.s_[:, None], np.s_[None, :])
    lots = units.numbers.in_unit(unit)
    lots = lots if pairs else lots.reshape(len(left.numbers.numerators), len(right.numbers.numerators))
    can_bind = ~units.is_endless
    for side, agents in zip((left, right), places, strict=True):
        can_bind &= (side.is_endless[agents] | (side.numbers.in_unit(unit)[agents] > lots)).ravel()
    return limits._replace(units=units.with_endless(~can_bind)) if can_bind.any() else None


def _check_minimums(minimums: Counts | str | None, lots: Counts, lot: Fraction, agents: Agents, side: int) -> Counts:
    place = f"{SIDES[side]}_minimums"
    if minimums is None:
        return np.zeros(len(lots), np.int64)
    if isinstance(minimums, str):
        if (lots == UNLIMITED).any():
            at = int(lots.argmax())
            raise Contradiction(place, f"{quote(agents.ids[at])} is unlimited, so it cannot trade all", {side: at})
        return lots
    if (minimums > lots).any():
        at = int((minimums > lots).argmax())
        minimum, quantity = (write_number(int(each[at]) * lot)[:40] for each in (minimums, lots))
        raise Contradiction(
            place, f"{quote(agents.ids[at])} has a minimum of {minimum}, above its quantity of {quantity}", {side: at}
        )
    return minimums


def _in_order(limits: ByPair, lots: Counts, lot: Fraction, sides: Sides) -> PairLimits:
    width = len(sides[1])
    if limits.pairs is None:
        return PairLimits(lots, None, width)
    cells = storing.cells_of(*limits.pairs, width)
    cells, kept = storing.distinct_cells(cells, len(sides[0]) * width, Numbers(lots, lot), limits.locate, "limit")
    return PairLimits(lots if kept is None else lots[kept], cells, width)


def _as_trades(fixed: ByPair, lots: Counts, lot: Fraction, sides: Sides) -> Trades:
    assert fixed.pairs is not None
    if (lots == UNLIMITED).any():
        raise InvalidGame(f"{fixed.locate(int(lots.argmax()))}: a fixed deal cannot be unlimited")
    cells = storing.cells_of(*fixed.pairs, len(sides[1]))
    order = np.argsort(cells, kind="stable")
    repeats = np.flatnonzero(np.diff(cells[order]) == 0)
    if len(repeats):
        raise InvalidGame(f"{fixed.locate(int(order[repeats[0] + 1]))}: this pair has a fixed deal already")
    return Trades(fixed.pairs[0][order].astype(np.int32), fixed.pairs[1][order].astype(np.int32), lots[order])


def _check_fixed(constraints: Constraints, sides: Sides) -> None:
    fixed = constraints.fixed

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
