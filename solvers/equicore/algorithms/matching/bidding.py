"""The rounds of the auction, each with a smaller ε than the last."""

import numpy as np

from equicore.algorithms.matching.auction import run_bids
from equicore.algorithms.matching.side import SCALE, WAITING, Side, set_waiting
from equicore.algorithms.matching.sides import STAGE, Sides
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE

_FINEST_SCALE = 32  # the last ε is this fraction of a unit, which sorts out ties
_EPSILON_RATIO = 8
_SPARSE_WINDOW = 64  # keeps a sparse bidding war among agents that are still in the cache


def find_rough_prices(sides: Sides) -> None:
    """Leave whole prices, and tight pairs, with which nearly every agent has its best choice."""
    largest = sides.teams.largest
    scale = _FINEST_SCALE if largest * _FINEST_SCALE <= MAX_MAGNITUDE else 1
    _refine_prices(sides, scale)
    epsilon = max(largest * scale // _EPSILON_RATIO, 1)
    while True:
        if sides.teams.is_dense:
            _bid_with_subsidy(sides, epsilon, 4 * largest * scale + 4)
        else:
            _bid(sides, sides.forward, epsilon)
        if backward := sides.turn_round():
            _bid(sides, backward, epsilon)
        if epsilon == 1:
            break
        epsilon = max(epsilon // _EPSILON_RATIO, 1)
        sides.unseat(epsilon)
    _round_prices(sides, scale)
    _part_false_pairs(sides.forward)


def _bid(sides: Sides, side: Side, epsilon: int) -> None:
    window = len(side.mate) if sides.teams.is_dense else _SPARSE_WINDOW
    while side.state[WAITING]:
        checkpoint(STAGE)
        sides.arithmetic.kernel(run_bids)(side, epsilon, window, sides.arithmetic.budget)


def _bid_with_subsidy(sides: Sides, epsilon: int, subsidy: int) -> None:
    """Pay every agent to take a partner, then shift the prices so that the cheapest taken one is free.

    Otherwise a large ε prices the poorest agents out, and bringing all prices back down is slow.
    """
    side = sides.forward
    set_waiting(side, np.flatnonzero(side.mate == NONE))
    side.other_price[:] -= subsidy
    side.price[:] += subsidy
    side.bound[:] += subsidy
    _bid(sides, side, epsilon)
    cheapest = side.other_price[side.other_mate != NONE].min()
    side.other_price[:] = np.maximum(side.other_price - cheapest, 0)
    side.price[:] += cheapest
    side.bound[:] = np.minimum(np.maximum(side.bound + cheapest, 0), sides.arithmetic.far)


def _refine_prices(sides: Sides, scale: int) -> None:
    side = sides.forward
    side.price[:] *= scale
    side.other_price[:] *= scale
    side.state[SCALE] = scale
    sides.forget_bounds(side)


def _round_prices(sides: Sides, scale: int) -> None:
    """Round at the least common remainder, so that nearly equal prices stay equal."""
    side = sides.forward
    residues = np.bincount((side.other_price % scale).astype(np.int64), minlength=scale)
    lift = scale - 1 - int(np.argmin(residues))
    side.other_price[:] = (side.other_price + lift) // scale
    side.price[:] = (side.price + (scale - 1 - lift)) // scale
    side.state[SCALE] = 1
    sides.forget_bounds(side)


def _part_false_pairs(side: Side) -> None:
    """Undo what only the subsidy made: pairs that are no team, and negative prices."""
    matched = np.flatnonzero(side.mate != NONE)
    price = side.price[matched]
    false = matched[(price < 0) | (price + side.other_price[side.mate[matched]] == 0)]
    side.other_mate[side.mate[false]] = NONE
    side.mate[false] = NONE
    side.price[false] = 0
