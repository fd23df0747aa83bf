"""Thompson's fair division, the tau value: the midpoint of the core's two ends."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Market, Step, midpoint_check


class FairDivision:
    descriptor = Descriptor(
        "fair-division",
        "Gives everyone the middle of the range that they could get.",
        emits_events=False,
        takes_limits=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        core = market.core
        yield Answer("fair-division", core.imputation(core.lowest + core.highest, 2), midpoint_check(market))
