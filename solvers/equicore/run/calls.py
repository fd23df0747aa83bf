"""The library's calls. `equicore_client.Client` has the same ones."""

import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from equicore import proof
from equicore.algorithms.best_matching import witness
from equicore.algorithms.matched_game import MatchedGame
from equicore.explaining.facts import NOBODY, explain_agent, find_agent
from equicore.inputs.game import Game, data_of
from equicore.inputs.quantities import count_lots
from equicore.inputs.reworking import game_behind, with_stated_value
from equicore.model.columns import without_fixed_deals
from equicore.model.game_data import GameData
from equicore.model.trades import Trades
from equicore.proof.faults import speaks_of_margins
from equicore.proof.wording import figure
from equicore.results.classification import Classification
from equicore.results.columns import columns_of
from equicore.results.descriptor import Descriptor
from equicore.results.events import Event, check_kinds
from equicore.results.explanation import Explanation
from equicore.results.imputation import Imputation, to_split
from equicore.results.solution import Solution
from equicore.results.verdict import Fault, Verdict
from equicore.run.options import read_options
from equicore.run.registry import Registry, built_in, declared_direction, default_registry
from equicore.run.runner import Run
from equicore.run.verifying import DEFAULT_CLAIM, Question, check_answer, conclude, read_tolerance
from equicore.runtime.errors import InvalidGame, quote
from equicore.runtime.optional import FULL_INSTALL, is_installed


def solve(
    game: Game,
    concept: str = "leximin",
    *,
    start: Imputation | None = None,
    round_to: object = None,
    options: Mapping[str, object] | None = None,
    registry: Registry | None = None,
) -> Solution:
    """Match the market and split its worth by `concept`. The answer is proved before it is returned.

    `start` is a core imputation for the engine to begin from. `round_to` is a unit, such as "0.01",
    that every weight is a multiple of; the profits are then rounded to it and stay in the core.
    An assumed value is raised to the next multiple of it.
    `options` are those that the concept declares, by name.
    """
    return prepare(game, concept, start, round_to, options, registry).solve()


def stream_events(
    game: Game,
    concept: str = "leximin",
    *,
    start: Imputation | None = None,
    round_to: object = None,
    options: Mapping[str, object] | None = None,
    after: int = 0,
    kinds: Iterable[str] | None = None,
    registry: Registry | None = None,
) -> Iterator[Event]:
    """Solve step by step, giving the events numbered above `after` that are of the given `kinds`."""
    wanted, skipped = check_kinds(kinds), check_after(after)
    batches = prepare(game, concept, start, round_to, options, registry).batches()
    return (event for batch in batches for event in batch if event.sequence > skipped and event.kind in wanted)


def prepare(
    game: Game, concept: str, start: Imputation | None, round_to: object, options: object, registry: Registry | None
) -> Run:
    solver = _or_default(registry).get(concept)
    return Run(game, solver, start, round_to, read_options(solver.descriptor, options))


def check_after(after: object) -> int:
    if not isinstance(after, int) or not 0 <= after < 2**63:
        raise InvalidGame(f"after: expected a sequence number, 0 or more, got {quote(after)}")
    return after


def classify(game: Game) -> Classification:
    """Each agent's and team's role, the worth, a best matching and the components."""
    return MatchedGame(data_of(game)).classification


def verify(
    game: Game, imputation: Imputation | Solution | Any, claim: str = DEFAULT_CLAIM, *, tolerance: object = 0
) -> Verdict:
    """Check anyone's split. Of a solution, the claim is about the imputation of that name, or else its first.

    It also takes a saved answer or deals, which it checks as the command does: a path, a frame, or rows. A row is a
    mapping by heading, a `Trade`, or (left, right, price) with any quantity before the price. All else that they or a
    solution state must be true too. Without a `claim`, saved JSON is held to its own concept.

    `claim` is "core" (or "stable"), "leximin", "leximax", "min-spread", "left-optimal", "right-optimal" or "nucleolus".
    For "core" alone, `tolerance` lets each profit and each team's pay be off by that much.
    Profits are per unit.
    """
    if not isinstance(imputation, Imputation):
        return conclude(check_answer(game, imputation, claim, tolerance), _answer)
    claim, allowance = proof.check_claim(claim), read_tolerance(tolerance, claim)
    data = data_of(game_behind(game, imputation))
    split = to_split(data, imputation, "imputation")
    matched = MatchedGame(data) if data.has_minimums else None  # the floors need it
    trades, leximin = (witness(data), None) if matched is None else (matched.trades, matched.least_loss)
    verdict = proof.check(data, split, claim, trades, allowance, leximin)
    if verdict.fault != Fault.WRONG_SUM or speaks_of_margins(data):
        return verdict
    worth = MatchedGame(data).worth
    excess = data.paid_out(split) - worth
    return replace(
        verdict, amount=excess, reason=f"{verdict.reason} It is worth {figure(worth)}, {figure(excess)} less."
    )


def _answer(question: Question) -> object:
    """The light distribution registers no concept, though it has their code. It lacks only what nash-welfare needs."""
    if question.call == "verify":
        return verify(*question.arguments, **question.keywords)
    game, concept = question.arguments
    if concept == "nash-welfare" and not is_installed("clarabel"):
        warnings.warn(f"the split's 'gap' is not checked; to check it, {FULL_INSTALL}", stacklevel=4)
        return None
    return solve(game, concept, registry=Registry([built_in(concept)]))


def explain(game: Game, solution: Solution, *, left: Hashable = NOBODY, right: Hashable = NOBODY) -> Explanation:
    """Why one agent, named as `left` or `right`, gets what the solution's first imputation gives it."""
    game = game_solved(game, solution)
    place, trades = find_agent(data_of(game), left, right), trades_in(data_of(game), solution)
    to_split(data_of(game), solution.imputation, "solution")  # so that a misfit is named as the caller knows it
    direction = solution.explains or declared_direction(default_registry(), solution.concept)
    return explain_agent(game, solution.imputation, trades, place, solution.concept, direction)


def game_solved(game: Game, solution: object) -> Game:
    """Rounding may have raised its assumed value."""
    data_of(game)
    value = check_solution(solution).assumed_value
    return game if value is None or game.assumed_value is None else with_stated_value(game, value)


def check_solution(solution: object) -> Solution:
    if not isinstance(solution, Solution):
        raise InvalidGame(f"solution: expected a Solution, such as solve gives, not {type(solution).__name__}")
    return solution


def trades_in(game: GameData, solution: Solution) -> Trades | None:
    """The solution's matching, unless its agents are in another order than the game's, or its lots are not."""
    columns = columns_of(solution.matching)
    lots = count_lots(columns.quantities, game.lot) if columns.sides == game.sides else None
    return None if lots is None else without_fixed_deals(game, columns.trades._replace(lots=lots))


def list_solvers(*, registry: Registry | None = None) -> list[Descriptor]:
    """The concepts that `solve` accepts."""
    return list(_or_default(registry))


def _or_default(registry: Registry | None) -> Registry:
    return default_registry() if registry is None else registry
