"""Follows a layout through a table's rows."""

from collections.abc import Sequence

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.reading.context import Reading, Region
from equicore.reading.layouts.candidates import choose_layout
from equicore.reading.layouts.choice_lists import draft_choices
from equicore.reading.layouts.columns import EdgeColumns, find_columns
from equicore.reading.layouts.edge_lists import draft_edges
from equicore.reading.layouts.framing import Framed, frame
from equicore.reading.layouts.margins import Margins, buyers_shown_by, split_off_margins
from equicore.reading.layouts.naming import check_names, distinct_agents
from equicore.reading.layouts.sample import EdgeLayout, Line, MatrixLayout, Sample
from equicore.reading.layouts.totals import Block, edges_that_are_no_totals, ends_in_total
from equicore.reading.layouts.unheaded import (
    ask_about_unheaded_margins,
    warn_of_quantities_as_names,
    warn_of_row_numbers,
)
from equicore.reading.layouts.worded import ask_about_words, refuse_only_words
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Draft
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row, as_name, place
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Index


def draft_table(rows: list[Row], reading: Reading) -> Draft:
    """`rows` are those that are not empty."""
    if not rows:
        raise InvalidGame("it is empty; a market needs a row for each pair, or a matrix with a row for each agent")
    return draft_framed(frame(rows, reading), reading)


def draft_framed(table: Framed, reading: Reading) -> Draft:
    table = _with_compound_names(table, reading)
    if not table.is_bare and (choices := draft_choices(table.rows, reading)) is not None:
        return choices
    refuse_only_words(table.rows, reading)
    layout = choose_layout(table, reading)
    ask_about_words(table.rows, layout, reading)
    if isinstance(layout, MatrixLayout) and (names := _misplaced_names(table, layout, reading)) is not None:
        remedy = Remedy("to leave it out", {"row_labels": False})
        reading.doubt(f"took the left agents' names from column {names + 1}", remedy)
        layout = layout._replace(labels=names, notes=(), has_index=False)
        del reading.detected["row_labels"]
    body = table.rows[layout.has_header :]
    if body and not table.is_bare and (empty := body[-1].number - body[0].number + 1 - len(body)) > 0:
        reading.tell(f"passed over {empty:,} empty row(s)")
    if isinstance(layout, EdgeLayout):
        draft = _draft_edges(table, layout, reading)
    else:
        draft = draft_matrix(table, layout, reading)
    draft.titles += table.titles
    return draft


def _with_compound_names(table: Framed, reading: Reading) -> Framed:
    """Where several columns name a side, the first of them gets the whole name, and the others are emptied."""
    for side in SIDES:
        if "+" not in str(wanted := getattr(reading.options, side)):
            continue
        top, may_be_header = [*map(as_name, table.rows[0].cells)], reading.options.header is not False
        first, *others = find_columns(wanted, top, side, reading, prefers_name=may_be_header)
        if not others:
            continue
        rows = [_joined(row, first, others) for row in table.rows]
        if not wanted.replace("+", "").isdecimal():
            rows[0].cells[first] = wanted
        span = rows[min(1, len(rows) - 1)].number, rows[-1].number
        reading.regions += [Region(side, CellRange(span[0], column, span[1], column)) for column in others]
        order = _in_order_of_parts(table.rows, first, others)
        table = table._replace(rows=rows, orders=(order, ()) if side == "left" else (table.orders[0], order))
    return table


def _in_order_of_parts(rows: list[Row], first: int, others: list[int]) -> list[str]:
    """Names that share their first part stand together, as each station's shifts would."""
    columns = first, *others
    ranks = [{cell: at for at, cell in enumerate(dict.fromkeys(row.get(each) for row in rows))} for each in columns]
    ordered = sorted(rows, key=lambda row: [rank[row.get(each)] for rank, each in zip(ranks, columns, strict=True)])
    return [str(_joined(row, first, others).cells[first]) for row in ordered]


def _joined(row: Row, first: int, others: list[int]) -> Row:
    cells = [*row.cells, *[""] * (max(first, *others) + 1 - len(row.cells))]
    name = " ".join(as_name(cells[column]) for column in (first, *others) if cells[column] != "")
    return Row(row.number, [name if at == first else "" if at in others else cell for at, cell in enumerate(cells)])


def _misplaced_names(table: Framed, layout: MatrixLayout, reading: Reading) -> int | None:
    """A matrix that has no labels in front may have them in its one column of text."""
    if layout.labels is not None or len(layout.notes) != 1 or reading.options.row_labels is False:
        return None
    (column,), rows = layout.notes, table.rows[layout.has_header :]
    is_distinct = len({row.get(column) for row in rows} - {""}) == len(rows)
    return column if is_distinct and not (layout.has_header and headings.is_notes(table.rows[0].get(column))) else None


def edge_columns(table: Framed, layout: EdgeLayout) -> EdgeColumns:
    """Under a header, only a column with a heading may hold anything, and an index before them."""
    sample = Sample(table.rows)
    known = {sample.used[0], *sample.top.filled} if layout.has_header else sample.used
    names = [as_name(cell) if layout.has_header else "" for cell in sample.headings]
    names += [""] * (max(layout[1:]) + 1 - len(names))
    return EdgeColumns(names, *layout[1:], sorted(set(known) - set(layout[1:])))


def edge_regions(columns: EdgeColumns, top: int, bottom: int) -> list[Region]:
    meanings = zip((*SIDES, "amounts"), (columns.left, columns.right, columns.amount), strict=True)
    return [Region(meaning, CellRange(top, at, bottom, at), columns.headings[at]) for meaning, at in meanings]


def _draft_edges(table: Framed, layout: EdgeLayout, reading: Reading) -> Draft:
    columns, rows = edge_columns(table, layout), table.rows[layout.has_header :]
    *names, amounts = ([row.get(column) for row in rows] for column in layout[1:])
    if rows and ends_in_total(amounts, names, f"row {rows[-1].number}", reading):
        reading.regions.append(
            Region("total", CellRange(rows[-1].number, min(layout[1:]), rows[-1].number, max(layout[1:])))
        )
        rows, names = rows[:-1], [side[:-1] for side in names]
    rows = [rows[at] for at in edges_that_are_no_totals(names, reading)]
    if rows:
        reading.regions += edge_regions(columns, rows[0].number, rows[-1].number)
    needed, known = max(layout[1:]) + 1, {*layout[1:], *columns.others}
    for row in rows:
        _check_length(row, needed)
        if len(row.cells) > len(known) and (strays := set(row.filled) - known):
            headed = CellRange(table.rows[0].number, min(known), table.rows[-1].number, max(known))
            raise reading.refusal(
                f"{place(row.number, min(strays))}: {quote(row.cells[min(strays)])} is under no heading",
                Remedy("if it is a remark, and no part of the row", {"range": str(headed)}),
            )
    left, left_positions = _number_names(rows, layout.left, table.orders[0], reading)
    right, right_positions = _number_names(rows, layout.right, table.orders[1], reading)

    def cells_of(column: int) -> Cells:
        return Cells([row.get(column) for row in rows], lambda at: place(rows[at].number, column))

    draft = draft_edges(columns, (left, right), (left_positions, right_positions), cells_of, reading)
    for extra in draft.extras if rows else ():
        column = columns.headings.index(extra.heading)
        cells = CellRange(rows[0].number, column, rows[-1].number, column)
        reading.regions.append(Region(headings.option_for(extra.role, extra.side), cells, extra.heading))
    return draft


def _check_length(row: Row, needed: int) -> None:
    if len(row.cells) < needed:
        raise InvalidGame(f"{place(row.number, len(row.cells))}: the row ends early; it needs {needed} cells")


def _number_names(rows: list[Row], column: int, order: Sequence[str], reading: Reading) -> tuple[Agents, Index]:
    present = {as_name(row.cells[column]) for row in rows} if order else set()
    positions = {name: at for at, name in enumerate(dict.fromkeys(filter(present.__contains__, order)))}
    indices = [positions.setdefault(as_name(row.cells[column]), len(positions)) for row in rows]
    check_names(Cells(list(positions), lambda position: place(rows[indices.index(position)].number, column)), reading)
    return Agents(tuple(positions)), np.array(indices, np.int32)


def draft_matrix(table: Framed, layout: MatrixLayout, reading: Reading) -> Draft:
    header, rows = table.rows[0], table.rows[layout.has_header :]
    width = max(len(row.cells) for row in table.rows)
    used = [column for column in range(width) if any(row.get(column) != "" for row in table.rows)]
    columns = layout.amounts_among(used)
    corner = header.get(layout.labels) if layout.has_header and layout.labels is not None else ""
    labels = (
        None if layout.labels is None else [as_name(row.get(layout.labels)) for row in rows],
        [as_name(header.get(column)) for column in columns] if layout.has_header else None,
    )
    all_rows, all_columns = rows, columns
    block = Block(
        labels,
        (len(rows), len(columns)),
        lambda row, column: all_rows[row].get(all_columns[column]),
        next(filter(headings.amount_role, (table.heading, corner)), table.heading or corner),
    )
    split = split_off_margins(block, lambda row, column: place(all_rows[row].number, all_columns[column]), reading)
    extras, rows, columns = split.extras, [rows[at] for at in split.kept[0]], [columns[at] for at in split.kept[1]]
    if rows and columns:
        amounts = CellRange(rows[0].number, columns[0], rows[-1].number, columns[-1])
        reading.regions += _matrix_regions(amounts, header, layout, split, (all_rows, all_columns))
    if not table.is_bare and not extras:
        ask_about_unheaded_margins(table, used, layout, reading)
    elif corner == "" and layout.has_header and layout.labels is not None:
        beside, above = [row.get(layout.labels) for row in rows], [header.get(column) for column in columns]
        warn_of_quantities_as_names((Line("", beside), Line("", above)), reading)
    left, right = Agents(range(len(rows))), Agents(range(len(columns)))
    if layout.has_header:
        names = Cells([as_name(header.get(column)) for column in columns], lambda at: place(header.number, columns[at]))
        right = distinct_agents(names, reading)
    for row in rows if columns else ():
        _check_length(row, columns[-1] + 1)
    if (first := layout.labels) is not None:
        names = Cells([as_name(row.get(first)) for row in rows], lambda at: place(rows[at].number, first))
        left = distinct_agents(names, reading)
    elif layout.has_header:
        warn_of_row_numbers(header, rows, columns, reading)
    _warn_of_strays(table, layout, rows, reading)
    _tell_matrix(layout, sorted(set(used) - {*all_columns, layout.labels}), reading)

    def locate(position: int) -> str:
        return place(rows[position // len(columns)].number, columns[position % len(columns)])

    cells = Cells([row.cells[column] for row in rows for column in columns], locate)
    buyers = buyers_shown_by(extras)
    if corner != "":
        reading.side_headings = headings.sides_in_corner(corner)
    heading = block.heading if headings.amount_role(block.heading) else ""
    return Draft(
        (left, right),
        None,
        cells,
        heading,
        [str(block.heading)],
        extras,
        headings.buyers_named_in(headings.sides_in_corner(corner)) if buyers is None else buyers,
    )


def _matrix_regions(
    amounts: CellRange, header: Row, layout: MatrixLayout, split: Margins, lines: tuple[list[Row], list[int]]
) -> list[Region]:
    def row_at(number: int) -> CellRange:
        return amounts._replace(top=number, bottom=number)

    def column_at(column: int) -> CellRange:
        return amounts._replace(left=column, right=column)

    regions = [] if layout.labels is None else [Region("left", column_at(layout.labels))]
    if layout.has_header:
        regions.append(Region("right", row_at(header.number)))
    regions.append(Region("amounts", amounts))
    for meaning, side, position in split.others:
        if side:
            regions.append(Region(meaning, column_at(lines[1][position]), header.get(lines[1][position])))
        else:
            regions.append(
                Region(meaning, row_at(lines[0][position].number), lines[0][position].get(layout.labels or 0))
            )
    return regions


def _warn_of_strays(table: Framed, layout: MatrixLayout, agents: list[Row], reading: Reading) -> None:
    """A column of text that may be an agent, and an agent that may be a footer."""
    header = table.rows[0]
    for column in layout.notes if layout.has_header else ():
        heading = header.get(column)
        is_among_agents = column < max(header.filled, default=0) or headings.is_series(
            [header.get(column - 1), heading]
        )
        if is_among_agents and not headings.is_notes(heading):
            reading.doubt(f"left out column {column + 1}, {quote(heading)}, which holds only text")
    if len(agents) > 2 and agents[-1].number > agents[-2].number + 1 == agents[-3].number + 2:
        last, before = agents[-1], agents[-2]
        if len(last.filled) < len(before.filled):
            reading.doubt(f"took row {last.number} as an agent, though it stands apart like a footer")


def _tell_matrix(layout: MatrixLayout, unused: list[int], reading: Reading) -> None:
    reading.form = "a matrix"
    for has_names, side in ((layout.labels is not None, "left"), (layout.has_header, "right")):
        if not has_names:
            reading.tell(f"numbered the {side} agents from 0, as they have no names")
    if unused:
        reading.set_aside(f"did not use {', '.join(f'column {column + 1}' for column in unused[:12])}")
