"""Whether a split is in the core."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX
from equicore.model.trades import Trades
from equicore.proof.cover import find_cover
from equicore.proof.tight import Tight, find_tight, slacks
from equicore.proof.wording import agent_at, figure, name
from equicore.results.verdict import Fault, Verdict
from equicore.results.views import Agent
from equicore.runtime.errors import quote
from equicore.runtime.kernels import NONE, Array
from equicore.runtime.kernels.arithmetic import filled, total

_IN_CORE = Verdict("core", "The split is in the core: it pays out the whole worth, and no pair would rather leave.")
_NO_MATCHING = Verdict(
    "core", "The matching uses an agent more often than it may, or one that is not there.", Fault.WRONG_SUM
)


class CoreCheck(NamedTuple):
    verdict: Verdict
    tight: Tight = Tight(NO_INDEX, NO_INDEX)
    trades: Trades = Trades(NO_INDEX, NO_INDEX, NO_INDEX)  # a best matching, if the verdict is ok

    @property
    def sampled(self) -> bool:
        return self.tight.sampled


def check_core(game: GameData, split: Split, trades: Trades | None, tolerance: Fraction | int, cap: int) -> CoreCheck:
    """`tolerance` is an amount that any one profit or team may be off by."""
    allowance = math.floor(tolerance * split.scale / game.unit) if tolerance else 0
    for side, profits in enumerate((split.left, split.right)):
        if len(profits) and int(profits[profits.argmin()]) < -allowance:
            return CoreCheck(_negative(game, split, side))
    tight = find_tight(game.teams, split, allowance, cap)
    if tight.underpaid:
        return CoreCheck(_blocking(game, split, *tight.underpaid))
    paid = split.left > allowance, split.right > allowance
    if game.quantities is not None:
        paid = paid[0] & (game.quantities.left > 0), paid[1] & (game.quantities.right > 0)
    if trades is None:
        trades = Trades.from_partners(find_cover(tight, paid, game.teams.arithmetic(1)))
    elif not _names_pairs_in_order(game, trades):
        return CoreCheck(_NO_MATCHING)
    elif (loose := _first_loose(game, split, tight, trades, allowance)) is not None:
        return CoreCheck(_overpaid_trade(game, split, int(trades.left[loose]), int(trades.right[loose])))
    for side in (0, 1):
        unsold = _unsold(game, trades, side)
        if unsold is None:
            return CoreCheck(_NO_MATCHING)
        if np.count_nonzero(is_overpaid := paid[side] & unsold):
            return CoreCheck(_overpaid(game, split, side, int(is_overpaid.argmax())), tight)
    return CoreCheck(_IN_CORE, tight, trades)


def _names_pairs_in_order(game: GameData, trades: Trades) -> bool:
    """Also that no pair is named twice."""
    if not len(trades.left) == len(trades.right) == len(trades.lots):
        return False
    # Read as unsigned, a negative position is huge.
    for positions, count in zip(trades[:2], game.teams.shape, strict=True):
        if len(positions) and not 0 <= positions[positions.view(np.uint32).argmax()] < count:
            return False
    cells = trades.left if game.multiples is None else trades.left.astype(np.int64) * len(game.right) + trades.right
    return not np.count_nonzero(cells[1:] <= cells[:-1])


def _first_loose(game: GameData, split: Split, tight: Tight, trades: Trades, allowance: int) -> int | None:
    """The position of a trade that is no tight team."""
    if game.multiples is None and not tight.sampled:
        partners = filled(len(game.left), NONE)
        partners[trades.left] = trades.right
        if np.count_nonzero(partners.take(tight.left) == tight.right) == len(trades.left):
            return None
    is_loose = game.teams.weights_at(trades.left, trades.right) == 0
    is_loose |= slacks(game.teams, split, trades.left, trades.right) > allowance
    return int(is_loose.argmax()) if np.count_nonzero(is_loose) else None


def _unsold(game: GameData, trades: Trades, side: int) -> Array | None:
    """By agent, whether it has a lot left. None if a trade is empty, or an agent trades more than it has."""
    count = len(game.sides[side])
    if game.multiples is None:
        unsold = filled(count, True, bool)
        unsold[trades.agents(side)] = False
        is_one_each = np.count_nonzero(unsold) == count - len(trades.lots) and not np.count_nonzero(trades.lots != 1)
        return unsold if is_one_each else None
    lots = game.lots(side)
    if (trades.lots <= 0).any() or total(trades.lots) > total(lots):  # and so no sum below can overflow
        return None
    left_over: Array = lots - trades.sold(side, count)
    return None if (left_over < 0).any() else left_over > 0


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
    unit = "" if game.multiples is None else "every unit of "
    return _wrong_sum(game, split, f"no team is left that pays exactly for {unit}{name(agent)}", (agent,))


def _overpaid_trade(game: GameData, split: Split, left: int, right: int) -> Verdict:
    one, other = agent_at(game, 0, left), agent_at(game, 1, right)
    cause = f"({quote(one.id)}, {quote(other.id)}) is matched, but is no team or is paid more than its weight"
    return _wrong_sum(game, split, cause, (one, other))


def _wrong_sum(game: GameData, split: Split, cause: str, losers: tuple[Agent, ...]) -> Verdict:
    reason = f"The profits add up to {figure(game.paid_out(split))}, more than the market is worth: {cause}."
    return Verdict("core", reason, Fault.WRONG_SUM, losers=losers)
