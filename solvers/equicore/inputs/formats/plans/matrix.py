"""Whether a matrix has names along its top and down its side."""

from typing import NamedTuple

from equicore.inputs.formats.plans.headers import is_corner
from equicore.inputs.formats.plans.sample import Sample
from equicore.inputs.formats.table import Row, as_name, is_text, mostly_text, whole_numbers


class MatrixPlan(NamedTuple):
    skipped: int  # of the rows that are not empty: the titles and the header
    header: Row | None
    has_labels: bool  # in the first column that is used


def plan_matrix(sample: Sample) -> MatrixPlan:
    sample.reading.form, top, options = "a matrix", sample.top, sample.options
    lacks_corner = bool(sample.body) and len(top.cells) + 1 == len(sample.body[0].cells) and top.cells[0] != ""
    if lacks_corner and options.header is not False and mostly_text(sample.below(0)) and mostly_text(top.cells):
        return MatrixPlan(1, Row(top.number, ["", *top.cells]), has_labels=True)
    has_header = _has_header(sample) if options.header is None else options.header
    has_labels = _has_labels(sample, has_header) if options.row_labels is None else options.row_labels
    for missing, side in ((not has_labels, "left"), (not has_header, "right")):
        if missing:
            sample.reading.notes.append(f"numbered the {side} agents from 0, as they have no names")
    return MatrixPlan(int(has_header), top if has_header else None, has_labels)


def _has_header(sample: Sample) -> bool:
    corner, *rest = (sample.top.get(column) for column in sample.used)
    side = sample.below(sample.used[0])
    if mostly_text(rest or [corner]) or (is_corner(corner) and any(map(is_text, [corner, *rest, *side]))):
        return True
    columns, rows = whole_numbers(rest), whole_numbers(side)
    counts_up = bool(columns) and columns in (list(range(len(rest))), list(range(1, len(rest) + 1)))
    if corner == "" and counts_up and rows:
        return True
    could_be_corner = is_text(corner) or (corner == "" and rows)
    is_numbering = as_name(corner) == "0" and columns == list(range(1, len(rest) + 1))
    if side and columns and (could_be_corner or is_numbering):
        raise sample.doubt("it may be a header of numbered agents, or weights", "--header or --no-header")
    return False


def _has_labels(sample: Sample, has_header: bool) -> bool:
    first = sample.used[0]
    if len(sample.used) == 1 or not has_header:
        return len(sample.used) > 1 and mostly_text(sample.whole(first))
    if is_corner(sample.top.get(first)) or mostly_text(sample.below(first)):
        return True
    if not sample.is_series(sample.used) and whole_numbers(sample.below(first)):
        raise sample.doubt("the first column may be numbered agents, or weights", "--row-labels or --no-row-labels")
    return False
