"""A draft from an edge list whose three columns are known, and any values, costs, quantities and limits beside them."""

from collections.abc import Callable
from itertools import count

import numpy as np

from equicore.model.agents import SIDES, Agents
from equicore.model.numbers import to_fraction
from equicore.reading.context import Options, Reading
from equicore.reading.layouts.columns import EdgeColumns, settles
from equicore.reading.layouts.merging import ask_about_merging
from equicore.reading.layouts.totals import warn_of_total_agents
from equicore.reading.meaning import headings, tenders
from equicore.reading.meaning.amounts import is_blank, is_text, is_word
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.meaning.lexicon import Role
from equicore.reading.meaning.numbers import CellReader
from equicore.reading.meaning.vocabulary import is_unlimited
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array

_TERMS = ("value", "cost")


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
    noun = "cost" if headings.holds_costs(draft.heading, reading.options) else "weight"
    named = zip((*SIDES, noun), map(columns.label, (columns.left, columns.right, columns.amount)), strict=True)
    reading.form = f"an edge list ({', '.join(f'{role}: {label}' for role, label in named)})"
    unused = []
    for column, meaning in meanings_beside(columns, reading).items():
        attribute = None if meaning is None else Attribute(*meaning, cells_of(column), columns.headings[column])
        if attribute is not None and attribute.role in headings.COUNT_ROLES:
            attribute = _as_counts(attribute, draft, reading)
        if attribute is None:
            unused.append(column)
        else:
            draft.attributes.append(attribute)
    if any(attribute.role in _TERMS for attribute in draft.attributes):
        draft.cells = _filled_by_agent(draft.cells, draft.heading, draft, reading)
        draft.attributes = [
            each._replace(cells=_filled_by_agent(each.cells, each.heading, draft, reading))
            if each.role in _TERMS
            else each
            for each in draft.attributes
        ]
    elif (option := missing_term(draft.heading, reading.options)) is not None:
        for column in unused:
            heading = columns.headings[column]
            if option == "value" and tenders.is_a_condition(heading, side_headings):
                continue
            if not (headings.is_id(heading) or _is_overruled(heading, reading) or _is_all_text(cells_of(column))):
                remedies = [Remedy(f"if it holds {option}s", {option: str(heading)})] if heading != "" else []
                reading.doubt(f"did not use {columns.label(column)}", *remedies)
    for column in unused[:12]:
        _warn_of_further_choices(columns, column, cells_of(column), sides[1], reading)
    warn_of_total_agents(sides, reading)
    ask_about_merging(columns, {column: cells_of(column) for column in unused[:12]}, draft, reading)
    reading.leave_out(map(columns.label, unused))
    return draft


def _warn_of_further_choices(columns: EdgeColumns, column: int, cells: Cells, right: Agents, reading: Reading) -> None:
    """Of a column that is left out, names right agents too, and has no heading to explain that."""
    heading = columns.headings[column]
    if heading != "" and headings.rank_of_choice(heading) is None:
        return
    names = {cell for cell in cells.items[:100] if is_text(cell)}
    if names and not names.isdisjoint(right.ids):
        reading.doubt(
            f"left out {columns.label(column)}, which names right agents as {columns.label(columns.right)} does; "
            "if each row lists someone's choices, this is another market, and they need headings such as "
            "'choice 1' and 'choice 2' and no other options"
        )


def _is_overruled(heading: object, reading: Reading) -> bool:
    """Whether it heads quantities, minimums or limits, and the caller has said what those are."""
    role, options = headings.column_role(heading), reading.options
    is_open = options.pair_limits is None and all(headings.may_guess(role, side, options) for side in (0, 1))
    return role in headings.COUNT_ROLES and not is_open


def _as_counts(attribute: Attribute, draft: Draft, reading: Reading) -> Attribute | None:
    """None if its heading alone spoke for it, and its cells do not."""
    if headings.chosen_meaning(attribute.heading, reading.options) is None and _is_all_text(attribute.cells):
        return None
    if attribute.role != "limit":
        return by_agent(attribute, draft, reading)
    side = headings.side_named_in(attribute.heading, reading.side_headings)
    if (
        side is not None
        and reading.options.pair_limits is None
        and headings.may_guess("quantity", side, reading.options)
        and _is_one_for_each_agent(attribute.cells, side, draft)
    ):
        remedy = Remedy(
            "if it is for all of an agent's pairs", {headings.option_for("quantity", side): str(attribute.heading)}
        )
        reading.doubt(f"took {quote(attribute.heading)} as a limit on each pair", remedy)
    return attribute


def _is_one_for_each_agent(cells: Cells, side: int, draft: Draft) -> bool:
    assert draft.pairs is not None
    rows, items = _filled_rows(cells), cells.as_list()
    return settles(draft.pairs[side][rows].tolist(), [items[at] for at in rows.tolist()])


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
    return all(is_word(cell) or is_blank(cell) or cell is None for cell in cells.items[:100])


def _filled_by_agent(cells: Cells, heading: object, draft: Draft, reading: Reading) -> Cells:
    """A reserve or a budget may stand in just one of its agent's rows. Other blanks bar their pairs."""
    rows = _filled_rows(cells)
    if draft.pairs is None or len(rows) == len(cells.items):
        return cells
    sides = [side for side in (0, 1) if sorted(draft.pairs[side][rows].tolist()) == list(range(len(draft.sides[side])))]
    if len(sides) != 1:
        tell = reading.doubt if sides else reading.set_aside
        tell(f"{len(cells.items) - len(rows):,} blank(s) under {quote(heading)} bar their pairs")
        return cells
    positions = draft.pairs[sides[0]]
    source = rows[np.argsort(positions[rows])][positions].tolist()
    reading.doubt(f"took each {SIDES[sides[0]]} agent's one {quote(heading)} for all of its pairs")
    return cells.pick(source)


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
        role = headings.column_role(heading)
        side = headings.side_named_in(heading, side_headings) if role in ("quantity", "minimum") else None
        is_wanted = (role in headings.COUNT_ROLES or (role == "value" and beside_costs)) and headings.may_guess(
            role, side, options
        )
        guess = (role, side) if role is not None and is_wanted and column < gap else None
        meanings[column] = headings.chosen_meaning(heading, options) or guess
    return meanings


def by_agent(attribute: Attribute, draft: Draft, reading: Reading) -> Attribute | None:
    """A quantity or a minimum belongs to the side whose agents each have just one, in any of their rows."""
    assert draft.pairs is not None
    rows = _filled_rows(attribute.cells)
    given = attribute.cells.pick(rows.tolist())
    counts = CellReader(reading).counts(given)
    numbers = np.array(
        [count if isinstance(count, int | None) or is_unlimited(count) else to_fraction(count) for count in counts],
        object,
    )
    first_rows, clashes = [], []
    for agents, positions in zip(draft.sides, draft.pairs, strict=True):
        first = np.full(len(agents), -1)
        first[positions[rows][::-1]] = np.arange(len(rows))[::-1]
        first_rows.append(first)
        clashes.append(np.flatnonzero(numbers != numbers[first[positions[rows]]]))
    side = attribute.side if attribute.side is not None else _guess_side(attribute, first_rows, clashes, draft, reading)
    if side is None:
        return None
    without = Remedy(
        f"to do without {quote(attribute.heading)} rather than correct it",
        {headings.option_for(attribute.role, side): "none"},
    )
    if len(clashes[side]):
        at = int(clashes[side][0])
        agent = draft.pairs[side][rows[at]]
        name, earlier = quote(draft.sides[side].ids[agent]), given.locate(first_rows[side][agent])
        raise reading.refusal(f"{given.locate(at)}: {name} has another {attribute.role} at {earlier}", without)
    chosen = first_rows[side]
    if attribute.role == "quantity" and (chosen < 0).any():
        name = quote(draft.sides[side].ids[int(chosen.argmin())])
        raise reading.refusal(f"{quote(attribute.heading)}: {name} has no quantity", without)
    cells = [given.items[at] if at >= 0 else "" for at in chosen.tolist()]
    return attribute._replace(side=side, cells=Cells(cells, lambda at: given.locate(chosen[at])))


def _guess_side(
    attribute: Attribute, first_rows: list[Array], clashes: list[Array], draft: Draft, reading: Reading
) -> int | None:
    role, heading, options = attribute.role, attribute.heading, reading.options
    fitting = [side for side in (0, 1) if not len(clashes[side])]
    fitting = [side for side in fitting if (first_rows[side] >= 0).all()] or fitting
    if not fitting and role == "quantity" and options.pair_limits is not None:
        return None
    if not fitting:
        remedies = [Remedy("if it limits each pair", {"pair_limits": str(heading)})] if role == "quantity" else []
        reading.doubt(f"left out {quote(heading)}, which differs by pair", *remedies)
        return None
    is_for_both = headings.chosen_meaning(heading, options) is not None
    open_sides = [side for side in (0, 1) if is_for_both or headings.may_guess(role, side, options)]
    fitting = [side for side in fitting if side in open_sides]
    words = headings.words_of(heading)
    # A side whose agents each have one row fits any column, so only the other is evidence.
    repeating = [side for side in (0, 1) if len(draft.sides[side]) < len(draft.cells.items)]
    if len(repeating) == 1 and repeating[0] in open_sides:
        fitting = repeating if repeating[0] in fitting else [0, 1]
    if len(fitting) == 2 and ("supply" in words or "demand" in words):
        buyers = SIDES.index(options.buyers) if options.buyers else draft.buyers
        buying = 1 if buyers is None else buyers
        return buying if "demand" in words else 1 - buying
    if len(fitting) == 2:
        reading.ask(
            f"{quote(heading)} may be either side's {headings.PLURALS[role]}",
            *(
                Remedy(f"for the {SIDES[side]} side's", {headings.option_for(role, side): str(heading)})
                for side in (0, 1)
            ),
        )
    return fitting[0] if fitting else None
