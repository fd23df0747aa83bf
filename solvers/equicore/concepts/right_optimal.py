"""The end of the core at which every right agent gets its most."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep


class RightOptimal:
    descriptor = Descriptor(
        "right-optimal", "Gives every right agent as much as it can get.", cooperative=True, takes_limits=True
    )

    def solve(self, market: Market) -> Iterator[Step]:
        yield Sweep("right-optimal", Drive.FAVOUR_RIGHT)
        yield Answer("right-optimal", claim="right-optimal")
