"""Words that stand where amounts should: those that have a meaning, and those that need one."""

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.layouts.sample import EdgeLayout, Layout, Line, Sample
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.amounts import is_amount, is_text
from equicore.reading.meaning.lexicon import BARRING_MARKS
from equicore.reading.meaning.vocabulary import MOST_WORDS, Vocabulary, scale_for
from equicore.reading.sheets.rows import Cell, Date, Duration, Row, is_sheet_error
from equicore.runtime.errors import quote

_STAND_IN = "inf"  # an amount that has no size, and could be no id


def sample_of(rows: list[Row], reading: Reading) -> Sample:
    """With a stand-in for each word that means an amount, so that it is not held to be text."""
    plain, words = Sample(rows), Vocabulary.given_in(reading).words
    timed = _columns_of_durations(plain, reading)

    def means_an_amount(row: Row, column: int, cell: Cell) -> bool:
        if isinstance(cell, Duration):
            return column in timed and row is not plain.top
        if isinstance(cell, Date):  # as a spreadsheet makes of 3/2, to be refused by name
            return row is not plain.top and column != plain.used[0] and bool(plain.below(column).numbers)
        if not is_text(cell):
            return False
        if str(cell).lower() in words or (
            str(cell).lower() == "unlimited" and row is not plain.top and column != plain.used[0]
        ):
            return True
        is_mark = str(cell).lower() in BARRING_MARKS and (
            str(cell).isupper() or cell == "∞" or reading.options.minimize
        )
        return bool(is_mark and plain.below(column).numbers and any(map(is_amount, row.cells)))

    if not words and not any(map(_may_mean_an_amount, {cell for row in plain.rows for cell in row.cells})):
        return plain
    return Sample(
        [
            Row(
                row.number, [_STAND_IN if means_an_amount(row, at, cell) else cell for at, cell in enumerate(row.cells)]
            )
            for row in plain.rows
        ]
    )


def _may_mean_an_amount(cell: Cell) -> bool:
    return isinstance(cell, Duration | Date) or (
        isinstance(cell, str) and cell.lower() in (*BARRING_MARKS, "unlimited")
    )


def _columns_of_durations(sample: Sample, reading: Reading) -> list[int]:
    """Those that hold amounts. Beside enough plain numbers, times are rather names."""
    if not any(Duration in set(map(type, row.cells)) for row in sample.body):
        return []
    cells = [cell for row in sample.body for cell in row.cells[sample.used[0] + 1 :]]
    count = sum(isinstance(cell, Duration) for cell in cells)
    if 2 * count > sum(map(is_amount, cells)):
        return sample.used[1:]
    options, last = reading.options, sample.used[-1]
    chosen = [
        column
        for column in sample.used
        if any(headings.is_same(sample.top.get(column), each) for each in (options.weight, options.cost) if each)
    ]
    is_unrivalled = not any(headings.amount_role(sample.top.get(column)) for column in sample.used[:-1])
    is_called_so = headings.suggests_minimizing(sample.top.get(last)) and is_unrivalled and len(sample.used) < 5
    return chosen or ([last] if is_called_so else [])


def _few_words(line: Line) -> list[str]:
    """The different words of a column that holds a few of them, again and again, and no number."""
    words = [*dict.fromkeys(map(str, line.texts))]
    has_numbers = any(cell != _STAND_IN for cell in line.numbers)
    is_scale = 0 < len(words) <= MOST_WORDS and len(words) < len(line.texts) and not has_numbers
    return words if is_scale and not any(map(is_sheet_error, words)) else []


def refuse_only_words(rows: list[Row], reading: Reading) -> None:
    """With no number at all, the amounts are the last column, and any others that share its words."""
    if any(any(map(is_amount, row.cells)) for row in rows[1:]):
        return
    sample = sample_of(rows, reading)
    lines = [sample.below(column) for column in sample.used[1:]]
    if len(lines) < 2 or any(line.numbers for line in lines) or reading.options.weight is not None:
        return
    sharing = [line for line in lines if not set(line.texts).isdisjoint(lines[-1].texts)]
    if words := _few_words(Line("", [cell for line in sharing for cell in line.cells])):
        raise reading.refusal(f"it holds no numbers, but words such as {quote(words[0])}", scale_for(words, reading))


def ask_about_words(sample: Sample, layout: Layout, reading: Reading) -> None:
    """A column of bids in words must not lose to a column of ids, merely because those are numbers."""
    if not layout.has_header or reading.options.weight is not None or reading.options.layout == "matrix":
        return
    if len(sample.top.filled) > 12:
        return
    amounts = [layout.amount] if isinstance(layout, EdgeLayout) else layout.amounts_among(sample.used)
    taken = [sample.top.get(column) for column in amounts]
    are_ids = any(_heads_ids(heading) or headings.role_of(heading) in SIDES for heading in taken)
    if any(map(headings.amount_role, taken)) or not (are_ids or isinstance(layout, EdgeLayout)):
        return
    for column in reversed([each for each in sample.used if each not in amounts]):
        heading = sample.top.get(column)
        is_scale = headings.amount_role(heading) or headings.mentions(heading, lexicon.SCALES)
        is_all_that_is_left = (
            column == sample.used[-1] and all(map(_heads_ids, taken)) and not headings.is_notes(heading)
        )
        if (is_scale or is_all_that_is_left) and (words := _few_words(sample.below(column))):
            scale = scale_for(words, reading)
            reading.ask(
                f"{quote(heading)} holds words such as {quote(words[0])} where the amounts should be",
                scale._replace(choices={"weight": str(heading), **scale.choices}),
            )
            return


def _heads_ids(heading: Cell) -> bool:
    return str(heading).endswith("#") or headings.has_id_suffix(heading)
