"""A household's table. Unless it lists pairs, it has names along its top and down its side, and that is not weighed."""

from fractions import Fraction

from equicore.model.numbers import to_fraction
from equicore.presentation.figures import figure
from equicore.reading.context import Reading
from equicore.reading.layouts.drafting import draft_framed, draft_matrix
from equicore.reading.layouts.framing import frame
from equicore.reading.layouts.sample import MatrixLayout, Sample
from equicore.reading.layouts.totals import LINE_NOUNS, Block, is_total, last_line_adds_up
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_amount, is_text, possible_values
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.headings import EDGE_ROLES
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Grid
from equicore.reading.sheets.rows import Row, place, used_columns
from equicore.runtime.errors import InvalidGame, quote

_LAYOUT = "the first row names the rooms, and each other row has a person's name and their value for each room"


def draft_rows(total: Fraction, rows: list[Row], reading: Reading) -> Draft:
    if not rows:
        raise InvalidGame(f"it is empty; {_LAYOUT}")
    table, options = frame(_without_the_rent(rows, total, reading), reading), reading.options
    if options.gives_any("layout", "header", "row_labels", *EDGE_ROLES) or _lists_pairs(table.rows):
        return draft_framed(table, reading)
    top, *body = table.rows
    side, *columns = used_columns(table.rows)
    worded = (column for column in columns if not any(is_amount(row.get(column)) for row in body))
    notes = tuple(column for column in worded if headings.is_notes(top.get(column)))
    if not body or not (columns := [column for column in columns if column not in notes]):
        raise InvalidGame(f"it holds no values; {_LAYOUT}")
    if (corner := top.get(side)) != "" and not is_text(corner):
        raise reading.refusal(
            f"{place(top.number, side)}: expected a heading, not {quote(corner)}; {_LAYOUT}",
            Remedy("if it has no names", {"layout": "matrix", "header": False, "row_labels": False}),
        )
    if options.totals is not False:
        table = table._replace(rows=_without_totals(table.rows, side, columns, reading))
    reading.restate(totals=False)
    return draft_matrix(table, MatrixLayout(has_header=True, labels=side, notes=notes), reading)


def _without_the_rent(rows: list[Row], total: Fraction, reading: Reading) -> list[Row]:
    """A short line such as "Monthly rent, 3200" is no tenant."""
    width, kept = max(len(row.filled) for row in rows), []
    for row in rows:
        label, amounts = row.cells[row.filled[0]], [cell for cell in row.cells if is_amount(cell)]
        if len(row.filled) == width or len(amounts) != 1 or not headings.mentions(label, lexicon.RENT):
            kept.append(row)
            continue
        fact = f"set aside row {row.number}, {quote(label)}"
        if total in (to_fraction(each or 0) for each in possible_values(str(amounts[0])).values()):
            reading.set_aside(f"{fact}, which states the rent")
        else:
            reading.doubt(f"{fact}, which says {quote(amounts[0])}, and divided {figure(total)}", about="total")
    return kept


def _lists_pairs(rows: list[Row]) -> bool:
    """Each person then has a row for each room, so two columns repeat their names."""
    sample = Sample(rows)
    repeating = [line for line in map(sample.below, sample.used) if 3 * line.repeats >= len(line) > 2]
    return len(repeating) > 1 and len(sample.body) > len(sample.used) - 1 and any(line.texts for line in repeating)


def _without_totals(rows: list[Row], side: int, columns: list[int], reading: Reading) -> list[Row]:
    """A total needs a name that says so, as a person's values may well be the mean of the others'.

    Some such words are also names, as Suma is. So a line that does not add up is kept if the household needs it.
    """
    top, *body = rows
    labels = [row.get(side) for row in body], [top.get(column) for column in columns]
    block = Block(labels, (len(body), len(columns)), Grid(body, columns).at)
    are_named = [is_total(names[-1]) for names in labels]
    counts = [count - is_named for count, is_named in zip(block.shape, are_named, strict=True)]
    for at in (0, 1):
        if are_named[at] and (reading.options.totals or counts[at] >= counts[1 - at] or last_line_adds_up(block, at)):
            reading.set_aside(f"set aside the {LINE_NOUNS[at]} {quote(labels[at][-1])}, a total")
            rows = [Row(row.number, row.cells[: columns[-1]]) for row in rows] if at else rows[:-1]
    return rows
