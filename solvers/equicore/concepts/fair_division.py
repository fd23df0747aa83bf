"""Thompson's fair division, the tau value: the midpoint of the core's two ends."""

from collections.abc import Iterator
from functools import partial

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep
from equicore.proof.ends import check_midpoint, midpoint


class FairDivision:
    descriptor = Descriptor("fair-division", "Gives each agent the middle of its range.", emits_events=False)

    def solve(self, market: Market) -> Iterator[Step]:
        yield Sweep("left-optimal", Drive.FAVOUR_LEFT)
        left_end = market.imputation
        yield Sweep("right-optimal", Drive.FAVOUR_RIGHT)
        ends = left_end, market.imputation
        yield Answer("fair-division", midpoint(market.game, ends), partial(check_midpoint, ends, market.matching))
