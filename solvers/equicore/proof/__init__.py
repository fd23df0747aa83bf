"""Checks answers. It sees the game's open market and the answer, and shares no logic with the matching or the engine.

Problem
    Decide exactly whether a split is in the core, and whether it is the one that a concept claims it to be.

Definitions
    margin      An agent's least gain for a unit. A deal pays the two margins, unless it stands at its limit.
    slack       Of a team below its limit: its two margins less its weight. It is *tight* at 0, and *underpaid* below.
    cover       A matching of tight teams and deals at their limits, which sells out every agent with a positive margin,
                and takes just its minimum from each with a negative one.
    chain       What one agent's gain forces: its partners lose, so each agent tight to them gains, and so on.

Invariant
    A split with no underpaid team, and no loss but at a minimum, adds up to at least the weight of every matching.
    With a cover it adds up to the cover's weight, so both are optimal and the split is stable. Any better split is
    reached by moving along chains, so a claim holds when each chain is blocked or makes things worse.

Running time
    One pass over the teams, a sort of the profits, and a few searches of the tight teams. The nucleolus sorts
    the teams' slacks too.

References
    L. S. Shapley and M. Shubik, "The assignment game I: the core", 1971. E. Kohlberg, "On the nucleolus of a
    characteristic function game", 1971.
"""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from equicore.model.agents import SIDES
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.proof import optimality
from equicore.proof.balance import check_nucleolus
from equicore.proof.evidence import Evidence, gather
from equicore.proof.faults import below_floors, faults_of, negative_profit, speaks_of_margins
from equicore.proof.optimality import CORE, LEFT_OPTIMAL, LEXIMAX, LEXIMIN, MIN_SPREAD, RIGHT_OPTIMAL, SOUND
from equicore.results.verdict import Fault, Verdict
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE
from equicore.runtime.tuning import tuning

_PROVED = {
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
_STABLE = Verdict("core", "The split is stable: it pays out the whole worth, and no pair would rather trade more.")
_NO_FLOORS = Verdict("", "The split has a loss, and nothing shows how great leximin's are.", Fault.NEGATIVE_PROFIT)
_UNDECIDED = Verdict("", "The sample of tight teams does not prove it.", Fault.IMPROVABLE)
_HEADLINES = {
    optimality.COULD_LIFT: "An agent could be lifted by lowering only better-paid ones",
    optimality.COULD_LOWER: "An agent could be lowered by raising only worse-paid ones",
    optimality.COULD_GAIN: "The {} side could get more",
    optimality.COULD_LIFT_WORST: "The spread would shrink if the worst-paid were lifted",
    optimality.COULD_LOWER_BEST: "The spread would shrink if the best-paid were lowered",
}
CLAIMS = (*_PROVED, "nucleolus")
LOWERING_CLAIMS = ("leximax",)  # these hold when nobody can fairly get less, rather than more


def check_claim(claim: object) -> str:
    if claim == "stable":
        return "core"
    if not isinstance(claim, str) or claim not in CLAIMS:
        raise InvalidGame(f"claim: {quote(claim)} is not one of {', '.join(CLAIMS)}")
    return str(claim)


def check(
    game: GameData,
    split: Split,
    claim: str,
    trades: Trades | None = None,
    tolerance: Fraction | int = 0,
    leximin: Split | None = None,
) -> Verdict:
    """Judge a claim about a split. If `trades` are given, they must be a best matching too.

    A game in which an agent has several lots, or a minimum, needs them. If the split has a loss, any claim but
    leximin needs the `leximin` split too, which sets the floors.

    Fewer tight teams block fewer moves, so a claim that holds on a sample of them is proved. Only a
    claim that fails there needs all of them.
    """
    code, floors = _PROVED.get(claim, _PROVED["core"])[0], None
    if game.has_minimums and code not in (CORE, LEXIMIN):
        if split.has_loss and not (leximin and check(game, leximin, "leximin", trades)):
            return replace(_NO_FLOORS, claim=claim)
        split, floors = with_floors(split, leximin)
    for cap in (tuning.proof_sample, 0):
        verdict, evidence = _judge(game, split, trades, claim, tolerance, cap, floors)
        if verdict.ok or evidence is None or not evidence.tight.sampled:
            break
    return verdict if verdict.claim == claim else replace(verdict, claim=claim)


def check_stable(
    game: GameData, split: Split, trades: Trades | None, floors: Split | None = None
) -> tuple[Verdict, Evidence | None]:
    """With the evidence, if it is stable."""
    verdict, evidence = _judge(game, split, trades, "core", 0, 0, floors)
    return verdict, evidence if verdict.ok else None


def with_floors(split: Split, leximin: Split | None) -> tuple[Split, Split]:
    """Both on one scale. If a stable split has no loss, neither has leximin."""
    if leximin is None or not split.has_loss:
        return split, split.each(np.zeros_like)
    scale = math.lcm(split.scale, leximin.scale)
    return split.at_scale(scale), leximin.at_scale(scale).each(lambda gains: np.minimum(gains, 0))


def _judge(
    game: GameData,
    split: Split,
    trades: Trades | None,
    claim: str,
    tolerance: Fraction | int,
    cap: int,
    floors: Split | None,
) -> tuple[Verdict, Evidence | None]:
    allowance = math.floor(tolerance * split.scale / game.unit) if tolerance else 0
    if allowance > MAX_MAGNITUDE:
        split = split.each(lambda gains: gains.astype(object))
    (code, proved), of_margins = _PROVED.get(claim, _PROVED["core"]), speaks_of_margins(game)
    if not of_margins and (fault := negative_profit(game, split, allowance)) is not None:
        return fault, None
    evidence = gather(game, split, trades, code, allowance, cap, floors)
    fault = next(faults_of(evidence), None)
    if fault is None and floors is not None and code != CORE:
        fault = next(below_floors(evidence, floors), None)
    if fault is not None:
        return fault, evidence
    if claim == "nucleolus":
        return _check_nucleolus(evidence), evidence
    kind, side, node = evidence.finding
    if kind != SOUND and evidence.tight.sampled:
        return _UNDECIDED, evidence
    if kind != SOUND:
        graph, headline = evidence.graph(), _HEADLINES[kind].format(SIDES[side])
        return graph.improvement(side, graph.forced_by(side, node).reached, headline), evidence
    if of_margins:
        proved = (
            _STABLE if code == CORE else Verdict(claim, proved.reason.replace("in the core", "among the stable splits"))
        )
    return proved, evidence


def _check_nucleolus(evidence: Evidence) -> Verdict:
    """It is defined only where limits and minimums change nothing."""
    game, trades = evidence.game, evidence.trades
    if game.constraints is None:
        return check_nucleolus(evidence.graph(merges=True))
    relaxed = game.without_bounds()
    is_worthwhile = relaxed.teams.weights_at(trades.left, trades.right)[1]
    return check(relaxed, evidence.split.margins, "nucleolus", Trades(*(column[is_worthwhile] for column in trades)))
