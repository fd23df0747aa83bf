"""What to try when a fault has no remedy of its own. Most give something up, and say so."""

from equicore.model.agents import SIDES
from equicore.reading.context import Options, Reading
from equicore.reading.formats.source import detect_format
from equicore.reading.meaning import headings
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import CellRange
from equicore.runtime.errors import InvalidGame

_KEPT = ("minimize", "exact")  # without these, a file that reads is not the market that was meant


def other_format(data: bytes, reading: Reading) -> list[Remedy]:
    """The one that its contents show, if its name says another."""
    try:
        named, shown = (detect_format(data, Reading(name, Options())) for name in (reading.name, ""))
    except InvalidGame:
        return []
    if named == shown or reading.given.format is not None or reading.form:
        return []
    return [Remedy(f"if it is {shown}, despite its name", {"format": shown})]


def fewer_options(fact: str, reading: Reading) -> tuple[list[Remedy], list[Remedy]]:
    """Doing without each option that the fault names; and without each other one, or a column that was detected."""
    likely: list[Remedy] = []
    unlikely: list[Remedy] = []
    for option, choice in reading.given.chosen().items():
        name = reading.wording.name(option)
        remedy = Remedy(f"to do without {name} rather than correct that", {option: None})
        if fact.startswith((f"{name}:", f"{name} ", f"{choice}:" if isinstance(choice, str) else name)):
            likely += *_for_the_other_side(option, choice, reading), remedy
        elif option not in _KEPT:
            unlikely.append(remedy)
    # A matrix's margin would become an agent.
    for region in reading.regions if reading.detected.get("layout") == "edges" else ():
        if region.meaning in headings.NAMING_OPTIONS and getattr(reading.given, region.meaning) is None:
            unlikely.append(Remedy(f"to do without {region.cells} rather than correct it", {region.meaning: "none"}))
    return likely, unlikely


def _for_the_other_side(option: str, choice: object, reading: Reading) -> list[Remedy]:
    """For a line of quantities or minimums, which may be that side's."""
    role, side = headings.NAMING_OPTIONS.get(option, (None, None))
    if role is None or side is None or headings.heading_named_by(option, reading.given) is None:
        return []
    other = headings.option_for(role, 1 - side)
    return [Remedy(f"if they are the {SIDES[1 - side]} side's", {option: getattr(reading.given, other), other: choice})]


def no_footer(reading: Reading) -> list[Remedy]:
    """For a last row that is shorter than the one before it."""
    if len(reading.sheet) < 3 or reading.given.range is not None:
        return []
    *rows, last = reading.sheet
    if len(last.filled) >= len(rows[-1].filled):
        return []
    table = CellRange(rows[0].number, 0, rows[-1].number, max(len(row.cells) for row in rows) - 1)
    return [Remedy(f"if row {last.number} is a footer", {"range": str(table)})]
