"""The nucleolus: the sorted list of coalitions' excesses, least first, is as large as it can be."""

from collections.abc import Iterator

from equicore.concepts.methods.balancing import find_nucleolus
from equicore.plugin import Answer, Descriptor, Market, Step
from equicore.runtime.errors import Unsuitable


class Nucleolus:
    descriptor = Descriptor(
        "nucleolus",
        "Keeps whoever is nearest to walking away as far from it as can be.",
        emits_events=False,
        max_pairs=20_000,
        warm_up=True,
        takes_limits=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        core, game = market.core, market.game
        if len(core.base) > len(game.left) + len(game.right):
            raise Unsuitable("game: the nucleolus has no one definition where a pair is held at its limit")
        if (core.base < 0).any():
            raise Unsuitable("game: the nucleolus does not take a market in which minimums make someone lose")
        yield Answer("nucleolus", find_nucleolus(core), claim="nucleolus")
