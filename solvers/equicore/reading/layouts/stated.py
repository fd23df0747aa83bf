"""A draft from ranges that the caller has pointed at. Nothing is guessed, and nothing outside them is taken."""

from equicore.model.agents import SIDES, Agents
from equicore.reading.context import Reading
from equicore.reading.layouts.edge_lists import by_agent
from equicore.reading.layouts.naming import check_names, distinct_agents, number_names
from equicore.reading.layouts.pointing import AMOUNT_OPTIONS, Pointed, Pointer, name_of, texts_of
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.ranges import CellRange
from equicore.reading.sheets.rows import as_name
from equicore.runtime.errors import InvalidGame


def find_amounts(pointed: Pointed, table: CellRange | None) -> tuple[str | None, CellRange] | None:
    """The option that points at the market's own amounts, and their cells.

    A single line of costs or values may be a margin, so it is the amounts only if the names say so. A column of
    names and a row of names show the amounts with no such option: they are the table, or lie where the two cross.
    """
    names = [pointed[side][0] for side in SIDES if side in pointed]
    given = sorted((option for option in AMOUNT_OPTIONS if option in pointed), key=lambda each: -pointed[each][0].size)
    for option in given[:1] if "weight" not in given else ["weight"]:
        cells = pointed[option][0]
        is_thin_matrix = len(names) == 2 and cells.size == names[0].size * names[1].size
        if (
            not cells.is_line
            or is_thin_matrix
            or _is_edge_list(cells, pointed)
            or (option == "weight" and not cells.is_column)
        ):
            return option, cells
    if len(names) < 2 or not (names[0].is_line and names[1].is_line):
        return None
    if names[0].is_column == names[1].is_column or names[0].sheet != names[1].sheet:
        return None
    if table is not None and table.shape == (names[0].size, names[1].size):
        return None, table
    down, across = names if names[0].is_column else names[::-1]
    return None, CellRange(down.top, across.left, down.bottom, across.right, down.sheet)


def _is_edge_list(amounts: CellRange, pointed: Pointed) -> bool:
    """Whether both sides' names run beside a line of amounts."""
    along = 0 if amounts.is_column else 1
    return amounts.is_line and all(side in pointed and pointed[side][0].shape[along] == amounts.size for side in SIDES)


def draft_stated(option: str | None, amounts: CellRange, pointed: Pointed, pointer: Pointer, reading: Reading) -> Draft:
    if option == "value" and reading.options.minimize:
        raise InvalidGame(
            f"{name_of(option, reading)} holds values, but {reading.wording.spell({'minimize': True})} says costs"
        )
    pointed = {**_headed_lines(amounts, pointed, pointer, reading), **pointed}
    heading = getattr(reading.options, option) if option in ("cost", "value") else ""
    is_turned = _is_turned(amounts, pointed)
    counts = amounts.shape[::-1] if is_turned else amounts.shape
    is_edge_list = _is_edge_list(amounts, pointed)
    names = [_names(side, amounts.size if is_edge_list else counts[side], pointed, pointer, reading) for side in (0, 1)]
    cells = pointer.take("amounts", amounts)
    if is_edge_list and names[0] and names[1]:
        reading.form = "an edge list"
        (left, lefts), (right, rights) = number_names(names[0], reading), number_names(names[1], reading)
        draft = Draft((left, right), (lefts, rights), cells, heading)
    else:
        reading.form = "a matrix"
        left, right = (_agents(side, names[side], counts[side], reading) for side in (0, 1))
        draft = Draft((left, right), None, _turned(cells, amounts) if is_turned else cells, heading)
    lines = {each: ranges for each, ranges in pointed.items() if each != option}
    add_pointed(draft, lines, pointer, reading, is_turned)
    return draft


def _is_turned(amounts: CellRange, pointed: Pointed) -> bool:
    """Whether the left agents stand along the top."""
    across = "left" in pointed and not amounts.is_line and pointed["left"][0].shape == (1, len(amounts.columns))
    return across and "right" in pointed and pointed["right"][0].shape == (len(amounts.rows), 1)


def _turned(cells: Cells, block: CellRange) -> Cells:
    height, width = block.shape
    return cells.pick([row * width + column for column in range(width) for row in range(height)])


def _headed_lines(amounts: CellRange, pointed: Pointed, pointer: Pointer, reading: Reading) -> Pointed:
    """Beside a block, a heading names the line that runs from it along the block."""
    lines: Pointed = {}
    rows = pointer.book.rows(amounts.sheet or "")
    for option, text in texts_of(reading.options):
        if option in pointed:
            continue
        found = [(row.number, at) for row in rows for at in row.filled if headings.is_same(row.cells[at], text)]
        beside = [amounts.column(at) for row, at in found if row < amounts.top and at not in amounts.columns]
        beside += [amounts.row(row) for row, at in found if at < amounts.left and row not in amounts.rows]
        beside = [line for line in beside if any(cell != "" for cell in pointer.book.cells(line).items)]
        if len(beside) > 1 and option in SIDES:
            beside = [line for line in beside if line.is_column == (option == "left")]
        if len(beside) != 1 or option == "weight":
            raise InvalidGame(f"{name_of(option, reading)} is no range, nor the heading of one line beside the amounts")
        lines[option] = beside
    for side in SIDES:
        if side not in pointed and str(column := getattr(reading.options, side)).isdecimal() and int(column) > 0:
            lines[side] = [amounts.column(int(column) - 1)]
    return lines


def _names(side: int, count: int, pointed: Pointed, pointer: Pointer, reading: Reading) -> Cells | None:
    """Each agent's name, from one line or joined from several."""
    option, lines = SIDES[side], []
    for cells in pointed.get(option, ()):
        if count not in cells.shape:
            raise pointer.misfit(option, cells, f"a row or a column of {count:,} names")
        taken = pointer.take(option, cells)
        runs_down = len(cells.rows) == count and (len(cells.columns) != count or side == 0)
        taken = _turned(taken, cells) if runs_down else taken
        lines += [Cells(taken.items[start : start + count], taken.locate) for start in range(0, cells.size, count)]
    if not lines:
        return None
    parts = zip(*(line.items for line in lines), strict=True)
    names = Cells([" ".join(as_name(part) for part in each if part != "") for each in parts], lines[0].locate)
    check_names(names, reading)
    return names


def _agents(side: int, names: Cells | None, count: int, reading: Reading) -> Agents:
    if names is not None:
        return distinct_agents(names, reading)
    reading.tell(f"numbered the {SIDES[side]} agents from 0", about=SIDES[side])
    return Agents(range(count))


def add_pointed(draft: Draft, pointed: Pointed, pointer: Pointer, reading: Reading, is_turned: bool = False) -> None:
    """Quantities, minimums, values, costs and limits, each in the order of the agents or of the pairs."""
    for option, (role, side) in headings.NAMING_OPTIONS.items():
        if option not in pointed:
            continue
        (cells,), counts = pointed[option], [len(agents) for agents in draft.sides]
        attribute = Attribute(role, side, pointer.take(option, cells), getattr(reading.options, option))
        if draft.pairs is not None:
            is_by_pair = cells.is_line and cells.size == len(draft.cells.items)
        else:
            is_by_pair = list(cells.shape) == (counts[::-1] if is_turned else counts) and side is None
        if is_by_pair and side is not None:
            draft.attributes += filter(None, [by_agent(attribute, draft, reading)])
        elif is_by_pair:
            draft.attributes.append(
                attribute._replace(cells=_turned(attribute.cells, cells)) if is_turned else attribute
            )
        elif cells.size == 1:
            draft.attributes.append(_for_all(attribute, draft))
        elif role == "limit":
            raise pointer.misfit(option, cells, "one cell for each of the amounts, in their shape")
        else:
            draft.attributes.append(
                attribute._replace(side=_side_of(attribute, cells, counts, is_turned, pointer, reading))
            )


def _for_all(attribute: Attribute, draft: Draft) -> Attribute:
    count = len(draft.cells.items) if attribute.side is None else len(draft.sides[attribute.side])
    return attribute._replace(cells=attribute.cells.pick([0] * count))


def _side_of(
    attribute: Attribute, cells: CellRange, counts: list[int], is_turned: bool, pointer: Pointer, reading: Reading
) -> int:
    """Values are the buyers' and costs the sellers'. Failing that, a column is the rows' and a row the columns'."""
    if attribute.side is not None:
        sides = [attribute.side]
    elif reading.options.buyers is not None:
        buyers = SIDES.index(reading.options.buyers)
        sides = [buyers if attribute.role == "value" else 1 - buyers]
    else:
        sides = [0, 1] if cells.is_column != is_turned else [1, 0]
    for side in sides:
        if cells.is_line and cells.size == counts[side]:
            return side
    wanted = " or ".join(f"the {counts[side]:,} {SIDES[side]} agents" for side in sides)
    raise pointer.misfit(
        headings.option_for(attribute.role, attribute.side), cells, f"a row or a column with one for each of {wanted}"
    )
