"""Where one side far outnumbers the other, each of the few may have several places, as a project has for students."""

from equicore.reading.context import Options
from equicore.reading.meaning import headings
from equicore.reading.notes import Remedy

_TIMES_AS_MANY, _FEWEST_IN_A_CROWD = 3, 10


def is_crowd(many: int, few: int) -> bool:
    return few > 1 and many >= max(_TIMES_AS_MANY * few, _FEWEST_IN_A_CROWD)


def has_stated_quantities(options: Options) -> bool:
    stated = options.left_quantities, options.right_quantities, options.left_table, options.right_table
    return any(each is not None for each in stated)


def enough_places(side: int, many: int, few: int) -> dict[str, object]:
    """The least quantity for each of the few that has room for all of the many."""
    return {headings.option_for("quantity", side): -(-many // few)}


def with_places(remedy: Remedy, rows: int, columns: int) -> Remedy:
    purpose = f"{remedy.purpose}, with places for all (put in a number of your own)"
    return Remedy(purpose, {**remedy.choices, **enough_places(1, rows, columns)})
