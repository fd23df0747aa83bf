"""The rows above a table."""

from equicore.inputs.formats.plans.headers import named_roles
from equicore.inputs.formats.reading import Options
from equicore.inputs.formats.table import Row, is_text

_MOST_TITLES = 20


def count_titles(rows: list[Row], options: Options) -> int:
    if options.header is False:
        return 0
    width, last_column = max(len(row.filled) for row in rows), max(row.filled[-1] for row in rows)
    candidates = rows[: min(_MOST_TITLES, len(rows) - 1)]
    for count, row in enumerate(candidates):
        later = rows[count + 1 : _MOST_TITLES]
        is_comment = str(row.cells[row.filled[0]]).startswith("#")
        if is_comment and any(len(named_roles(each, options)) == 3 for each in later):
            continue
        if len(row.filled) == width or not (is_comment or _is_title(row, later, width, last_column, options)):
            return count
    return len(candidates)


def _is_title(row: Row, later: list[Row], width: int, last_column: int, options: Options) -> bool:
    """For a row that is narrower than the table."""
    filled, below = row.filled, (later or [row])[0]
    full = next((each for each in later if each.filled[-1] == last_column), below)
    header_follows = len(full.filled) > 1 and all(is_text(full.cells[column]) for column in full.filled)
    if (header_follows and filled[-1] < last_column) or any(len(named_roles(each, options)) == 3 for each in later):
        return True
    heads_a_column = width == 2 and filled[0] == below.filled[-1] > below.filled[0]
    stands_apart = below.number > row.number + 1 or len(row.cells) < len(below.cells) - 1
    is_short = (len(filled) == 1 and not heads_a_column) or (len(filled) < width - 1 and stands_apart)
    return is_short and is_text(row.cells[filled[0]])
