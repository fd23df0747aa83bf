"""Min-spread: the gap between the best- and the worst-paid essential agent is as small as it can be.

Many splits may have the least spread. Starting the second sweep from leximin picks one that depends on
neither the input's order nor the start.
"""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep


class MinSpread:
    descriptor = Descriptor(
        "min-spread",
        "Makes the gap between the largest and the smallest gain as narrow as it can be.",
        cooperative=True,
        takes_limits=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        yield Sweep("leximin", Drive.LIFT_LEAST)
        yield Sweep("narrow", Drive.LOWER_GREATEST, floor=market.imputation.least or 0, first_settlement=True)
        yield Answer("min-spread", claim="min-spread")
