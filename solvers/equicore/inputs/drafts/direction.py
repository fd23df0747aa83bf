"""Warns where higher numbers count as better, or the left side pays, only by default and against the file's words."""

import numpy as np

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.layouts.titles import heading_of_line, headings_of_names
from equicore.reading.meaning import headings, tenders
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.remedies import FEWEST_RANKS
from equicore.reading.meaning.slips import are_slips
from equicore.reading.meaning.tenders import Clue, who_pays
from equicore.reading.notes import Remedy
from equicore.reading.sheets.ranges import parse_range
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array


def warn_if_less_is_better(draft: Draft, weights: Array | None, has_durations: bool, reading: Reading) -> None:
    """`weights` are by cell, with 0 for a blank; None if they are not known to be whole."""
    if reading.options.minimize is not None or headings.chosen_meaning(draft.heading, reading.options):
        return
    doubt = _sellers_bids(draft, reading)
    if doubt is None and not _heading_settles_it(draft, reading):
        doubt = (
            _words(draft)
            or ("they are durations" if has_durations else None)
            or _margins(draft)
            or _ranks(draft, weights)
        )
    if doubt is not None:
        buyers = {"buyers": "right"} if _clue_against_the_default(draft, reading) else {}
        remedies = Remedy("if lower is better", {"minimize": True, **buyers}), Remedy("if not", {"minimize": False})
        reading.doubt(f"took higher numbers as better, though {doubt}", *_as_tender(draft, reading), *remedies)


def _as_tender(draft: Draft, reading: Reading) -> list[Remedy]:
    """Where sellers of one unit each would be too few to serve the other side."""
    sellers = tenders.selling_side(reading.side_headings)
    if sellers is None or draft.attributes or len(draft.sides[sellers]) >= len(draft.sides[1 - sellers]):
        return []
    tender = tenders.as_tender(Remedy("for a tender", {}), reading.side_headings, draft.heading, reading.options)
    return [] if tender is None else [tender]


def _heading_settles_it(draft: Draft, reading: Reading) -> bool:
    """Naming a column of costs as the weight does. Pointing at it does not, nor does naming one of distances."""
    role, chosen = headings.role_of(draft.heading), reading.given.weight
    if role == "cost" and chosen is not None:
        return headings.is_same(draft.heading, chosen)
    return role in headings.AMOUNT_ROLES


def _words(draft: Draft) -> str | None:
    texts = [text for text in (draft.heading, *draft.titles) if headings.suggests_minimizing(text)]
    return f"it says {quote(texts[0])}" if texts else None


def _sellers_bids(draft: Draft, reading: Reading) -> str | None:
    texts = [text for text in (draft.heading, *draft.titles) if tenders.is_offer(text)]
    is_tender = bool(texts) and tenders.selling_side(reading.side_headings) is not None
    return f"{quote(texts[0])} may be what a seller asks" if is_tender else None


def _margins(draft: Draft) -> str | None:
    if any(headings.amount_role(word) for title in draft.titles for word in headings.words_of(title) if len(word) > 1):
        return None
    quantities = [str(attribute.heading) for attribute in draft.attributes if attribute.role == "quantity"]
    is_transport = any(map(headings.mentions_demand, quantities)) or all(map(parse_range, quantities))
    return "a table of supplies and demands usually holds costs" if len(quantities) == 2 and is_transport else None


def _ranks(draft: Draft, weights: Array | None) -> str | None:
    """Whether each agent of a side has the numbers 1, 2, 3, … once each. People fill these in, so a few may slip."""
    counts = [len(agents) for agents in draft.sides]
    if weights is None or min(counts) < 2 or not len(weights):
        return None
    largest = weights.max()
    if not FEWEST_RANKS <= largest <= max(counts) or weights.min() < 0 or (weights % 1).any():
        return None
    filled = np.flatnonzero(weights)
    ranks = weights[filled].astype(np.int64)
    pairs = np.divmod(filled, counts[1]) if draft.pairs is None else [positions[filled] for positions in draft.pairs]
    for owners in pairs:
        lengths, base = np.bincount(owners), int(largest) + 1
        is_within = ranks <= lengths[owners]
        distinct = np.unique(owners[is_within].astype(np.int64) * base + ranks[is_within])
        slips = np.count_nonzero(np.bincount(distinct // base, minlength=len(lengths)) != lengths)
        if are_slips(int(slips), int(np.count_nonzero(lengths)), "ranks"):
            return "each agent's are 1, 2, 3, … as ranks would be"
    return None


def warn_if_the_right_side_may_pay(draft: Draft, reading: Reading) -> None:
    if (clue := _clue_against_the_default(draft, reading)) is not None:
        reading.doubt(
            f"the left side pays by default, though {quote(clue.text)} suggests that the right side does",
            Remedy("if so", {"buyers": "right"}),
            Remedy("if not", {"buyers": "left"}),
        )


def _clue_against_the_default(draft: Draft, reading: Reading) -> Clue | None:
    """None too if an option, a heading or a demand settles who pays."""
    if reading.options.buyers is not None or draft.buyers is not None or draft.sides_with_a_demand():
        return None
    lines = {region.meaning: region.cells for region in reading.regions if region.cells.sheet is None}
    names = reading.side_headings
    if not any(names):
        names = headings_of_names(reading.sheet, [lines.get(side) for side in SIDES])
    quantities: list[object] = ["", ""]
    for attribute in draft.attributes:
        if attribute.role == "quantity" and attribute.side is not None:
            line = lines.get(headings.option_for("quantity", attribute.side))
            is_pointed_at = parse_range(str(attribute.heading)) is not None
            quantities[attribute.side] = (
                heading_of_line(reading.sheet, line) if line and is_pointed_at else attribute.heading
            )
    clue = who_pays(names, quantities)
    return clue if clue is not None and clue.buyers == 1 else None
