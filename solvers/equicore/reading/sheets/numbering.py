"""Numbers the agents of a list of (left, right, amount) triples."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from equicore.model.agents import Agents, Ids
from equicore.model.rules import Locate
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array
from equicore.runtime.long_list import LongList

_STAGE = "reading teams"
_MOST_IN_A_DICT = 1_300_000  # growing a larger one holds up every other thread for too long


def number_edges(
    edges: Iterable[Any], left: Ids, right: Ids, locate: Locate
) -> tuple[tuple[Agents, Agents], Array, Array, Sequence[Any]]:
    """The agents; each triple's two positions among them; and its third item."""
    sides = _Numbering(left, "left"), _Numbering(right, "right")
    cells = LongList()
    remaining = iter(edges)
    while batch := list(islice(remaining, 1 << 13)):
        checkpoint(_STAGE)
        lefts, rights, weights = _unzip(batch, len(cells), locate)
        sides[0].extend(lefts, len(cells), locate)
        sides[1].extend(rights, len(cells), locate)
        cells.extend(weights)
    (left_agents, rows), (right_agents, columns) = sides[0].finish(locate), sides[1].finish(locate)
    return (left_agents, right_agents), rows, columns, cells


def _unzip(batch: list[Any], first: int, locate: Locate) -> Iterable[tuple[Any, ...]]:
    for number, edge in enumerate(batch, first):
        if isinstance(edge, str | bytes | dict | set) or not hasattr(edge, "__len__") or len(edge) != 3:
            raise InvalidGame(f"{locate(number)}: expected (left, right, weight), got {quote(edge)}")
    return zip(*batch, strict=True)


class _Numbering:
    """Numbers one side's ids as they first appear, or looks them up in a list that was given."""

    def __init__(self, ids: Ids, side: str) -> None:
        self._side = side
        self._given = None if ids is None else Agents.checked(ids, side)
        self._positions = {} if self._given is None else self._given.positions
        self._full: list[dict[Hashable, int]] = []  # earlier ones, of the same kind
        self._pieces = [np.empty(0, np.int32)]

    def extend(self, ids: Sequence[Hashable], first: int, locate: Locate) -> None:
        if self._given is None and len(self._positions) > _MOST_IN_A_DICT:
            self._full.append(self._positions)
            self._positions = {}
        positions, earlier, found = self._positions, sum(map(len, self._full)), []
        try:
            for agent in ids:
                if self._given is not None:
                    found.append(positions[agent])
                elif earlier and (known := [each[agent] for each in self._full if agent in each]):
                    found += known
                else:
                    found.append(positions.setdefault(agent, earlier + len(positions)))
        except (KeyError, TypeError) as error:
            fault = f"is not among the {self._side} ids" if isinstance(error, KeyError) else "is not hashable"
            raise InvalidGame(f"{locate(first + len(found))}: {quote(ids[len(found)])} {fault}") from None
        self._pieces.append(np.array(found, np.int32))

    def finish(self, locate: Locate) -> tuple[Agents, Array]:
        agents = Agents(self._take_ids()) if self._given is None else self._given
        indices = np.concatenate(self._pieces)
        for position in _missing_ids(agents.ids) if self._given is None else ():
            raise InvalidGame(f"{locate(int(np.argmax(indices == position)))}: the {self._side} id is missing (NaN)")
        return agents, indices

    def _take_ids(self) -> tuple[Hashable, ...]:
        """Through a generator, and freeing one dict at a time, so that other threads run meanwhile."""
        dicts, self._full, self._positions = [*self._full, self._positions], [], {}
        return tuple(agent for _ in range(len(dicts)) for agent in dicts.pop(0))


def _missing_ids(ids: Sequence[Hashable]) -> Iterator[int]:
    for part in slices(len(ids), 1 << 16, _STAGE):
        for position, agent in enumerate(ids[part], part.start):
            if type(agent).__name__ == "NAType" or agent != agent:
                yield position
