"""People fill in tables by hand, so a pattern may hold though a few rows break it."""

# One row in so many may. A pattern that chance makes more easily is allowed fewer.
_ROWS_PER_SLIP = {"ranks": 10, "row numbers": 5, "distinct choices": 3}


def are_slips(exceptions: int, rows: int, pattern: str) -> bool:
    return exceptions * _ROWS_PER_SLIP[pattern] <= rows
