"""Thompson's fair division, the tau value: the midpoint of the core's two ends."""

from collections.abc import Iterator

from equicore.inputs.game import data_of
from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep
from equicore.proof.ends import check_midpoint, midpoint


class FairDivision:
    descriptor = Descriptor("fair-division", "Gives each agent the middle of its range.", emits_events=False)

    def solve(self, market: Market) -> Iterator[Step]:
        yield Sweep("left-optimal", Drive.FAVOUR_LEFT)
        left_end = market.imputation
        yield Sweep("right-optimal", Drive.FAVOUR_RIGHT)
        ends = left_end, market.imputation
        yield Answer(
            "fair-division",
            midpoint(data_of(market.game), ends),
            lambda game, middle: check_midpoint(ends, market.matching, data_of(game), middle),
        )
