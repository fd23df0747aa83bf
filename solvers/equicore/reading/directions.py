"""A remedy that states supplies and demands states the direction too, so that one command settles both."""

from equicore.reading.context import Options
from equicore.reading.notes import Remedy


def both_ways(remedy: Remedy, options: Options, buyers: str = "right") -> list[Remedy]:
    """As costs, which such a table usually holds, and as gains; or as it is, if the direction is settled."""
    if options.minimize is not None or "minimize" in remedy.choices:
        return [remedy]
    as_costs = {"minimize": True, "buyers": options.buyers or buyers}
    return [_with(remedy, "as costs", as_costs), _with(remedy, "as gains", {"minimize": False})]


def _with(remedy: Remedy, condition: str, choices: dict[str, object]) -> Remedy:
    otherwise = remedy.otherwise and _with(remedy.otherwise, condition, choices)
    return Remedy(f"{remedy.purpose} ({condition})", {**remedy.choices, **choices}, otherwise)
