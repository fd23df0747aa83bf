"""A matrix with several columns of text before its amounts, as a form's export has. It is offered, and never taken."""

from itertools import takewhile

from equicore.reading.context import Options
from equicore.reading.layouts.sample import Line, Sample
from equicore.reading.meaning import headings
from equicore.reading.meaning.amounts import is_text
from equicore.reading.meaning.headings import EDGE_ROLES
from equicore.reading.meaning.remedies import as_ranks, has_stated_quantities, is_crowd, with_places
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import CellRange

_FEWEST_COLUMNS, _FEWEST_ROWS = 3, 3


def as_wide_matrix(sample: Sample, options: Options) -> list[Remedy]:
    """None at all if it has another shape, or if its names repeat or its headings read as an edge list's do."""
    if options.gives_any("layout", *EDGE_ROLES):
        return []
    leading = list(takewhile(lambda column: not sample.below(column).numbers, sample.used))
    while leading and not sample.below(leading[-1]).texts:
        leading.pop()
    amounts = list(takewhile(lambda column: not sample.below(column).texts, sample.used[len(leading) :]))
    if len(leading) < 2 or len(amounts) < _FEWEST_COLUMNS:
        return []
    top = sample.across(sample.top, amounts)
    has_header = bool(top.texts) if options.header is None else options.header
    if has_header and any(headings.amount_role(cell) or "price" in headings.words_of(cell) for cell in top.texts):
        return []
    agents = [row for row in sample.rows[has_header:] if any(row.get(column) != "" for column in amounts)]
    texts = [Line("", [row.get(column) for row in agents]) for column in leading]
    if len(agents) < _FEWEST_ROWS or any(map(_repeats_as_a_side, texts)) or not all(map(is_text, texts[-1].cells)):
        return []
    naming = leading[-2:] if texts[-1].repeats else leading[-1:]
    table = CellRange(sample.top.number, naming[0], sample.rows[-1].number, amounts[-1])
    choices: dict[str, object] = {"range": str(table), "layout": "matrix", "header": has_header, "row_labels": True}
    if len(naming) > 1:
        choices["left"] = "+".join(str(column + 1) for column in naming)
    columns = " and ".join(f"column {column + 1}" for column in naming)
    plain = Remedy(f"to read it as a matrix of {len(amounts):,} columns, with the rows' names in {columns}", choices)
    count = len(table.rows) - has_header
    if not is_crowd(count, len(amounts)) or has_stated_quantities(options):
        return [plain]
    return [with_places(as_ranks(plain, agents, amounts, options), count, len(amounts)), plain]


def _repeats_as_a_side(names: Line) -> bool:
    """A few namesakes do not, and nor does one text in every row."""
    return len(set(names.cells)) > 1 and 3 * names.repeats >= len(names)
