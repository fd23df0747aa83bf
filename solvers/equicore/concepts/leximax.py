"""Leximax: the sorted list of essential profits, greatest first, is as small as it can be."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep


class Leximax:
    descriptor = Descriptor(
        "leximax",
        "Makes the largest gain as small as it can be, then the next largest, and so on.",
        cooperative=True,
        explains="less",
        takes_limits=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        yield Sweep("leximax", Drive.LOWER_GREATEST)
        yield Answer("leximax", claim="leximax")
