"""Lists the ways to read a table, and takes the one that stands. If two do, it asks."""

import shlex
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from equicore.reading import headings
from equicore.reading.amounts import is_blank
from equicore.reading.context import Options, Reading
from equicore.reading.tables import evidence
from equicore.reading.tables.framing import Framed
from equicore.reading.tables.rows import Row, as_name, as_whole, is_sheet_error, is_text, place
from equicore.reading.tables.sample import EdgePlan, MatrixPlan, Plan, Sample
from equicore.runtime.errors import InvalidGame, quote

# A rival within the first of these of the best plan's doubt stops the reading. One within the second is warned of.
_STOP, _WARN = 2, 4
_MOST_SHOWN = 3
_MOST_FREE_COLUMNS = 7
_ROLES = ("left", "right", "weight")


def choose_plan(table: Framed, reading: Reading) -> Plan:
    if table.is_bare:
        return MatrixPlan(has_header=False, labels=None)
    sample = Sample(table.rows)
    ranked = sorted(_doubts(sample, table, reading.options).items(), key=lambda item: item[1])
    if not ranked:
        raise InvalidGame(f"row {sample.top.number}: an edge list needs three columns: left, right and weight")
    (best, least), plans = ranked[0], [plan for plan, _ in ranked]
    close = [plan for plan, doubt in ranked if doubt < least + _WARN]
    if len(close) > 1 and ranked[1][1] < least + _STOP:
        # Edge lists of various columns must not crowd out the likeliest matrices.
        matrices = [plan for plan, doubt in ranked if isinstance(plan, MatrixPlan) and doubt < least + 2 * _WARN]
        shown = dict.fromkeys([*close[:_MOST_SHOWN], *matrices[:2]])
        ways = [f"{_describe(plan, table.rows)} with {_flags(plan, plans, sample)}" for plan in shown]
        reading.ask(f"row {sample.top.number}: it can be read as {'; or as '.join(ways)}")
    elif len(close) > 1 and _first_fault(plans[1], table.rows) is None:
        own, other = (_flags(plan, plans, sample) for plan in plans[:2])
        reading.guesses.append(
            f"read it as {_layout(best)} ({own}); it could also be {_describe(plans[1], table.rows)} with {other}"
        )
    return best


def _doubts(sample: Sample, table: Framed, options: Options) -> dict[Plan, float]:
    is_edge_list = options.layout == "edges" or (
        options.layout is None and any(getattr(options, role) is not None for role in _ROLES)
    )
    is_matrix = options.layout == "matrix" or (
        not is_edge_list and (bool(table.heading) or options.row_labels is not None)
    )
    if table.heading and options.row_labels is None:
        options = replace(options, row_labels=True)
    doubts: dict[Plan, float] = {}
    for has_header in [options.header] if options.header is not None else [True] if table.has_header else [True, False]:
        if not is_edge_list:
            doubts |= {plan: evidence.doubt_matrix(sample, plan) for plan in _matrix_plans(sample, has_header, options)}
        if not is_matrix and (has_header or not _names_a_heading(options) or options.header is False):
            named = headings.assign_columns([as_name(cell) for cell in sample.headings], options, has_header)
            doubts |= {
                plan: evidence.doubt_edges(sample, plan, named) for plan in _edge_plans(sample, has_header, named)
            }
    return doubts


def _names_a_heading(options: Options) -> bool:
    return any(not str(wanted).isdecimal() for role in _ROLES if (wanted := getattr(options, role)) is not None)


def _matrix_plans(sample: Sample, has_header: bool, options: Options) -> Iterator[MatrixPlan]:
    first = sample.used[0]
    candidates: list[int | None] = [None] * (options.row_labels is not True) + [first] * (
        options.row_labels is not False
    )
    index = sample.below(first)
    is_index = (
        has_header and headings.is_corner(sample.top.get(first)) and headings.role_of(sample.top.get(first)) is None
    )
    if options.left is not None and options.row_labels is not False:
        candidates = [
            headings.find_column(options.left, [as_name(cell) for cell in sample.headings], "left", has_header)
        ]
    elif (
        first in candidates and is_index and len(sample.used) > 2 and all(as_whole(cell) is not None for cell in index)
    ):
        candidates.append(sample.used[1])
    for labels in candidates:
        after = [column for column in sample.used[1:] if labels is None or column > labels]
        notes = tuple(column for column in after if _holds_notes(sample, column, has_header))
        if labels is None or len(notes) < len(after) or len(candidates) == 1:
            yield MatrixPlan(has_header, labels, notes)


def _holds_notes(sample: Sample, column: int, has_header: bool) -> bool:
    """Text and nothing else. A lone cell of it may be a mistyped amount, unless its heading says otherwise."""
    cells = (row.get(column) for row in (sample.body if has_header else [sample.top, *sample.body]))
    texts = 0
    for cell in cells:
        if not is_blank(cell) and (is_sheet_error(cell) or not is_text(cell)):
            return False
        texts += is_text(cell)
    return texts > 1 or (has_header and headings.is_notes(sample.top.get(column)))


def _edge_plans(sample: Sample, has_header: bool, named: dict[str, int]) -> Iterator[EdgePlan]:
    missing = [role for role in _ROLES if role not in named]
    free = [column for column in sample.used if column not in named.values()][:_MOST_FREE_COLUMNS]
    if has_header:  # such a column has a use of its own
        free = (
            [column for column in free if headings.role_of(sample.top.get(column)) != "quantity"]
            if len(free) > len(missing)
            else free
        )
    for columns in permutations(free, len(missing)):
        chosen = named | dict(zip(missing, columns, strict=True))
        if "weight" in missing and len(free) > len(missing) and _is_index(sample, chosen["weight"]):
            continue
        is_in_order = [chosen[role] for role in missing] == sorted(chosen[role] for role in missing)
        # Names are taken in order. So are amounts, unless the last column holds text.
        if is_in_order or (_are_in_order(chosen, missing) and any(map(is_text, sample.below(max(columns))))):
            yield EdgePlan(has_header, *(chosen[role] for role in _ROLES))


def _is_index(sample: Sample, column: int) -> bool:
    heading = sample.top.get(column)
    is_called_so = heading != "" and headings.is_id(heading)
    return column == sample.used[0] and (is_called_so or evidence.counts_from(sample.below(column)) is not None)


def _are_in_order(chosen: dict[str, int], missing: list[str]) -> bool:
    return not {"left", "right"} <= set(missing) or chosen["left"] < chosen["right"]


def _layout(plan: Plan) -> str:
    return "an edge list" if isinstance(plan, EdgePlan) else "a matrix"


def _amount_columns(plan: Plan, rows: list[Row]) -> list[int]:
    return [plan.amount] if isinstance(plan, EdgePlan) else plan.amounts_among(Sample(rows).used)


def _first_fault(plan: Plan, rows: list[Row]) -> str | None:
    columns = _amount_columns(plan, rows)
    cells = (
        (row, column) for row in rows[plan.has_header :][:50] for column in columns[:50] if is_text(row.get(column))
    )
    return next(
        (f"{place(row.number, column)}: {quote(row.cells[column])} is not a number" for row, column in cells), None
    )


def _describe(plan: Plan, rows: list[Row]) -> str:
    """Its size, and a few of its agents."""
    body, columns = rows[plan.has_header :], _amount_columns(plan, rows)
    if isinstance(plan, EdgePlan):
        left, right = ([*dict.fromkeys(row.get(column) for row in body)] for column in (plan.left, plan.right))
    else:
        left = [at if plan.labels is None else row.get(plan.labels) for at, row in enumerate(body)]
        right = [rows[0].get(column) if plan.has_header else at for at, column in enumerate(columns)]
    sides = [
        f"{len(side):,} ({', '.join(quote(as_name(name), 20) for name in side[:2])}{', …' * (len(side) > 2)})"
        for side in (left, right)
    ]
    fault = _first_fault(plan, rows)
    return f"{_layout(plan)} of {sides[0]} by {sides[1]}" + (f" (but {fault})" if fault else "")


def _flags(plan: Plan, plans: list[Plan], sample: Sample) -> str:
    """All that are needed to choose this plan."""
    flags = [
        "--layout",
        "edges" if isinstance(plan, EdgePlan) else "matrix",
        "--header" if plan.has_header else "--no-header",
    ]
    alike = [each for each in plans if type(each) is type(plan) and each.has_header == plan.has_header]
    if isinstance(plan, MatrixPlan):
        flags.append("--no-row-labels" if plan.labels is None else "--row-labels")
        if plan.labels is not None and len({each[1] for each in alike} - {None}) > 1:
            flags += "--left", _spelling(plan.labels, sample, plan.has_header)
    else:
        for at, role in enumerate(_ROLES, 1):
            if len({each[at] for each in alike}) > 1:
                flags += f"--{role}", _spelling(plan[at], sample, plan.has_header)
    return shlex.join(flags)


def _spelling(column: int, sample: Sample, has_header: bool) -> str:
    """The column's heading or else its number, whichever finds it."""
    names = [as_name(cell) for cell in sample.headings]
    is_unique = sum(headings.is_same(name, names[column]) for name in names) == 1
    is_plain = has_header and is_unique and names[column].isprintable() and 0 < len(names[column]) < 40
    return (
        names[column] if is_plain else str(column + 1).rjust(2 if has_header and str(column + 1) in names else 1, "0")
    )
