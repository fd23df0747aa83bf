"""Checks a whole answer: each split's claim, its audit, and the few statements that take a solve.

The steps are a generator of questions, so that the library, both clients and the command take the same ones.
"""

import math
import warnings
from collections.abc import Callable, Generator
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

import numpy as np

from equicore.inputs.game import Game, data_of
from equicore.model.agents import SIDES
from equicore.model.bulk import Numbers
from equicore.model.constraints import UNLIMITED
from equicore.model.game_data import GameData
from equicore.model.numbers import read_exact
from equicore.proof import CLAIMS, check_claim
from equicore.results.imputation import Imputation
from equicore.results.solution import Solution
from equicore.results.trades import split_columns
from equicore.results.verdict import Verdict
from equicore.runtime.errors import Infeasible, InvalidGame, printable
from equicore.runtime.kernels.arithmetic import dot
from equicore.saving.audit import Audit
from equicore.saving.bounds import finite_quantities
from equicore.saving.ledger import Ledger
from equicore.saving.sources import read_deals
from equicore.saving.statements import Falsehood, StatedSplit, Statement, statement_of

T = TypeVar("T")

_FLOAT_ERROR = 1e-9  # in a sum of logarithms, for each unit


class _DefaultClaim(str):
    """It equals "core", but also lets saved JSON be held to its own concept."""


DEFAULT_CLAIM: str = _DefaultClaim("core")


class Question(NamedTuple):
    """A call of `solve`, or of `verify` on bare profits."""

    call: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]

    def put_to(self, solver: Any, **more: Any) -> Any:
        return getattr(solver, self.call)(*self.arguments, **self.keywords, **more)


Steps = Generator[Question, Any, T]


def advance(steps: Steps[T], answer: object) -> Question | T:
    """The next question, or else the result. An answer may be `Infeasible`."""
    try:
        return steps.throw(answer) if isinstance(answer, Infeasible) else steps.send(answer)
    except StopIteration as done:
        result: T = done.value
        return result


def conclude(steps: Steps[T], ask: Callable[[Question], object]) -> T:
    answer = None
    while isinstance(step := advance(steps, answer), Question):
        try:
            answer = ask(step)
        except Infeasible as error:
            answer = error
    return step


def read_tolerance(tolerance: object, claim: str) -> Fraction:
    allowance = read_exact(tolerance, "tolerance")
    if allowance < 0 or (check_claim(claim) != "core" and allowance):
        raise InvalidGame("tolerance: it must not be negative, and it applies only to the claim 'core'")
    return allowance


def check_answer(game: Game, given: object, claim: str, tolerance: object) -> Steps[Verdict]:
    """Of a solution, a saved one or deals: the first verdict that fails, or else the first."""
    allowance, data = read_tolerance(tolerance, claim), data_of(game)
    if isinstance(given, Solution):
        statement = statement_of(given)
    else:
        statement, reading = read_deals(given, data)
        for guess in reading.guesses:
            warnings.warn(f"{reading.name}: {guess}", stacklevel=5)
    asked = None if claim is DEFAULT_CLAIM else check_claim(claim)
    verdicts = yield from check_statement(game, statement, asked, allowance)
    for label, verdict in verdicts.items():
        if not verdict.ok:
            return replace(verdict, reason=f"{printable(label)}: {verdict.reason}") if len(verdicts) > 1 else verdict
    return next(iter(verdicts.values()))


def check_statement(
    game: Game, statement: Statement, claim: str | None, tolerance: Fraction
) -> Steps[dict[str, Verdict]]:
    """By split; only the one that is named as the claim, if there is one."""
    labels = [claim] if claim is not None and claim in statement.splits else list(statement.splits)
    verdicts: dict[str, Verdict] = {}
    solutions = _Solutions()
    for label in labels:
        audit = Audit(game, statement, label, tolerance)
        concept = None if claim or tolerance else _own_concept(label, audit.stated)
        claimed = claim or (concept if concept in CLAIMS else "core")
        if verdicts and statement.is_led_by_first:
            claimed = "core"
        asked = audit.game, audit.imputation, claimed
        verdict = audit.judge((yield Question("verify", asked, {"tolerance": audit.tolerance_for(claimed)})))
        try:
            if verdict.ok:
                yield from _check_summary(audit, solutions)
                yield from _check_concept(audit, concept, solutions)
                yield from _check_pairs_suffice(audit)
        except Falsehood as falsehood:
            verdict = falsehood.as_verdict(verdict.claim)
        verdicts[label] = verdict
    return verdicts


class _Solutions:
    """Each is asked for once. The splits' games differ at most in their assumed value."""

    def __init__(self) -> None:
        self._known: dict[tuple[object, str], Solution] = {}

    def of(self, game: Game, concept: str) -> Steps[Solution]:
        if (key := (game.assumed_value, concept)) not in self._known:
            self._known[key] = yield Question("solve", (game, concept), {})
        return self._known[key]


def _own_concept(label: str, stated: StatedSplit) -> str | None:
    """Only JSON says whether rounding may have moved a split off its concept's optimum."""
    concept = stated.facts.get("concept")
    if concept is None or stated.facts.get("rounded_to"):
        return None
    return str(concept) if concept in CLAIMS else label


def _check_summary(audit: Audit, solutions: _Solutions) -> Steps[None]:
    """A gain counts unless it is 0 at both ends of the core."""
    if not audit.stated.facts.keys() & {"least", "greatest", "spread", "unique"}:
        return
    extremes = yield from solutions.of(audit.game, "extremes")
    gains, one, other = (_open_gains(extremes, each)[0] for each in (audit.imputation, *extremes.imputations.values()))
    counted = gains.numerators[(one.numerators != 0) | (other.numerators != 0)]
    least, greatest = (int(end(counted)) * gains.unit if len(counted) else Fraction(0) for end in (np.min, np.max))
    is_unique = not one.minus(other).numerators.any()
    for key, true in {"least": least, "greatest": greatest, "spread": greatest - least, "unique": is_unique}.items():
        audit.check_fact(key, true)


def _check_concept(audit: Audit, concept: str | None, solutions: _Solutions) -> Steps[None]:
    """For those that are no claim of the proof's."""
    if concept not in ("fair-division", "nash-welfare"):
        return
    if (best := (yield from solutions.of(audit.game, concept))) is None:  # the solver has warned that it cannot
        return
    if concept == "nash-welfare":
        shortfall, units = _log_shortfall(audit.imputation, best)
        if shortfall > float(audit.stated.facts.get("gap", 0)) + _FLOAT_ERROR * units:
            raise Falsehood(f"the logarithm of the split's product is {shortfall:.1e} below the best, beyond its 'gap'")
    elif audit.imputation != best.imputation:
        raise Falsehood("the split is not midway between the core's ends, as fair-division is")


def _open_gains(best: Solution, imputation: Imputation) -> tuple[Numbers, Numbers]:
    """Both sides' gains for one unit of each of a best matching's deals but the fixed ones; and their units."""
    split = split_columns(best.matching, imputation)
    chosen = np.flatnonzero(~split.is_fixed)
    gains = split.gains[0].take(chosen).followed_by(split.gains[1].take(chosen))
    return gains, split.matching.quantities.take(np.tile(chosen, 2))


def _log_shortfall(stated: Imputation, best: Solution) -> tuple[float, float]:
    """Also gives the units that it is over."""
    best_gains, all_units = (each.doubles() for each in _open_gains(best, best.imputation))
    is_paid = best_gains > 0
    units, ratios = all_units[is_paid], _open_gains(best, stated)[0].doubles()[is_paid] / best_gains[is_paid]
    return -float(units @ np.log(ratios)) if ratios.all() else math.inf, float(units.sum())


def _check_pairs_suffice(audit: Audit) -> Steps[None]:
    """Partners that come without quantities must be enough for a best matching."""
    if not audit.ledgers or audit.ledgers[0].knows_units:
        return
    data, falsehood = data_of(audit.game), Falsehood("no best matching has only the pairs under 'partner'")
    fixed = 0 if data.constraints is None else dot(data.fixed_weights, data.constraints.fixed.lots)
    try:
        with warnings.catch_warnings(action="ignore"):  # the market itself has given them
            among = _open_market_among(data, audit.ledgers[0])
        worth = (yield Question("solve", (among, "left-optimal"), {})).worth + fixed * data.unit * data.lot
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
