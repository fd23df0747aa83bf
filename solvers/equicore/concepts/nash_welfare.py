"""Nash welfare: the product of the essential profits is as large as it can be.

The optimum is irrational in general. The answer is a nearby split that is exactly in the core, with a
proved bound on how far its log-product falls short.
"""

from collections.abc import Iterator
from functools import partial

from equicore import Game, Imputation, Verdict
from equicore.inputs.game import data_of
from equicore.plugin import Answer, Descriptor, Drive, Market, Step, Sweep
from equicore.proof.welfare import Evidence, bound_gap, check_gap
from equicore.run.market import matched_game
from equicore.runtime.errors import SolverError

GAP_PER_AGENT = 1e-7


class NashWelfare:
    descriptor = Descriptor(
        "nash-welfare",
        "Makes the product of the essential profits largest.",
        exact=False,
        emits_events=False,
        max_pairs=5_000,
    )

    def solve(self, market: Market) -> Iterator[Step]:
        from equicore.concepts.methods.newton import approach_optimum

        engine, numbering = matched_game(market).engine, matched_game(market).numbering
        yield Sweep("left-optimal", Drive.FAVOUR_LEFT)
        left_end, highest = market.imputation, engine.shifts
        yield Sweep("right-optimal", Drive.FAVOUR_RIGHT)
        ends = left_end, market.imputation
        allowed = GAP_PER_AGENT * int((engine.graph.fundamentals.left >= 0).sum()) * 2
        for point in approach_optimum(engine.graph, engine.shifts, highest, engine.scale):
            imputation = matched_game(market).imputation_at(point.shifts, point.scale)
            teams = numbering.original(0, point.left), numbering.original(1, point.right)
            evidence = Evidence(ends, market.matching, *teams, point.multipliers)
            if (gap := bound_gap(data_of(market.game), imputation, evidence)) <= allowed:
                yield Answer("nash-welfare", imputation, partial(_check, evidence, gap), gap)
                return
        raise SolverError(f"nash-welfare did not come within {GAP_PER_AGENT} an agent of the optimum")


def _check(evidence: Evidence, gap: float, game: Game, imputation: Imputation) -> Verdict:
    return check_gap(evidence, gap, data_of(game), imputation)
