"""The nucleolus: the sorted list of coalitions' excesses, least first, is as large as it can be."""

from collections.abc import Iterator

from equicore.concepts.methods.balancing import find_nucleolus
from equicore.plugin import Answer, Descriptor, Market, Step


class Nucleolus:
    descriptor = Descriptor(
        "nucleolus",
        "Keeps whoever is nearest to walking away as far from it as can be.",
        emits_events=False,
        max_pairs=20_000,
        warm_up=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        yield Answer("nucleolus", find_nucleolus(market.core), claim="nucleolus")
