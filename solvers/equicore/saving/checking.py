"""Checks a whole saved answer: each split's claim, its audit, and the few statements that take a solve."""

import math
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from equicore.inputs.game import Game
from equicore.proof import CLAIMS
from equicore.results.imputation import Imputation, doubles
from equicore.results.solution import Solution
from equicore.results.verdict import Verdict
from equicore.saving.audit import Audit
from equicore.saving.statements import Falsehood, StatedSplit, Statement

_FLOAT_ERROR = 1e-9  # in a sum of logarithms, for each unit


def check_statement(
    game: Game, statement: Statement, claim: str | None, tolerance: Fraction, solver: Any
) -> dict[str, Verdict]:
    """By split; only the one that is named as the claim, if there is one. `solver` is the library or a client."""
    labels = [claim] if claim is not None and claim in statement.splits else list(statement.splits)
    solve = cache(solver.solve)
    verdicts = {}
    for label in labels:
        audit = Audit(game, statement, label, tolerance)
        concept = None if claim or tolerance else _own_concept(label, audit.stated)
        claimed = claim or (concept if concept in CLAIMS else "core")
        verdict = audit.judge(
            solver.verify(audit.game, audit.imputation, claimed, tolerance=audit.tolerance_for(claimed))
        )
        try:
            if verdict.ok:
                _check_by_solving(audit, concept, partial(solve, audit.game))
                _check_pairs_suffice(audit, solver)
        except Falsehood as falsehood:
            verdict = falsehood.as_verdict(verdict.claim)
        verdicts[label] = verdict
    return verdicts


def _own_concept(label: str, stated: StatedSplit) -> str | None:
    """Only JSON says whether rounding may have moved a split off its concept's optimum."""
    concept = stated.facts.get("concept")
    if concept is None or stated.facts.get("rounded_to"):
        return None
    return str(concept) if concept in CLAIMS else label


def _check_by_solving(audit: Audit, concept: str | None, solve: Callable[[str], Solution]) -> None:
    facts, imputation = audit.stated.facts, audit.imputation
    if facts.keys() & {"least", "greatest", "spread", "unique"}:
        one, other = solve("extremes").imputations.values()
        essential = [
            profit
            for side in ("left", "right")
            for profit, *ends in zip(*(getattr(each, side).values() for each in (imputation, one, other)), strict=True)
            if any(ends)
        ] or [Fraction(0)]
        truths = {"least": min(essential), "greatest": max(essential), "spread": max(essential) - min(essential)}
        for key, true in (truths | {"unique": one == other}).items():
            audit.check_fact(key, true)
    if concept == "fair-division" and imputation != solve(concept).imputation:
        raise Falsehood("the split is not midway between the core's ends, as fair-division is")
    if concept == "nash-welfare":
        shortfall, units = _log_shortfall(audit.game, imputation, solve(concept).imputation)
        if shortfall > float(facts.get("gap", 0)) + _FLOAT_ERROR * units:
            raise Falsehood(f"the logarithm of the split's product is {shortfall:.1e} below the best, beyond its 'gap'")


def _log_shortfall(game: Game, stated: Imputation, best: Imputation) -> tuple[float, float]:
    """Also gives the units that it is over."""
    is_paid = doubles(best) > 0
    units = np.concatenate((game.left_quantities.to_numpy(), game.right_quantities.to_numpy()))[is_paid]
    ratios = doubles(stated)[is_paid] / doubles(best)[is_paid]
    return -float(units @ np.log(ratios)) if ratios.all() else math.inf, float(units.sum())


def _check_pairs_suffice(audit: Audit, solver: Any) -> None:
    """Partners that come without quantities must be enough for a best matching."""
    if not audit.ledgers or audit.ledgers[0].knows_units:
        return
    game, ledger = audit.game, audit.ledgers[0]
    pairs = zip(*(side.tolist() for side in ledger.agents), strict=True)
    edges = [(game.left[left], game.right[right], ledger.surpluses.at(at)) for at, (left, right) in enumerate(pairs)]
    left, right = game.left_quantities, game.right_quantities
    with warnings.catch_warnings(action="ignore"):  # the market itself has given them
        among = Game.from_edges(edges, game.left, game.right, exact=True, left_quantities=left, right_quantities=right)
    shortfall = audit.imputation.left_total + audit.imputation.right_total - solver.solve(among, "left-optimal").worth
    if shortfall > audit.allowance * (sum(left.values()) + sum(right.values())):
        raise Falsehood("no best matching has only the pairs under 'partner'")
