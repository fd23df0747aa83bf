"""Lists the candidate layouts of a table, and takes the one with the least against it. If two are alike, it asks."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from equicore.reading.context import Options, Reading
from equicore.reading.layouts import evidence
from equicore.reading.layouts.columns import assign_columns, find_columns
from equicore.reading.layouts.framing import Framed
from equicore.reading.layouts.sample import AsEdges, AsMatrix, EdgeLayout, Layout, MatrixLayout, Sample
from equicore.reading.layouts.wide import as_wide_matrix
from equicore.reading.layouts.worded import ask_about_words, sample_of
from equicore.reading.meaning import headings, tenders
from equicore.reading.meaning.amounts import is_blank, is_text
from equicore.reading.meaning.headings import EDGE_ROLES
from equicore.reading.notes import Remedy
from equicore.reading.sheets.rows import Row, as_name, as_whole, is_sheet_error, place
from equicore.runtime.errors import quote

_MOST_SHOWN, _MOST_CHECKED = 3, 50
_MOST_FREE_COLUMNS = 7
_OFFERED_WITHIN = 2 * evidence.CLOSE  # of the least penalty


class Candidate(NamedTuple):
    view: AsMatrix | AsEdges
    findings: list[evidence.Finding]
    penalty: int

    @property
    def layout(self) -> Layout:
        return self.view.layout

    @property
    def fault(self) -> str | None:
        """Text among its amounts, at which it would end in an error."""
        view = self.view
        columns = view.columns[:_MOST_CHECKED] if isinstance(view, AsMatrix) else [view.layout.amount]
        for row in view.sample.rows[view.has_header :][:_MOST_CHECKED]:
            for column in (each for each in columns if is_text(row.get(each))):
                return f"{place(row.number, column)}: {quote(row.cells[column])} is not a number"
        return None


def choose_layout(table: Framed, reading: Reading) -> Layout:
    if table.is_bare:
        return MatrixLayout(has_header=False, labels=None)
    sample = sample_of(table.rows, reading)
    ranked = rank(sample, table, reading)
    if not ranked:
        raise reading.refusal(
            f"row {sample.top.number}: an edge list needs three columns: left, right and weight",
            Remedy("to read it as a matrix", {"layout": "matrix"}),
        )
    best, *rivals = ranked
    reading.detected |= choices_for(best.layout, sample)
    reading.reasons = [sentence for _, sentence in best.findings]
    if rivals:
        _tell_of_rivals(best, rivals, sample, table.rows, reading)
    ask_about_words(sample, best.layout, reading)
    return best.layout


def _tell_of_rivals(
    best: Candidate, rivals: list[Candidate], sample: Sample, rows: list[Row], reading: Reading
) -> None:
    def remedy(candidate: Candidate) -> Remedy:
        others = [each.layout for each in (best, *rivals)]
        return Remedy(
            f"to read it as {describe(candidate.layout, rows)}", choices_for(candidate.layout, sample, others)
        )

    def offers(candidate: Candidate) -> list[Remedy]:
        plain, layout = remedy(candidate), candidate.layout
        if not isinstance(layout, EdgeLayout) or not layout.has_header or _has_counts(sample):
            return [plain]
        if (by_lot := _by_lot(layout, sample)) is not None:
            layout, plain = by_lot, Remedy(f"to read it as {describe(by_lot, rows)}", choices_for(by_lot, sample))
        left, right, amount = (sample.top.get(column) for column in layout[1:])
        tender = tenders.as_tender(plain, (left, right), amount, reading.options)
        return [plain] if tender is None else [tender, plain]

    lead = rivals[0].penalty - best.penalty
    wide = as_wide_matrix(sample, reading.options)
    against = "; ".join(sentence for _, sentence in rivals[0].findings[:_MOST_SHOWN]) or "nothing"
    reading.runner_up = reading.wording.note(against, [remedy(rivals[0])])
    if lead < evidence.TOO_CLOSE or (wide and isinstance(best.layout, EdgeLayout)):
        close = [each for each in (best, *rivals) if each.penalty < best.penalty + evidence.CLOSE]
        # Edge lists of various columns must not crowd out the likeliest matrices.
        matrices = [
            each
            for each in rivals
            if isinstance(each.layout, MatrixLayout) and each.penalty < best.penalty + _OFFERED_WITHIN
        ]
        shown = {each.layout: each for each in (*_in_order_shown(close, sample)[:_MOST_SHOWN], *matrices[:2])}
        fault = next((f"; as {_noun(each.layout)}, {each.fault}" for each in close if each.fault), "")
        remedies = wide + [offer for each in shown.values() for offer in offers(each)]
        reading.ask(f"row {sample.top.number}: it can be read in several ways{fault}", *remedies)
    elif lead < evidence.CLOSE and rivals[0].fault is None:
        settle = remedy(best)._replace(purpose="to settle that")
        reading.doubt(f"read it as {_noun(best.layout)}, but not beyond doubt", settle, remedy(rivals[0]))


def _by_lot(layout: EdgeLayout, sample: Sample) -> EdgeLayout | None:
    """In a tender, a column in which nothing repeats only numbers the offers. The lots are in one that does repeat."""
    sellers = tenders.selling_side([sample.top.get(layout.left), sample.top.get(layout.right)])
    if sellers != 0 or sample.below(layout.right).repeats:
        return None
    for column in sample.used:
        if column not in layout[1:] and headings.is_agent_noun(sample.top.get(column)) and sample.below(column).repeats:
            return layout._replace(right=column)
    return None


def _has_counts(sample: Sample) -> bool:
    return any(headings.column_role(heading) in headings.COUNT_ROLES for heading in sample.headings)


def _in_order_shown(close: list[Candidate], sample: Sample) -> list[Candidate]:
    """Among equals, an edge list that would take each row's own id for an agent comes last."""

    def has_row_ids(candidate: Candidate) -> bool:
        layout = candidate.layout
        return isinstance(layout, EdgeLayout) and not all(
            sample.column(column, layout.has_header).repeats for column in (layout.left, layout.right)
        )

    return sorted(close, key=lambda candidate: (candidate.penalty, has_row_ids(candidate)))


def rank(sample: Sample, table: Framed, reading: Reading) -> list[Candidate]:
    """One that falls too far behind to be the runner-up, or to be offered, is not examined to the end."""
    views, candidates = list(views_of(sample, table, reading)), []
    least = [math.inf, math.inf]  # the two least penalties so far
    for view in [each for each in views if not each.is_empty] or views[:1]:
        findings = evidence.findings(view, enough=max(least[1], least[0] + _OFFERED_WITHIN))
        candidates.append(Candidate(view, findings, sum(grade for grade, _ in findings)))
        least = sorted([*least, candidates[-1].penalty])[:2]
    return sorted(candidates, key=lambda candidate: candidate.penalty)


def views_of(sample: Sample, table: Framed, reading: Reading) -> Iterator[AsMatrix | AsEdges]:
    """The sample under each layout that the options allow."""
    options = reading.options
    chosen = [role for role in EDGE_ROLES if getattr(options, role) is not None]
    is_edge_list = options.layout == "edges" or (
        options.layout is None and bool(chosen) and not (chosen == ["left"] and _may_be_labels(reading))
    )
    is_matrix = options.layout == "matrix" or (
        not is_edge_list and (bool(table.heading) or options.row_labels is not None)
    )
    if table.heading and options.row_labels is None:
        options = replace(options, row_labels=True)
    if options.header is not None:
        headers = [options.header]
    else:
        headers = [True] if table.has_header or _names_a_heading(options) else [True, False]
    for has_header in headers:
        if not is_edge_list:
            yield from (AsMatrix(sample, each) for each in _matrix_layouts(sample, has_header, options, reading))
        if not is_matrix:
            named = assign_columns(sample.names, reading, has_header)
            yield from (AsEdges(sample, each, named) for each in _edge_layouts(sample, has_header, named))


def _may_be_labels(reading: Reading) -> bool:
    """A left column that is chosen by itself makes an edge list, unless it is a range or several columns."""
    return "+" in str(reading.options.left) or reading.options.left != reading.given.left


def _names_a_heading(options: Options) -> bool:
    chosen = [str(wanted) for role in EDGE_ROLES if (wanted := getattr(options, role)) is not None]
    return not all(each.replace("+", "").isdecimal() for each in chosen)


def _matrix_layouts(sample: Sample, has_header: bool, options: Options, reading: Reading) -> Iterator[MatrixLayout]:
    candidates = _label_columns(sample, has_header, options, reading)
    for labels in candidates:
        after = [column for column in sample.used[1:] if labels is None or column > labels]
        notes = tuple(column for column in after if _holds_notes(sample, column, has_header))
        if labels is None or len(notes) < len(after) or len(candidates) == 1:
            yield MatrixLayout(has_header, labels, notes)


def _label_columns(sample: Sample, has_header: bool, options: Options, reading: Reading) -> list[int | None]:
    """Where the left agents' names may stand; None is nowhere."""
    if options.row_labels is False:
        return [None]
    if options.left is not None:
        return [find_columns(options.left, sample.names, "left", reading, has_header)[0]]
    first = sample.used[0]
    candidates: list[int | None] = [first] if options.row_labels else [None, first]
    corner = sample.top.get(first)
    may_be_index = has_header and headings.is_corner(corner) and headings.role_of(corner) is None
    if may_be_index and len(sample.used) > 2 and all(as_whole(cell) is not None for cell in sample.below(first).cells):
        candidates.append(sample.used[1])
    return candidates


def _holds_notes(sample: Sample, column: int, has_header: bool) -> bool:
    """Text and nothing else. A lone cell of it may be a mistyped amount, unless its heading says otherwise."""
    texts = 0
    for row in sample.rows[has_header:]:
        if not is_blank(cell := row.get(column)) and (is_sheet_error(cell) or not is_text(cell)):
            return False
        texts += is_text(cell)
    return texts > 1 or (has_header and headings.is_notes(sample.top.get(column)))


def _edge_layouts(sample: Sample, has_header: bool, named: dict[str, int]) -> Iterator[EdgeLayout]:
    missing = [role for role in EDGE_ROLES if role not in named]
    free = [column for column in sample.used if column not in named.values()][:_MOST_FREE_COLUMNS]
    if has_header and len(free) > len(missing):
        free = [column for column in free if headings.column_role(sample.top.get(column)) not in headings.COUNT_ROLES]
    index = sample.used[0] if "weight" in missing and len(free) > len(missing) and _has_index(sample) else None
    for columns in permutations(free, len(missing)):
        chosen = named | dict(zip(missing, columns, strict=True))
        if chosen["weight"] == index:
            continue
        # Names are taken in order. So are amounts, unless the last column holds text.
        are_names_in_order = not {"left", "right"} <= set(missing) or chosen["left"] < chosen["right"]
        if list(columns) == sorted(columns) or (are_names_in_order and sample.below(max(columns)).texts):
            yield EdgeLayout(has_header, *(chosen[role] for role in EDGE_ROLES))


def _has_index(sample: Sample) -> bool:
    heading = sample.top.get(first := sample.used[0])
    return (heading != "" and headings.is_id(heading)) or sample.below(first).counts_from is not None


def _noun(layout: Layout) -> str:
    return "an edge list" if isinstance(layout, EdgeLayout) else "a matrix"


def describe(layout: Layout, rows: list[Row]) -> str:
    """Its size, and a few of its agents."""
    body = rows[layout.has_header :]
    if isinstance(layout, EdgeLayout):
        left, right = ([*dict.fromkeys(row.get(column) for row in body)] for column in (layout.left, layout.right))
    else:
        columns = layout.amounts_among(Sample(rows).used)
        left = [at if layout.labels is None else row.get(layout.labels) for at, row in enumerate(body)]
        right = [rows[0].get(column) if layout.has_header else at for at, column in enumerate(columns)]
    sides = [
        f"{len(side):,} ({', '.join(quote(as_name(name), 20) for name in side[:2])}{', …' * (len(side) > 2)})"
        for side in (left, right)
    ]
    has_a_choice = len(rows[0].filled) > 3
    amounts = (
        f", with the amounts in column {layout.amount + 1}" if isinstance(layout, EdgeLayout) and has_a_choice else ""
    )
    return f"{_noun(layout)} of {sides[0]} by {sides[1]}{amounts}"


def choices_for(layout: Layout, sample: Sample, among: list[Layout] | None = None) -> dict[str, object]:
    """The options that state this layout in full, or that tell it from the others that it is `among`."""
    alike = [each for each in among or () if type(each) is type(layout) and each.has_header == layout.has_header]
    choices: dict[str, object] = {"layout": "edges" if isinstance(layout, EdgeLayout) else "matrix"}
    choices["header"] = layout.has_header
    if isinstance(layout, EdgeLayout):
        for at, role in enumerate(EDGE_ROLES, 1):
            if among is None or len({each[at] for each in alike}) > 1:
                choices[role] = spelling(layout[at], sample, layout.has_header)
        return choices
    choices["row_labels"] = layout.labels is not None
    is_unusual = layout.labels != sample.used[0] or headings.is_id(sample.top.get(sample.used[0]))
    if layout.labels is not None and (is_unusual if among is None else len({each[1] for each in alike} - {None}) > 1):
        choices["left"] = spelling(layout.labels, sample, layout.has_header)
    return choices


def spelling(column: int, sample: Sample, has_header: bool) -> str:
    """The column's heading or else its number, whichever finds it."""
    names = sample.names
    name = names[column] if column < len(names) else ""
    is_unique = sum(headings.is_same(each, name) for each in names) == 1
    if has_header and is_unique and name.isprintable() and 0 < len(name) < 40:
        return name
    number = str(column + 1)
    return f"0{number}" if has_header and number in names else number
