"""Whether a split is in the core."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX
from equicore.proof.cover import find_cover
from equicore.proof.tight import Tight, find_tight, slacks
from equicore.proof.wording import agent_at, figure, name
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.errors import quote
from equicore.runtime.kernels import NONE, Array, Index
from equicore.runtime.kernels.arithmetic import total

_IN_CORE = Verdict("core", "The split is in the core: it pays out the whole worth, and no pair would rather leave.")


class CoreCheck(NamedTuple):
    verdict: Verdict
    tight: Tight = Tight(NO_INDEX, NO_INDEX)
    pairs: tuple[Array, Array] = (NO_INDEX, NO_INDEX)  # a best matching, if the verdict is ok

    @property
    def sampled(self) -> bool:
        return self.tight.sampled


def check_core(game: GameData, split: Split, partners: Index | None, tolerance: Fraction | int, cap: int) -> CoreCheck:
    """`tolerance` is an amount that any one profit or team may be off by."""
    allowance = math.floor(tolerance * split.scale / game.unit) if tolerance else 0
    for side, profits in enumerate((split.left, split.right)):
        if len(profits) and int(profits[profits.argmin()]) < -allowance:
            return CoreCheck(_negative(game, split, side))
    tight = find_tight(game.teams, split, allowance, cap)
    if tight.underpaid:
        return CoreCheck(_blocking(game, split, *tight.underpaid))
    paid = split.left > allowance, split.right > allowance
    if partners is None:
        partners = find_cover(tight, paid, game.teams.arithmetic(1))
    elif not _is_tight_matching(game, split, tight, partners):
        reason = "The matching uses an agent twice, or a pair that is no team or is not paid exactly its weight."
        return CoreCheck(Verdict("core", reason, Fault.WRONG_SUM))
    left = (partners != NONE).nonzero()[0]
    pairs = left, partners[left]
    for side in (0, 1):
        paid[side][pairs[side]] = False
        if np.count_nonzero(paid[side]):
            return CoreCheck(_overpaid(game, split, side, int(paid[side].argmax())), tight)
    return CoreCheck(_IN_CORE, tight, pairs)


def _is_tight_matching(game: GameData, split: Split, tight: Tight, partners: Index) -> bool:
    left = (partners != NONE).nonzero()[0]
    right = partners.take(left)
    taken = np.zeros(len(game.right) + 1, bool)  # the last cell catches whatever is out of range
    taken.put(right.astype(np.uint32), True, mode="clip")
    if len(partners) != len(game.left) or np.count_nonzero(taken[:-1]) != len(left):
        return False
    if tight.sampled:
        return bool(game.teams.weights_at(left, right).all()) and not slacks(game.teams, split, left, right).any()
    return int(np.count_nonzero(partners.take(tight.left) == tight.right)) == len(left)


def _negative(game: GameData, split: Split, side: int) -> Verdict:
    profits = split.right if side else split.left
    agent = agent_at(game, side, int(profits.argmin()))
    debt = -int(profits.min()) * game.unit / split.scale
    reason = f"The profit of {name(agent)} is {figure(-debt)}, so it would rather stay alone with 0."
    return Verdict("core", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)


def _blocking(game: GameData, split: Split, left: int, right: int) -> Verdict:
    one, other = agent_at(game, 0, left), agent_at(game, 1, right)
    weight = game.weight_at(left, right)
    paid = (int(split.left[left]) + int(split.right[right])) * game.unit / split.scale
    reason = (
        f"The team ({quote(one.id)}, {quote(other.id)}) would leave: it is worth {figure(weight)} "
        f"but is paid {figure(paid)}, which is {figure(weight - paid)} too little."
    )
    return Verdict("core", reason, Fault.BLOCKING_PAIR, (one, other), amount=weight - paid)


def _overpaid(game: GameData, split: Split, side: int, position: int) -> Verdict:
    agent = agent_at(game, side, position)
    paid_out = (total(split.left) + total(split.right)) * game.unit / split.scale
    reason = (
        f"The profits add up to {figure(paid_out)}, more than the market is worth: "
        f"no team is left that pays exactly for {name(agent)}."
    )
    return Verdict("core", reason, Fault.WRONG_SUM, losers=(agent,))
