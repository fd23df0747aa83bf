"""Events as JSON and in words."""

from collections.abc import Sequence
from dataclasses import fields
from fractions import Fraction
from typing import Any

from equicore import Imputation, Solution
from equicore.events import Activated, Attached, Cause, Finished, Released, Settled, Started, SweepStarted
from equicore.model.numbers import write_number
from equicore.results.classification import Components
from equicore_cli.solutions import FORMAT_VERSION, imputation_document, solution_document
from equicore_cli.tables import figure, name

_CAUSES = {
    Cause.BOTH_SIDES: "both sides are at the clock",
    Cause.BOUND: "a profit reached its bound",
    Cause.MET_OPPOSING: "{} went tight against the opposite turn",
    Cause.MET_REPAIRED: "{} went tight with a repaired component",
    Cause.MET_FROZEN: "{} went tight with a frozen component",
}
_NAMED = 3


def components_document(components: Components) -> list[dict[str, Any]]:
    return [
        {"left": [*map(str, each.left)], "right": [*map(str, each.right)], "fundamental": each.fundamental}
        for each in components
    ]


def event_document(event: Any) -> dict[str, Any]:
    """An event, or a subscription's notice."""
    document = {"format_version": FORMAT_VERSION, "kind": event.kind}
    for field in fields(event):
        if (value := getattr(event, field.name)) is not None:
            document[field.name] = [*map(str, value)] if field.name == "team" else _plain(value)
    return document


def _plain(value: object) -> object:
    match value:
        case Fraction():
            return write_number(value)
        case Imputation():
            return imputation_document(value)
        case Components():
            return components_document(value)
        case Solution():
            return solution_document(value)
    return value


class Storyteller:
    """Names components by their agents, for each run whose `started` it has seen."""

    def __init__(self) -> None:
        self._components: dict[str | None, Components] = {}

    def tell(self, event: Any) -> str:
        match event:
            case Started():
                self._components[event.run] = components = event.components
                free, frozen = components.fundamental_count, len(components) - components.fundamental_count
                return f"{name(event.concept)}: {free:,} component(s) can move, {frozen:,} frozen"
            case SweepStarted():
                return f"{name(event.name)}, with the clock {event.direction}"
            case Activated():
                return f"{self._names(event.run, [event.component])} turns: {_gainer(event)}"
            case Attached():
                dragged = self._names(event.run, [event.component])
                return f"{_team(event.team)} went tight and drags {dragged}: {_gainer(event)}"
            case Settled():
                cause = _CAUSES[event.cause].format(_team(event.team or ()))
                return f"{self._names(event.run, event.components)}: {cause}"
            case Released():
                return f"{self._names(event.run, event.components)} back to Bin"
        return self._tell_end(event)

    def _tell_end(self, event: Any) -> str:
        if event.kind == "history-lost":
            return f"events may be missing here ({event.reason})"
        self._components.pop(event.run, None)
        return f"worth {figure(event.solution.worth)}" if isinstance(event, Finished) else "the run ended early"

    def _names(self, run: str | None, numbers: Sequence[int]) -> str:
        shown = [self._name(run, number) for number in numbers[:_NAMED]]
        return ", ".join(shown) + (f" and {len(numbers) - _NAMED:,} more" if len(numbers) > _NAMED else "")

    def _name(self, run: str | None, number: int) -> str:
        if run not in self._components:
            return f"component {number}"
        left, right, _ = self._components[run][number]
        return f"{name(left[0])}+{name(right[0])}" + _size(len(left), len(right))


def _size(left: int, right: int) -> str:
    if left != right:
        return f" (of {left + right:,} agents)"
    return f" (of {left:,} pairs)" if left > 1 else ""


def _gainer(event: Activated | Attached) -> str:
    return "left gains" if event.rotation == "clockwise" else "right gains"


def _team(team: Sequence[object]) -> str:
    return f"({', '.join(map(name, team))})"
