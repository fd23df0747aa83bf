"""Least variance: the split whose profits are closest together, found by a convex solver."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import clarabel
import numpy as np
from scipy import sparse

from equicore.plugin import Answer, Arcs, Descriptor, Market, Step, checkpoint


@dataclass(frozen=True)
class Options:
    tolerance: float = field(default=1e-10, metadata={"summary": "The convex solver's relative tolerance."})

    def __post_init__(self) -> None:
        if not 0 < self.tolerance < 1:
            raise ValueError("tolerance must lie between 0 and 1")


class LeastVariance:
    descriptor = Descriptor(
        "least-variance", "Makes the variance of the profits least.", exact=False, emits_events=False, options=Options
    )

    def solve(self, market: Market) -> Iterator[Step]:
        # The profits' sum is fixed, so the least variance is the least sum of squares.
        core, settings = market.core, clarabel.DefaultSettings()
        settings.verbose = False
        settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = market.options.tolerance
        moving, size = core.component >= 0, float(core.base.max(initial=1))  # the solver wants numbers near 1
        component, units = core.component[moving], core.quantity[moving]
        pull = units * (core.sign * core.base)[moving].astype(float) / size
        if not moving.any():
            yield Answer("least-variance", gap=0)
            return
        squares = sparse.csc_matrix(sparse.diags(2.0 * np.bincount(component, units)))
        while True:
            checkpoint("optimising")
            limits = np.concatenate((core.arcs.slack, core.highest, -core.lowest)).astype(float) / size
            program = squares, 2 * np.bincount(component, pull), _rows(core.arcs, squares.shape[0]), limits
            found = clarabel.DefaultSolver(*program, [clarabel.NonnegativeConeT(len(limits))], settings).solve()
            shifts = np.array(found.x) * size
            if not core.add_violated_arcs(shifts):
                break
        gap = abs(found.obj_val - found.obj_val_dual) * float(size * core.unit) ** 2  # in the sum of squares
        yield Answer("least-variance", core.move_inside(shifts), gap=gap)


def _rows(arcs: Arcs, count: int) -> sparse.csc_matrix:
    """A row for each arc (head − tail ≤ slack), each upper bound and each lower bound."""
    identity = sparse.identity(count, format="csr")
    return sparse.vstack((identity[arcs.head] - identity[arcs.tail], identity, -identity), format="csc")
