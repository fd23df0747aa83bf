"""Whether a split is stable; and if not, why not, in words.

Margins that pay every team below its limit are a feasible dual. If each trade's gains add up to its weight and are
no less than the margins, a positive margin sells out, and a negative one trades just its minimum, then the trades
and the margins are both optimal.
"""

from collections.abc import Iterator

from equicore.model.cells import find_pairs
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.proof.deals import LOOSE_TRADE, NO_MATCHING, NOT_LEAST, OVERPAID
from equicore.proof.evidence import Evidence
from equicore.proof.wording import agent_at, figure, name
from equicore.results.verdict import Fault, Verdict
from equicore.results.views import Agent
from equicore.runtime.errors import quote
from equicore.runtime.kernels import NONE, Array
from equicore.runtime.kernels.arithmetic import times

Faults = Iterator[Verdict]


def speaks_of_margins(game: GameData) -> bool:
    """Without limits or minimums, an agent has one profit for every unit, and the stable splits are the core.

    That changes the words for a fault, and which of several is named first. The conditions are the same.
    """
    return game.constraints is not None and (game.has_minimums or game.constraints.has_low_limit)


def faults_of(evidence: Evidence) -> Faults:
    if speaks_of_margins(evidence.game):
        yield from _no_matching(
            evidence, "an agent or a pair more often than it may, or an agent less than its minimum"
        )
        for side in (0, 1):
            yield from _wrong_margins(evidence, side)
        yield from _blocking_pair(evidence)
        yield from _wrong_deals(evidence)
        return
    yield from _blocking_pair(evidence)
    if max(evidence.faults.tolist()) != NONE:
        yield from _no_matching(evidence, "an agent more often than it may, or one that is not there")
        yield from _wrong_sum(evidence)
    if evidence.split.own is not None:
        yield from _wrong_deals(evidence)


def negative_profit(game: GameData, split: Split, allowance: int) -> Verdict | None:
    """In a game that speaks of profits, this comes first, and needs no evidence."""
    for side, profits in enumerate(split.margins[:2]):
        if len(profits) and (least := int(profits.item(at := int(profits.argmin())))) < -allowance:
            agent, debt = agent_at(game, side, at), game.amount(-least, split.scale)
            reason = f"The profit of {name(agent)} is {figure(-debt)}, so it would rather stay alone with 0."
            return Verdict("core", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)
    return None


def _first(flags: Array) -> list[int]:
    return [int(flags.argmax())] if flags.any() else []


def _at(evidence: Evidence, cell: int) -> list[int]:
    return [] if evidence.faults[cell] == NONE else [int(evidence.faults[cell])]


def _pair(game: GameData, left: int, right: int) -> tuple[tuple[Agent, Agent], str]:
    one, other = agent_at(game, 0, int(left)), agent_at(game, 1, int(right))
    return (one, other), f"({quote(one.id)}, {quote(other.id)})"


def _no_matching(evidence: Evidence, use: str) -> Faults:
    if _at(evidence, NO_MATCHING):
        yield Verdict("core", f"The matching uses {use}.", Fault.WRONG_SUM)


def _blocking_pair(evidence: Evidence) -> Faults:
    if (underpaid := evidence.tight.underpaid) is None:
        return
    (left, right), game, split = underpaid, evidence.game, evidence.split
    (agents, pair), weight = _pair(game, left, right), game.weight_at(left, right)
    paid = game.amount(int(split.left[left]) + int(split.right[right]), split.scale)
    reason = (
        f"The team {pair} would leave: it is worth {figure(weight)} "
        f"but is paid {figure(paid)}, which is {figure(weight - paid)} too little."
    )
    yield Verdict("core", reason, Fault.BLOCKING_PAIR, agents, amount=weight - paid)


def _wrong_sum(evidence: Evidence) -> Faults:
    game, trades = evidence.game, evidence.trades

    def too_much(cause: str, losers: tuple[Agent, ...]) -> Verdict:
        paid = figure(game.paid_out(evidence.split))
        reason = f"The profits add up to {paid}, more than the market is worth: {cause}."
        return Verdict("core", reason, Fault.WRONG_SUM, losers=losers)

    for trade in _at(evidence, LOOSE_TRADE):
        agents, pair = _pair(game, trades.left[trade], trades.right[trade])
        yield too_much(f"{pair} is matched, but is no team or is paid more than its weight", agents)
    for side in (0, 1):
        for at in _at(evidence, OVERPAID + side):
            agent, unit = agent_at(game, side, at), "" if game.multiples is None else "every unit of "
            yield too_much(f"no team is left that pays exactly for {unit}{name(agent)}", (agent,))


def _wrong_margins(evidence: Evidence, side: int) -> Faults:
    game, margins = evidence.game, evidence.split.margins.of(side)
    if (has_loss := margins < -evidence.allowance).any():
        sold, minimums = evidence.trades.sold(side, len(margins)), game.minimums(side)
        for at in _first(has_loss & ((sold > minimums) | (minimums == 0))):
            agent, debt = agent_at(game, side, at), game.amount(-int(margins[at]), evidence.split.scale)
            reason = f"The least gain of {name(agent)} is {figure(-debt)}, and no minimum keeps it from trading less."
            yield Verdict("core", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)
    is_paid_for_nothing = (game.lots(side) == 0) & (margins > evidence.allowance)
    for at in sorted(_at(evidence, OVERPAID + side) + _first(is_paid_for_nothing)):
        agent = agent_at(game, side, at)
        reason = f"The margin of {name(agent)} is above 0, though it has a unit to spare."
        yield Verdict("core", reason, Fault.WRONG_SUM, losers=(agent,))
    for at in _at(evidence, NOT_LEAST + side):
        agent = agent_at(game, side, at)
        yield Verdict("core", f"The margin of {name(agent)} is not its least gain.", Fault.FALSE_STATEMENT, (agent,))


def _wrong_deals(evidence: Evidence) -> Faults:
    """The trades' gains, and those of any other pair with its own, must add up to their weights."""
    game, split, allowance = evidence.game, evidence.split, evidence.allowance
    for left, right, gains, unscaled in _deals_in_doubt(evidence):
        weights = times(unscaled, split.scale)
        is_below = (gains[0] < split.left[left] - allowance) | (gains[1] < split.right[right] - allowance)
        for at in _first((abs(gains[0] + gains[1] - weights) > allowance) | is_below):
            agents, pair = _pair(game, left[at], right[at])
            paid = game.amount(int(gains[0][at]) + int(gains[1][at]), split.scale)
            weight = game.amount(int(weights[at]), split.scale)
            reason = f"The deal {pair} is worth {figure(weight)} a unit"
            if paid == weight:
                yield Verdict(
                    "core", f"{reason}, and pays one side less than its margin.", Fault.FALSE_STATEMENT, agents
                )
            hint = " At its limit, a deal needs a price of its own." if paid < weight else ""
            yield Verdict("core", f"{reason}, but pays {figure(paid)}.{hint}", Fault.WRONG_SUM, losers=agents)
    for trade in _at(evidence, LOOSE_TRADE):  # its gains add up to its weight, so that is 0
        yield Verdict(
            "core",
            f"The matching uses {_pair(game, *(each[trade] for each in evidence.trades[:2]))[1]}, which is no team.",
            Fault.WRONG_SUM,
        )


def _deals_in_doubt(evidence: Evidence) -> Iterator[tuple[Array, Array, tuple[Array, Array], Array]]:
    """Their agents, gains and weights. A trade below its limit is settled already, if it is a tight team."""
    game, split, (left, right, _) = evidence.game, evidence.split, evidence.trades
    if _at(evidence, LOOSE_TRADE):
        yield left, right, split.gains_at(left, right), game.weights_at(left, right)[0]
    held = evidence.deals.is_at_limit.nonzero()[0]
    left, right = left[held], right[held]
    if len(held):
        gains = evidence.gains or split.gains_at(*evidence.trades[:2])
        yield left, right, (gains[0][held], gains[1][held]), evidence.weights_at_limit
    if split.own is not None and not (len(held) and find_pairs((left, right), split.own)[1].all()):
        yield *split.own, (split.own_gains(0), split.own_gains(1)), game.weights_at(*split.own)[0]


def below_floors(evidence: Evidence, floors: Split) -> Faults:
    game, split, trades = evidence.game, evidence.split, evidence.trades
    for side, (gains, least) in enumerate(zip(split.gains_at(*trades[:2]), floors.gains_at(*trades[:2]), strict=True)):
        for at in _first(gains < least):
            agent = agent_at(game, side, int(trades.agents(side)[at]))
            debt = game.amount(int(least[at] - gains[at]), split.scale)
            reason = f"In one deal, {name(agent)} loses {figure(debt)} a unit more than it does under leximin."
            yield Verdict("", reason, Fault.NEGATIVE_PROFIT, (agent,), amount=debt)
