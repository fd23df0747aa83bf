"""What fills each role: a number that an option gives, or one of a draft's further columns and margins."""

from difflib import get_close_matches
from typing import Any

from equicore.reading.context import Reading
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Attribute, Draft
from equicore.reading.meaning.headings import PLURALS
from equicore.reading.meaning.lexicon import Role
from equicore.reading.notes import Remedy
from equicore.runtime.errors import quote


def given_number(option: str, reading: Reading) -> Any:
    """What an option gives for all, or in Python for each."""
    choice = getattr(reading.options, option)
    return None if headings.heading_named_by(option, reading.options) or headings.is_off(choice) else choice


def chosen_attribute(draft: Draft, role: Role, side: int | None, reading: Reading) -> Attribute | None:
    found = [each for each in draft.attributes if each.role == role and side in (None, each.side)]
    option = headings.option_for(role, side)
    if len(found) > 1:
        reading.ask(
            f"both {quote(found[0].heading)} and {quote(found[1].heading)} hold {PLURALS[role]}",
            *(Remedy(f"to use {quote(each.heading)}", {option: str(each.heading)}) for each in found),
        )
    if found and any(region.meaning == option for region in reading.regions):
        reading.detected[option] = str(found[0].heading)
    return found[0] if found else None


def check_named_headings(draft: Draft, reading: Reading) -> None:
    found = [draft.heading, *(attribute.heading for attribute in draft.attributes)]
    for option in headings.NAMING_OPTIONS:
        choice = headings.heading_named_by(option, reading.options)
        if choice is None or any(headings.is_same(heading, choice) for heading in found):
            continue
        texts = {str(cell) for row in reading.sheet[:20] for cell in row.cells[:40]}
        texts |= {str(row.cells[row.filled[0]]) for row in reading.sheet[-5:]}
        alike = get_close_matches(choice, sorted(texts - {choice}))
        raise reading.refusal(
            f"{reading.wording.name(option)}: {quote(choice)} is no number, range, or heading of a column or margin",
            *(Remedy(f"to use {quote(text)}", {option: text}) for text in alike),
            Remedy("to do without it", {option: None}),
        )
