"""The two sides of a matching in progress, which share their prices and mates."""

import numpy as np

from equicore.algorithms.matching.side import SCALE, Side, new_side, set_waiting, unseat
from equicore.model.teams import Teams
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import NONE
from equicore.runtime.kernels.arithmetic import filled

STAGE = "matching"


class Sides:
    """`forward` owns the game's rows.

    The reverse pass matches each priced, unmatched agent of the other side, or lowers its price to 0.
    """

    def __init__(self, teams: Teams) -> None:
        self.teams = teams
        self.arithmetic = arithmetic = teams.arithmetic(1)
        count, width = teams.orient(*teams.shape)
        prices = arithmetic.zeros(count), arithmetic.zeros(width)
        mates = filled(count, NONE), filled(width, NONE)
        self.forward = new_side(teams.rows_in(arithmetic), prices, mates, arithmetic)
        self._backward: Side | None = None

    def unseat(self, epsilon: int) -> None:
        """Queue every forward agent who could gain more than `epsilon`."""
        agent = 0
        while agent < len(self.forward.mate):
            checkpoint(STAGE)
            agent = self.arithmetic.kernel(unseat)(self.forward, epsilon, agent, self.arithmetic.budget)

    def price_by_best_weights(self) -> None:
        """Price a dense game's other side by its best weights. Those that would be left over stay at 0."""
        side, rows = self.forward, self.teams.rows
        count = len(side.mate)
        best = np.zeros(rows.width, rows.weight.dtype)
        for part in slices(count, self.arithmetic.budget * 8 // rows.width, STAGE):
            np.maximum(best, rows.weight.reshape(count, -1)[part].max(axis=0), out=best)
        last_taken = np.partition(best, rows.width - count)[rows.width - count]
        side.other_price[:] = self.arithmetic.values(np.maximum(best, last_taken) - last_taken)

    def turn_round(self) -> Side | None:
        """The other side, with its unmatched but priced agents waiting; None if it has none."""
        forward = self.forward
        overpriced = np.flatnonzero((forward.other_mate == NONE) & (forward.other_price > 0))
        if not len(overpriced):
            return None
        if self._backward is None:
            rows = self.teams.crossing_rows(self.arithmetic, STAGE)
            prices, mates = (forward.other_price, forward.price), (forward.other_mate, forward.mate)
            self._backward = new_side(rows, prices, mates, self.arithmetic)
        set_waiting(self._backward, overpriced)
        self._backward.state[SCALE] = forward.state[SCALE]
        # A side's moves lower its own prices, which voids the other side's bounds.
        self.forget_bounds(forward)
        self.forget_bounds(self._backward)
        return self._backward

    def forget_bounds(self, side: Side) -> None:
        side.bound.fill(self.arithmetic.far)
