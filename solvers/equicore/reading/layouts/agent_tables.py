"""A table for one side: each agent's quantity, minimum, value or cost, down the page or across it; or a bare list."""

from functools import partial

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.reading.context import Options, Reading
from equicore.reading.layouts.framing import frame
from equicore.reading.layouts.side_tables import as_numbers, positions_by_name, read_other_table
from equicore.reading.layouts.totals import is_total
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text, is_word
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.meaning.lexicon import Role
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.reading.sheets.rows import Cell, Row, as_name, place
from equicore.runtime.errors import InvalidGame, quote

_UNSTATED: dict[Role, Cell] = {"quantity": 1, "minimum": 0}  # any other is blank


def add_side_table(draft: Draft, side: int, main: Reading) -> None:
    read_other_table(f"{SIDES[side]}_table", main, partial(_add, draft, side, main.options))


def _add(draft: Draft, side: int, options: Options, rows: list[Row], reading: Reading) -> None:
    positions = positions_by_name(draft.sides[side])
    if (attribute := _bare_list(rows, side, draft.sides[side], options, reading)) is not None:
        draft.attributes.append(attribute)
        return
    runs_across = _runs_across(rows, positions)
    table = _Table(_turned(rows) if runs_across else frame(rows, reading).rows, runs_across, side, options, reading)
    by_name = table.rows_by_name(positions, draft.sides[side].named, positions_by_name(draft.sides[1 - side]))
    if strangers := [name for name in by_name if name not in positions]:
        reading.doubt(
            f"{len(strangers):,} agent(s) that it lists, such as {quote(strangers[0])}, "
            "have no pair in the market, and stay unmatched"
        )
        _add_agents(draft, side, strangers)
    listed = [by_name.get(str(agent)) for agent in draft.sides[side].ids]
    draft.attributes += table.attributes(listed, draft.sides[side])


def _bare_list(rows: list[Row], side: int, agents: Agents, options: Options, reading: Reading) -> Attribute | None:
    """One row or one column of numbers in the order of the agents, perhaps after a heading."""
    cells = [(row.cells[column], row.number, column) for row in rows for column in row.filled]
    heading = cells.pop(0)[0] if is_word(cells[0][0]) else ""
    is_line = len({row for _, row, _ in cells}) == 1 or len({column for *_, column in cells}) == 1
    names = {str(agent) for agent in agents.ids} if agents.named else set()
    is_one_agent = len(rows) == 1 and len(rows[0].filled) == 2 and as_name(rows[0].cells[rows[0].filled[0]]) in names
    if not is_line or is_one_agent or heading in names or any(is_word(cell) for cell, *_ in cells):
        return None
    if len(cells) != len(agents):
        raise InvalidGame(f"it lists {len(cells):,} numbers for {len(agents):,} {SIDES[side]} agents")
    role = _role_for(heading, side, options) or "quantity"
    reading.tell(f"took its numbers in the order of the {SIDES[side]} agents")
    found = Cells([cell for cell, *_ in cells], lambda at: place(*cells[at][1:]))
    return Attribute(role, side, as_numbers(found, reading), heading or "quantity")


def _runs_across(rows: list[Row], positions: dict[str, int]) -> bool:
    """Whether one of its first rows names more agents than any column does."""
    in_a_row = max(
        len({as_name(cell) for cell in row.cells if is_text(cell) or row is rows[0]} & positions.keys())
        for row in rows[:3]
    )
    width = max(len(row.cells) for row in rows)
    in_a_column = max(len({as_name(row.get(at)) for row in rows} & positions.keys()) for at in range(width))
    return in_a_row > max(in_a_column, 1) and len(rows) > 1


def _turned(rows: list[Row]) -> list[Row]:
    """Each column as a row, in which a cell's position is its old row's. Titles are left out."""
    by_number = {row.number: row for row in rows if len(row.filled) > 1}
    width, empty = max(len(row.cells) for row in rows), Row(0, [])
    numbers = range(1, rows[-1].number + 1)
    turned = (Row(at + 1, [by_number.get(number, empty).get(at) for number in numbers]) for at in range(width))
    return [row for row in turned if row.filled]


def _role_for(heading: Cell, side: int, options: Options) -> Role | None:
    if (chosen := headings.chosen_meaning(heading, options)) and chosen[1] in (side, None) and chosen[0] != "limit":
        return chosen[0]
    usual = {"min": "minimum", "max": "maximum", "limit": "maximum"}.get(str(heading).casefold(), heading)
    role = headings.column_role(usual)
    return role if role != "limit" and headings.may_guess(role, side, options) else None


class _Table:
    def __init__(self, rows: list[Row], is_turned: bool, side: int, options: Options, reading: Reading) -> None:
        self._is_turned, self._side, self._options, self._reading = is_turned, side, options, reading
        self._top = top = rows[0]
        self._has_header = all(is_word(top.cells[column]) for column in top.filled)
        self._body = rows[self._has_header :]
        self._roles = self._find_roles()

    def _place(self, row: Row, column: int) -> str:
        return place(column + 1, row.number - 1) if self._is_turned else place(row.number, column)

    def _find_roles(self) -> dict[int, Role]:
        top, reading = self._top, self._reading
        if len(top.filled) == 2 and not self._has_header:
            reading.doubt("it has no header, so its numbers were taken as quantities")
            return {top.filled[1]: "quantity"}
        found = {column: _role_for(top.cells[column], self._side, self._options) for column in top.filled}
        roles = {column: role for column, role in found.items() if role is not None and self._has_header}
        if not roles:
            option = headings.option_for("quantity", self._side)
            names = [
                str(top.cells[column])
                for column in top.filled[-4:]
                if self._has_header and not is_text(self._body[0].get(column) if self._body else "?")
            ]
            remedies = (Remedy(f"if {quote(name)} holds quantities", {option: name}) for name in names)
            raise reading.refusal(
                f"{self._place(top, top.filled[0])}: no heading says quantity, minimum, value or cost", *remedies
            )
        for column in top.filled[1:]:
            if column not in roles:
                reading.leave_out([quote(top.cells[column])])
        return roles

    def rows_by_name(self, positions: dict[str, int], are_named: bool, others: dict[str, int]) -> dict[str, Row]:
        """`others` are the agents of the other side."""

        def fit(column: int) -> tuple[int, bool, bool]:
            known, heading = sum(as_name(row.get(column)) in positions for row in self._body), self._top.get(column)
            return known, headings.role_of(heading) in SIDES, not headings.is_id(heading)

        free = [*range(self._top.filled[0]), *(column for column in self._top.filled if column not in self._roles)]
        column = max(free or [0], key=fit)
        # A side that several columns name is named so here too.
        joined = (
            [at for at in free if at in self._top.filled]
            if "+" in str(getattr(self._options, SIDES[self._side])) and not fit(column)[0]
            else [column]
        )
        by_name: dict[str, Row] = {}
        for row in self._body:
            name, here = " ".join(as_name(row.get(at)) for at in joined).strip(), self._place(row, column)
            if name not in positions and is_total(name):
                self._reading.set_aside(f"set aside {quote(name)}, a total")
            elif not name:
                raise InvalidGame(f"{here}: the agent has no name")
            elif (earlier := by_name.setdefault(name, row)) is not row:
                raise InvalidGame(f"{here}: {quote(name)} is also at {self._place(earlier, column)}")
        strangers = [name for name in by_name if name not in positions]
        if strangers and (not are_named or len(strangers) == len(by_name)):
            own, other = (f"{SIDES[each]}_table" for each in (self._side, 1 - self._side))
            swap = {own: getattr(self._options, other), other: getattr(self._options, own)}
            remedies = (
                [Remedy("if it is the other side's", swap)]
                if strangers[0] in others and isinstance(swap[other], str)
                else []
            )
            fault = f"{quote(strangers[0])} is not a {SIDES[self._side]} agent of the market"
            raise self._reading.refusal(f"{self._place(by_name[strangers[0]], column)}: {fault}", *remedies)
        return by_name

    def attributes(self, listed: list[Row | None], agents: Agents) -> list[Attribute]:
        """`listed` has each agent's row."""
        missing = [agent for agent, row in zip(agents.ids, listed, strict=True) if row is None]
        attributes = []
        for column, role in self._roles.items():
            if missing and role not in _UNSTATED:
                raise InvalidGame(f"there is no {role} for {quote(missing[0])}; a blank one would bar it")
            if missing and role == "quantity":
                self._reading.doubt(
                    f"{len(missing):,} agent(s) that it leaves out, such as {quote(missing[0])}, have 1 unit"
                )

            def locate(at: int, column: int = column) -> str:
                return self._place(listed[at] or self._top, column)

            cells = Cells([_UNSTATED[role] if row is None else row.get(column) for row in listed], locate)
            heading = self._top.get(column) if self._has_header else "quantity"
            attributes.append(Attribute(role, self._side, as_numbers(cells, self._reading), heading))
        return attributes


def _add_agents(draft: Draft, side: int, names: list[str]) -> None:
    """They have no pair."""
    if draft.pairs is None:
        draft.pairs = np.divmod(np.arange(len(draft.cells.items)), max(len(draft.sides[1]), 1))
    more = Agents((*draft.sides[side].ids, *names))
    draft.sides = (draft.sides[0], more) if side else (more, draft.sides[1])
    for at, attribute in enumerate(draft.attributes):
        if attribute.side == side:
            cells = [*attribute.cells.as_list(), *[_UNSTATED.get(attribute.role, "")] * len(names)]
            draft.attributes[at] = attribute._replace(cells=attribute.cells._replace(items=cells))
