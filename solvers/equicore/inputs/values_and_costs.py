"""Values and costs in the shapes that `Game.from_values` takes."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import Any

import numpy as np

from equicore.inputs import storing
from equicore.inputs.by_agent import in_agents_order, is_keyed, is_single, position_of
from equicore.inputs.keywords import read_keywords
from equicore.inputs.stated import Stated
from equicore.inputs.terms.raw import RawTable, read_column
from equicore.inputs.terms.tables import Noun
from equicore.model.agents import SIDES, Agents, Ids, Sides
from equicore.model.rules import Rules
from equicore.model.teams import NO_INDEX
from equicore.model.terms import Scope
from equicore.model.units import QUANTITIES
from equicore.reading.sheets import matrices
from equicore.reading.sheets.frames import Frame, as_matrix, is_frame, runs_across
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array


class _Shape(Enum):
    NUMBER = auto()
    BY_AGENT = auto()
    BY_PAIR = auto()  # a mapping from (left id, right id)
    MATRIX = auto()
    EMPTY = auto()  # it says nothing of who is in the market


def from_values(
    values: Any, costs: Any, buyers: object, ids: tuple[Ids, Ids], keywords: Mapping[str, Any], rules: Rules
) -> Stated:
    if values is None and costs is None:
        raise InvalidGame("values, costs: give at least one of them")
    paying = side_of_buyers(buyers)
    ids = _listed(ids[0]), _listed(ids[1])
    cost_source = _Source(0 if costs is None else costs, "cost", 1 - paying, ids)
    value_source = None if values is None else _Source(values, "value", paying, ids)
    sources = [source for source in (value_source, cost_source) if source is not None]
    left, right = (_agents(side, ids[side], sources, keywords[place]) for side, place in enumerate(QUANTITIES))
    sides = left, right
    if value_source is not None:
        cost_source.follow(value_source, rules)
    tables = None if value_source is None else value_source.table(sides, rules), cost_source.table(sides, rules)
    return Stated(sides, read_keywords(keywords, sides, rules), values=tables[0], costs=tables[1], buyers=paying)


def side_of_buyers(buyers: object) -> int:
    if not isinstance(buyers, str) or buyers not in SIDES:
        raise InvalidGame(f"buyers: expected 'left' or 'right', not {quote(buyers)}")
    return SIDES.index(buyers)


def _listed(ids: Any) -> Any:
    """Ids are looked at more than once."""
    return list(ids) if isinstance(ids, Iterable) and iter(ids) is ids else ids


def _agents(side: int, ids: Ids, sources: list["_Source"], quantities: Any) -> Agents:
    """The caller's ids; else a matrix's labels or size; else all that the mappings name; else a list's length."""
    shaped = [source for source in sources if source.shape == _Shape.MATRIX]
    count = shaped[0].data.shape[side] if shaped else None
    if ids is None:
        ids = next((source.labels[side] for source in shaped if source.labels[side] is not None), None)
    if ids is None and not shaped:
        ids = dict.fromkeys(agent for source in sources for agent in source.keys(side)) or None
    if ids is None and count is None:
        lists = [source.data for source in sources if source.shape == _Shape.BY_AGENT and source.side == side]
        lists += [] if is_single(quantities) else [quantities]
        if not lists and all(source.shape not in (_Shape.BY_PAIR, _Shape.EMPTY) for source in sources):
            raise InvalidGame(f"{SIDES[side]}: nothing says who is on this side; give their ids")
        if lists and is_keyed(lists[0]):
            ids = [agent for agent, _ in lists[0].items()]
        else:
            count = len(lists[0]) if lists else 0
    return Agents.checked(ids, SIDES[side], count)


class _Source:
    """One argument. If it has an amount for each agent, they are on `side`."""

    def __init__(self, data: Any, noun: Noun, side: int, ids: tuple[Ids, Ids]) -> None:
        self._noun, self._place, self.side = noun, f"{noun}s", side
        self.labels: tuple[Ids, Ids] = None, None
        if isinstance(data, Frame) or is_frame(data):
            columns, rows, data, _ = data if isinstance(data, Frame) else as_matrix(data)
            self.labels = rows, columns
            if runs_across(self.labels, ids):
                self.labels, data = (columns, rows), data.T
        elif not (is_single(data) or is_keyed(data) or hasattr(data, "ndim")):
            data = _as_list(data, self._place)
        self.shape = _shape_of(data, ids[side])
        is_dense = self.shape == _Shape.MATRIX and not matrices.is_sparse(data)
        try:
            self.data: Any = matrices.as_array(data, ids[1]) if is_dense else data
        except InvalidGame as error:
            raise InvalidGame(f"{self._place}: {error}") from None
        if self.shape == _Shape.MATRIX and self.data.ndim != 2:
            raise InvalidGame(f"{self._place}: a matrix has two dimensions, not {self.data.ndim}")

    def keys(self, side: int) -> Iterable[Hashable]:
        if self.shape == _Shape.BY_PAIR:
            return (pair[side] for pair, _ in self.data.items())
        is_own = self.shape == _Shape.BY_AGENT and side == self.side and is_keyed(self.data)
        return (agent for agent, _ in self.data.items()) if is_own else ()

    def follow(self, model: "_Source", rules: Rules) -> None:
        """Put a frame's rows and columns in the order of another frame's, before the caller's ids can rename them."""
        labels = list(self.labels)
        for side, (own, wanted) in enumerate(zip(self.labels, model.labels, strict=True)):
            if own is None or wanted is None:
                continue
            ours, theirs = (Agents.checked(each, f"{self._place}, {SIDES[side]}") for each in (own, wanted))
            if ours.positions.keys() == theirs.positions.keys() and ours != theirs:
                self.data, labels[side] = self.data.take([*map(ours.position, theirs.ids)], axis=side), wanted
            elif len(ours) and ours.positions.keys().isdisjoint(theirs.ids):
                rules.warn(
                    f"{self._place}: its {'columns' if side else 'rows'} share no label with those of the values, so "
                    f"they were taken in order: {quote(ours.ids[0])} first. Give both frames the same labels"
                )
        self.labels = labels[0], labels[1]

    def table(self, sides: Sides, rules: Rules) -> RawTable:
        if self.shape == _Shape.NUMBER:
            number = self.data[()] if isinstance(self.data, np.ndarray) else self.data
            return RawTable.one(number, self._place, rules, self._noun)
        if self.shape == _Shape.BY_AGENT:
            return self._by_agent(sides[self.side], rules)
        if self.shape == _Shape.EMPTY:
            if all(sides) and not is_keyed(self.data):
                raise InvalidGame(f"{self._place}: 0 numbers for {len(sides[self.side]):,} agents")
            return self._of_pairs(sides, NO_INDEX, NO_INDEX, (), rules)
        return self._by_pair(sides, rules) if self.shape == _Shape.BY_PAIR else self._matrix(sides, rules)

    def _by_agent(self, agents: Agents, rules: Rules) -> RawTable:
        left_out = object()
        cells, locate = in_agents_order(self.data, agents, self._place, left_out)
        for position in (at for at, cell in enumerate(cells if is_keyed(self.data) else ()) if cell is left_out):
            raise InvalidGame(f"{self._place}: there is none for {quote(agents.ids[position])}; None would bar it")
        return RawTable(self._noun, Scope.AGENT, read_column(cells, locate, rules, self._noun), locate)

    def _by_pair(self, sides: Sides, rules: Rules) -> RawTable:
        pairs, amounts = zip(*self.data.items(), strict=True)
        left, right = (
            np.array([position_of(pair[side], sides[side], self._place) for pair in pairs]) for side in (0, 1)
        )
        return self._of_pairs(sides, left, right, amounts, rules)

    def _matrix(self, sides: Sides, rules: Rules) -> RawTable:
        matrix, width = self.data, len(sides[1])
        if matrix.shape != (len(sides[0]), width):
            shape = "×".join(map(str, matrix.shape))
            raise InvalidGame(f"{self._place}: a {shape} matrix for {len(sides[0]):,} left and {width:,} right agents")
        if matrices.is_sparse(matrix):
            entries = matrices.canonical_rows(matrix).tocoo()
            return self._of_pairs(sides, entries.row, entries.col, entries.data, rules)
        for side in (0, 1):
            if (order := self._order_of_labels(side, sides[side])) is not None:
                matrix = matrix.take(order, axis=side)

        def locate(cell: int) -> str:
            return f"{self._place}, {matrices.name_cell(sides, *divmod(cell, width))}"

        return RawTable(self._noun, Scope.PAIR, read_column(matrix.ravel(), locate, rules, self._noun), locate)

    def _order_of_labels(self, side: int, agents: Agents) -> Array | None:
        """A frame is aligned by its labels. Ids that share none with them rename its rows or columns in order."""
        labels = self.labels[side]
        own = Agents.checked(labels, f"{self._place}, {SIDES[side]}")
        if labels is None or own == agents or own.positions.keys().isdisjoint(agents.ids):
            return None
        return np.argsort([position_of(label, agents, self._place) for label in own.ids])

    def _of_pairs(
        self, sides: Sides, left: Array, right: Array, amounts: Array | Sequence[object], rules: Rules
    ) -> RawTable:
        def locate(entry: int) -> str:
            return f"{self._place}[{quote(sides[0].ids[left[entry]])}, {quote(sides[1].ids[right[entry]])}]"

        cells, column = storing.many_cells(left, right, len(sides[1])), read_column(amounts, locate, rules, self._noun)
        return RawTable(self._noun, Scope.PAIR, column, locate, cells)


def _as_list(data: Any, place: str) -> list[Any]:
    if isinstance(data, set | frozenset):
        raise InvalidGame(f"{place}: a set has no order; give a list")
    return list(data)


def _shape_of(data: Any, own_ids: Ids) -> _Shape:
    if is_single(data):
        return _Shape.NUMBER
    if matrices.is_sparse(data):
        return _Shape.MATRIX
    if is_keyed(data):
        if not (keys := [key for key, _ in data.items()]):
            return _Shape.EMPTY
        are_pairs = all(isinstance(key, tuple) and len(key) == 2 for key in keys)
        return _Shape.BY_PAIR if are_pairs and (own_ids is None or keys[0] not in set(own_ids)) else _Shape.BY_AGENT
    is_flat = data.ndim == 1 if hasattr(data, "ndim") else all(map(is_single, data))
    if not is_flat:
        return _Shape.MATRIX
    return _Shape.BY_AGENT if len(data) else _Shape.EMPTY
