"""A split of the worth among the agents."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers, common_unit
from equicore.model.cells import find_pairs
from equicore.model.columns import AmountColumns, OwnColumns, profit_columns
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.model.split import Split
from equicore.presentation.tables import as_html
from equicore.results.columns import columns_of
from equicore.results.views import ByAgent, agents_frame, agents_table
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import times, widened
from equicore.runtime.lazy import lazy

_STAGE = "converting profits"
_PIECE = 1 << 12


class AgentAmounts(ByAgent[AmountColumns, Fraction]):
    """An exact amount for each agent of a side, by id and in input order. An unlimited quantity is `math.inf`."""

    def _item(self, position: int) -> Any:
        unlimited = self._columns.unlimited
        return math.inf if unlimited is not None and unlimited[position] else self._columns.numbers.at(position)

    def to_numpy(self) -> Array:
        """The amounts as the nearest doubles."""
        unlimited, doubles = self._columns.unlimited, self._columns.numbers.doubles()
        return doubles if unlimited is None else np.where(unlimited, math.inf, doubles)


class Details(NamedTuple):
    """What a split holds besides its margins. Both of its sides carry it, so any imputation made of them has it."""

    own: OwnColumns | None = None
    ends: tuple[Any, Any] | None = None  # the least and greatest essential profit, as multiples of `unit`
    unit: Fraction | int = 1
    is_partial: bool = False  # it was read from a table of deals, which need not name those who have none


_NO_DETAILS = Details()


class Profits(AgentAmounts):
    """One side's profits, for each unit that an agent has. If its deals gain differently, the least: its *margin*."""

    def __init__(self, columns: AmountColumns, details: Details = _NO_DETAILS) -> None:
        self._columns, self._details = columns, details

    def _item(self, position: int) -> Fraction:
        return self._columns.numbers.at(position)

    def to_numpy(self) -> Array:
        """The profits as the nearest doubles."""
        return self._columns.numbers.doubles()

    @lazy
    def totals(self) -> AgentAmounts:
        """Each agent's gains over all its units. In an imputation built by hand, every quantity is 1."""
        return AgentAmounts(AmountColumns(self._columns.agents, _over_all_units(self)))


def _over_all_units(profits: Profits) -> Numbers:
    _, numbers, quantities, totals, _ = columns_of(profits)
    return totals or (numbers if quantities is None else numbers.times(quantities))


def _read_profits(given: Any, side: str) -> Profits:
    """A caller's profits, kept exactly: a mapping by id, or a list in the order of the game's agents."""
    if isinstance(given, Profits):
        return given
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise InvalidGame(f"{side}: expected profits by id, got {quote(given)}")
    keyed = hasattr(given, "items")
    items = list(given.items() if keyed else enumerate(given))  # type: ignore[attr-defined]
    agents = Agents.checked([agent for agent, _ in items], side) if keyed else Agents(range(len(items)))
    values: list[Fraction] = []
    for part in slices(len(items), _PIECE, _STAGE):
        values += [read_exact(value, f"{side}[{quote(agent)}]") for agent, value in items[part]]
    return Profits(AmountColumns(agents, Numbers.from_fractions(values)))


@dataclass(frozen=True, init=False)
class Imputation:
    """Each agent's profit per unit. Build one from two mappings, or two lists, to give a start or to verify it.

    `least`, `greatest` and `spread` are over the essential agents. They are None in one built by hand,
    which does not know its game. `left_total` and `right_total` are over all units.
    """

    left: Profits
    right: Profits

    def __init__(self, left: Mapping[Any, Any] | Iterable[Any], right: Mapping[Any, Any] | Iterable[Any]) -> None:
        object.__setattr__(self, "left", _read_profits(left, "left"))
        object.__setattr__(self, "right", _read_profits(right, "right"))

    @property
    def least(self) -> Fraction | None:
        return self._from_extent(lambda least, _: least)

    @property
    def greatest(self) -> Fraction | None:
        return self._from_extent(lambda _, greatest: greatest)

    @property
    def spread(self) -> Fraction | None:
        return self._from_extent(lambda least, greatest: greatest - least)

    def _from_extent(self, choose: Callable[[Any, Any], Any]) -> Fraction | None:
        _, ends, unit, _ = details_of(self)
        if ends is None:
            return None
        numerator, denominator = unit.as_integer_ratio()
        return Fraction(choose(*ends) * numerator, denominator)

    @property
    def left_total(self) -> Fraction:
        return _over_all_units(self.left).total()

    @property
    def right_total(self) -> Fraction:
        return _over_all_units(self.right).total()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Imputation):
            return NotImplemented
        return (self.left, self.right) == (other.left, other.right) and _above_margins(self) == _above_margins(other)

    def _repr_html_(self) -> str:
        return as_html(agents_table(self.left, self.right, "profit", 2))

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent` and `profit`, the profit as a double."""
        return agents_frame(*sides_of(self), {"profit": doubles(self)})


def sides_of(imputation: Imputation) -> tuple[Agents, Agents]:
    return columns_of(imputation.left).agents, columns_of(imputation.right).agents


def doubles(imputation: Imputation) -> Array:
    return np.concatenate((imputation.left.to_numpy(), imputation.right.to_numpy()))


def imputation_of(left: AmountColumns, right: AmountColumns, details: Details) -> Imputation:
    imputation = object.__new__(Imputation)  # the constructor's checks would slow a small solve
    vars(imputation).update(left=Profits(left, details), right=Profits(right, details))
    return imputation


def details_of(imputation: Imputation) -> Details:
    """None are known if its sides come from different splits."""
    details = imputation.left._details  # noqa: SLF001  (the one way in, so that no public attribute is needed)
    return details if details is imputation.right._details else _NO_DETAILS  # noqa: SLF001


def own_prices(imputation: Imputation) -> OwnColumns | None:
    own = details_of(imputation).own
    return own if own is not None and len(own.left) else None


def gains_in(imputation: Imputation, left: Array, right: Array) -> tuple[Numbers, Numbers]:
    """What it pays each side for one unit of these pairs' deals."""
    gains = columns_of(imputation.left).numbers.take(left), columns_of(imputation.right).numbers.take(right)
    if (own := own_prices(imputation)) is None:
        return gains
    places, is_own = find_pairs((own.left, own.right), (left, right))
    return gains[0].replaced(is_own, own.gains[0].take(places)), gains[1].replaced(is_own, own.gains[1].take(places))


def _above_margins(imputation: Imputation) -> dict[tuple[Hashable, Hashable], tuple[Fraction, Fraction]]:
    """The deals whose gains are not simply their agents' margins."""
    if (own := own_prices(imputation)) is None:
        return {}
    left, right = sides_of(imputation)
    pairs = (
        (left.ids[one], right.ids[other]) for one, other in zip(own.left.tolist(), own.right.tolist(), strict=True)
    )
    gains = {pair: (own.gains[0].at(at), own.gains[1].at(at)) for at, pair in enumerate(pairs)}
    return {pair: each for pair, each in gains.items() if each != (imputation.left[pair[0]], imputation.right[pair[1]])}


def divisor_of(imputation: Imputation) -> Fraction:
    """The greatest number that divides every gain; 0 if all are 0."""
    own = own_prices(imputation)
    gains = [columns_of(imputation.left).numbers, columns_of(imputation.right).numbers, *(own.gains if own else ())]
    return reduce(common_unit, (each.divisor() for each in gains))


def from_split(
    game: GameData, split: Split, extent: tuple[int, int] | None = None, rounded_to: Fraction | None = None
) -> Imputation:
    """`extent` is the least and greatest essential profit, in the split's scale."""
    unit = game.amount(1, split.scale)
    if game.constraints is None:
        left = profit_columns(game, 0, Numbers(split.left, unit))
        right = profit_columns(game, 1, Numbers(split.right, unit))
        return imputation_of(left, right, Details(None, extent, unit))
    fixed, sides = _fixed_prices(game, rounded_to), []
    for side, margins in enumerate(split.margins[:2]):
        totals = Numbers(game.totals(split, side), unit * game.lot)
        if fixed is not None:
            outside = fixed.gains[side].times(fixed.quantities)
            totals = totals.plus(outside.added_up(fixed.right if side else fixed.left, len(margins)))
        sides.append(profit_columns(game, side, Numbers(margins, unit), totals))
    own = _joined(fixed, _full_prices(game, split, unit))
    return imputation_of(sides[0], sides[1], Details(own, extent, unit))


def _fixed_prices(game: GameData, rounded_to: Fraction | None) -> OwnColumns | None:
    """A fixed deal's price is its seller's cost, and a bare weight is split equally."""
    assert game.constraints is not None
    if not (fixed := game.constraints.fixed).lots.any():
        return None
    left, right, lots, weights = (column[fixed.lots > 0] for column in (*fixed, game.fixed_weights))
    surplus = Numbers(weights, game.unit)
    if game.terms is not None:
        left_gain = Numbers.zeros(len(lots)) if game.terms.buyers else surplus
    elif rounded_to is None:
        left_gain = Numbers(weights, game.unit / 2)
    else:
        left_gain = Numbers(surplus.rounded(rounded_to).numerators // 2, rounded_to)
    gains = left_gain, surplus.minus(left_gain)
    return OwnColumns(left, right, gains, np.ones(len(lots), bool), Numbers(lots, game.lot))


def _full_prices(game: GameData, split: Split, unit: Fraction) -> OwnColumns | None:
    if split.own is None:
        return None
    gains, lots = (Numbers(split.own_gains(0), unit), Numbers(split.own_gains(1), unit)), game.limits_at(*split.own)
    return OwnColumns(*split.own, gains, np.zeros(len(lots), bool), Numbers(lots, game.lot))


def _joined(fixed: OwnColumns | None, full: OwnColumns | None) -> OwnColumns | None:
    if fixed is None or full is None:
        return fixed or full
    left, right = np.concatenate((fixed.left, full.left)), np.concatenate((fixed.right, full.right))
    order = np.lexsort((right, left))
    one, other = (fixed.gains[side].followed_by(full.gains[side]).take(order) for side in (0, 1))
    quantities = fixed.quantities.followed_by(full.quantities).take(order)
    return OwnColumns(left[order], right[order], (one, other), order < len(fixed.left), quantities)


def to_split(game: GameData, imputation: object, place: str) -> Split:
    """An imputation in the game's order and unit. It must name every agent and no other."""
    if not isinstance(imputation, Imputation):
        raise InvalidGame(f"{place}: expected an Imputation, got {quote(imputation)}")
    left, right, own = columns_of(imputation.left), columns_of(imputation.right), own_prices(imputation)
    if own is not None and (game.constraints is None or own.is_fixed.all()):
        own = None
    units = [each.unit / game.unit for each in (left.numbers, right.numbers, *(own.gains if own else ()))]
    scale = math.lcm(*(unit.denominator for unit in units))
    factors = [unit.numerator * scale // unit.denominator for unit in units]
    split = Split(
        times(_in_order(left, game.left, f"{place}.left"), factors[0]),
        times(_in_order(right, game.right, f"{place}.right"), factors[1]),
        scale,
    )
    if own is None:
        return split
    agents = [_positions(left.agents, game.left)[own.left], _positions(right.agents, game.right)[own.right]]
    order = np.lexsort((agents[1], agents[0]))
    order = order[~own.is_fixed[order]]
    gains = [times(widened(own.gains[side].numerators[order]), factors[2 + side]) for side in (0, 1)]
    return split.with_own((agents[0][order], agents[1][order]), (gains[0], gains[1]))


def _positions(given: Agents, agents: Agents) -> Array:
    """For agents that are known to be the game's."""
    if not given.named or given == agents:
        return np.arange(len(agents), dtype=np.int32)
    return np.array([*map(agents.position, given.ids)], np.int32)


def _in_order(profits: AmountColumns, agents: Agents, place: str) -> Array:
    """The numerators of `profits` in the order of `agents`."""
    given = profits.agents
    if not given.named and len(given) != len(agents):
        raise InvalidGame(f"{place}: {len(given)} profits for {len(agents)} agents")
    if not given.named or given == agents:
        return profits.numbers.numerators
    positions = np.empty(len(given), np.int64)
    for part in slices(len(given), 1 << 15, _STAGE):
        try:
            positions[part] = [agents.position(agent) for agent in given.ids[part]]
        except KeyError as error:
            raise InvalidGame(f"{place}: {quote(error.args[0])} is not an agent of the game") from None
    if len(given) < len(agents):
        missing = np.setdiff1d(np.arange(len(agents)), positions)[0]
        raise InvalidGame(f"{place}: there is no profit for {quote(agents.ids[missing])}")
    ordered = np.empty_like(profits.numbers.numerators)
    ordered[positions] = profits.numbers.numerators
    return ordered
