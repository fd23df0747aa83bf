"""Whether a split is in the core and is what it claims to be; and if not, why not, in words."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX
from equicore.model.trades import NO_LOTS, Trades
from equicore.proof import optimality
from equicore.proof.chains import PairGraph, link, parties
from equicore.proof.cover import find_cover
from equicore.proof.deals import (
    LOOSE_TRADE,
    NO_MATCHING,
    OVERPAID,
    SOUND,
    Finding,
    Party,
    are_in_order,
    first_loose,
    first_overpaid,
    unsold_lots,
)
from equicore.proof.optimality import CORE, LEFT_OPTIMAL, LEXIMAX, LEXIMIN, MIN_SPREAD, RIGHT_OPTIMAL, check_claim
from equicore.proof.tight import STAGE, Tight, find_tight
from equicore.proof.wording import agent_at, figure, name
from equicore.results.verdict import Fault, Verdict
from equicore.results.views import Agent
from equicore.runtime.errors import quote
from equicore.runtime.kernels import NONE, Array, Counts, entry
from equicore.runtime.kernels.workspace import Workspace

PROVED = {
    claim: (code, Verdict(claim, f"The split {reason}."))
    for claim, code, reason in (
        ("core", CORE, "is in the core: it pays out the whole worth, and no pair would rather leave"),
        ("leximin", LEXIMIN, "is leximin: nobody can gain without lowering someone who is paid no more"),
        ("leximax", LEXIMAX, "is leximax: nobody can be lowered without raising someone who is paid no less"),
        ("min-spread", MIN_SPREAD, "has the least spread in the core"),
        ("left-optimal", LEFT_OPTIMAL, "is left-optimal: no left agent gets more anywhere in the core"),
        ("right-optimal", RIGHT_OPTIMAL, "is right-optimal: no right agent gets more anywhere in the core"),
    )
}
CHAIN_CLAIMS = tuple(PROVED)
HEADLINES = {
    optimality.COULD_LIFT: "An agent could be lifted by lowering only better-paid ones",
    optimality.COULD_LOWER: "An agent could be lowered by raising only worse-paid ones",
    optimality.COULD_GAIN: "The {} side could get more",
    optimality.COULD_LIFT_WORST: "The spread would shrink if the worst-paid were lifted",
    optimality.COULD_LOWER_BEST: "The spread would shrink if the best-paid were lowered",
}
_NO_MATCHING = Verdict(
    "core", "The matching uses an agent more often than it may, or one that is not there.", Fault.WRONG_SUM
)
_UNDECIDED = Verdict("", "The sample of tight teams does not prove it.", Fault.IMPROVABLE)
_NO_TRADES = Trades(NO_INDEX, NO_INDEX, NO_LOTS)


class Checked(NamedTuple):
    verdict: Verdict
    trades: Trades = _NO_TRADES  # a best matching, if the split is in the core
    tight: Tight = Tight(NO_INDEX, NO_INDEX)


def check_split(
    game: GameData,
    split: Split,
    trades: Trades | None,
    claim: str = "core",
    tolerance: Fraction | int = 0,
    cap: int = 0,
) -> Checked:
    """`tolerance` is an amount that any one profit or team may be off by. `cap` is as for `find_tight`."""
    allowance = math.floor(tolerance * split.scale / game.unit) if tolerance else 0
    for side, profits in enumerate((split.left, split.right)):
        if len(profits) and profits.item(profits.argmin()) < -allowance:
            return Checked(_negative(game, split, side))
    if trades is not None:
        left, right = np.ascontiguousarray(trades.left, np.int32), np.ascontiguousarray(trades.right, np.int32)
        trades = Trades(left, right, np.ascontiguousarray(trades.lots, np.int64))
    tight = find_tight(game.teams, split, trades or _NO_TRADES, allowance, cap)
    if tight.underpaid:
        return Checked(blocking_pair(game, split, *tight.underpaid))
    arithmetic, ranks = game.teams.arithmetic(1), _ranks(split, allowance, claim)
    if trades is None:
        paid = (ranks[0] > 0) & (game.lots(0) > 0), (ranks[1] > 0) & (game.lots(1) > 0)
        trades = Trades.from_partners(find_cover(tight, paid, arithmetic))
    code, verdict = PROVED[claim]
    finding = arithmetic.run(prove_the_answer, STAGE, *parties(game, ranks, trades, tight), trades.lots, code)
    if finding[0] == SOUND:
        return Checked(verdict, trades, tight)
    return Checked(_UNDECIDED if tight.sampled else _word(finding, game, split, trades, tight), trades, tight)


def _ranks(split: Split, allowance: int, claim: str) -> tuple[Array, Array]:
    """64-bit numbers that are 0 for the unpaid, and are in the order of the profits if the claim needs that."""
    if split.left.dtype == split.right.dtype == np.int64 and not allowance:
        return np.ascontiguousarray(split.left), np.ascontiguousarray(split.right)
    profits = np.concatenate((split.left.astype(object), split.right, [0]))
    ranks = (profits > allowance if claim == "core" else np.unique(profits, return_inverse=True)[1]).astype(np.int64)
    return ranks[: len(split.left)], ranks[len(split.left) : -1]


@entry
def prove_the_answer(work: Workspace, left: Party, right: Party, traded: Counts, claim: int) -> Finding:
    """For a split that underpays no team, and is nowhere negative."""
    left_unsold, is_left_sound = unsold_lots(work, left, traded)
    right_unsold, is_right_sound = unsold_lots(work, right, traded)
    if not (is_left_sound and is_right_sound and are_in_order(left.trader, right.trader)):
        return NO_MATCHING, 0, NONE
    trade = first_loose(work, left, right)
    if trade != NONE:
        return LOOSE_TRADE, 0, trade
    left_agent, right_agent = first_overpaid(left, left_unsold), first_overpaid(right, right_unsold)
    if left_agent != NONE or right_agent != NONE:
        return (OVERPAID, 0, left_agent) if left_agent != NONE else (OVERPAID, 1, right_agent)
    if claim == CORE:
        return SOUND, 0, NONE
    return check_claim(work, claim, left, right, link(work, left, right, left_unsold, right_unsold))


def _word(finding: Finding, game: GameData, split: Split, trades: Trades, tight: Tight) -> Verdict:
    kind, side, position = finding
    if kind == NO_MATCHING:
        return _NO_MATCHING
    if kind == LOOSE_TRADE:
        return _overpaid_trade(game, split, int(trades.left[position]), int(trades.right[position]))
    if kind == OVERPAID:
        return _overpaid(game, split, side, position)
    graph = PairGraph(game, split, trades, tight)
    return graph.improvement(side, graph.forced_by(side, position).reached, HEADLINES[kind].format(SIDES[side]))


def _negative(game: GameData, split: Split, side: int) -> Verdict:
    profits = split.right if side else split.left
    agent = agent_at(game, side, int(profits.argmin()))
    debt = -int(profits.min()) * game.unit / split.scale
    reason = f"The profit of {name(agent)} is {figure(-debt)}, so it would rather stay alone with 0."
    return Verdict("core", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)


def blocking_pair(game: GameData, split: Split, left: int, right: int) -> Verdict:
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
