"""One Newton step as a quadratic program, solved by Clarabel on as few of the arcs as will do."""

from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from equicore.plugin import checkpoint
from equicore.runtime.kernels import Array

STAGE = "optimising"
_TOLERANCE = 1e-10
_BROKEN = 1e-9  # of the larger size at an arc's two ends


class Step(NamedTuple):
    move: Array
    arcs: Array  # those that the program held
    multipliers: Array  # one for each of them


def solve_step(
    slope: Array,
    curvature: Array,
    size: Array,
    box: tuple[Array, Array],
    arcs: tuple[Array, Array, Array],
    working: Array,
) -> Step:
    """Maximise Σ slope·y − curvature·y²/2, where y = move/size, within the box and the arcs.

    `arcs` are (tail, head, slack). It starts from the `working` ones and adds those that a solution breaks.
    """
    tail, head, slack = arcs
    reach = np.maximum(size[tail], size[head])
    can_bind = slack + box[0][tail] - box[1][head] < 0
    while True:
        held = (working & can_bind).nonzero()[0]
        rows, entries = np.tile(np.arange(len(held)), 2), np.concatenate((tail[held], head[held]))
        weights = np.concatenate((-size[tail[held]], size[head[held]])) / reach[held][rows]
        identity = sparse.eye_array(len(size))
        matrix = sparse.vstack(
            (sparse.coo_array((weights, (rows, entries)), (len(held), len(size))), identity, -identity)
        )
        limits = np.concatenate((slack[held] / reach[held], box[1] / size, -box[0] / size))
        solution = _run_clarabel(curvature, -slope, matrix, np.minimum(limits, 1e4))
        move = np.clip(np.nan_to_num(solution.x) * size, *box)
        excess = (slack + move[tail] - move[head]) / reach
        broken = ((excess < -_BROKEN) & ~working).nonzero()[0]
        if not len(broken):
            return Step(move, held, np.maximum(np.nan_to_num(solution.z[: len(held)]), 0) / reach[held])
        # The most broken arc at each component is enough for one round, and keeps the program sparse.
        broken = broken[np.argsort(excess[broken], kind="stable")]
        for end in (tail, head):
            working[broken[np.unique(end[broken], return_index=True)[1]]] = True


def _run_clarabel(curvature: Array, cost: Array, matrix: Any, limits: Array) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_gap_abs = settings.tol_gap_rel = settings.tol_feas = _TOLERANCE
    cones = [clarabel.NonnegativeConeT(len(limits))]
    solver = clarabel.DefaultSolver(
        sparse.csc_matrix(sparse.diags_array(curvature)), cost, sparse.csc_matrix(matrix), limits, cones, settings
    )
    interruptions: list[BaseException] = []

    def should_stop(_: object) -> bool:
        """Clarabel swallows exceptions, so one is carried past it."""
        try:
            checkpoint(STAGE)
        except BaseException as interruption:
            interruptions.append(interruption)
        return bool(interruptions)

    solver.set_termination_callback(should_stop)
    solution = solver.solve()
    if interruptions:
        raise interruptions[0]
    return solution
