"""What every concept must do. The built-in ones pass it.

Run `python -m equicore.conformance NAME`, or inherit the checks in a pytest module:

    class TestMine(Conformance):
        solver = Mine()
"""

import random
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction
from typing import Any

import equicore
from equicore import Game, Imputation, Registry, Solution
from equicore.plugin import Solver
from equicore.results.events import Finished
from equicore.runtime.checkpoints import Interrupted, watching
from equicore.runtime.errors import printable

__all__ = ["Conformance"]

_Matrix = list[list[int]]
_EDGE_CASES: list[_Matrix] = [
    [],
    [[0, 0]],
    [[5]],
    [[100, 100]],
    [[1, 1], [1, 1]],
    [[70, 110], [0, 100]],
    [[1, 6], [0, 6]],
]
_APPROXIMATE = Fraction(1, 100)  # how far an approximate concept's profits may differ, relatively


def _matrices() -> Iterator[_Matrix]:
    yield from _EDGE_CASES
    dice = random.Random(0)
    for _ in range(40):
        top, rows, columns = dice.choice((2, 5, 100)), dice.randint(1, 6), dice.randint(1, 6)
        yield [[dice.randint(0, top) for _ in range(columns)] for _ in range(rows)]


def _require(holds: object, promise: str, matrix: _Matrix) -> None:
    if not holds:
        raise AssertionError(f"{promise}, but not for the matrix {matrix}")


class Conformance:
    """Set `solver` in a subclass. Each `test_` method raises if the concept breaks its promise."""

    solver: Solver

    def _solve(self, game: Game, **options: Any) -> Solution:
        return equicore.solve(game, self.solver.descriptor.name, registry=Registry([self.solver]), **options)

    def _agree(self, one: Solution, other: Solution, factor: Fraction | int = 1) -> bool:
        leeway = 0 if self.solver.descriptor.exact else _APPROXIMATE
        return one.imputations.keys() == other.imputations.keys() and all(
            abs(getattr(other.imputations[name], side)[agent] - profit * factor) <= leeway * profit * factor
            for name, imputation in one.imputations.items()
            for side in ("left", "right")
            for agent, profit in getattr(imputation, side).items()
        )

    def test_answers_are_in_the_core(self) -> None:
        for matrix in _matrices():
            game = Game.from_matrix(matrix)
            for imputation in self._solve(game).imputations.values():
                _require(equicore.verify(game, imputation), "every answer must be in the core", matrix)

    def test_the_order_of_the_agents_does_not_matter(self) -> None:
        for matrix in _matrices():
            game = Game.from_matrix(matrix)
            backwards = Game.from_matrix([row[::-1] for row in matrix[::-1]], game.left[::-1], game.right[::-1])
            _require(
                self._agree(self._solve(game), self._solve(backwards)), "the agents' order must not matter", matrix
            )

    def test_the_start_does_not_matter(self) -> None:
        for matrix in _matrices():
            game = Game.from_matrix(matrix)
            for start in equicore.solve(game, "extremes").imputations.values():
                agree = self._agree(self._solve(game), self._solve(game, start=start))
                _require(agree, "the start must not matter", matrix)

    def test_profits_scale_with_the_weights(self) -> None:
        for matrix in _matrices():
            plain = self._solve(Game.from_matrix(matrix))
            for factor in (Fraction(1, 3), 10**30):
                scaled = self._solve(Game.from_matrix([[weight * factor for weight in row] for row in matrix]))
                _require(self._agree(plain, scaled, factor), "profits must scale with the weights", matrix)

    def test_a_stream_stays_in_the_core_and_ends_at_the_answer(self) -> None:
        for matrix in _matrices():
            game, replay = Game.from_matrix(matrix), equicore.Replay()
            before: Imputation | None = None
            for event in equicore.stream_events(game, self.solver.descriptor.name, registry=Registry([self.solver])):
                replay.apply(event)
                _require(equicore.verify(game, replay.current), "every state must be in the core", matrix)
                if not isinstance(event, Finished):
                    before = replay.current
                    continue
                _require(self._agree(event.solution, self._solve(game)), "a stream must end with the solution", matrix)
                if self.solver.descriptor.emits_events:
                    _require(before == replay.current, "the events must lead to the last imputation", matrix)

    def test_calls_at_the_same_time_give_the_same_answers(self) -> None:
        games = [Game.from_matrix(matrix) for matrix in _matrices()]
        with ThreadPoolExecutor(4) as threads:
            for matrix, game, solution in zip(_matrices(), games, threads.map(self._solve, games), strict=True):
                _require(solution == self._solve(game), "one solver must serve many calls at once", matrix)

    def test_it_stops_when_interrupted(self) -> None:
        matrix = [[70, 110], [0, 100]]
        game, stages = Game.from_matrix(matrix), list[str]()
        with watching(stages.append):
            self._solve(game)
        for last in range(0, len(stages), len(stages) // 100 + 1):
            _require(not self._outlives(game, last), "an interruption at any checkpoint must end the run", matrix)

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


def _main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        sys.exit("usage: python -m equicore.conformance NAME")
    suite, failures = Conformance(), 0
    try:
        suite.solver = Registry.installed().get(arguments[0])
    except (equicore.InvalidGame, equicore.SolverError) as error:
        sys.exit(printable(str(error)))
    for check in (name for name in vars(Conformance) if name.startswith("test_")):
        try:
            getattr(suite, check)()
            print(f"ok      {check}")
        except (AssertionError, equicore.SolverError) as error:
            failures += 1
            print(printable(f"FAILED  {check}: {error}"))
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1:]))
