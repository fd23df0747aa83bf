"""Minimums that cannot be met, as the metadata of an error."""

from collections.abc import Mapping

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.numbers import read_exact, write_number
from equicore.model.shortfall import Shortfall

# They travel in a trailer, and all trailers together must stay under 8 KB.
_LONGEST_AGENTS, _LONGEST_AMOUNT = 2_500, 200


def to_metadata(shortfall: Shortfall) -> dict[str, str]:
    """Empty if an amount is too long to travel."""
    amounts = {"needed": write_number(shortfall.needed), "available": write_number(shortfall.available)}
    if max(map(len, amounts.values())) > _LONGEST_AMOUNT:
        return {}
    agents = _as_ranges(shortfall.positions)
    return {"side": SIDES[shortfall.side], "agents": agents, "agent_count": str(shortfall.agent_count), **amounts}


def _as_ranges(positions: list[int]) -> str:
    """As many of the first as fit."""
    given = np.array(positions)
    breaks = np.flatnonzero(np.diff(given) != 1)
    firsts, lasts = given[np.append(0, breaks + 1)], given[np.append(breaks, len(given) - 1)]
    ranges = zip(firsts[:_LONGEST_AGENTS].tolist(), lasts[:_LONGEST_AGENTS].tolist(), strict=True)
    text = ",".join(str(first) if first == last else f"{first}-{last}" for first, last in ranges)
    return text if len(text) <= _LONGEST_AGENTS else text[:_LONGEST_AGENTS].rpartition(",")[0]


def from_metadata(metadata: Mapping[str, str]) -> Shortfall:
    positions: list[int] = []
    for each in metadata["agents"].split(","):
        first, _, last = each.partition("-")
        positions += range(int(first), int(last or first) + 1)
    needed, available = (read_exact(metadata[name], name) for name in ("needed", "available"))
    return Shortfall(SIDES.index(metadata["side"]), positions, int(metadata["agent_count"]), needed, available)
