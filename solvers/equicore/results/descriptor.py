"""What a concept says about itself. The server and `explain` know nothing else of it."""

from dataclasses import dataclass
from typing import Any, Literal

from equicore.results.options import declare


@dataclass(frozen=True)
class Descriptor:
    name: str
    """Lower-case letters, digits and hyphens."""
    summary: str
    exact: bool = True
    """False if its answers only come near the optimum, and report a gap."""
    emits_events: bool = True
    """Whether its sweeps are told as repair events. If not, a stream has only `started` and `finished`."""
    max_pairs: int | None = None
    """The most agents that a game's smaller side may have."""
    options: Any = ()
    """A tuple of `Option`. A plugin gives a dataclass, and finds an instance of it in `market.options`."""
    explains: Literal["more", "less"] | None = None
    """Whether `explain` says why an agent cannot get more, or less. By default, less only under the claim leximax."""
    cooperative: bool = False
    """It reaches a checkpoint every few milliseconds, so a server may solve a small game without a thread."""
    warm_up: bool = False
    """Its first call is slow, so a server should solve a tiny game with it before serving."""
    takes_limits: bool = False
    """It takes games with limits on pairs or minimums, in which a deal may have its own price and a gain be a loss."""

    def __post_init__(self) -> None:
        if isinstance(self.options, type):
            object.__setattr__(self, "options", declare(self.options))
        if self.explains not in ("more", "less", None):
            raise ValueError(f"explains must be 'more', 'less' or None, not {self.explains!r}")
