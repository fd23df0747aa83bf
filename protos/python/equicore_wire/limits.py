"""How large a message's contents may be."""

from collections.abc import Sequence
from dataclasses import dataclass

from equicore.inputs.storing import MAX_AGENTS, MAX_TEAMS
from equicore.runtime.checkpoints import slices
from equicore.runtime.errors import GameTooLarge


@dataclass(frozen=True)
class Limits:
    """The defaults are the library's own limits, for reading a server's responses."""

    agents: int = MAX_AGENTS
    teams: int = MAX_TEAMS
    name_length: int = 2**31
    digits: int | None = None

    def check_agents(self, count: int, field: str) -> None:
        if count > self.agents:
            raise GameTooLarge(f"{field}: {count:,} agents are more than the limit of {self.agents:,} a side")

    def check_trades(self, count: int, field: str) -> None:
        """A best matching needs fewer trades than both sides have agents; but with limits, every team may trade."""
        if count > (most := max(2 * self.agents, self.teams)):
            raise GameTooLarge(f"{field}: {count:,} entries are more than the limit of {most:,}")

    def check_teams(self, count: int, field: str) -> None:
        if count > self.teams:
            raise GameTooLarge(f"{field}: {count:,} weights are more than the limit of {self.teams:,}")

    def check_names(self, names: Sequence[str], field: str) -> None:
        self.check_agents(len(names), field)
        for part in slices(len(names), 1 << 16, "reading names"):
            if max(map(len, names[part])) > self.name_length:
                raise GameTooLarge(f"{field}: a name is longer than the limit of {self.name_length:,} characters")


LIBRARY_LIMITS = Limits()
