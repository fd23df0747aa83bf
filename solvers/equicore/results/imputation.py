"""A split of the worth among the agents."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.agents import Agents
from equicore.model.game_data import GameData
from equicore.model.magnitudes import common_denominator
from equicore.model.numbers import decimal_places, read_exact, to_double, write_decimal, write_number
from equicore.model.split import Split
from equicore.results.columns import ProfitColumns, columns_of
from equicore.results.views import ByAgent, agents_frame
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import compact, peak, times, total

_STAGE = "converting profits"
_PIECE = 1 << 12


class Profits(ByAgent[ProfitColumns, Fraction]):
    """One side's exact profits by id, in input order."""

    def _item(self, position: int) -> Fraction:
        _, numerators, unit = self._columns
        return Fraction(int(numerators[position]) * unit.numerator, unit.denominator)

    def to_numpy(self) -> Array:
        """The profits as the nearest doubles."""
        _, numerators, unit = self._columns
        above, below = unit.as_integer_ratio()
        if max(max(peak(numerators), 1) * above, below) <= 2**53:
            return np.multiply(numerators, above).astype(np.float64) / below
        doubles = np.empty(len(self))
        for part in slices(len(self), _PIECE, _STAGE):
            doubles[part] = [to_double(stored * above, below) for stored in numerators[part].tolist()]
        return doubles


def exact_texts(profits: Profits) -> list[str]:
    _, numerators, unit = columns_of(profits)
    texts = []
    places = decimal_places(unit.denominator)
    factor = int(unit * 10 ** (places or 0))
    for part in slices(len(profits), _PIECE, _STAGE):
        stored = numerators[part].tolist()
        if places is None:
            texts += [write_number(each * unit) for each in stored]
        else:
            texts += [write_decimal(each * factor, places) for each in stored]
    return texts


def read_profits(given: Any, side: str, max_digits: int | None = None) -> Profits:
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
        values += [read_exact(value, f"{side}[{quote(agent)}]", max_digits) for agent, value in items[part]]
    common = common_denominator(values, 1, max_digits)
    numerators = np.empty(len(values), object)
    for part in slices(len(values), _PIECE, _STAGE):
        numerators[part] = [value.numerator * (common // value.denominator) for value in values[part]]
    return Profits(ProfitColumns(agents, compact(numerators), Fraction(1, common)))


@dataclass(frozen=True, init=False)
class Imputation:
    """Each agent's profit. Build one from two mappings, or two lists, to give a start or to verify it.

    `least`, `greatest` and `spread` are over the essential agents. They are None in one built by hand,
    which does not know its game.
    """

    left: Profits
    right: Profits

    def __init__(self, left: Mapping[Any, Any] | Iterable[Any], right: Mapping[Any, Any] | Iterable[Any]) -> None:
        object.__setattr__(self, "left", read_profits(left, "left"))
        object.__setattr__(self, "right", read_profits(right, "right"))

    @property
    def least(self) -> Fraction | None:
        return self.__dict__.get("_least")

    @property
    def greatest(self) -> Fraction | None:
        return self.__dict__.get("_greatest")

    @property
    def spread(self) -> Fraction | None:
        return None if self.least is None or self.greatest is None else self.greatest - self.least

    @property
    def left_total(self) -> Fraction:
        return _total(self.left)

    @property
    def right_total(self) -> Fraction:
        return _total(self.right)

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent` and `profit`, the profit as a double."""
        return agents_frame(*sides_of(self), {"profit": doubles(self)})


def _total(profits: Profits) -> Fraction:
    _, numerators, unit = columns_of(profits)
    return total(numerators) * unit


def sides_of(imputation: Imputation) -> tuple[Agents, Agents]:
    return columns_of(imputation.left).agents, columns_of(imputation.right).agents


def doubles(imputation: Imputation) -> Array:
    return np.concatenate((imputation.left.to_numpy(), imputation.right.to_numpy()))


def summarised(left: Profits, right: Profits, least: Fraction, greatest: Fraction) -> Imputation:
    imputation = Imputation(left, right)
    imputation.__dict__.update(_least=least, _greatest=greatest)
    return imputation


def from_split(game: GameData, split: Split, extent: tuple[int, int] | None = None) -> Imputation:
    """`extent` is the least and greatest essential profit, in the split's scale."""
    unit = game.unit / split.scale
    left, right = (
        Profits(ProfitColumns(game.left, split.left, unit)),
        Profits(ProfitColumns(game.right, split.right, unit)),
    )
    return Imputation(left, right) if extent is None else summarised(left, right, extent[0] * unit, extent[1] * unit)


def to_split(game: GameData, imputation: object, place: str) -> Split:
    """An imputation in the game's order and unit. It must name every agent and no other."""
    if not isinstance(imputation, Imputation):
        raise InvalidGame(f"{place}: expected an Imputation, got {quote(imputation)}")
    left, right = columns_of(imputation.left), columns_of(imputation.right)
    left_unit = left.unit / game.unit
    right_unit = left_unit if right.unit is left.unit else right.unit / game.unit
    scale = math.lcm(left_unit.denominator, right_unit.denominator)
    return Split(
        times(_in_order(left, game.left, f"{place}.left"), left_unit.numerator * scale // left_unit.denominator),
        times(_in_order(right, game.right, f"{place}.right"), right_unit.numerator * scale // right_unit.denominator),
        scale,
    )


def _in_order(profits: ProfitColumns, agents: Agents, place: str) -> Array:
    """The numerators of `profits` in the order of `agents`."""
    given = profits.agents
    if not given.named and len(given) != len(agents):
        raise InvalidGame(f"{place}: {len(given)} profits for {len(agents)} agents")
    if not given.named or given == agents:
        return profits.numerators
    positions = np.empty(len(given), np.int64)
    for part in slices(len(given), 1 << 15, _STAGE):
        try:
            positions[part] = [agents.position(agent) for agent in given.ids[part]]
        except KeyError as error:
            raise InvalidGame(f"{place}: {quote(error.args[0])} is not an agent of the game") from None
    if len(given) < len(agents):
        missing = np.setdiff1d(np.arange(len(agents)), positions)[0]
        raise InvalidGame(f"{place}: there is no profit for {quote(agents.ids[missing])}")
    ordered = np.empty_like(profits.numerators)
    ordered[positions] = profits.numerators
    return ordered
