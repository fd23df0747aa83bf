"""Capped leximin: the leximin split among those whose greatest profit is least."""

from collections.abc import Iterator

from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep


class CappedLeximin:
    descriptor = Descriptor("capped-leximin", "Lowers the best-paid most, then lifts the worst-paid first.")

    def solve(self, market: Market) -> Iterator[Step]:
        # A falling clock first settles something at the least greatest profit that the core allows.
        yield Sweep("cap", Drive.LOWER_GREATEST, first_settlement=True)
        yield Sweep("lift", Drive.LIFT_LEAST, ceiling=market.imputation.greatest)
        yield Answer("capped-leximin")
