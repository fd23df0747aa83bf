"""Holds a way of reading a table against its cells. Each oddity adds *doubt*: 1 for a slight one, 5 for a grave one.

The cells below count for more than the words above them. An edge list repeats its names and a matrix does not; a
column of amounts is seldom names; text is no amount; and a corner cell is no agent.
"""

import re
from collections.abc import Sequence
from itertools import chain, pairwise

from equicore.model.numbers import to_double, to_fraction
from equicore.reading import headings
from equicore.reading.amounts import is_blank, is_money, possible_values
from equicore.reading.tables.rows import Cell, as_name, as_whole, is_text
from equicore.reading.tables.sample import EdgePlan, MatrixPlan, Sample

GRAVE = 5


def _is_code(cell: Cell) -> bool:
    """Such as 007."""
    return isinstance(cell, str) and bool(re.fullmatch("0[0-9]+", cell))


def _is_wordy(cell: Cell) -> bool:
    return is_text(cell) or _is_code(cell) or (is_blank(cell) and cell != "")


def _as_names(cells: Sequence[Cell]) -> float:
    numbers = [cell for cell in cells if cell != "" and not _is_wordy(cell)]
    doubts = [8 if is_money(cell) else 0.5 if as_whole(cell) is not None else 4.5 for cell in numbers]
    empty = cells.count("") / max(len(cells), 1)
    return max(doubts, default=0) * len(numbers) / max(len(cells), 1) + (3 + 6 * empty if empty else 0)


def _as_distinct_names(cells: Sequence[Cell]) -> float:
    names = [as_name(cell) for cell in cells if cell != ""]
    repeats = 1 - len(set(names)) / len(names) if names else 0
    return _as_names(cells) * (0.6 if len(cells) > 2 and _ascends(cells) else 1) + (7 + 6 * repeats if repeats else 0)


def _as_amounts(cells: Sequence[Cell]) -> float:
    """Text that begins with a digit may be a slip of the finger."""
    texts = [str(cell) for cell in cells if is_text(cell)]
    if not texts:
        return 4 if any(map(_is_code, cells)) else 0
    is_slip = len(texts) == 1 and texts[0][0].isdigit() and len(cells) == 1
    return GRAVE + (0 if is_slip else 2 + 10 * len(texts) / sum(not is_blank(cell) for cell in cells))


def _size(cell: Cell) -> float | None:
    values = [value for value in possible_values(as_name(cell)).values() if value is not None]
    return to_double(*to_fraction(values[0]).as_integer_ratio()) if values else None


def _ascends(cells: Sequence[Cell]) -> bool:
    sizes = [size for cell in cells if (size := _size(cell)) is not None]
    return len(sizes) > 1 and all(one < other for one, other in pairwise(sizes))


def counts_from(cells: Sequence[Cell]) -> int | None:
    """0 or 1, if the cells count up from there."""
    wholes = [as_whole(cell) for cell in cells]
    return next((first for first in (0, 1) if wholes and wholes == list(range(first, first + len(wholes)))), None)


def _stands_out(edge: Sequence[Cell], lines: Sequence[Sequence[Cell]]) -> float:
    """How much a first row or column of numbers differs from the `lines` beside it, as ids would."""
    sizes = [_size(cell) for cell in edge]
    inner = [cell for cell in chain.from_iterable(lines) if _size(cell) is not None]
    if not inner or None in sizes or len(set(sizes)) < len(sizes) or any(map(is_money, edge)):
        return 0
    count, wholes = len(edge), [as_whole(cell) is not None for cell in edge]
    other_kind = sum(as_whole(cell) is None for cell in inner) / len(inner) if all(wholes) else 0
    if not any(wholes):
        other_kind = 0.75 * all(as_whole(cell) is not None for cell in inner)
    doubt = min(2 * count * other_kind, GRAVE)
    if min(size or 0 for size in sizes) > 3 * max(abs(_size(cell) or 0) for cell in inner):
        doubt += min(count, 3)
    if counts_from(edge) == 0:
        return doubt + min(1.5 * count, GRAVE + 1)
    if _ascends(edge) and not all(map(_ascends, lines)):
        doubt += min(1.5 * (count - 1), GRAVE) if counts_from(edge) == 1 else min(count - 2, 3)
    return doubt


def _is_odd_one(first: Cell, rest: Sequence[Cell]) -> bool:
    """A word before numbers, or before names of one kind, is their heading."""
    if not is_text(first) or len(rest) < 2:
        return False
    return not any(map(_is_wordy, rest)) or (headings.is_series(rest) and not headings.is_series([first, *rest]))


def _as_agent(corner: Cell) -> float:
    return GRAVE if corner != "" and headings.is_corner(corner) else 0


def doubt_matrix(sample: Sample, plan: MatrixPlan) -> float:
    columns = plan.amounts_among(sample.used)
    if not columns or (plan.has_header and not sample.body):
        return 4 * GRAVE
    inner = sample.inner(columns)
    doubt = _as_amounts(list(chain.from_iterable(inner)))
    for column in plan.notes:
        is_called_so = plan.has_header and headings.is_notes(sample.top.get(column))
        doubt += 0 if is_called_so else 3.5 if column == sample.used[-1] else 7
    is_indexed = len(sample.headings) == 3 and sample.headings[:2] == ["i", "j"] and sample.headings[2] != "k"
    doubt += 2 * GRAVE * is_indexed
    doubt += _doubt_header(sample, plan, columns) if plan.has_header else _doubt_no_header(sample, plan, columns, inner)
    return doubt + (
        _doubt_no_labels(sample, plan, columns)
        if plan.labels is None
        else _doubt_labels(sample, plan, plan.labels, columns)
    )


def _roles_of(names: Sequence[Cell]) -> list[str | None]:
    return [headings.role_of(name) if len(as_name(name)) > 1 else None for name in names[:8]]


def _are_houses(names: Sequence[Cell]) -> bool:
    """Agents may be called House and Flat. Headings would not name the right side twice."""
    return _roles_of(names).count("right") > 1


def _doubt_header(sample: Sample, plan: MatrixPlan, columns: list[int]) -> float:
    names = [sample.top.get(column) for column in columns]
    roles, doubt = _roles_of(names), _as_distinct_names(names) + 4 * _is_odd_one(names[0], names[1:])
    if not any(map(_is_wordy, names)):
        doubt += 4.5 if plan.labels is None else 1
    if _are_houses(names):
        return doubt
    doubt += 0 if roles[0] == "right" else _as_agent(names[0])
    if len(columns) > 6:
        return doubt
    # The headings of an edge list: the right side, and after it an amount.
    if "right" in roles:
        later = roles[roles.index("right") :]
        doubt += (
            2 + 3 * any(map(headings.has_id_suffix, names)) + 6 * any(role in headings.AMOUNT_ROLES for role in later)
        )
    elif len(columns) <= 3 and "weight" in roles:
        doubt += 3
    return doubt


def _doubt_no_header(sample: Sample, plan: MatrixPlan, columns: list[int], inner: list[list[Cell]]) -> float:
    top = [sample.top.get(column) for column in columns]
    doubt = (_as_amounts([*top, ""]) if any(map(_is_wordy, top)) else 0) + _stands_out(top[:40], inner)
    if top[0] == "" and "" not in top[1:] and inner and len(top) > 1:
        doubt += 2 + 2 * ("" not in chain.from_iterable(inner)) + _stands_out(top[1:40], [line[1:] for line in inner])
    return doubt + (0 if plan.labels is None else 2)


def _doubt_labels(sample: Sample, plan: MatrixPlan, column: int, columns: list[int]) -> float:
    labels, corner = sample.column(column, plan.has_header), sample.top.get(column)
    doubt, are_numbers = _as_distinct_names(labels), not any(map(_is_wordy, labels))
    if not plan.has_header:
        return doubt + _as_agent(corner) + 4.5 * are_numbers + 4 * _is_odd_one(corner, labels[1:])
    names = [sample.top.get(each) for each in columns[:7]]
    is_heading = headings.is_corner(corner) and not (are_numbers and _are_houses([corner, *names]))
    if column != sample.used[0] and are_numbers:  # the first column is then an index
        doubt += 2.5 * (not is_heading) + 3 * (len(columns) == 1 or not _ascends(sample.below(sample.used[0])))
    if (
        are_numbers
        and corner != ""
        and len(columns) == 2
        and all(map(is_text, names))
        and not headings.is_series(names)
    ):
        doubt += 1.5  # three named columns of numbers are as often an edge list
    if is_heading:
        is_index = column == sample.used[0] and corner == "" and counts_from(labels) is not None
        return doubt + (_hides_labels(sample, columns) if is_index else 0)
    is_agent = headings.is_series([corner, *names]) or headings.is_series([corner, *labels[:3]])
    return doubt + (1 + are_numbers + GRAVE * is_agent if is_text(corner) else 4)


def _hides_labels(sample: Sample, columns: list[int]) -> float:
    """Beside an index that merely counts, the next column may hold the real ids."""
    names = [sample.top.get(each) for each in columns[:2]]
    if len(columns) < 2 or not is_text(names[0]) or headings.is_series(names):
        return 0
    first, *beside = (sample.below(column) for column in columns[:10])
    return _stands_out(first, beside) + (_like_pairs(first, beside[0]) if len(columns) == 3 else 0)


def _doubt_no_labels(sample: Sample, plan: MatrixPlan, columns: list[int]) -> float:
    first = sample.column(columns[0], plan.has_header)
    beside = [sample.column(column, plan.has_header) for column in columns[1:10]]
    skipped = int(first[0] == "" and not plan.has_header)  # an empty corner
    doubt = _stands_out(first[skipped:], [each[skipped:] for each in beside]) + 1.5 * plan.has_header
    if any(map(is_text, first)):
        doubt += _as_amounts(first)
    if len(columns) == 3 or (plan.has_header and 3 < len(columns) <= 6):
        doubt += _like_pairs(first, beside[0])
    return doubt


def _like_pairs(left: list[Cell], right: list[Cell]) -> float:
    """Numbers that repeat, though no pair of them does."""
    if any(is_blank(cell) or is_money(cell) for cell in (*left, *right)) or len(
        set(zip(left, right, strict=True))
    ) < len(left):
        return 0
    return min((2 * len(left) - len(set(left)) - len(set(right))) / 3, GRAVE + 1)


def _as_repeated_names(cells: list[Cell]) -> float:
    """The more that a number repeats, the more it is like a name."""
    return _as_names(cells) * (1 if "" in cells else max(len(set(cells)) / len(cells), 0.4))


def _are_words(cells: list[Cell]) -> bool:
    return any(is_text(cell) or _is_code(cell) for cell in cells)


def doubt_edges(sample: Sample, plan: EdgePlan, named: dict[str, int]) -> float:
    """`named` holds the columns that headings or options have settled."""
    left, right, amounts = (sample.column(column, plan.has_header) for column in plan[1:])
    if not left:
        return 0 if len(named) == 3 else 4 * GRAVE
    doubt = _as_amounts(sample.below(plan.amount))
    if {"left", "right"} <= named.keys() and _are_words(right):
        doubt = min(doubt, GRAVE + 2)  # it is plainly an edge list, so text among its amounts is a fault to report
    doubt += _as_repeated_names(left) + _as_repeated_names(right)
    pairs = set(zip(left, right, strict=True))
    if len(set(zip(left, right, amounts, strict=True))) > len(pairs):
        doubt += 2 + 12 * (1 - len(pairs) / len(left))
    # Numbers on the right, and one row for each left agent, are the look of a matrix.
    is_like_matrix = not _are_words(right) and len(set(left)) == len(left)
    if is_like_matrix and (len(named) < 3 or plan.left < plan.amount < plan.right):
        # If the right ones do not repeat either, more rows say more.
        doubt += 0.5 + (0.5 * plan.has_header + min(0.5 * max(len(left) - 3, 0), 4)) * (len(set(right)) == len(right))
    if plan.right < plan.left and not (_are_words(left) and _are_words(right)):
        doubt += 2 if len(named) == 3 else 4
    doubt += _doubt_unused(sample, plan, named, 0 if _are_words(right) else 3 if is_like_matrix else 1.5)
    doubt += (3 if plan.has_header else GRAVE + 1) * (
        plan.amount < max(plan.left, plan.right) and "weight" not in named
    )
    return doubt + (_doubt_headings(sample, plan, named) if plan.has_header else _doubt_no_headings(sample, plan))


def _doubt_unused(sample: Sample, plan: EdgePlan, named: dict[str, int], for_numbers: float) -> float:
    doubt = 0.0
    for column in (each for each in sample.used[:12] if each not in plan[1:]):
        heading, cells = sample.top.get(column) if plan.has_header else "", sample.column(column, plan.has_header)
        role = headings.role_of(heading)
        is_index = column == sample.used[0] and headings.is_corner(heading) and role is None
        if (
            is_index
            and all(as_whole(cell) is not None for cell in cells)
            and (plan.has_header or counts_from(cells) is not None)
        ):
            continue
        if any(map(is_text, cells)):
            may_be_labels = is_index and not _are_words(sample.below(plan.left))
            is_known = heading != "" and ((len(named) == 3 and not may_be_labels) or headings.is_notes(heading))
            doubt += 0 if is_known else 7 if column < plan.left else 3
        elif not plan.has_header or heading == "":
            doubt += GRAVE if for_numbers or column < plan.right else 1
        elif role in ("left", "right") or (role is None and len(named) < 3):
            doubt += for_numbers
    return doubt


def _doubt_headings(sample: Sample, plan: EdgePlan, named: dict[str, int]) -> float:
    top = [sample.top.get(column) for column in plan[1:]]
    if counts_from([cell for cell in sample.headings if cell != ""]) == 0:  # as pandas numbers columns
        return 0 if any(map(is_text, sample.below(plan.right))) else 3
    doubt = 1 * ("right" not in named) + 0.5 * ("weight" not in named)
    for column, heading in zip(plan[1:], top, strict=True):
        is_odd = not is_text(heading) or (column == plan.amount and str(heading)[0].isdigit())
        doubt += GRAVE * is_odd + 6 * (heading in sample.below(column)) + 4 * headings.is_notes(heading)
    has_numbered_right = not _are_words(sample.below(plan.right))
    return doubt + 4 * (has_numbered_right and len(named) < 3 and headings.is_series(top[1:]))


def _doubt_no_headings(sample: Sample, plan: EdgePlan) -> float:
    left, right, amount = (sample.top.get(column) for column in plan[1:])
    doubt = _as_amounts([amount]) + 4 * _is_odd_one(left, sample.below(plan.left))
    doubt += sum(
        _as_agent(name) for name, column in ((left, plan.left), (right, plan.right)) if name not in sample.below(column)
    )
    is_numbering = counts_from([cell for cell in sample.headings if cell != ""]) == 0
    return doubt + (GRAVE + 1) * (is_numbering and any(map(is_text, sample.below(plan.right))))
