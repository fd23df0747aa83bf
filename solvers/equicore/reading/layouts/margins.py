"""The outer rows and columns of a matrix that are no agents: totals, quantities, minimums, values and costs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from equicore.reading.context import Reading
from equicore.reading.layouts.totals import LINE_NOUNS, Block, find_totals, is_total
from equicore.reading.meaning import headings, lexicon
from equicore.reading.meaning.draft import Attribute
from equicore.reading.meaning.lexicon import Role
from equicore.reading.notes import Remedy
from equicore.reading.sheets.cells import Cells
from equicore.runtime.errors import InvalidGame, quote

_BOUNDS: dict[str, Role] = {"min": "minimum", "max": "quantity"}


class _Margin(NamedTuple):
    role: Role
    side: int  # the side that it stands on; it has a cell for each agent of the other
    position: int


class Margins(NamedTuple):
    kept: list[list[int]]  # the positions of each side's agents
    attributes: list[Attribute]  # what the margins hold for them
    others: list[tuple[str, int, int]]  # the meaning, side and position of each margin and total


def split_off_margins(block: Block, locate: Callable[[int, int], str], reading: Reading) -> Margins:
    kept = [list(range(count)) for count in block.shape]
    margins = [margin for side in (0, 1) for margin in _named_margins(block, side, kept[side], reading)]
    if margins and not all(kept):
        raise InvalidGame("it has quantities, values or costs but no teams; give such a table as one side's")
    others = [(headings.option_for(role, 1 - side), side, position) for role, side, position in margins]
    for side, position in find_totals(block, kept, reading) if reading.options.totals is not False else ():
        kept[side].remove(position)
        others.append(("total", side, position))
    return Margins(kept, [_as_attribute(margin, block, kept, locate) for margin in margins], others)


def _as_attribute(margin: _Margin, block: Block, kept: list[list[int]], locate: Callable[[int, int], str]) -> Attribute:
    role, side, position = margin
    places = [(at, position) if side else (position, at) for at in kept[1 - side]]
    cells = Cells([block.cell(*place) for place in places], lambda at: locate(*places[at]))
    return Attribute(role, 1 - side, cells, (block.labels[side] or ())[position])


def buyers_shown_by(attributes: Sequence[Attribute], side_headings: Sequence[object]) -> int | None:
    """Demand is the buyers', and supply or capacity the sellers'. Failing those, a side may be called so."""
    for attribute in attributes:
        words = headings.words_of(attribute.heading)
        if attribute.side is not None and attribute.role == "quantity" and not lexicon.MARGINS.isdisjoint(words):
            return attribute.side if "demand" in words else 1 - attribute.side
    return headings.buyers_named_in(side_headings)


def _named_margins(block: Block, side: int, kept: list[int], reading: Reading) -> list[_Margin]:
    """Those that an option names, anywhere; and those with a usual name, at either end. They leave `kept`."""
    labels, options = block.labels[side], reading.options
    if labels is None:
        return []
    margins: dict[int, _Margin | None] = {}
    is_named = any(headings.heading_named_by(option, options) for option in headings.NAMING_OPTIONS)
    for position in kept if is_named else ():
        if (
            (meaning := headings.chosen_meaning(labels[position], options))
            and meaning[0] != "limit"
            and meaning[1] != side
        ):
            margins[position] = _Margin(meaning[0], side, position)
    for inwards in (kept[:0:-1], kept[:-1]):
        for position in inwards:
            if position in margins or is_total(labels[position]):
                continue
            if (role := _guess_role(labels[position], side, block, reading)) is None:
                break
            is_wanted = headings.may_guess(role, 1 - side, options)
            margins[position] = _Margin(role, side, position) if is_wanted else None
            if not is_wanted:
                reading.leave_out([quote(labels[position])])
    kept[:] = [position for position in kept if position not in margins]
    return [margin for margin in margins.values() if margin is not None]


def _guess_role(label: object, side: int, block: Block, reading: Reading) -> Role | None:
    """None for an agent, which is what "none" in the role's option makes of it."""
    role, options = _role_in_margin(label, block.labels[side] or ()), reading.options
    if role is None or role == "limit":
        option = headings.option_for("quantity", 1 - side)
        may_count = not headings.is_off(options.pair_limits) if role else headings.mentions_quantity(label)
        if may_count and getattr(options, option) is None:
            reading.doubt(f"took {quote(label)} as an agent", Remedy("if it holds quantities", {option: str(label)}))
        return None
    if role not in headings.PLURALS or headings.is_off(getattr(options, headings.option_for(role, 1 - side))):
        return None
    if role == "value" and not headings.holds_costs(block.heading, options):
        what = f"the {LINE_NOUNS[side]} {quote(label)}"
        as_values = Remedy("if it holds values beside costs", {"minimize": True})
        if options.minimize is None and options.layout is None and "budget" in headings.words_of(label):
            reading.ask(f"{what} may hold values, or be an agent", as_values, Remedy("for an agent", {"value": "none"}))
        elif options.minimize is None:
            reading.doubt(f"took {what} as an agent", as_values)
        return None
    return role


def _role_in_margin(label: object, labels: Sequence[object]) -> Role | None:
    """Min and Max are also people's names, so each has a role only beside the other, or beside a quantity."""
    if (role := headings.role_of(label)) is not None or (word := str(label).casefold()) not in _BOUNDS:
        return role
    other = "max" if word == "min" else "min"
    outer = [each for each in (*labels[:3], *labels[-3:]) if each != label]
    has_other = any(headings.is_same(each, other) or headings.role_of(each) == _BOUNDS[other] for each in outer)
    return _BOUNDS[word] if has_other else None
