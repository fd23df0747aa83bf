"""The nucleolus: the sorted list of coalitions' surpluses, least first, is as large as it can be."""

from collections.abc import Iterator

from equicore.concepts.methods.balancing import find_nucleolus
from equicore.plugin import Answer, Descriptor, Market, Step
from equicore.run.market import matched_game


class Nucleolus:
    descriptor = Descriptor(
        "nucleolus", "Lifts the coalitions with the least surplus first.", emits_events=False, max_pairs=20_000
    )

    def solve(self, market: Market) -> Iterator[Step]:
        shifts, scale = find_nucleolus(matched_game(market).engine.graph)
        yield Answer("nucleolus", matched_game(market).imputation_at(shifts, scale), claim="nucleolus")
