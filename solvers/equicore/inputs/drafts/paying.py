"""Warns where the left side pays only by default, and the sheet's words point the other way."""

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.layouts.titles import heading_of_line, headings_of_names
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.payers import Clue, who_pays
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import parse_range
from equicore.runtime.errors import quote


def warn_if_the_right_side_may_pay(draft: Draft, reading: Reading) -> None:
    if (clue := clue_against_the_default(draft, reading)) is not None:
        reading.doubt(
            f"the left side pays by default, though {quote(clue.text)} suggests that the right side does",
            Remedy("if so", {"buyers": "right"}),
            Remedy("if not", {"buyers": "left"}),
        )


def clue_against_the_default(draft: Draft, reading: Reading) -> Clue | None:
    """None too if an option, a heading or a demand settles who pays."""
    if reading.options.buyers is not None or draft.buyers is not None or draft.sides_with_a_demand():
        return None
    lines = {region.meaning: region.cells for region in reading.regions if region.cells.sheet is None}
    names = reading.side_headings
    if not any(names):
        names = headings_of_names(reading.sheet, [lines.get(side) for side in SIDES])
    quantities: list[object] = ["", ""]
    for extra in draft.extras:
        if extra.role == "quantity" and extra.side is not None:
            line = lines.get(headings.option_for("quantity", extra.side))
            is_pointed_at = parse_range(str(extra.heading)) is not None
            quantities[extra.side] = heading_of_line(reading.sheet, line) if line and is_pointed_at else extra.heading
    clue = who_pays(names, quantities)
    return clue if clue is not None and clue.buyers == 1 else None
