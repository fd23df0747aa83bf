"""Jonker and Volgenant's augmenting row reduction: bids with an ε of 0."""

from equicore.algorithms.matching.bids import bid
from equicore.algorithms.matching.side import (
    WAITING,
    Side,
    dequeue,
)
from equicore.runtime.kernels import kernel
from equicore.runtime.kernels.workspace import Workspace

_MOST_EXACT_BIDS, _IDLE_BID_COST = 32, 16  # for each agent; and what one counts as if it raises no potential


@kernel
def reduce_rows(work: Workspace, side: Side) -> None:
    """Serve most agents far more cheaply than paths would, for as long as bids keep up with a random market's.

    There, after k bids for each agent, under 5/(8k) of them still wait.
    """
    count, bids = len(side.mate), 0
    while side.state[WAITING] and bids < min(_MOST_EXACT_BIDS * count, 5 * count * count // (8 * side.state[WAITING])):
        bids += _IDLE_BID_COST if bid(work, side, dequeue(side), 0) else 1
