"""Follows a layout through a table's rows."""

from collections.abc import Sequence
from functools import partial

from equicore.model.agents import SIDES, Agents
from equicore.reading.context import Reading, Region
from equicore.reading.layouts.candidates import choose_layout
from equicore.reading.layouts.choice_lists import draft_choices
from equicore.reading.layouts.columns import EdgeColumns, find_columns
from equicore.reading.layouts.edge_lists import draft_edges
from equicore.reading.layouts.framing import Framed, frame
from equicore.reading.layouts.margins import buyers_shown_by, split_off_margins
from equicore.reading.layouts.naming import distinct_agents, number_names
from equicore.reading.layouts.sample import EdgeLayout, Line, MatrixLayout, Sample
from equicore.reading.layouts.totals import Block, edges_that_are_no_totals, ends_in_total
from equicore.reading.layouts.unheaded import (
    ask_about_unheaded_margins,
    warn_of_quantities_as_names,
    warn_of_row_numbers,
)
from equicore.reading.layouts.worded import refuse_only_words
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Grid, cells_down
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import Row, as_name, place, used_columns
from equicore.runtime.errors import InvalidGame, quote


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
        reading.regions += [Region(side, Grid(rows[1:] or rows, [column]).span) for column in others]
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
    names = [name if layout.has_header else "" for name in sample.names]
    names += [""] * (max(layout[1:]) + 1 - len(names))
    return EdgeColumns(names, *layout[1:], sorted(set(known) - set(layout[1:])))


def edge_regions(columns: EdgeColumns, top: int, bottom: int) -> list[Region]:
    meanings = zip((*SIDES, "amounts"), (columns.left, columns.right, columns.amount), strict=True)
    return [Region(meaning, CellRange(top, at, bottom, at), columns.headings[at]) for meaning, at in meanings]


def _draft_edges(table: Framed, layout: EdgeLayout, reading: Reading) -> Draft:
    columns, rows = edge_columns(table, layout), table.rows[layout.has_header :]
    *names, amounts = ([row.get(column) for row in rows] for column in layout[1:])
    if rows and ends_in_total(amounts, names, f"row {rows[-1].number}", reading):
        reading.regions.append(Region("total", Grid(rows[-1:], sorted(layout[1:])).span))
        rows, names = rows[:-1], [side[:-1] for side in names]
    rows = [rows[at] for at in edges_that_are_no_totals(names, reading)]
    if rows:
        reading.regions += edge_regions(columns, rows[0].number, rows[-1].number)
    needed, known = max(layout[1:]) + 1, {*layout[1:], *columns.others}
    for row in rows:
        _check_length(row, needed)
        if len(row.cells) > len(known) and (strays := set(row.filled) - known):
            headed = Grid(table.rows, sorted(known)).span
            raise reading.refusal(
                f"{place(row.number, min(strays))}: {quote(row.cells[min(strays)])} is under no heading",
                Remedy("if it is a remark, and no part of the row", {"range": str(headed)}),
            )
    (left, lefts), (right, rights) = (
        number_names(cells_down(rows, column).as_names(), reading, order)
        for column, order in zip(layout[1:3], table.orders, strict=True)
    )
    draft = draft_edges(columns, (left, right), (lefts, rights), partial(cells_down, rows), reading)
    for attribute in draft.attributes if rows else ():
        cells = Grid(rows, [columns.headings.index(attribute.heading)]).span
        reading.regions.append(Region(headings.option_for(attribute.role, attribute.side), cells, attribute.heading))
    return draft


def _check_length(row: Row, needed: int) -> None:
    if len(row.cells) < needed:
        raise InvalidGame(f"{place(row.number, len(row.cells))}: the row ends early; it needs {needed} cells")


def draft_matrix(table: Framed, layout: MatrixLayout, reading: Reading) -> Draft:
    header, used = table.rows[0], used_columns(table.rows)
    body = Grid(table.rows[layout.has_header :], layout.amounts_among(used))
    corner = header.get(layout.labels) if layout.has_header and layout.labels is not None else ""
    heading = next(filter(headings.amount_role, (table.heading, corner)), table.heading or corner)
    amounts, attributes = _without_margins(body, header, layout, heading, reading)
    beside, above = _names_around(amounts, header, layout)
    if not table.is_bare and not attributes:
        ask_about_unheaded_margins(table, used, layout, reading)
    elif corner == "" and beside and above:
        warn_of_quantities_as_names((Line("", beside.cells().items), Line("", above.cells().items)), reading)
    right = _agents(above, len(amounts.columns), reading)
    for row in amounts.rows if amounts.columns else ():
        _check_length(row, amounts.columns[-1] + 1)
    left = _agents(beside, len(amounts.rows), reading)
    if above and not beside:
        warn_of_row_numbers(header, amounts, reading)
    _warn_of_strays(header, layout, amounts.rows, reading)
    reading.form = "a matrix"
    for side in (side for side, names in zip(SIDES, (beside, above), strict=True) if names is None):
        reading.tell(f"numbered the {side} agents from 0, as they have no names")
    reading.leave_out(f"column {column + 1}" for column in sorted(set(used) - {*body.columns, layout.labels}))
    if corner != "":
        reading.side_headings = headings.sides_in_corner(corner)
    buyers = buyers_shown_by(attributes, headings.sides_in_corner(corner))
    known = heading if headings.amount_role(heading) else ""
    return Draft((left, right), None, amounts.cells(), known, [str(heading)], attributes, buyers)


def _names_around(amounts: Grid, header: Row, layout: MatrixLayout) -> tuple[Grid | None, Grid | None]:
    beside = None if layout.labels is None else Grid(amounts.rows, [layout.labels])
    return beside, Grid([header], amounts.columns) if layout.has_header else None


def _agents(names: Grid | None, count: int, reading: Reading) -> Agents:
    return distinct_agents(names.cells().as_names(), reading) if names else Agents(range(count))


def _without_margins(
    body: Grid, header: Row, layout: MatrixLayout, heading: object, reading: Reading
) -> tuple[Grid, list[Attribute]]:
    """The amounts, and what the margins hold. It records what each part was taken for."""
    left, right = (names and names.cells().as_names().items for names in _names_around(body, header, layout))
    kept, attributes, others = split_off_margins(
        Block((left, right), body.shape, body.at, heading), body.place, reading
    )
    amounts = Grid([body.rows[at] for at in kept[0]], [body.columns[at] for at in kept[1]])
    if all(kept):
        parts = zip((*SIDES, "amounts"), (*_names_around(amounts, header, layout), amounts), strict=True)
        reading.regions += [Region(meaning, part.span) for meaning, part in parts if part]
        for meaning, side, at in others:
            line = amounts.span.column(body.columns[at]) if side else amounts.span.row(body.rows[at].number)
            label = header.get(body.columns[at]) if side else body.rows[at].get(layout.labels or 0)
            reading.regions.append(Region(meaning, line, label))
    return amounts, attributes


def _warn_of_strays(header: Row, layout: MatrixLayout, agents: Sequence[Row], reading: Reading) -> None:
    """A column of text that may be an agent, and an agent that may be a footer."""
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
