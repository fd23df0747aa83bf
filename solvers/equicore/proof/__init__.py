"""Checks answers, seeing only the game and the answer. It shares no logic with the matching or the engine.

A split is in the core when no profit is negative, no team is underpaid, and the tight teams hold a
matching that covers every paid agent. Its optimality is then read off the tight teams (`chains`).
"""

from fractions import Fraction

from equicore.inputs.game import Game
from equicore.model.split import Split
from equicore.proof.balance import check_nucleolus
from equicore.proof.chains import PairGraph
from equicore.proof.core import check_core
from equicore.proof.optimality import CHAIN_CHECKS
from equicore.results.verdict import Verdict
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.kernels import Index
from equicore.runtime.tuning import tuning

CLAIMS = ("core", *CHAIN_CHECKS, "nucleolus")


def check_claim(claim: object) -> str:
    if not isinstance(claim, str) or claim not in CLAIMS:
        raise InvalidGame(f"claim: {quote(claim)} is not one of {', '.join(CLAIMS)}")
    return claim


def check(
    game: Game, split: Split, claim: str, partners: Index | None = None, tolerance: Fraction | int = 0
) -> Verdict:
    """Judge a claim about a split. If `partners` is given, it must be a best matching too.

    Fewer tight teams block fewer moves, so a claim that holds on a sample of them is proved. Only a
    claim that fails there needs all of them.
    """
    for cap in (tuning.proof_sample, 0):
        core = check_core(game, split, partners, tolerance, cap)
        verdict = core.verdict
        if verdict.ok and claim != "core":
            graph = PairGraph(game, split, core)
            verdict = check_nucleolus(graph) if claim == "nucleolus" else CHAIN_CHECKS[claim](graph)
        if verdict.ok or not core.sampled:
            break
    return Verdict(claim, verdict.reason, verdict.fault, verdict.gainers, verdict.losers, verdict.amount)
