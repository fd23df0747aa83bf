"""What a concept says about itself."""

from dataclasses import dataclass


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
