"""The two ends of the core: the best split for every left agent at once, and for every right agent."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep


class Extremes:
    descriptor = Descriptor(
        "extremes", "Gives each side's best split, and so everyone's range.", cooperative=True, takes_limits=True
    )

    def solve(self, market: Market) -> Iterator[Step]:
        for name, drive in (("left-optimal", Drive.FAVOUR_LEFT), ("right-optimal", Drive.FAVOUR_RIGHT)):
            yield Sweep(name, drive)
            yield Answer(name, claim=name)
