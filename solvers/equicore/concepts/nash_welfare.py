"""Nash welfare: the product of the essential profits, over all units, is as large as it can be.

The optimum is irrational in general. The answer is a nearby split that is exactly in the core, with a
proved bound on how far its log-product falls short.
"""

from collections.abc import Iterator

from equicore import SolverError
from equicore.plugin import Answer, Descriptor, Market, Step, nash_welfare_check

GAP_PER_UNIT = 1e-7


class NashWelfare:
    descriptor = Descriptor(
        "nash-welfare",
        "Makes the product of all gains largest, so that a gain counts for more the less one has.",
        exact=False,
        emits_events=False,
        max_pairs=5_000,
        warm_up=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        from equicore.concepts.methods.newton import approach_optimum

        game, core = market.game, market.core
        allowed = GAP_PER_UNIT * core.quantity[core.component >= 0].sum()
        for imputation, by_position in approach_optimum(core):
            multipliers = {(game.left[left], game.right[right]): each for (left, right), each in by_position.items()}
            check = nash_welfare_check(market, multipliers)
            gap = check(game, imputation).gap
            if gap is not None and gap <= allowed:
                yield Answer("nash-welfare", imputation, check, gap)
                return
        raise SolverError(f"nash-welfare did not come within {GAP_PER_UNIT} a unit of the optimum")
