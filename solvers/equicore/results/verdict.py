"""The outcome of checking a split."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from equicore.presentation.tables import as_html, brief_record
from equicore.results.views import Agent


class Fault(StrEnum):
    NEGATIVE_PROFIT = "negative-profit"
    """The gainer is paid `amount` less than nothing."""
    BLOCKING_PAIR = "blocking-pair"
    """The two gainers would leave together and gain `amount` between them."""
    WRONG_SUM = "wrong-sum"
    """The profits add up to `amount` more than the market is worth."""
    IMPROVABLE = "improvable"
    """The split is in the core, but moving money from the losers to the gainers betters it."""
    FALSE_STATEMENT = "false-statement"
    """A deal, a total or the worth that came with the split is not what the game and the split make it."""


@dataclass(frozen=True, repr=False)
class Verdict:
    """True if the claim holds. If not, it says why, in words and as data."""

    claim: str
    reason: str
    fault: Fault | None = None
    gainers: tuple[Agent, ...] = ()
    """At most 100, like the losers."""
    losers: tuple[Agent, ...] = ()
    amount: Fraction | None = None
    gap: float | None = None
    """From a check of an approximate answer: the bound that it has proved on the distance from the optimum."""

    @property
    def ok(self) -> bool:
        return self.fault is None

    def __bool__(self) -> bool:
        return self.ok

    __repr__ = brief_record

    def _repr_html_(self) -> str:
        return as_html(f"The claim {self.claim!r} {'holds' if self.ok else 'fails'}. {self.reason}")
