"""Events in words."""

from collections.abc import Sequence
from typing import Any

from equicore.presentation.figures import figure
from equicore.presentation.tables import name
from equicore.presentation.words import Words, counted
from equicore.results.classification import Components
from equicore.results.events import Activated, Attached, Cause, Finished, Released, Settled, Started, SweepStarted

_CAUSES = {
    Cause.BOTH_SIDES: "going on would be unfair to the other side",
    Cause.BOUND: "a gain has reached its limit",
}


_NAMED = 3


class Storyteller:
    """Names components by their agents, for each run whose `started` it has seen."""

    def __init__(self, words: Words) -> None:
        self._words = words
        self._components: dict[str | None, Components] = {}
        self._full_pairs: dict[str | None, dict[int | None, tuple[Any, Any]]] = {}

    def tell(self, event: Any) -> str:
        match event:
            case Started():
                self._components[event.run] = event.components
                self._full_pairs[event.run] = {number: pair for pair, number in event.components.full_pairs.items()}
                free = counted(event.components.fundamental_count, "component")
                return f"{name(event.concept)} starts from a stable split; gains can still shift within {free}"
            case SweepStarted():
                return f"{name(event.name)} begins: the clock is {event.direction}, and gains shift at its pace"
            case Activated():
                return self._movement(event)
            case Attached():
                return f"{self._movement(event)}, or {self._threat(event.run, event.team, ' instead')}"
            case Settled():
                cause = _CAUSES.get(event.cause) or f"any further, and {self._threat(event.run, event.team)}"
                return f"settled for {self._listed(event.run, event.components)}: {cause}"
            case Released():
                return f"gains stop shifting, for now, for {self._listed(event.run, event.components)}"
        return self._tell_end(event)

    def _tell_end(self, event: Any) -> str:
        if event.kind == "history-lost":
            return f"events may be missing here ({event.reason})"
        self._components.pop(event.run, None)
        self._full_pairs.pop(event.run, None)
        return (
            f"the deals gain {figure(event.solution.worth)} in all"
            if isinstance(event, Finished)
            else "the run ended early"
        )

    def _movement(self, event: Activated | Attached) -> str:
        gaining = 0 if event.rotation == "clockwise" else 1
        if event.run not in self._components:
            return f"gains in component {event.component} shift to the {self._words.all(gaining)}"
        gainers, losers = (self._members(event.run, event.component, side) for side in (gaining, 1 - gaining))
        if not gainers or not losers:
            return f"the least gain of {losers} falls" if losers else f"the least gain of {gainers} rises"
        return f"gains shift from {losers} to {gainers}"

    def _listed(self, run: str | None, numbers: Sequence[int]) -> str:
        shown = [
            " with ".join(filter(None, (self._members(run, number, 0), self._members(run, number, 1))))
            if run in self._components
            else f"component {number}"
            for number in numbers[:_NAMED]
        ]
        return "; ".join(shown) + (f"; and {len(numbers) - _NAMED:,} more" if len(numbers) > _NAMED else "")

    def _members(self, run: str | None, number: int, side: int) -> str:
        components = self._components[run]
        if number in (pairs := self._full_pairs[run]):
            return self._agent(side, pairs[number][side])
        if not (members := components[number][:2][side]):
            return ""
        first, *others = members
        if len(others) == 1:
            return f"{self._agent(side, first)} and {self._agent(side, others[0])}"
        return self._agent(side, first) + (f" and {len(others):,} others" if others else "")

    def _threat(self, run: str | None, team: Any, ending: str = "") -> str:
        if run in self._components and tuple(team) in self._components[run].full_pairs:
            return f"the deal of {self._team(team)} would give one of them less than its least gain"
        return f"{self._team(team)} would deal with each other{ending}"

    def _team(self, team: Any) -> str:
        return f"{self._agent(0, team[0])} and {self._agent(1, team[1])}"

    def _agent(self, side: int, agent: object) -> str:
        return f"{self._words.of(side)} {agent}" if str(agent).isdecimal() else name(agent)
