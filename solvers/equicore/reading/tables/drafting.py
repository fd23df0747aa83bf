"""Follows a plan through a table's rows."""

from collections.abc import Iterable, Sequence

import numpy as np

from equicore.model.agents import Agents
from equicore.reading import headings
from equicore.reading.cells import Cells
from equicore.reading.context import Reading
from equicore.reading.draft import Draft
from equicore.reading.edge_lists import EdgeColumns, draft_edges
from equicore.reading.margins import buyers_shown_by, split_off_margins
from equicore.reading.tables.framing import Framed, frame
from equicore.reading.tables.plans import choose_plan
from equicore.reading.tables.rows import Cell, Row, as_name, is_sheet_error, place
from equicore.reading.tables.sample import EdgePlan, MatrixPlan, Sample
from equicore.reading.totals import Block, ends_in_total
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Index


def draft_table(rows: Iterable[Row], reading: Reading) -> Draft:
    filled = [row for row in rows if any(cell != "" for cell in row.cells)]
    if not filled:
        raise InvalidGame("it is empty")
    table = frame(filled, reading)
    plan = choose_plan(table, reading)
    if isinstance(plan, MatrixPlan) and (names := _misplaced_names(table, plan, reading)) is not None:
        reading.guesses.append(f"took the left agents' names from column {names + 1}; --no-row-labels leaves it out")
        plan = plan._replace(labels=names, notes=(), has_index=False)
    body = table.rows[plan.has_header :]
    if body and not table.is_bare and (empty := body[-1].number - body[0].number + 1 - len(body)) > 0:
        reading.notes.append(f"passed over {empty:,} empty row(s)")
    draft = _draft_edges(table, plan, reading) if isinstance(plan, EdgePlan) else _draft_matrix(table, plan, reading)
    draft.titles += table.titles
    return draft


def _misplaced_names(table: Framed, plan: MatrixPlan, reading: Reading) -> int | None:
    """A matrix that has no labels in front may have them in its one column of text."""
    if plan.labels is not None or len(plan.notes) != 1 or reading.options.row_labels is False:
        return None
    (column,), rows = plan.notes, table.rows[plan.has_header :]
    is_distinct = len({row.get(column) for row in rows} - {""}) == len(rows)
    return column if is_distinct and not (plan.has_header and headings.is_notes(table.rows[0].get(column))) else None


def edge_columns(table: Framed, plan: EdgePlan) -> EdgeColumns:
    """Under a header, only a column with a heading may hold anything, and an index before them."""
    sample = Sample(table.rows)
    known = {sample.used[0], *sample.top.filled} if plan.has_header else sample.used
    names = [as_name(cell) if plan.has_header else "" for cell in sample.headings]
    names += [""] * (max(plan[1:]) + 1 - len(names))
    return EdgeColumns(names, *plan[1:], sorted(set(known) - set(plan[1:])))


def _draft_edges(table: Framed, plan: EdgePlan, reading: Reading) -> Draft:
    columns, rows = edge_columns(table, plan), table.rows[plan.has_header :]
    *names, amounts = ([row.get(column) for row in rows] for column in plan[1:])
    if rows and ends_in_total(amounts, names, f"row {rows[-1].number}", reading):
        rows = rows[:-1]
    if reading.options.totals:
        rows = _without_totals(rows, plan, reading)
    needed, known = max(plan[1:]) + 1, {*plan[1:], *columns.others}
    for row in rows:
        _check_length(row, needed)
        if len(row.cells) > len(known) and (strays := set(row.filled) - known):
            raise InvalidGame(f"{place(row.number, min(strays))}: {quote(row.cells[min(strays)])} is under no heading")
    (left, left_positions), (right, right_positions) = (_number_names(rows, each, reading) for each in plan[1:3])

    def cells_of(column: int) -> Cells:
        return Cells([row.get(column) for row in rows], lambda at: place(rows[at].number, column))

    return draft_edges(columns, (left, right), (left_positions, right_positions), cells_of, reading)


def _without_totals(rows: list[Row], plan: EdgePlan, reading: Reading) -> list[Row]:
    kept = [row for row in rows if headings.TOTAL_SPELLINGS.isdisjoint((row.get(plan.left), row.get(plan.right)))]
    if len(kept) < len(rows):
        reading.notes.append(f"set aside {len(rows) - len(kept):,} row(s) of totals")
    return kept


def _check_length(row: Row, needed: int) -> None:
    if len(row.cells) < needed:
        raise InvalidGame(f"{place(row.number, len(row.cells))}: the row ends early; it needs {needed} cells")


def _number_names(rows: list[Row], column: int, reading: Reading) -> tuple[Agents, Index]:
    positions: dict[str, int] = {}
    indices = [positions.setdefault(as_name(row.cells[column]), len(positions)) for row in rows]
    for name, position in positions.items():
        if _is_no_name(name, reading):
            raise _no_name(name, place(rows[indices.index(position)].number, column), reading)
    return Agents(tuple(positions)), np.array(indices, np.int32)


def _is_no_name(name: str, reading: Reading) -> bool:
    return not name or (reading.is_workbook and is_sheet_error(name))


def _no_name(name: str, here: str, reading: Reading) -> InvalidGame:
    advice = "; if its cell is merged with others, unmerge them and fill each" if reading.is_workbook else ""
    return InvalidGame(f"{here}: the agent has no name" + (f", only the error {name}" if name else advice))


def _draft_matrix(table: Framed, plan: MatrixPlan, reading: Reading) -> Draft:
    header, rows = table.rows[0], table.rows[plan.has_header :]
    width = max(len(row.cells) for row in table.rows)
    used = [column for column in range(width) if any(row.get(column) != "" for row in table.rows)]
    columns = plan.amounts_among(used)
    corner = header.get(plan.labels) if plan.has_header and plan.labels is not None else ""
    labels = (
        None if plan.labels is None else [as_name(row.get(plan.labels)) for row in rows],
        [as_name(header.get(column)) for column in columns] if plan.has_header else None,
    )
    all_rows, all_columns = rows, columns
    block = Block(
        labels,
        (len(rows), len(columns)),
        lambda row, column: all_rows[row].get(all_columns[column]),
        table.heading or corner,
    )
    kept, extras = split_off_margins(
        block, lambda row, column: place(all_rows[row].number, all_columns[column]), reading
    )
    rows, columns = [rows[at] for at in kept[0]], [columns[at] for at in kept[1]]
    left, right = Agents(range(len(rows))), Agents(range(len(columns)))
    if plan.has_header:
        right = _labels([(header.get(column), header.number, column) for column in columns], reading)
    for row in rows if columns else ():
        _check_length(row, columns[-1] + 1)
    if plan.labels is not None:
        left = _labels([(row.get(plan.labels), row.number, plan.labels) for row in rows], reading)
    _warn_of_strays(table, plan, rows, reading)
    _tell_matrix(plan, sorted(set(used) - {*all_columns, plan.labels}), reading)

    def locate(position: int) -> str:
        return place(rows[position // len(columns)].number, columns[position % len(columns)])

    cells = Cells([row.cells[column] for row in rows for column in columns], locate)
    buyers, reading.side_headings = buyers_shown_by(extras), headings.sides_in_corner(corner)
    heading = block.heading if headings.role_of(block.heading) in headings.AMOUNT_ROLES else ""
    return Draft(
        (left, right),
        None,
        cells,
        heading,
        [str(block.heading)],
        extras,
        headings.buyers_named_in([corner]) if buyers is None else buyers,
    )


def _warn_of_strays(table: Framed, plan: MatrixPlan, agents: list[Row], reading: Reading) -> None:
    """A column of text that may be an agent, and an agent that may be a footer."""
    header = table.rows[0]
    for column in plan.notes if plan.has_header else ():
        heading = header.get(column)
        is_among_agents = column < max(header.filled, default=0) or headings.is_series(
            [header.get(column - 1), heading]
        )
        if is_among_agents and not headings.is_notes(heading):
            reading.guesses.append(f"left out column {column + 1}, {quote(heading)}, which holds only text")
    if len(agents) > 2 and agents[-1].number > agents[-2].number + 1 == agents[-3].number + 2:
        last, before = agents[-1], agents[-2]
        if len(last.filled) < len(before.filled):
            reading.guesses.append(f"took row {last.number} as an agent, though it stands apart like a footer")


def _tell_matrix(plan: MatrixPlan, unused: list[int], reading: Reading) -> None:
    reading.form = "a matrix"
    for has_names, side in ((plan.labels is not None, "left"), (plan.has_header, "right")):
        if not has_names:
            reading.notes.append(f"numbered the {side} agents from 0, as they have no names")
    if unused:
        reading.notes.append(f"did not use {', '.join(f'column {column + 1}' for column in unused[:12])}")


def _labels(cells: Sequence[tuple[Cell, int, int]], reading: Reading) -> Agents:
    places: dict[str, str] = {}
    for cell, row, column in cells:
        name, here = as_name(cell), place(row, column)
        if _is_no_name(name, reading):
            raise _no_name(name, here, reading)
        if name in places:
            raise InvalidGame(f"{here}: the name {quote(name)} is also at {places[name]}")
        places[name] = here
    return Agents(tuple(places))
