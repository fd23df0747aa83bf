"""Read-only mappings and sequences over arrays, which make Python objects only on access."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Literal, NamedTuple, TypeVar, overload

from equicore.model.agents import Agents
from equicore.model.columns import AmountColumns, RoleColumns
from equicore.presentation.tables import Table, as_html, brief
from equicore.results.columns import Backed, columns_of

T = TypeVar("T")
AgentColumns = TypeVar("AgentColumns", bound=AmountColumns | RoleColumns)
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
        shown = [f"{agent!r}: {_shown(self[agent])}" for agent in islice(self, _SHOWN)]
        return "{" + _abridge(shown, len(self)) + "}"

    def _repr_html_(self) -> str:
        ids, is_amount = self._columns.agents.ids, isinstance(self._columns, AmountColumns)
        headings = ["agent", "amount" if is_amount else "role"]
        return as_html(Table(headings, 1 if is_amount else 2, len(self), lambda at: [ids[at], self._item(at)]))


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


def _shown(item: object) -> str:
    return str(item) if isinstance(item, str) else brief(item)


def _abridge(shown: list[str], count: int) -> str:
    return ", ".join(shown) + (f", … {count - len(shown)} more" if count > len(shown) else "")


def agents_table(left: ByAgent[Any, Any], right: ByAgent[Any, Any], heading: str, names: int) -> Table:
    """A row for each agent, left first."""

    def row(at: int) -> list[object]:
        side, values, position = ("left", left, at) if at < len(left) else ("right", right, at - len(left))
        agent = columns_of(values).agents.ids[position]
        return [side, agent, values[agent]]

    return Table(["side", "agent", heading], names, len(left) + len(right), row)


def data_frame(columns: Mapping[str, Any]) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas: pip install pandas") from error
    return pandas.DataFrame(columns)


def agents_frame(left: Agents, right: Agents, columns: Mapping[str, Any]) -> Any:
    """A DataFrame with a row for each agent, left first."""
    sides = ["left"] * len(left) + ["right"] * len(right)
    return data_frame({"side": sides, "agent": [*left.ids, *right.ids], **columns})
