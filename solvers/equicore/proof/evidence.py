"""Gathers what there is to know of one split beside one matching. `faults` puts it in words."""

from typing import NamedTuple

import numpy as np

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX
from equicore.model.trades import NO_LOTS, Trades
from equicore.proof.cover import find_cover
from equicore.proof.deals import (
    FAULT_CELLS,
    LOOSE_TRADE,
    NO_MATCHING,
    NOT_LEAST,
    OVERPAID,
    Deals,
    MarketSide,
    are_in_order,
    first_loose,
    first_not_least,
    first_overpaid,
    unsold_lots,
)
from equicore.proof.gains import GainGraph, list_arcs
from equicore.proof.optimality import CORE, SOUND, Finding, check_claim
from equicore.proof.tight import STAGE, Tight, find_tight
from equicore.runtime.kernels import NONE, Array, Index, entry, fill
from equicore.runtime.kernels.workspace import Workspace

_NO_TRADES = Trades(NO_INDEX, NO_INDEX, NO_LOTS)


class Evidence(NamedTuple):
    game: GameData
    split: Split
    allowance: int  # what any amount may be off by, in the split's scale
    trades: Trades
    tight: Tight  # among the teams below their limits
    deals: Deals
    gains: tuple[Array, Array] | None  # by trade; None if each pays the margins
    weights_at_limit: Array  # of the trades that are
    faults: Index
    finding: Finding  # about the claim; it means nothing if there is any fault

    def graph(self, merges: bool = False) -> GainGraph:
        return GainGraph(self.game, self.split, self.trades, self.deals, merges)


def gather(
    game: GameData, split: Split, given: Trades | None, claim: int, allowance: int, cap: int, floors: Split | None
) -> Evidence:
    """Without trades, it looks for a cover itself, one to one. `floors` are on the split's scale."""
    trades, teams, is_at_limit, weights = _NO_TRADES, game.teams, NO_INDEX, NO_LOTS
    if given is not None:
        left, right = np.ascontiguousarray(given.left, np.int32), np.ascontiguousarray(given.right, np.int32)
        trades = Trades(left, right, np.ascontiguousarray(given.lots, np.int64))
    is_possible = (game.constraints is None and split.own is None) or _are_possible(game, trades)
    trades = below_limit = trades if is_possible else _NO_TRADES
    if (at_limit := game.are_at_limit(trades)) is not None:
        teams, weights = teams.taking_out(trades.left[at_limit], trades.right[at_limit])
        is_at_limit, below_limit = at_limit.astype(np.int32), Trades(*(column[~at_limit] for column in trades))
        is_possible = len(weights) == len(trades.lots) - len(below_limit.lots)
    margins, arithmetic = split.margins, game.teams.arithmetic(1)
    tight = find_tight(teams, margins, below_limit, allowance, cap)
    if given is None:
        paid = (margins.left > allowance) & (game.lots(0) > 0), (margins.right > allowance) & (game.lots(1) > 0)
        trades = Trades.from_partners(find_cover(tight, paid, arithmetic))
    gains = None if split.own is None and floors is None else split.gains_at(trades.left, trades.right)
    deals = Deals(*_sides(game, margins, trades, gains, floors, tight, allowance), trades.lots, is_at_limit)
    faults = np.empty(FAULT_CELLS, np.int32)
    finding = arithmetic.run(prove_the_answer, STAGE, deals, claim, faults)
    if not is_possible:
        faults[NO_MATCHING] = 0
    return Evidence(game, split, allowance, trades, tight, deals, gains, weights, faults, finding)


def _are_possible(game: GameData, trades: Trades) -> bool:
    """Whether they name agents, and keep their limits. The kernel sees to the rest."""
    if not len(trades.left) == len(trades.right) == len(trades.lots):
        return False
    for side, count in enumerate(game.teams.shape):
        if len(trades.lots) and trades.agents(side).view(np.uint32).max() >= count:
            return False
    return not game.has_limits or not (trades.lots > game.limits_at(trades.left, trades.right)).any()


def _sides(
    game: GameData,
    margins: Split,
    trades: Trades,
    gains: tuple[Array, Array] | None,
    floors: Split | None,
    tight: Tight,
    allowance: int,
) -> tuple[MarketSide, MarketSide]:
    ranks = _ranks([margins.left, margins.right, *(gains or (NO_LOTS, NO_LOTS))], trades, allowance)
    lowest, sides = floors and floors.gains_at(trades.left, trades.right), []
    for side in (0, 1):
        is_at_floor = (gains[side] == lowest[side]).astype(np.int32) if gains and lowest else NO_INDEX
        lots = NO_LOTS if game.quantities is None else game.quantities.of(side)
        minimums = game.minimums(side) if game.has_minimums else NO_LOTS
        ends = tight.right if side else tight.left
        sides.append(MarketSide(ranks[side], ranks[2 + side], is_at_floor, lots, minimums, trades.agents(side), ends))
    return sides[0], sides[1]


def _ranks(amounts: list[Array], trades: Trades, allowance: int) -> list[Array]:
    """64-bit numbers in place of both sides' margins and gains, with the same order and signs.

    With an allowance, they keep only each margin's sign, and whether each gain is above or below its margin.
    """
    if allowance:
        margins = [_sign(each, allowance) for each in amounts[:2]]
        traders = [trades.agents(side)[: len(amounts[2 + side])] for side in (0, 1)]
        above = [_sign(amounts[2 + side] - amounts[side][traders[side]], allowance) for side in (0, 1)]
        return [*margins, *(margins[side][traders[side]] + above[side] for side in (0, 1))]
    if all(each.dtype == np.int64 for each in amounts):
        return [*map(np.ascontiguousarray, amounts)]
    order = np.unique(np.concatenate((*amounts, np.zeros(1, object))), return_inverse=True)[1].astype(np.int64)
    return np.split(order - order[-1], np.cumsum([*map(len, amounts)]))[:-1]


def _sign(amounts: Array, allowance: int) -> Array:
    return (amounts > allowance).astype(np.int64) - (amounts < -allowance)


@entry
def prove_the_answer(work: Workspace, deals: Deals, claim: int, faults: Index) -> Finding:
    """Fills in the `faults`. If there are none, it judges the claim."""
    left, right = deals.left, deals.right
    left_unsold, is_left_sound = unsold_lots(work, left, deals.lots)
    right_unsold, is_right_sound = unsold_lots(work, right, deals.lots)
    fill(faults, NONE)
    if not (is_left_sound and is_right_sound and are_in_order(left.trader, right.trader)):
        faults[NO_MATCHING] = 0
        return SOUND, 0, NONE
    faults[LOOSE_TRADE] = first_loose(work, deals)
    for side in range(2):
        own, unsold = (right, right_unsold) if side else (left, left_unsold)
        faults[OVERPAID + side] = first_overpaid(own, unsold)
        faults[NOT_LEAST + side] = first_not_least(work, own, unsold)
    is_decided = claim == CORE
    for cell in range(len(faults)):
        is_decided |= faults[cell] != NONE
    if is_decided:
        return SOUND, 0, NONE
    return check_claim(work, claim, deals, list_arcs(work, deals, left_unsold, right_unsold, True))
