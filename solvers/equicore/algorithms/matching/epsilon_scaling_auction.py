"""The rounds of the auction, each with a smaller ε than the last."""

from equicore.algorithms.matching.bids import run_bids
from equicore.algorithms.matching.side import SCALE, WAITING, Side, enqueue, turn_round, unseat
from equicore.model.teams import is_dense
from equicore.runtime.kernels import NONE, fill, kernel
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE
from equicore.runtime.kernels.workspace import Workspace, new_counts

_FINEST_SCALE = 16  # the last ε is this fraction of a unit, which sorts out ties
_DENSE_DIVISOR, _SPARSE_DIVISOR, _IDLE_DIVISOR = 4, 8, 64  # of one ε, to give the next


@kernel
def find_rough_potentials(work: Workspace, forward: Side, backward: Side, largest: int, divisor: int) -> None:
    """Leave whole potentials, and tight pairs, with which nearly every agent has its best choice.

    The first ε is the `largest` weight over `divisor`.
    """
    _refine_potentials(forward, _FINEST_SCALE if largest <= MAX_MAGNITUDE // _FINEST_SCALE else 1)
    epsilon = max(largest * forward.state[SCALE] // divisor, 1)
    while True:
        unseat(work, forward, epsilon)
        divisor = (
            _IDLE_DIVISOR
            if forward.state[WAITING] == 0
            else _DENSE_DIVISOR
            if is_dense(forward.rows)
            else _SPARSE_DIVISOR
        )
        _run_round(work, forward, backward, epsilon, largest)
        if epsilon == 1:
            break
        epsilon = max(epsilon // divisor, 1)
    _round_potentials(work, forward)
    _part_false_pairs(forward)


@kernel
def _run_round(work: Workspace, forward: Side, backward: Side, epsilon: int, largest: int) -> None:
    """Afterwards, every agent is within `epsilon` of its best choice."""
    if is_dense(forward.rows):
        _bid_with_subsidy(work, forward, epsilon, 4 * largest * forward.state[SCALE] + 4)
    else:
        run_bids(work, forward, epsilon)
    turn_round(forward, backward)
    run_bids(work, backward, epsilon)


@kernel
def _bid_with_subsidy(work: Workspace, side: Side, epsilon: int, subsidy: int) -> None:
    """Pay every agent to take a partner, then shift the potentials so that the cheapest taken one is free.

    Otherwise a large ε shuts the poorest agents out, and bringing all potentials back down is slow.
    """
    side.state[WAITING] = 0
    for agent in range(len(side.mate)):
        if side.mate[agent] == NONE:
            enqueue(side, agent)
    _lower_other_potentials(side, subsidy, -subsidy)
    run_bids(work, side, epsilon)
    cheapest = side.scan.infinity
    for agent in range(len(side.mate)):
        cheapest = min(cheapest, side.other_potential[side.mate[agent]])
    _lower_other_potentials(side, cheapest, 0)


@kernel
def _lower_other_potentials(side: Side, amount: int, least: int) -> None:
    for other in range(len(side.other_potential)):
        side.other_potential[other] = max(side.other_potential[other] - amount, least)
    for agent in range(len(side.potential)):
        side.potential[agent] += amount
        side.bound[agent] = min(max(side.bound[agent] + amount, 0), side.scan.infinity)


@kernel
def _refine_potentials(side: Side, scale: int) -> None:
    for other in range(len(side.other_potential)):
        side.other_potential[other] *= scale
    for agent in range(len(side.potential)):
        side.potential[agent] *= scale
    side.state[SCALE] = scale
    fill(side.bound, side.scan.infinity)


@kernel
def _round_potentials(work: Workspace, side: Side) -> None:
    """Round at the least common remainder, so that nearly equal potentials stay equal. A tight team stays tight."""
    scale, rarest = side.state[SCALE], 0
    remainders = fill(new_counts(work, scale), 0)
    for other in range(len(side.other_potential)):
        remainders[side.other_potential[other] % scale] += 1
    for remainder in range(scale):
        rarest = remainder if remainders[remainder] < remainders[rarest] else rarest
    for other in range(len(side.other_potential)):
        side.other_potential[other] = (side.other_potential[other] + scale - 1 - rarest) // scale
    for agent in range(len(side.potential)):
        side.potential[agent] = (side.potential[agent] + rarest) // scale
    for agent in range(len(side.bound)):
        side.bound[agent] = (side.bound[agent] + rarest) // scale
    side.state[SCALE] = 1


@kernel
def _part_false_pairs(side: Side) -> None:
    """Undo what only the subsidy made: pairs that are no team, and negative potentials."""
    for agent in range(len(side.mate)):
        other = side.mate[agent]
        if other != NONE and (side.potential[agent] < 0 or side.potential[agent] + side.other_potential[other] == 0):
            side.mate[agent] = side.other_mate[other] = NONE
            side.potential[agent] = 0
