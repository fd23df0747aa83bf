"""Rows in which people have ranked the columns."""

from collections.abc import Sequence

from equicore.reading.context import Options
from equicore.reading.notes import Remedy
from equicore.reading.sheets.rows import Row, as_whole

_FEWEST_RANKS, _ROWS_PER_SLIP = 3, 10


def as_ranks(remedy: Remedy, rows: Sequence[Row], columns: Sequence[int], options: Options) -> Remedy:
    """The remedy with its direction, if nearly every row has 1, 2, 3, … once each; else as it is."""
    ranks = set(range(1, len(columns) + 1))
    slips = sum({as_whole(row.get(column)) for column in columns} != ranks for row in rows)
    if options.minimize is not None or len(ranks) < _FEWEST_RANKS or slips * _ROWS_PER_SLIP > len(rows):
        return remedy
    return Remedy(f"{remedy.purpose}, as ranks of which 1 is the best", {**remedy.choices, "minimize": True})
