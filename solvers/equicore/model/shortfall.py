"""Why minimums cannot be met, by position, so that whoever knows the agents' ids can say it."""

from fractions import Fraction
from typing import NamedTuple

from equicore.model.agents import SIDES, Agents
from equicore.model.numbers import write_number
from equicore.runtime.errors import Infeasible, quote

_NAMED = 5


class Shortfall(NamedTuple):
    side: int
    positions: list[int]  # ascending; a server may send only the first of very many
    agent_count: int
    needed: Fraction
    available: Fraction

    def refusal(self, sides: tuple[Agents, Agents]) -> Infeasible:
        ids = tuple(sides[self.side].ids[position] for position in self.positions)
        shown = [quote(each) for each in ids[:_NAMED]]
        if self.agent_count > _NAMED:
            shown.append(f"{self.agent_count - _NAMED:,} more")
        who = " and ".join(filter(None, (", ".join(shown[:-1]), shown[-1])))
        need, their = ("needs", "its") if self.agent_count == 1 else ("need", "their")
        message = (
            f"{SIDES[self.side]}_minimums: {who} {need} {write_number(self.needed)}, but {their} partners can give "
            f"only {write_number(self.available)}. Lower a minimum, or raise a partner's quantity or a limit"
        )
        error = Infeasible(message, SIDES[self.side], ids, self.needed, self.available)
        vars(error)["_shortfall"] = self
        return error


def shortfall_of(error: Infeasible) -> Shortfall | None:
    found: Shortfall | None = vars(error).get("_shortfall")
    return found
