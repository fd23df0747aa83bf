"""What a gain forces, where deals may have prices of their own.

The nodes are the trades, then ground, then the left and the right margins. Each arc is a constraint with no slack:
if the left side gains at its `lower` end, it must gain at its `upper` end too, and the reverse for the right side.
"""

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.proof.chains import improvement
from equicore.proof.deals import Finding
from equicore.proof.optimality import Move, check_moves
from equicore.proof.reach import Reach, adjacency, search_from
from equicore.proof.tight import STAGE, Tight
from equicore.results.verdict import Verdict
from equicore.runtime.kernels import NONE, Array, Index, Values, entry
from equicore.runtime.kernels.workspace import Workspace


class GainGraph:
    """For a stable split. With `floors`, which are on its scale, a gain at its floor cannot fall."""

    def __init__(self, game: GameData, split: Split, trades: Trades, tight: Tight, floors: Split | None) -> None:
        self.game, self.split, self.trades = game, split, trades
        self.arithmetic, self.ground = game.teams.arithmetic(1), len(trades.left)
        self.profits = split.gains_at(trades.left, trades.right)
        self.first = self.ground + 1, self.ground + 1 + len(game.left)  # of each side's margins
        self.count = self.first[1] + len(game.right)
        arcs = [(self.first[0] + tight.left, self.first[1] + tight.right)]
        arcs += self._arcs_of(0, floors) + [(lower, upper) for upper, lower in self._arcs_of(1, floors)]
        self.upper, self.lower = (np.concatenate(ends).astype(np.int32) for ends in zip(*arcs, strict=True))

    def _arcs_of(self, side: int, floors: Split | None) -> list[tuple[Array, Array]]:
        """As (upper, lower) would be on the left side."""
        game, agents, gains = self.game, self.trades.agents(side), self.profits[side]
        margins, first = (self.split.left, self.split.right)[side], self.first[side]
        sold, minimums = self.trades.sold(side, len(margins)), game.minimums(side)
        at_margin, is_zero = np.flatnonzero(gains == margins[agents]), margins == 0
        cannot_rise = first + np.flatnonzero(is_zero & game.has_spare(side, sold))
        cannot_fall = first + np.flatnonzero(is_zero & ((sold > minimums) | (minimums == 0)))
        if floors is not None:
            at_floor = np.flatnonzero(gains == floors.gains_at(*self.trades[:2])[side])
            cannot_fall = np.concatenate((cannot_fall, at_floor))
        return [
            (at_margin, first + agents[at_margin]),
            (np.full(len(cannot_rise), self.ground), cannot_rise),
            (cannot_fall, np.full(len(cannot_fall), self.ground)),
        ]

    def forced_by(self, side: int, node: int) -> Reach:
        """The nodes at which `side` must gain if it does at this one."""
        tails, heads = (self.upper, self.lower) if side else (self.lower, self.upper)
        return self.arithmetic.run(search_from, STAGE, tails, heads, self.count, node)

    def check(self, claim: int, *, skips_zeros: bool) -> Finding:
        """It ranks the gains from 1. With `skips_zeros`, those that are always 0 get the rank 0, and do not count."""
        gains = np.concatenate(self.profits)
        order = np.unique(gains, return_inverse=True)[1] if gains.dtype == object else gains - gains.min(initial=0)
        ranks = order.astype(np.int64) + 1
        if skips_zeros:
            is_fixed = np.logical_and(*(self.forced_by(side, self.ground).source != NONE for side in (0, 1)))
            ranks[np.tile(is_fixed[: self.ground], 2) & (gains == 0)] = 0
        left, right = ranks[: self.ground], ranks[self.ground :]
        return self.arithmetic.run(prove_by_gains, STAGE, left, right, self.upper, self.lower, self.count, claim)

    def improvement(self, side: int, node: int, headline: str) -> Verdict:
        reached = self.forced_by(side, node).reached
        return improvement(self.game, self.trades, side, reached[reached < self.ground], headline)


@entry
def prove_by_gains(
    work: Workspace, left: Values, right: Values, upper: Index, lower: Index, nodes: int, claim: int
) -> Finding:
    leftwards = Move(left, right, adjacency(work, upper, lower, nodes))
    return check_moves(work, claim, leftwards, Move(right, left, adjacency(work, lower, upper, nodes)))
