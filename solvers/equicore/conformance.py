"""What every concept must do. The built-in ones pass it.

Run `python -m equicore.conformance NAME`, or inherit the checks in a pytest module:

    class TestMine(Conformance):
        solver = Mine()
"""

import argparse
import random
import sys
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import equicore
from equicore import Game, Imputation, Registry, Solution
from equicore.events import Finished
from equicore.inputs.game import data_of, game_of
from equicore.model.agents import SIDES, Agents, portable_ids
from equicore.model.units import KEYWORDS, Units
from equicore.plugin import Solver
from equicore.run.options import read_options
from equicore.run.registry import ANONYMOUS
from equicore.runtime.checkpoints import Interrupted, watching
from equicore.runtime.errors import Unsuitable, printable

__all__ = ["Conformance"]

_EDGE_CASES = [[], [[0, 0]], [[5]], [[100, 100]], [[1, 1], [1, 1]], [[70, 110], [0, 100]], [[1, 6], [0, 6]]]
# An approximate concept's profit may differ by the first share of itself, and the second of the greatest profit.
_OWN_LEEWAY, _COMMON_LEEWAY = Fraction(1, 100), Fraction(1, 10_000)
_MOST_TEAMS_BEYOND_64_BITS = 1_000


class _Case(NamedTuple):
    game: Game
    label: str

    def require(self, holds: object, promise: str) -> None:
        if not holds:
            raise AssertionError(f"{promise}, but not for {self.label}")


def _small_cases() -> Iterator[_Case]:
    dice, matrices = random.Random(0), list(_EDGE_CASES)
    for _ in range(40):
        top, rows, columns = dice.choice((2, 5, 100)), dice.randint(1, 6), dice.randint(1, 6)
        matrices.append([[dice.randint(0, top) for _ in range(columns)] for _ in range(rows)])
    return (_Case(Game.from_matrix(matrix), f"the matrix {matrix}") for matrix in matrices)


def _bounded_cases() -> Iterator[_Case]:
    """Every left agent can meet its minimum, as there is always a right unit for it."""
    dice = random.Random(0)
    for minimum in (0, 1) * 4:
        matrix = [[dice.randint(-2, 9) for _ in range(3)] for _ in range(3)]
        game = Game.from_matrix(matrix, left_quantities=2, right_quantities=2, pair_limits=1, left_minimums=minimum)
        yield _Case(game, f"the matrix {matrix}, with quantities of 2, limits of 1 and left minimums of {minimum}")


def _rebuilt(game: Game, factor: Fraction | int = 1, step: int = 1) -> Game:
    """The game with its weights scaled, and with `step` −1 its agents reversed."""
    edges = [(left, right, weight * factor) for left, right, weight in game.edges()]
    keywords = {name: _by_id(game, name, units) for name, units in data_of(game).units.items()}
    return Game.from_edges(edges, game.left[::step], game.right[::step], exact=True, **keywords)


def _by_id(game: Game, name: str, units: Units | str) -> Any:
    if isinstance(units, str):
        return units
    if (side := KEYWORDS[name].side) is not None:
        return dict(zip(data_of(game).sides[side].ids, units.texts(), strict=True))
    if units.pairs is None and units.size == 1:
        return units.texts()[0]
    left, right, numbers = units.listed(len(game.right))
    pairs = ((game.left[one], game.right[other]) for one, other in zip(left.tolist(), right.tolist(), strict=True))
    return dict(zip(pairs, numbers.texts(), strict=True))


def _renamed(game: Game, sides: Iterable[Iterable[Hashable]]) -> Game:
    left, right = (Agents.checked(ids, side) for side, ids in zip(SIDES, sides, strict=True))
    return game_of(replace(data_of(game), left=left, right=right))


def _as_a_server_sees_it(game: Game, concept: str) -> Game:
    sides = data_of(game).sides
    return _renamed(game, (range(len(each)) if concept in ANONYMOUS else portable_ids(each) for each in sides))


def _gains(solution: Solution) -> list[list[object]]:
    """Of each split, without the ids."""
    return [[(each.left_gain, each.right_gain) for each in solution.trades_at(name)] for name in solution.imputations]


class Conformance:
    """Set `solver` in a subclass. Each `test_` method raises if the concept breaks its promise."""

    solver: Solver
    options: Mapping[str, object] | None = None
    """The concept's options, for every call."""
    games: Sequence[Game] = ()
    """Games of your own, to try beside the suite's small ones."""

    def _cases(self) -> list[_Case]:
        own = (_Case(game, f"game {number}, {game!r}") for number, game in enumerate(self.games, 1))
        bounded = filter(self._takes, _bounded_cases()) if self.solver.descriptor.takes_limits else ()
        return [*_small_cases(), *bounded, *own]

    def _takes(self, case: _Case) -> bool:
        """A concept may refuse a full pair or a loss."""
        try:
            self._solve(case.game)
        except Unsuitable:
            return False
        return True

    def _call(self, function: Any, game: Game, **arguments: Any) -> Any:
        concept, registry = self.solver.descriptor.name, Registry([self.solver])
        return function(game, concept, options=self.options, registry=registry, **arguments)

    def _solve(self, game: Game, start: Imputation | None = None) -> Solution:
        solution: Solution = self._call(equicore.solve, game, start=start)
        return solution

    def _agree(self, one: Solution, other: Solution, factor: Fraction | int = 1) -> bool:
        def is_near(profit: Fraction, expected: Fraction, greatest: Fraction | None) -> bool:
            leeway = 0 if self.solver.descriptor.exact else _OWN_LEEWAY * expected + _COMMON_LEEWAY * (greatest or 0)
            return abs(profit / factor - expected) <= leeway

        return one.imputations.keys() == other.imputations.keys() and all(
            is_near(getattr(other.imputations[name], side)[agent], profit, imputation.greatest)
            for name, imputation in one.imputations.items()
            for side in ("left", "right")
            for agent, profit in getattr(imputation, side).items()
        )

    def test_answers_are_in_the_core(self) -> None:
        for case in self._cases():
            for imputation in self._solve(case.game).imputations.values():
                case.require(equicore.verify(case.game, imputation), "every answer must be in the core")

    def test_the_order_of_the_agents_does_not_matter(self) -> None:
        for case in self._cases():
            agree = self._agree(self._solve(case.game), self._solve(_rebuilt(case.game, step=-1)))
            case.require(agree, "the agents' order must not matter")

    def test_a_server_gives_the_same_answers(self) -> None:
        for case in self._cases():
            game, sides = case.game, data_of(case.game).sides
            if not any(agents.named for agents in sides):
                game = _renamed(game, ([f"agent {at}" for at in agents.ids] for agents in sides))
            served = self._solve(_as_a_server_sees_it(game, self.solver.descriptor.name))
            case.require(_gains(served) == _gains(self._solve(game)), "an answer must rest on what reaches a server")

    def test_the_start_does_not_matter(self) -> None:
        for case in self._cases():
            plain = self._solve(case.game)
            for start in equicore.solve(case.game, "extremes").imputations.values():
                case.require(self._agree(plain, self._solve(case.game, start)), "the start must not matter")

    def test_profits_scale_with_the_weights(self) -> None:
        for case in self._cases():
            plain = self._solve(case.game)
            for factor in (Fraction(1, 3), 10**30 if case.game.team_count <= _MOST_TEAMS_BEYOND_64_BITS else 7):
                scaled = self._solve(_rebuilt(case.game, factor))
                case.require(self._agree(plain, scaled, factor), "profits must scale with the weights")

    def test_a_stream_stays_in_the_core_and_ends_at_the_answer(self) -> None:
        for case in self._cases():
            replay, before = equicore.Replay(), None
            for event in self._call(equicore.stream_events, case.game):
                replay.apply(event)
                case.require(equicore.verify(case.game, replay.current), "every state must be in the core")
                if not isinstance(event, Finished):
                    before = replay.current
                    continue
                case.require(self._agree(event.solution, self._solve(case.game)), "a stream must end with the solution")
                if self.solver.descriptor.emits_events:
                    case.require(before == replay.current, "the events must lead to the last imputation")

    def test_calls_at_the_same_time_give_the_same_answers(self) -> None:
        cases = self._cases()
        with ThreadPoolExecutor(4) as threads:
            for case, solution in zip(cases, threads.map(self._solve, [case.game for case in cases]), strict=True):
                case.require(solution == self._solve(case.game), "one solver must serve many calls at once")

    def test_it_stops_when_interrupted(self) -> None:
        matrix = [[70, 110], [0, 100]]
        case, stages = _Case(Game.from_matrix(matrix), f"the matrix {matrix}"), list[str]()
        with watching(stages.append):
            self._solve(case.game)
        for last in range(0, len(stages), len(stages) // 100 + 1):
            case.require(not self._outlives(case.game, last), "an interruption at any checkpoint must end the run")

    def _outlives(self, game: Game, last: int) -> bool:
        """Whether the run goes on to an answer after it is interrupted at checkpoint number `last`."""
        stages: list[str] = []

        def interrupt_once(stage: str) -> None:
            stages.append(stage)
            if len(stages) == last + 1:
                raise Interrupted

        with suppress(Interrupted), watching(interrupt_once):
            self._solve(game)
            return len(stages) > last
        return False


def _suite_from_arguments() -> Conformance:
    parser = argparse.ArgumentParser(
        "python -m equicore.conformance",
        description="Check that an installed concept keeps the promises of every concept, on some 50 small games. "
        "It prints a line for each check, and exits with 1 if one fails.",
        epilog="example: python -m equicore.conformance leximin --market examples/dispatch.csv",
    )
    parser.add_argument("name", help="a concept that `equicore concepts` lists")
    parser.add_argument("--market", action="append", default=[], metavar="FILE", help="try this too; may repeat")
    parser.add_argument(
        "--option", action="append", default=[], metavar="NAME=VALUE", help="for the concept; may repeat"
    )
    arguments, suite = parser.parse_args(), Conformance()
    try:
        suite.solver = Registry.installed().get(arguments.name)
        suite.options = dict(option.partition("=")[::2] for option in arguments.option)
        read_options(suite.solver.descriptor, suite.options)
        suite.games = [equicore.read_game(path) for path in arguments.market]
    except (equicore.InvalidGame, equicore.SolverError) as error:
        sys.exit(printable(str(error)))
    return suite


def _main() -> int:
    suite, failures = _suite_from_arguments(), 0
    for check in (name for name in vars(Conformance) if name.startswith("test_")):
        try:
            getattr(suite, check)()
            print(f"ok      {check}")
        except (AssertionError, equicore.InvalidGame, equicore.SolverError) as error:
            failures += 1
            print(printable(f"FAILED  {check}: {error}"))
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(_main())
