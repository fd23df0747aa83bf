"""Names the option for quantities where nobody has any, and most of one side must therefore go without."""

from equicore.model.agents import SIDES
from equicore.reading.context import Reading
from equicore.reading.meaning import headings
from equicore.reading.meaning.draft import Draft
from equicore.reading.meaning.remedies import enough_places, has_stated_quantities, is_crowd
from equicore.reading.notes import Note, Remedy
from equicore.runtime.kernels import Array

_TOP_SCORE = 10


def tell_of_a_crowd(draft: Draft, weights: Array | None, reading: Reading) -> None:
    """Many may well bid for a few houses, so it is a warning only if the whole `weights` look like scores or ranks."""
    counts = [len(agents) for agents in draft.sides]
    many, few = max(counts), min(counts)
    has_quantities = has_stated_quantities(reading.options) or any(
        attribute.role == "quantity" for attribute in draft.attributes
    )
    side = counts.index(few)
    option = headings.option_for("quantity", side)
    if has_quantities or not is_crowd(many, few) or _is_warned_of(option, reading):
        return
    fact = f"the {few:,} {SIDES[side]} agents have 1 unit each, so at least {many - few:,} of the others get no deal"
    more = Remedy("if each takes several (put in a number of your own)", enough_places(side, many, few))
    if weights is not None and weights.size and weights.max() <= max(_TOP_SCORE, few):
        reading.doubt(fact, more, Remedy("if 1 is right", {option: 1}))
    else:
        reading.tell(fact, more)


def _is_warned_of(option: str, reading: Reading) -> bool:
    remedies = (remedy for guess in reading.guesses if isinstance(guess, Note) for remedy in guess.remedies)
    return any(option in remedy.choices for remedy in remedies)
