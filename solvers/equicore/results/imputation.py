"""A split of the worth among the agents."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from equicore.model.agents import Agents
from equicore.model.bulk import Numbers
from equicore.model.columns import AmountColumns, quantities_of
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.model.split import Split
from equicore.presentation.tables import as_html
from equicore.results.columns import columns_of
from equicore.results.views import ByAgent, agents_frame, agents_table
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import times
from equicore.runtime.lazy import lazy

_STAGE = "converting profits"
_PIECE = 1 << 12


class AgentAmounts(ByAgent[AmountColumns, Fraction]):
    """An exact amount for each agent of a side, by id and in input order."""

    def _item(self, position: int) -> Fraction:
        return self._columns.numbers.at(position)

    def to_numpy(self) -> Array:
        """The amounts as the nearest doubles."""
        return self._columns.numbers.doubles()


class Profits(AgentAmounts):
    """One side's profits, for each unit that an agent has."""

    @lazy
    def totals(self) -> AgentAmounts:
        """Each agent's profit times its quantity. In an imputation built by hand, every quantity is 1."""
        return AgentAmounts(AmountColumns(self._columns.agents, _over_all_units(self)))


def _over_all_units(profits: Profits) -> Numbers:
    _, numbers, quantities = columns_of(profits)
    return numbers if quantities is None else numbers.times(quantities)


def exact_texts(amounts: AgentAmounts) -> list[str]:
    return columns_of(amounts).numbers.texts()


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
    return Profits(AmountColumns(agents, Numbers.from_fractions(values, max_digits)))


@dataclass(frozen=True, init=False)
class Imputation:
    """Each agent's profit per unit. Build one from two mappings, or two lists, to give a start or to verify it.

    `least`, `greatest` and `spread` are over the essential agents. They are None in one built by hand,
    which does not know its game. `left_total` and `right_total` are over all units.
    """

    left: Profits
    right: Profits

    def __init__(self, left: Mapping[Any, Any] | Iterable[Any], right: Mapping[Any, Any] | Iterable[Any]) -> None:
        object.__setattr__(self, "left", read_profits(left, "left"))
        object.__setattr__(self, "right", read_profits(right, "right"))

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
        ends, unit = self.__dict__.get("_extent", (None, None))
        return None if ends is None else Fraction(choose(*ends) * unit.numerator, unit.denominator)

    @property
    def left_total(self) -> Fraction:
        return _over_all_units(self.left).total()

    @property
    def right_total(self) -> Fraction:
        return _over_all_units(self.right).total()

    def _repr_html_(self) -> str:
        return as_html(agents_table(self.left, self.right, "profit", 2))

    def to_frame(self) -> Any:
        """A DataFrame of `side`, `agent` and `profit`, the profit as a double."""
        return agents_frame(*sides_of(self), {"profit": doubles(self)})


def sides_of(imputation: Imputation) -> tuple[Agents, Agents]:
    return columns_of(imputation.left).agents, columns_of(imputation.right).agents


def doubles(imputation: Imputation) -> Array:
    return np.concatenate((imputation.left.to_numpy(), imputation.right.to_numpy()))


def summarised(left: Profits, right: Profits, ends: tuple[Any, Any], unit: Fraction | int = 1) -> Imputation:
    """`ends` are the least and greatest essential profit, as multiples of `unit`."""
    imputation = object.__new__(Imputation)
    imputation.__dict__.update(left=left, right=right, _extent=(ends, unit))
    return imputation


def from_split(game: GameData, split: Split, extent: tuple[int, int] | None = None) -> Imputation:
    """`extent` is the least and greatest essential profit, in the split's scale."""
    unit = game.amount(1, split.scale)
    left = Profits(AmountColumns(game.left, Numbers(split.left, unit), quantities_of(game, 0)))
    right = Profits(AmountColumns(game.right, Numbers(split.right, unit), quantities_of(game, 1)))
    return Imputation(left, right) if extent is None else summarised(left, right, extent, unit)


def to_split(game: GameData, imputation: object, place: str) -> Split:
    """An imputation in the game's order and unit. It must name every agent and no other."""
    if not isinstance(imputation, Imputation):
        raise InvalidGame(f"{place}: expected an Imputation, got {quote(imputation)}")
    left, right = columns_of(imputation.left), columns_of(imputation.right)
    left_unit = left.numbers.unit / game.unit
    right_unit = left_unit if right.numbers.unit is left.numbers.unit else right.numbers.unit / game.unit
    scale = math.lcm(left_unit.denominator, right_unit.denominator)
    return Split(
        times(_in_order(left, game.left, f"{place}.left"), left_unit.numerator * scale // left_unit.denominator),
        times(_in_order(right, game.right, f"{place}.right"), right_unit.numerator * scale // right_unit.denominator),
        scale,
    )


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
