"""The outer rows and columns of a matrix that are no agents: totals, quantities, values and costs."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from equicore.model.agents import SIDES
from equicore.reading import headings
from equicore.reading.cells import Cells
from equicore.reading.context import Reading, flag
from equicore.reading.draft import Extra
from equicore.reading.headings import Role
from equicore.reading.totals import LINE_NOUNS, Block, find_totals
from equicore.runtime.errors import InvalidGame, quote


class _Margin(NamedTuple):
    role: Role
    side: int  # the side that it stands on; it has a cell for each agent of the other
    position: int


def split_off_margins(
    block: Block, locate: Callable[[int, int], str], reading: Reading
) -> tuple[list[list[int]], list[Extra]]:
    """The positions of each side's agents, and what the margins hold for them. Totals are dropped."""
    kept = [list(range(count)) for count in block.shape]
    margins = [margin for side in (0, 1) for margin in _named_margins(block, side, kept[side], reading)]
    if margins and not all(kept):
        raise InvalidGame("it has quantities, values or costs but no teams; give such a table as one side's")
    for side, position in find_totals(block, kept, reading) if reading.options.totals is not False else ():
        kept[side].remove(position)
    return kept, [_as_extra(margin, block, kept, locate) for margin in margins]


def _as_extra(margin: _Margin, block: Block, kept: list[list[int]], locate: Callable[[int, int], str]) -> Extra:
    role, side, position = margin
    places = [(at, position) if side else (position, at) for at in kept[1 - side]]
    cells = Cells([block.cell(*place) for place in places], lambda at: locate(*places[at]))
    return Extra(role, 1 - side, cells, (block.labels[side] or ())[position])


def buyers_shown_by(extras: Sequence[Extra]) -> int | None:
    """Demand is the buyers', and supply or capacity the sellers'."""
    for extra in extras:
        words = headings.words_of(extra.heading)
        if extra.side is not None and {"demand", "supply", "capacity"} & set(words):
            return extra.side if "demand" in words else 1 - extra.side
    return None


def _named_margins(block: Block, side: int, kept: list[int], reading: Reading) -> list[_Margin]:
    """Those that an option names, anywhere; and those with a usual name, at either end. They leave `kept`."""
    labels, options = block.labels[side], reading.options
    if labels is None:
        return []
    margins: dict[int, _Margin | None] = {}
    is_named = any(headings.is_heading(getattr(options, option)) for option in headings.NAMING_OPTIONS)
    for position in kept if is_named else ():
        if (meaning := headings.chosen_meaning(labels[position], options)) and meaning[1] != side:
            margins[position] = _Margin(meaning[0], side, position)
    for inwards in (kept[:0:-1], kept[:-1]):
        for position in inwards:
            if position in margins or headings.is_total(labels[position]):
                continue
            if (role := _guess_role(labels[position], side, block, reading)) is None:
                break
            is_wanted = headings.may_guess(role, 1 - side, options)
            margins[position] = _Margin(role, side, position) if is_wanted else None
            reading.notes += [] if is_wanted else [f"did not use {quote(labels[position])}"]
    kept[:] = [position for position in kept if position not in margins]
    return [margin for margin in margins.values() if margin is not None]


def _guess_role(label: object, side: int, block: Block, reading: Reading) -> Role | None:
    """None for an agent, which is what "none" in the role's option makes of it."""
    role, options = headings.role_of(label), reading.options
    own_option = f"{SIDES[1 - side]}_quantities"
    option = own_option if role == "quantity" else role
    if role is None and headings.mentions_quantity(label) and getattr(options, own_option) is None:
        reading.guesses.append(
            f"took {quote(label)} as an agent; if it holds quantities, name it in {flag(own_option)}"
        )
    if option not in headings.NAMING_OPTIONS or headings.is_off(getattr(options, option)):
        return None
    if role == "value" and not headings.holds_costs(block.heading, options):
        what = f"the {LINE_NOUNS[side]} {quote(label)}"
        if options.minimize is None and options.layout is None and "budget" in headings.words_of(label):
            reading.ask(
                f"{what} may hold values beside costs, or be an agent; say which with --minimize or --value none"
            )
        elif options.minimize is None:
            reading.guesses.append(f"took {what} as an agent; with --minimize, it holds values beside costs")
        return None
    return role
