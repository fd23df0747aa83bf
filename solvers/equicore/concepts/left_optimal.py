"""The end of the core at which every left agent gets its most."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep


class LeftOptimal:
    descriptor = Descriptor(
        "left-optimal", "Gives every left agent as much as it can get.", cooperative=True, takes_limits=True
    )

    def solve(self, market: Market) -> Iterator[Step]:
        yield Sweep("left-optimal", Drive.FAVOUR_LEFT)
        yield Answer("left-optimal", claim="left-optimal")
