"""One side's agent ids."""

import math
import operator
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.lazy import lazy
from equicore.runtime.long_list import LongList

SIDES = ("left", "right")
_PIECE, _MANY = 1 << 15, 1 << 20


class Agents:
    """Distinct ids in input order. Unnamed agents are 0, 1, … and cost no memory."""

    def __init__(self, ids: Sequence[Hashable], names: Sequence[Hashable] | None = None) -> None:
        """`ids` is a range from 0 or a tuple that is known to hold no repeats. A server's responses use `names`."""
        self.ids, self.names = ids, ids if names is None else names
        # Freeing millions of names at once would hold up every other thread. This lets go of them last, in pieces.
        self._keeper = LongList(ids) if len(ids) > _MANY and self.named else None

    @staticmethod
    def checked(ids: Iterable[Hashable] | None, side: str, count: int | None = None) -> "Agents":
        """A caller's ids for `count` agents; None numbers them."""
        if ids is None:
            return Agents(range(count or 0))
        if isinstance(ids, set | frozenset) and count is not None:
            raise InvalidGame(f"{side}: a set has no order to match a matrix by; give a list")
        if isinstance(ids, str | bytes) or not isinstance(ids, Iterable):
            raise InvalidGame(f"{side}: expected a list of ids, got {quote(ids)}")
        agents = Agents(tuple(ids.tolist() if hasattr(ids, "tolist") else ids))
        if count is not None and len(agents) != count:
            lines = "rows" if side.endswith("left") else "columns"
            raise InvalidGame(f"{side}: {len(agents)} ids for a matrix of {count} {lines}")
        agents._refuse_repeats(side)
        return agents

    @staticmethod
    def from_json(saved: Iterable[Any], side: str) -> "Agents":
        ids = [*map(id_from_json, saved)]
        is_numbered = all(type(agent) is int and agent == at for at, agent in enumerate(ids))
        return Agents.checked(None if is_numbered else ids, side, len(ids))

    def _refuse_repeats(self, side: str) -> None:
        try:
            if (len(self.ids) > _PIECE and self._have_distinct_hashes()) or len(self.positions) == len(self.ids):
                return
        except TypeError as error:
            raise InvalidGame(f"{side}: ids must be hashable ({error})") from None
        for position, agent in enumerate(self.ids):
            if self.positions[agent] != position:
                again = self.positions[agent]
                raise InvalidGame(f"{side}[{again}]: the id {quote(agent)} repeats {side}[{position}]")

    def _have_distinct_hashes(self) -> bool:
        """Growing and freeing a dict of millions holds up every other thread. Sorting does not."""
        hashes = np.empty(len(self.ids), np.int64)
        for part in slices(len(hashes), _PIECE, "reading names"):
            hashes[part] = list(map(hash, self.ids[part]))
        hashes.sort()
        return not (hashes[1:] == hashes[:-1]).any()

    @property
    def named(self) -> bool:
        return not isinstance(self.ids, range)

    @lazy
    def positions(self) -> dict[Hashable, int]:
        positions: dict[Hashable, int] = {}
        for part in slices(len(self.ids), _PIECE, "reading names"):
            positions.update(zip(self.ids[part], range(part.start, part.stop), strict=True))
        return positions

    def position(self, agent: Any) -> int:
        """Raises KeyError for an unknown id."""
        if self.named:
            return self.positions[agent]
        if hasattr(agent, "__index__") and 0 <= operator.index(agent) < len(self.ids):
            return operator.index(agent)
        raise KeyError(agent)

    def __len__(self) -> int:
        return len(self.ids)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Agents):
            return NotImplemented
        return self.ids is other.ids or self.ids == other.ids or tuple(self.ids) == tuple(other.ids)

    def __reduce__(self) -> tuple[Any, ...]:
        return Agents, (self.ids,)


Ids = Iterable[Hashable] | None
Sides = tuple[Agents, Agents]


def id_to_json(agent: Hashable) -> Any:
    """A tuple becomes a list. What JSON has no type for becomes its text."""
    if isinstance(agent, tuple):
        return [*map(id_to_json, agent)]
    plain = agent.item() if isinstance(agent, np.number | np.bool_) else agent
    is_finite_float = isinstance(plain, float) and math.isfinite(plain)
    return plain if plain is None or isinstance(plain, str | int) or is_finite_float else str(plain)


def id_from_json(saved: Any) -> Any:
    if isinstance(saved, list):
        return tuple(map(id_from_json, saved))
    return float(saved) if isinstance(saved, Decimal) else saved


def distinct_names(agents: Agents) -> list[str]:
    """Text for any ids."""
    names = [str(agent).encode(errors="backslashreplace").decode() for agent in agents.ids]
    return names if len(set(names)) == len(names) else [f"{name}#{at}" for at, name in enumerate(names)]


def portable_ids(agents: Agents) -> list[Hashable]:
    """The ids as another process gets them: what JSON can hold of each, or their names if two are then the same."""
    ids = [id_from_json(id_to_json(agent)) for agent in agents.ids]
    return ids if len(set(ids)) == len(ids) else [*distinct_names(agents)]
