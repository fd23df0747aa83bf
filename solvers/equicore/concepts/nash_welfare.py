"""Nash welfare: the product of the essential profits, over all units, is as large as it can be.

The optimum is irrational in general. The answer is a nearby split that is exactly in the core, with a
proved bound on how far its log-product falls short.
"""

from collections.abc import Hashable, Iterator

from equicore import Game, SolverError
from equicore.plugin import Answer, Descriptor, Market, Step, nash_welfare_check
from equicore.runtime.errors import Unsuitable

GAP_PER_UNIT = 1e-7


class NashWelfare:
    descriptor = Descriptor(
        "nash-welfare",
        "Makes the product of all gains largest, so that a gain counts for more the less one has.",
        exact=False,
        emits_events=False,
        max_pairs=5_000,
        warm_up=True,
        takes_limits=True,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        from equicore.concepts.methods.newton import approach_optimum

        game, core = market.game, market.core
        if (core.base < 0).any():
            raise Unsuitable("game: nash-welfare does not take a market in which minimums make someone lose")
        allowed = GAP_PER_UNIT * core.quantity[core.component >= 0].sum()
        for imputation, by_position in approach_optimum(core):
            multipliers = {_by_ids(game, *arc): each for arc, each in by_position.items()}
            check = nash_welfare_check(market, multipliers)
            gap = check(game, imputation).gap
            if gap is not None and gap <= allowed:
                yield Answer("nash-welfare", imputation, check, gap)
                return
        raise SolverError(f"nash-welfare did not come within {GAP_PER_UNIT} a unit of the optimum")


def _by_ids(game: Game, left: int, right: int) -> tuple[Hashable, ...]:
    """An arc's team, and its side if it is one of a full pair's."""
    pair = game.left[max(left, ~left)], game.right[max(right, ~right)]
    return (*pair, "left") if left < 0 else (*pair, "right") if right < 0 else pair
