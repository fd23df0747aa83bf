"""Warns where higher numbers were taken as better, and something suggests that they are worse."""

import numpy as np

from equicore.reading import headings
from equicore.reading.context import Reading
from equicore.reading.draft import Draft
from equicore.reading.notes import Remedy
from equicore.reading.ranges import parse_range
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array

_OFFERS = {"bid", "bids", "quote", "quotes", "offer", "offers", "price", "prices", "rate", "rates", "tender", "fee"}
_SELLERS = {"carrier", "supplier", "vendor", "seller", "contractor", "haulier", "courier", "provider"}
_FEWEST_RANKS = 3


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
        remedies = Remedy("if lower is better", {"minimize": True}), Remedy("if not", {"minimize": False})
        reading.doubt(f"took higher numbers as better, though {doubt}", *remedies)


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
    sides = {word.removesuffix("s") for heading in reading.side_headings for word in headings.words_of(heading)}
    texts = [text for text in (draft.heading, *draft.titles) if not _OFFERS.isdisjoint(headings.words_of(text))]
    is_tender = bool(texts and sides & _SELLERS) and sides.isdisjoint(("buyer", "bidder"))
    return f"{quote(texts[0])} may be what a seller asks" if is_tender else None


def _margins(draft: Draft) -> str | None:
    if any(headings.amount_role(word) for title in draft.titles for word in headings.words_of(title) if len(word) > 1):
        return None
    quantities = [str(extra.heading) for extra in draft.extras if extra.role == "quantity"]
    is_transport = any(map(headings.mentions_demand, quantities)) or all(map(parse_range, quantities))
    return "a table of supplies and demands usually holds costs" if len(quantities) == 2 and is_transport else None


def _ranks(draft: Draft, weights: Array | None) -> str | None:
    """Whether each agent of a side has the numbers 1, 2, 3, … once each."""
    counts = [len(agents) for agents in draft.sides]
    if weights is None or min(counts) < 2 or not len(weights):
        return None
    largest = weights.max()
    if not _FEWEST_RANKS <= largest <= max(counts) or weights.min() < 0 or (weights % 1).any():
        return None
    filled = np.flatnonzero(weights)
    ranks = weights[filled].astype(np.int64)
    pairs = np.divmod(filled, counts[1]) if draft.pairs is None else [positions[filled] for positions in draft.pairs]
    for owners in pairs:
        are_within = (ranks <= np.bincount(owners)[owners]).all()
        if are_within and len(np.unique(owners.astype(np.int64) * (int(largest) + 1) + ranks)) == len(ranks):
            return "each agent's are 1, 2, 3, … as ranks would be"
    return None
