"""A row for each person, who names a first choice, a second, and so on.

It holds no amounts, so it is read only once the caller has said what each of those headings counts as.
"""

import numpy as np

from equicore.model.agents import Agents
from equicore.reading.context import Reading, Region
from equicore.reading.layouts.columns import find_columns
from equicore.reading.layouts.naming import distinct_agents
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_blank, is_text
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.remedies import has_stated_quantities, with_places
from equicore.reading.meaning.slips import are_slips
from equicore.reading.meaning.vocabulary import Vocabulary, is_an_answer
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells, Grid, cells_down
from equicore.reading.sheets.rows import Row, as_name, as_whole, place
from equicore.runtime.errors import quote


def draft_choices(rows: list[Row], reading: Reading) -> Draft | None:
    """None for any other table. Where numbers are chosen, it may be a matrix, and is left to be one with a warning."""
    options, (header, *body) = reading.options, rows
    ranks = {at: rank for at in header.filled if (rank := headings.rank_of_choice(header.cells[at])) is not None}
    is_stated = options.gives_any("layout", "right", "weight")
    if is_stated or options.header is False or not body or len(ranks) < 2 or len(set(ranks.values())) < len(ranks):
        return None
    columns = sorted(ranks, key=ranks.__getitem__)
    if (names := _column_of_names(header, body, min(columns), reading)) is None:
        return None
    words = Vocabulary.given_in(reading).words
    if all(str(header.cells[at]).lower() in words for at in columns):
        return _draft(header, body, names, columns, reading)
    picks = [[row.get(at) for at in columns if not is_blank(row.get(at))] for row in body]
    chosen = {pick for row in picks for pick in row}
    slips = sum(len(set(row)) < len(row) for row in picks)
    are_answers = any(str(pick).lower() in words or is_an_answer(str(pick)) for pick in chosen)
    if not chosen or are_answers or not are_slips(slips, len(body), "distinct choices"):
        return None
    means = {str(header.cells[at]): ranks[at] for at in columns}
    remedies = _remedies(means, len(body), len(chosen), reading)
    first = quote(header.cells[columns[0]])
    if all(map(is_text, chosen)):
        raise reading.refusal(f"{first} and the like name choices, and nothing says what each counts as", *remedies)
    if all(as_whole(pick) is not None for pick in chosen):
        reading.doubt(f"took the numbers under {first} and the like as amounts, but they may name choices", *remedies)
    return None


def _column_of_names(header: Row, body: list[Row], first_choice: int, reading: Reading) -> int | None:
    """The nearest before the choices that tells the rows apart."""
    if reading.options.left is not None:
        return find_columns(reading.options.left, [*map(as_name, header.cells)], "left", reading)[0]
    before = [at for at in range(first_choice) if any(row.get(at) != "" for row in body)]
    distinct = [at for at in before if len({row.get(at) for row in body}) == len(body)]
    named = [at for at in distinct if headings.is_id(header.get(at)) or headings.is_agent_noun(header.get(at))]
    return max(named or distinct or before, default=None)


def _remedies(ranks: dict[str, int], people: int, chosen: int, reading: Reading) -> list[Remedy]:
    if reading.options.minimize is False:
        points = {heading: max(ranks.values()) + 1 - rank for heading, rank in ranks.items()}
        remedy = Remedy("for the most points in all (put in points of your own)", {"means": points})
    else:
        remedy = Remedy("for the least sum of ranks, with no one served first", {"means": ranks, "minimize": True})
    if people <= chosen or has_stated_quantities(reading.options):
        return [remedy]
    return [with_places(remedy, people, chosen), remedy]


def _draft(header: Row, body: list[Row], names: int, columns: list[int], reading: Reading) -> Draft:
    """Each pair's cell is the heading that it stands under, which the caller's meanings turn into an amount."""
    left = distinct_agents(cells_down(body, names).as_names(), reading)
    chosen: dict[str, int] = {}
    column_of: dict[tuple[int, int], int] = {}
    repeats = []
    for person, row in enumerate(body):
        for column in (at for at in columns if not is_blank(row.get(at))):
            pair = person, chosen.setdefault(as_name(row.cells[column]), len(chosen))
            if column_of.setdefault(pair, column) != column:
                repeats.append(place(row.number, column))
    if repeats:
        reading.set_aside(f"passed over {len(repeats):,} choice(s) that a row had made already, as at {repeats[0]}")
    reading.leave_out(quote(header.cells[at]) for at in header.filled if at not in (names, *columns))
    reading.form, reading.side_headings = "lists of choices", (header.get(names), "")
    for meaning, column in (("left", names), *(("right", at) for at in columns)):
        reading.regions.append(Region(meaning, Grid(body, [column]).span, header.get(column)))
    pairs = list(column_of)
    cells = Cells(
        [header.cells[column] for column in column_of.values()],
        lambda at: place(body[pairs[at][0]].number, column_of[pairs[at]]),
    )
    lefts, rights = (np.array([pair[side] for pair in pairs], np.int32) for side in (0, 1))
    return Draft((left, Agents(tuple(chosen))), (lefts, rights), cells)
