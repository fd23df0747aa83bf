"""A draft from an edge list whose three columns are known, and any values, costs and quantities beside them."""

from collections.abc import Callable, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.model.numbers import to_fraction
from equicore.reading import headings
from equicore.reading.amounts import is_blank
from equicore.reading.cells import CellReader, Cells
from equicore.reading.context import Options, Reading
from equicore.reading.draft import Draft, Extra
from equicore.reading.headings import Role
from equicore.reading.tables.rows import is_text
from equicore.reading.totals import warn_of_total_agents
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Array


class EdgeColumns(NamedTuple):
    headings: Sequence[object]  # "" for a column that has none
    left: int
    right: int
    amount: int
    others: Sequence[int]  # the rest that hold anything

    def label(self, column: int) -> str:
        return f"column {column + 1}" if self.headings[column] == "" else quote(self.headings[column])


def draft_edges(
    columns: EdgeColumns,
    sides: tuple[Agents, Agents],
    pairs: tuple[Array, Array],
    cells_of: Callable[[int], Cells],
    reading: Reading,
) -> Draft:
    side_headings = columns.headings[columns.left], columns.headings[columns.right]
    draft = Draft(sides, pairs, cells_of(columns.amount), columns.headings[columns.amount])
    reading.side_headings = side_headings
    draft.buyers = headings.buyers_named_in(side_headings)
    unused = []
    for column, meaning in meanings_beside(columns, reading).items():
        extra = None if meaning is None else Extra(*meaning, cells_of(column), columns.headings[column])
        if extra is not None and extra.role == "quantity":
            is_chosen = headings.chosen_meaning(extra.heading, reading.options) is not None
            extra = _by_agent(extra, draft, reading) if is_chosen or not _is_all_text(extra.cells) else None
        draft.extras += [extra] if extra else []
        unused += [] if extra else [column]
    if any(extra.role != "quantity" for extra in draft.extras):
        draft.cells = _filled_by_agent(draft.cells, draft.heading, draft, reading)
        draft.extras = [
            each
            if each.role == "quantity"
            else each._replace(cells=_filled_by_agent(each.cells, each.heading, draft, reading))
            for each in draft.extras
        ]
    elif (option := missing_term(draft.heading, reading.options)) is not None:
        for column in unused:
            if not headings.is_id(columns.headings[column]) and not _is_all_text(cells_of(column)):
                reading.guesses.append(
                    f"did not use {columns.label(column)}; if it holds {option}s, name it in --{option}"
                )
    warn_of_total_agents(sides, reading)
    noun = "cost" if headings.holds_costs(draft.heading, reading.options) else "weight"
    named = zip((*SIDES, noun), map(columns.label, (columns.left, columns.right, columns.amount)), strict=True)
    reading.form = f"an edge list ({', '.join(f'{role}: {label}' for role, label in named)})"
    if unused:
        reading.notes.append(f"did not use {', '.join(map(columns.label, unused[:12]))}")
    return draft


def missing_term(heading: object, options: Options) -> str | None:
    """What would complete amounts that are only costs, or only budgets or bids."""
    if headings.holds_costs(heading, options):
        return "value" if options.value is None else None
    is_offer = headings.role_of(heading) == "value" and "value" not in headings.words_of(heading)
    return "cost" if is_offer and options.cost is None and options.weight is None else None


def _filled_rows(cells: Cells) -> Array:
    return np.array(
        [at for at, cell in enumerate(cells.items) if not is_blank(cell) and cell is not None and cell == cell], int
    )


def _is_all_text(cells: Cells) -> bool:
    return all(is_text(cell) or is_blank(cell) or cell is None for cell in cells.items[:100])


def _filled_by_agent(cells: Cells, heading: object, draft: Draft, reading: Reading) -> Cells:
    """A reserve or a budget may stand in just one of its agent's rows. Other blanks bar their pairs."""
    rows = _filled_rows(cells)
    if draft.pairs is None or len(rows) == len(cells.items):
        return cells
    sides = [side for side in (0, 1) if sorted(draft.pairs[side][rows].tolist()) == list(range(len(draft.sides[side])))]
    if len(sides) != 1:
        tell = reading.guesses if sides else reading.notes
        tell.append(f"{len(cells.items) - len(rows):,} blank(s) under {quote(heading)} bar their pairs")
        return cells
    positions = draft.pairs[sides[0]]
    source = rows[np.argsort(positions[rows])][positions].tolist()
    reading.guesses.append(f"took each {SIDES[sides[0]]} agent's one {quote(heading)} for all of its pairs")
    return Cells([cells.items[at] for at in source], lambda at: cells.locate(source[at]))


def meanings_beside(columns: EdgeColumns, reading: Reading) -> dict[int, tuple[Role, int | None] | None]:
    """For each other column, its role and any side that is known; or None if it is not used."""
    options, side_headings = reading.options, (columns.headings[columns.left], columns.headings[columns.right])
    beside_costs = headings.holds_costs(columns.headings[columns.amount], options)
    meanings = {}
    # What follows an empty column may be another table.
    last = max(columns.left, columns.right, columns.amount)
    gap = next(each for each in count(last + 1) if each not in columns.others)
    for column in columns.others:
        heading = columns.headings[column]
        role = headings.role_of(heading)
        side = headings.side_named_in(heading, side_headings) if role == "quantity" else None
        is_wanted = (role == "quantity" or (role == "value" and beside_costs)) and headings.may_guess(
            role, side, options
        )
        guess = (role, side) if role is not None and is_wanted and column < gap else None
        meanings[column] = headings.chosen_meaning(heading, options) or guess
    return meanings


def _by_agent(extra: Extra, draft: Draft, reading: Reading) -> Extra | None:
    """A quantity belongs to the side whose agents each have just one. It need stand in only one of an agent's rows."""
    assert draft.pairs is not None
    rows = _filled_rows(extra.cells)
    given = Cells([extra.cells.items[at] for at in rows.tolist()], lambda at: extra.cells.locate(int(rows[at])))
    numbers = np.array([number and to_fraction(number) for number in CellReader(reading).numbers(given)], object)
    first_rows, clashes = [], []
    for agents, positions in zip(draft.sides, draft.pairs, strict=True):
        first = np.full(len(agents), -1)
        first[positions[rows][::-1]] = np.arange(len(rows))[::-1]
        first_rows.append(first)
        clashes.append(np.flatnonzero(numbers != numbers[first[positions[rows]]]))
    side = extra.side if extra.side is not None else _guess_side(extra.heading, first_rows, clashes, draft, reading)
    if side is None:
        return None
    for at in clashes[side][:1].tolist():
        agent = draft.pairs[side][rows[at]]
        name, earlier = quote(draft.sides[side].ids[agent]), given.locate(first_rows[side][agent])
        raise InvalidGame(f"{given.locate(at)}: {name} has another quantity at {earlier}")
    for agent in np.flatnonzero(first_rows[side] < 0)[:1].tolist():
        raise InvalidGame(f"{quote(extra.heading)}: {quote(draft.sides[side].ids[agent])} has no quantity")
    chosen = first_rows[side]
    return extra._replace(
        side=side, cells=Cells([given.items[at] for at in chosen.tolist()], lambda at: given.locate(chosen[at]))
    )


def _guess_side(
    heading: object, first_rows: list[Array], clashes: list[Array], draft: Draft, reading: Reading
) -> int | None:
    fitting = [side for side in (0, 1) if not len(clashes[side])]
    fitting = [side for side in fitting if (first_rows[side] >= 0).all()] or fitting
    if not fitting:
        reading.guesses.append(
            f"left out {quote(heading)}, which differs by pair; limits on single pairs are not supported"
        )
        return None
    fitting = [side for side in fitting if headings.may_guess("quantity", side, reading.options)]
    words = headings.words_of(heading)
    # A side whose agents each have one row fits any column, so only the other is evidence.
    repeating = [side for side in (0, 1) if len(draft.sides[side]) < len(draft.cells.items)]
    if len(repeating) == 1 and headings.may_guess("quantity", repeating[0], reading.options):
        fitting = repeating if repeating[0] in fitting else [0, 1]
    if len(fitting) == 2 and ("supply" in words or "demand" in words):
        buyers = SIDES.index(reading.options.buyers) if reading.options.buyers else draft.buyers
        buying = 1 if buyers is None else buyers
        return buying if "demand" in words else 1 - buying
    if len(fitting) == 2:
        reading.ask(
            f"{quote(heading)} may be either side's quantities; name it in --left-quantities or --right-quantities"
        )
    return fitting[0] if fitting else None
