"""Checks answers, seeing only the game and the answer. It shares no logic with the matching or the engine.

Problem
    Decide exactly whether a split is in the core, and whether it is the one that a concept claims it to be.

Definitions
    slack       Of a team: its two agents' profits less its weight. It is *tight* at 0, and *underpaid* below.
    cover       A matching of tight teams that sells out every agent with a positive profit.
    chain       What one agent's gain forces: all its partners lose, so each agent tight to them gains, and so on.

Invariant
    A split with no negative profit and no underpaid team adds up to at least the weight of every matching. With
    a cover it adds up to the cover's weight, so both are optimal and the split is in the core. Any better split
    is reached by moving along chains, so a claim holds when each chain is blocked or makes things worse.

Running time
    One pass over the teams, a sort of the profits, and a few searches of the tight teams. The nucleolus sorts
    the teams' slacks too.

References
    L. S. Shapley and M. Shubik, "The assignment game I: the core", 1971. E. Kohlberg, "On the nucleolus of a
    characteristic function game", 1971.
"""

from dataclasses import replace
from fractions import Fraction

from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.proof.balance import check_nucleolus
from equicore.proof.chains import PairGraph
from equicore.proof.core import CHAIN_CLAIMS, check_split
from equicore.proof.stability import check_bounded
from equicore.results.verdict import Verdict
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.tuning import tuning

CLAIMS = (*CHAIN_CLAIMS, "nucleolus")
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
    for cap in (tuning.proof_sample, 0):
        chain_claim = claim if claim in CHAIN_CLAIMS else "core"
        if game.is_bounded:
            assert trades is not None
            verdict, tight = check_bounded(game, split, chain_claim, trades, tolerance, cap, leximin)
            if verdict.ok and claim == "nucleolus":
                return _check_without_bounds(game, split, trades)
        else:
            verdict, cover, tight = check_split(game, split, trades, chain_claim, tolerance, cap)
            if verdict.ok and claim == "nucleolus":
                verdict = check_nucleolus(PairGraph(game, split, cover, tight))
        if verdict.ok or not tight.sampled:
            break
    return verdict if verdict.claim == claim else replace(verdict, claim=claim)


def _check_without_bounds(game: GameData, split: Split, trades: Trades) -> Verdict:
    """The nucleolus is defined only where limits and minimums change nothing."""
    relaxed = game.without_bounds()
    is_worthwhile = relaxed.teams.weights_at(trades.left, trades.right) > 0
    return check(relaxed, split._replace(own=None), "nucleolus", Trades(*(column[is_worthwhile] for column in trades)))
