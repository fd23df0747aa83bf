"""Whether a split of a market with limits or minimums is stable, and is what it claims to be.

Margins that pay every team below its limit are a feasible dual. If each trade's gains add up to its weight and are
no less than the margins, a positive margin sells out, and a negative one trades just its minimum, then the trades
and the margins are both optimal.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.teams import NO_INDEX
from equicore.model.trades import Trades
from equicore.proof.core import HEADLINES, PROVED, blocking_pair
from equicore.proof.deals import SOUND
from equicore.proof.gains import GainGraph
from equicore.proof.tight import Tight, find_tight
from equicore.proof.wording import agent_at, figure, name
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.errors import quote
from equicore.runtime.kernels import Array
from equicore.runtime.kernels.arithmetic import peak, times, widened

_STABLE = Verdict("core", "The split is stable: it pays out the whole worth, and no pair would rather trade more.")
_NO_MATCHING = Verdict(
    "core",
    "The matching uses an agent or a pair more often than it may, or an agent less than its minimum.",
    Fault.WRONG_SUM,
)
_NO_FLOORS = Verdict("", "The split has a loss, and nothing shows how great leximin's are.", Fault.NEGATIVE_PROFIT)


class Stable(NamedTuple):
    verdict: Verdict
    tight: Tight = Tight(NO_INDEX, NO_INDEX)


class _Deals(NamedTuple):
    trades: Trades
    limits: Array
    weights: Array
    gains: tuple[Array, Array]
    sold: tuple[Array, Array]  # by agent


def check_bounded(
    game: GameData, split: Split, claim: str, trades: Trades, tolerance: Fraction | int, cap: int, leximin: Split | None
) -> Stable:
    """`leximin` is evidence of the floors, which a split with a loss needs. `cap` is as for `find_tight`."""
    floors = None
    if claim not in ("core", "leximin"):
        if split.has_loss and not (leximin and check_bounded(game, leximin, "leximin", trades, 0, 0, None).verdict):
            return Stable(_NO_FLOORS)
        split, floors = with_floors(split, leximin)
    stable = check_stable(game, split, trades, tolerance, cap)
    if claim == "core" or not stable.verdict:
        return stable
    if floors is not None and (fault := next(_below_floors(game, split, floors, trades), None)) is not None:
        return Stable(fault)
    graph, (code, proved) = GainGraph(game, split, trades, stable.tight, floors), PROVED[claim]
    kind, side, node = graph.check(code, skips_zeros=claim == "min-spread")
    if kind != SOUND:
        return stable._replace(verdict=graph.improvement(side, node, HEADLINES[kind].format(SIDES[side])))
    return stable._replace(verdict=Verdict(claim, proved.reason.replace("in the core", "among the stable splits")))


def with_floors(split: Split, leximin: Split | None) -> tuple[Split, Split]:
    """Both on one scale. If a stable split has no loss, neither has leximin."""
    if leximin is None or not split.has_loss:
        return split, split.each(np.zeros_like)
    scale = math.lcm(split.scale, leximin.scale)
    return split.at_scale(scale), leximin.at_scale(scale).each(lambda gains: np.minimum(gains, 0))


def check_stable(game: GameData, split: Split, trades: Trades, tolerance: Fraction | int = 0, cap: int = 0) -> Stable:
    if (deals := _read_deals(game, split, trades)) is None:
        return Stable(_NO_MATCHING)
    allowance = math.floor(tolerance * split.scale / game.unit)
    bonus = [times(game.bonuses(side), split.scale) for side in (0, 1)]
    stored = Split(split.left + bonus[0], split.right + bonus[1], split.scale)
    is_free = trades.lots < deals.limits
    teams = game.teams.without(trades.left[~is_free], trades.right[~is_free])
    # A margin may be far outside the weights' range, on either side.
    teams = teams.bounded_by(max(peak(stored.left), peak(stored.right)) // split.scale + 1)
    tight = find_tight(teams, stored, Trades(*(column[is_free] for column in trades)), allowance, cap)
    faults = (fault for side in (0, 1) for fault in _wrong_margins(game, split, deals, side, allowance))
    if (fault := next(faults, None)) is None and tight.underpaid:
        fault = blocking_pair(game, split, *tight.underpaid)
    if fault is None:
        fault = next(_wrong_deals(game, split, deals, allowance), None)
    return Stable(_STABLE, tight) if fault is None else Stable(fault)


def _read_deals(game: GameData, split: Split, trades: Trades) -> _Deals | None:
    """None unless they are teams, each once and within its limit, and all agents are within their bounds."""
    left, right, lots = trades
    if not len(left) == len(right) == len(lots):
        return None
    for side, agents in enumerate((left, right)):
        if len(agents) and not 0 <= agents.min() <= agents.max() < len(game.sides[side]):
            return None
    cells, limits = left.astype(np.int64) * len(game.right) + right, game.limits_at(left, right)
    stored, most = game.teams.weights_at(left, right), np.minimum(limits, game.lots(0)[left])
    if (cells[1:] <= cells[:-1]).any() or ((lots <= 0) | (lots > most) | (stored <= 0)).any():
        return None
    sold = trades.sold(0, len(game.left)), trades.sold(1, len(game.right))
    if any(((sold[side] < game.minimums(side)) | (sold[side] > game.lots(side))).any() for side in (0, 1)):
        return None
    return _Deals(trades, limits, game.true_weights(left, right, widened(stored)), split.gains_at(left, right), sold)


def _first(flags: Array) -> list[int]:
    return [int(flags.argmax())] if flags.any() else []


def _wrong_margins(game: GameData, split: Split, deals: _Deals, side: int, allowance: int) -> Iterator[Verdict]:
    margins, agents = (split.left, split.right)[side], deals.trades.agents(side)
    sold, minimums = deals.sold[side], game.minimums(side)
    for at in _first((margins < -allowance) & ((sold > minimums) | (minimums == 0))):
        agent, debt = agent_at(game, side, at), game.amount(-int(margins[at]), split.scale)
        reason = f"The least gain of {name(agent)} is {figure(-debt)}, and no minimum keeps it from trading less."
        yield Verdict("core", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)
    has_spare = game.has_spare(side, sold)
    for at in _first((margins > allowance) & has_spare):
        agent = agent_at(game, side, at)
        yield Verdict(
            "core",
            f"The margin of {name(agent)} is above 0, though it has a unit to spare.",
            Fault.WRONG_SUM,
            losers=(agent,),
        )
    above = deals.gains[side] - margins[agents]
    is_wrong = (sold > 0) & ~(has_spare & (margins >= -allowance))
    is_wrong[agents[above <= allowance]] = False
    is_wrong[agents[above < -allowance]] = True
    for at in _first(is_wrong):
        agent = agent_at(game, side, at)
        yield Verdict("core", f"The margin of {name(agent)} is not its least gain.", Fault.FALSE_STATEMENT, (agent,))


def _wrong_deals(game: GameData, split: Split, deals: _Deals, allowance: int) -> Iterator[Verdict]:
    """The trades' gains, and those of any other pair with its own, must add up to their weights."""
    lists, own = [(*deals.trades[:2], deals.gains, deals.weights)], split.own
    if own is not None:
        lists.append((own.left, own.right, (own.left_gain, own.right_gain), game.weights_at(own.left, own.right)[0]))
    for left, right, gains, unscaled in lists:
        weights = times(unscaled, split.scale)
        is_below = (gains[0] < split.left[left] - allowance) | (gains[1] < split.right[right] - allowance)
        for at in _first((abs(gains[0] + gains[1] - weights) > allowance) | is_below):
            one, other = agent_at(game, 0, int(left[at])), agent_at(game, 1, int(right[at]))
            paid = game.amount(int(gains[0][at]) + int(gains[1][at]), split.scale)
            weight = game.amount(int(weights[at]), split.scale)
            reason = f"The deal ({quote(one.id)}, {quote(other.id)}) is worth {figure(weight)} a unit"
            if paid == weight:
                yield Verdict(
                    "core", f"{reason}, and pays one side less than its margin.", Fault.FALSE_STATEMENT, (one, other)
                )
            hint = " At its limit, a deal needs a price of its own." if paid < weight else ""
            yield Verdict("core", f"{reason}, but pays {figure(paid)}.{hint}", Fault.WRONG_SUM, losers=(one, other))


def _below_floors(game: GameData, split: Split, floors: Split, trades: Trades) -> Iterator[Verdict]:
    for side, (gains, least) in enumerate(zip(split.gains_at(*trades[:2]), floors.gains_at(*trades[:2]), strict=True)):
        for at in _first(gains < least):
            agent, debt = (
                agent_at(game, side, int(trades.agents(side)[at])),
                game.amount(int(least[at] - gains[at]), split.scale),
            )
            reason = f"In one deal, {name(agent)} loses {figure(debt)} a unit more than it does under leximin."
            yield Verdict("", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)
