"""Read-only mappings and sequences over arrays, which make Python objects only on access."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeVar, overload

import numpy as np

from equicore.model.agents import Agents
from equicore.results.columns import Backed, PairColumns, ProfitColumns, RoleColumns
from equicore.runtime.kernels import NONE, Array
from equicore.runtime.lazy import lazy

T = TypeVar("T")
AgentColumns = TypeVar("AgentColumns", bound=ProfitColumns | RoleColumns)
_SHOWN = 6


class Agent(NamedTuple):
    """An agent of either side. The same id on both sides is two agents."""

    side: Literal["left", "right"]
    id: Hashable


class ByAgent(Backed[AgentColumns], Mapping[Hashable, T]):
    """One value for each agent of a side, in input order."""

    def _item(self, position: int) -> T:
        raise NotImplementedError

    def __getitem__(self, agent: Hashable) -> T:
        return self._item(self._columns.agents.position(agent))

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._columns.agents.ids)

    def __len__(self) -> int:
        return len(self._columns.agents)

    def __repr__(self) -> str:
        shown = [f"{agent!r}: {self[agent]}" for agent in islice(self, _SHOWN)]
        return "{" + _abridge(shown, len(self)) + "}"


class Listing(Sequence[T]):
    """Equal to any list or tuple of the same items."""

    def _item(self, position: int) -> T:
        raise NotImplementedError

    @overload
    def __getitem__(self, position: int) -> T: ...
    @overload
    def __getitem__(self, position: slice) -> list[T]: ...
    def __getitem__(self, position: int | slice) -> T | list[T]:
        chosen = range(len(self))[position]
        return [self._item(each) for each in chosen] if isinstance(chosen, range) else self._item(chosen)

    def __eq__(self, other: object) -> bool:
        return list(self) == list(other) if isinstance(other, Listing | list | tuple) else NotImplemented

    def __repr__(self) -> str:
        return "[" + _abridge([repr(item) for item in self[:_SHOWN]], len(self)) + "]"


class Pairs(Backed[PairColumns], Listing[tuple[Hashable, Hashable]]):
    """A matching, as (left id, right id) in the order of the left agents."""

    @lazy
    def _matched(self) -> Array:
        return np.flatnonzero(self._columns.partners != NONE)

    def _item(self, position: int) -> tuple[Hashable, Hashable]:
        (left, right), partners = self._columns
        row = int(self._matched[position])
        return left.ids[row], right.ids[int(partners[row])]

    def __iter__(self) -> Iterator[tuple[Hashable, Hashable]]:
        (left, right), partners = self._columns
        rows, columns = self._matched.tolist(), partners[self._matched].tolist()
        return zip(map(left.ids.__getitem__, rows), map(right.ids.__getitem__, columns), strict=True)

    def __len__(self) -> int:
        return len(self._matched)

    def to_numpy(self) -> Array:
        """For each left agent, the position of its partner among the right agents, or −1."""
        return self._columns.partners.copy()


class Named(Mapping[str, T]):
    """A dictionary that cannot be changed."""

    def __init__(self, items: Mapping[str, T]) -> None:
        self._items = dict(items)

    def __getitem__(self, name: str) -> T:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __repr__(self) -> str:
        return repr(self._items)


def _abridge(shown: list[str], count: int) -> str:
    return ", ".join(shown) + (f", … {count - len(shown)} more" if count > len(shown) else "")


def agents_frame(left: Agents, right: Agents, columns: Mapping[str, Any]) -> Any:
    """A DataFrame with a row for each agent, left first."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error
    sides = ["left"] * len(left) + ["right"] * len(right)
    return pandas.DataFrame({"side": sides, "agent": [*left.ids, *right.ids], **columns})
