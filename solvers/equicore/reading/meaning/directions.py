"""A remedy that states supplies and demands states the direction and who pays, so that one command settles all."""

from equicore.reading.context import Options
from equicore.reading.notes import Remedy


def both_ways(remedy: Remedy, options: Options, buyers: str = "right") -> list[Remedy]:
    """As costs, which such a table usually holds, and as gains; or just one, if the direction is settled."""
    minimize = remedy.choices.get("minimize", options.minimize)
    if minimize is not None:
        return [_with(remedy, "", {"buyers": buyers}) if minimize and options.buyers is None else remedy]
    as_costs = {"minimize": True, "buyers": options.buyers or buyers}
    return [_with(remedy, " (as costs)", as_costs), _with(remedy, " (as gains)", {"minimize": False})]


def _with(remedy: Remedy, condition: str, choices: dict[str, object]) -> Remedy:
    otherwise = remedy.otherwise and _with(remedy.otherwise, condition, choices)
    return Remedy(remedy.purpose + condition, {**remedy.choices, **choices}, otherwise)
