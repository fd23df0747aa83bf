"""Completes a remedy with a direction, a paying side or places for all, so that one command settles everything."""

from collections.abc import Sequence

from equicore.reading.context import Options
from equicore.reading.meaning import headings
from equicore.reading.meaning.slips import are_slips
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row, as_whole

FEWEST_RANKS = 3
_TIMES_AS_MANY, _FEWEST_IN_A_CROWD = 3, 10


def both_ways(remedy: Remedy, options: Options, buyers: str = "right") -> list[Remedy]:
    """As costs, which such a table usually holds, and as gains; or just one, if the direction is settled."""
    minimize = remedy.choices.get("minimize", options.minimize)
    if minimize is not None:
        return [_with(remedy, "", {"buyers": buyers}) if minimize and options.buyers is None else remedy]
    as_costs = {"minimize": True, "buyers": options.buyers or buyers}
    return [_with(remedy, " (as costs)", as_costs), _with(remedy, " (as gains)", {"minimize": False})]


def with_quantities(
    purpose: str, amounts: CellRange, left: CellRange, right: CellRange, options: Options
) -> list[Remedy]:
    """For amounts, and a line of quantities for each side."""
    choices = {"weight": str(amounts), "left_quantities": str(left), "right_quantities": str(right)}
    return both_ways(Remedy(purpose, choices), options)


def _with(remedy: Remedy, condition: str, choices: dict[str, object]) -> Remedy:
    otherwise = remedy.otherwise and _with(remedy.otherwise, condition, choices)
    return Remedy(remedy.purpose + condition, {**remedy.choices, **choices}, otherwise)


def is_crowd(many: int, few: int) -> bool:
    return few > 1 and many >= max(_TIMES_AS_MANY * few, _FEWEST_IN_A_CROWD)


def has_stated_quantities(options: Options) -> bool:
    return options.gives_any("left_quantities", "right_quantities", "left_table", "right_table")


def enough_places(side: int, many: int, few: int) -> dict[str, object]:
    """The least quantity for each of the few that has room for all of the many."""
    return {headings.option_for("quantity", side): -(-many // few)}


def with_places(remedy: Remedy, rows: int, columns: int) -> Remedy:
    purpose = f"{remedy.purpose}, with places for all (put in a number of your own)"
    return Remedy(purpose, {**remedy.choices, **enough_places(1, rows, columns)})


def as_ranks(remedy: Remedy, rows: Sequence[Row], columns: Sequence[int], options: Options) -> Remedy:
    """The remedy with its direction, if nearly every row has 1, 2, 3, … once each; else as it is."""
    ranks = set(range(1, len(columns) + 1))
    slips = sum({as_whole(row.get(column)) for column in columns} != ranks for row in rows)
    if options.minimize is not None or len(ranks) < FEWEST_RANKS or not are_slips(slips, len(rows), "ranks"):
        return remedy
    return Remedy(f"{remedy.purpose}, as ranks of which 1 is the best", {**remedy.choices, "minimize": True})
