"""Leximin: the sorted list of essential profits, least first, is as large as it can be."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep

_STEPS: tuple[Step, ...] = Sweep("leximin", Drive.LIFT_LEAST), Answer("leximin", claim="leximin")


class Leximin:
    descriptor = Descriptor(
        "leximin",
        "Makes the smallest gain as large as it can be, then the next smallest, and so on.",
        cooperative=True,
        takes_limits=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        return iter(_STEPS)
