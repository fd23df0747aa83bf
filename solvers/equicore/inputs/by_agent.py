"""One number for each agent of a side, as callers give them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from equicore.model.agents import Agents
from equicore.model.rules import Locate
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array


def is_single(given: object) -> bool:
    """Whether it is meant as one number for everyone."""
    return isinstance(given, str | bytes) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0


def is_keyed(given: object) -> bool:
    """A mapping or a Series."""
    return hasattr(given, "items")


def in_agents_order(given: Any, agents: Agents, place: str, missing: object) -> tuple[Array | Sequence[object], Locate]:
    """The cells of a sequence or a mapping by id, and a way to name each. An agent left out gets `missing`."""

    def locate(position: int) -> str:
        return f"{place}[{quote(agents.ids[position])}]"

    if is_keyed(given):
        cells, seen = [missing] * len(agents), set[int]()
        for agent, cell in given.items():
            if (position := position_of(agent, agents, place)) in seen:
                raise InvalidGame(f"{place}: {quote(agent)} is listed twice")
            cells[position] = cell
            seen.add(position)
        return cells, locate
    if isinstance(given, set | frozenset) or getattr(given, "ndim", 1) != 1:
        raise InvalidGame(f"{place}: expected a number, a list or a mapping by id, got {quote(given)}")
    listed = given if isinstance(given, np.ndarray) else list(given)
    if len(listed) != len(agents):
        raise InvalidGame(f"{place}: {len(listed):,} numbers for {len(agents):,} agents")
    return listed, locate


def position_of(agent: Hashable, agents: Agents, place: str) -> int:
    try:
        return agents.position(agent)
    except (KeyError, TypeError):
        raise InvalidGame(f"{place}: {quote(agent)} is not an agent of that side") from None
