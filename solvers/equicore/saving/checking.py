"""Checks a whole saved answer: each split's claim, its audit, and the few statements that take a solve."""

import math
import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from equicore.inputs.game import Game, data_of
from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.proof import CLAIMS
from equicore.results.imputation import Imputation
from equicore.results.solution import Solution
from equicore.results.trades import split_columns
from equicore.results.verdict import Verdict
from equicore.runtime.errors import Infeasible
from equicore.runtime.kernels.arithmetic import dot
from equicore.saving.audit import Audit
from equicore.saving.bounds import finite_quantities
from equicore.saving.ledger import Ledger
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
        extremes = solve("extremes")
        one, other = extremes.imputations.values()
        gains = (_open_gains(extremes, each)[0] for each in (imputation, one, other))
        rows = zip(*(map(each.at, range(len(each.numerators))) for each in gains), strict=True)
        essential = [gain for gain, *ends in rows if any(ends)] or [Fraction(0)]
        truths = {"least": min(essential), "greatest": max(essential), "spread": max(essential) - min(essential)}
        for key, true in (truths | {"unique": one == other}).items():
            audit.check_fact(key, true)
    if concept == "fair-division" and imputation != solve(concept).imputation:
        raise Falsehood("the split is not midway between the core's ends, as fair-division is")
    if concept == "nash-welfare":
        shortfall, units = _log_shortfall(imputation, solve(concept))
        if shortfall > float(facts.get("gap", 0)) + _FLOAT_ERROR * units:
            raise Falsehood(f"the logarithm of the split's product is {shortfall:.1e} below the best, beyond its 'gap'")


def _open_gains(best: Solution, imputation: Imputation) -> tuple[Numbers, Numbers]:
    """Both sides' gains for one unit of each of a best matching's deals but the fixed ones; and their units."""
    split = split_columns(best.matching, imputation)
    chosen = np.arange(len(split)) if split.is_fixed is None else np.flatnonzero(~split.is_fixed)
    gains = split.gains[0].take(chosen).followed_by(split.gains[1].take(chosen))
    return gains, split.matching.quantities.take(np.tile(chosen, 2))


def _log_shortfall(stated: Imputation, best: Solution) -> tuple[float, float]:
    """Also gives the units that it is over."""
    best_gains, all_units = (each.doubles() for each in _open_gains(best, best.imputation))
    is_paid = best_gains > 0
    units, ratios = all_units[is_paid], _open_gains(best, stated)[0].doubles()[is_paid] / best_gains[is_paid]
    return -float(units @ np.log(ratios)) if ratios.all() else math.inf, float(units.sum())


def _check_pairs_suffice(audit: Audit, solver: Any) -> None:
    """Partners that come without quantities must be enough for a best matching."""
    if not audit.ledgers or audit.ledgers[0].knows_units:
        return
    data, falsehood = data_of(audit.game), Falsehood("no best matching has only the pairs under 'partner'")
    fixed = 0 if data.constraints is None else dot(data.fixed_weights, data.constraints.fixed.lots)
    try:
        with warnings.catch_warnings(action="ignore"):  # the market itself has given them
            among = _open_market_among(data, audit.ledgers[0])
        worth = solver.solve(among, "left-optimal").worth + fixed * data.unit * data.lot
    except Infeasible:
        raise falsehood from None
    shortfall = audit.imputation.left_total + audit.imputation.right_total - worth
    if shortfall > audit.allowance * sum(finite_quantities(data, side).total() for side in (0, 1)):
        raise falsehood


def _open_market_among(game: GameData, ledger: Ledger) -> Game:
    """With only the ledger's pairs, and the agents numbered."""
    chosen = np.flatnonzero(~ledger.is_fixed)
    left, right = (agents[chosen] for agents in ledger.agents)
    pairs = list(zip(left.tolist(), right.tolist(), strict=True))
    edges = [(*pair, ledger.surpluses.at(at)) for pair, at in zip(pairs, chosen.tolist(), strict=True)]
    keywords: dict[str, Any] = {}
    for side, word in enumerate(SIDES):
        keywords[f"{word}_quantities"] = [lots * game.lot for lots in game.lots(side).tolist()]
        if game.minimums(side).any():
            keywords[f"{word}_minimums"] = [lots * game.lot for lots in game.minimums(side).tolist()]
    limits = zip(pairs, game.limits_at(left, right).tolist(), strict=True)
    keywords["pair_limits"] = {pair: lots * game.lot for pair, lots in limits if lots != UNLIMITED} or None
    return Game.from_edges(edges, range(len(game.left)), range(len(game.right)), exact=True, **keywords)
