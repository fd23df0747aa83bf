"""Validates a request, runs its concept and proves the answer.

Bad input is the caller's error (`InvalidGame`); a bad answer is the plugin's (`SolverError`).
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from equicore import proof
from equicore.algorithms.best_matching import witness
from equicore.algorithms.engine.narration import Narrator
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.algorithms.matched_game import MatchedGame
from equicore.inputs.game import Game, data_of
from equicore.model.game_data import GameData
from equicore.model.magnitudes import MAX_BIG_WEIGHTS
from equicore.model.split import Split
from equicore.results.events import Finished, Started
from equicore.results.imputation import Imputation, to_split
from equicore.results.repairs import Batch
from equicore.results.solution import Solution
from equicore.results.views import Named
from equicore.run.market import Market, matched_game
from equicore.run.probes import probed
from equicore.run.rounding import payable_game, read_unit, round_split
from equicore.run.steps import Answer, Check, Solver
from equicore.runtime.errors import GameTooLarge, InvalidGame, SolverError, TooLargeForConcept, Unsuitable, quote
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE

_DRIVES = tuple(Drive)


class Run:
    """One validated request. Call either `solve` or `batches`, once."""

    _worth: Fraction  # known once an answer is proved

    def __init__(
        self, game: Game, solver: Solver, start: Imputation | None = None, round_to: object = None, options: Any = None
    ) -> None:
        """`options` have been through `read_options`."""
        self._solver, self._options = solver, options
        self._concept = concept = solver.descriptor
        if concept.max_pairs is not None and min(data_of(game).teams.shape) > concept.max_pairs:
            raise TooLargeForConcept(
                f"game: {concept.name} takes at most {concept.max_pairs:,} agents on the smaller side"
            )
        if not concept.takes_limits and (data_of(game).has_limits or data_of(game).has_minimums):
            raise Unsuitable(f"game: {concept.name} does not take limits on pairs or minimums")
        self._unit = None if round_to is None else read_unit(round_to)
        self._game = game if self._unit is None else payable_game(game, self._unit)
        self._data = data_of(self._game)
        self._start = None if start is None else _check_start(self._data, start, self._game is not game)
        self._moved: Fraction | None = None  # by rounding the first answer
        self._imputations: dict[str, Imputation] = {}
        self._gaps: list[tuple[float, bool]] = []  # each with whether it is proved
        self._explains = concept.explains

    def solve(self, matched: MatchedGame | None = None) -> Solution:
        """`matched` is the game's, if it has been matched already."""
        market = Market(self._game, self._start, options=self._options, matched=matched)
        for _ in self._follow(market, None):
            pass  # nothing is told without a narrator
        return self._solution(market)

    def batches(self) -> Iterator[Batch]:
        """The run's events. The engine works only while a batch is being asked for."""
        market = Market(self._game, self._start, options=self._options)
        narrator = Narrator(self._data.sides, matched_game(market).numbering)
        narrator.clock = matched_game(market).engine.opening_clock(Drive.LIFT_LEAST)
        yield [Started(*narrator.stamp(), self._concept.name, market.imputation, matched_game(market).components)]
        yield from self._follow(market, narrator if self._concept.emits_events else None)
        yield [Finished(*narrator.stamp(), self._solution(market))]

    def _follow(self, market: Market, narrator: Narrator | None) -> Iterator[Batch]:
        name, matched = self._concept.name, matched_game(market)
        try:
            for step in self._solver.solve(market):
                if isinstance(step, Sweep) and step.drive in _DRIVES:
                    if narrator is None:
                        matched.engine.run_untraced(step)
                    else:
                        yield from matched.engine.trace(step, narrator)
                elif isinstance(step, Answer):
                    self._accept(matched, step)
                else:
                    raise SolverError(f"the concept {name!r} yielded {quote(step)}, not a Sweep or an Answer")
        except (SolverError, GameTooLarge, Unsuitable, MemoryError):
            raise
        except Exception as error:
            raise SolverError(f"the concept {name!r} failed: {type(error).__name__}: {error}") from error
        if not self._imputations:
            raise SolverError(f"the concept {name!r} gave no answer")

    def _accept(self, matched: MatchedGame, answer: Answer) -> None:
        if not isinstance(answer.name, str) or not answer.name or answer.name in self._imputations:
            raise SolverError(f"the concept {self._concept.name!r} needs a distinct name for each answer")
        imputation = matched.imputation if answer.imputation is None else answer.imputation
        split = matched.split if answer.imputation is None else to_split(self._data, imputation, "answer")
        self._prove(matched, split, "core" if callable(answer.claim) else proof.check_claim(answer.claim))
        if answer.imputation is not None:
            imputation = matched.summarised(split)
        proved_gap = self._run_check(answer.claim, imputation) if callable(answer.claim) else None
        if not self._concept.exact:
            self._note_gap(answer.gap, proved_gap)
        self._explains = self._explains or ("less" if answer.claim in proof.LOWERING_CLAIMS else "more")
        if self._unit is not None:
            split = round_split(self._data, split, self._unit)
            self._prove(matched, split, "core")
            unrounded, imputation = imputation, matched.summarised(split, self._unit)
            if self._moved is None:
                self._moved = unrounded.left_total - imputation.left_total
        # The proof has shown that the split pays out the worth.
        self._worth = self._data.paid_out(split)
        self._imputations[answer.name] = imputation

    def _run_check(self, check: Check, imputation: Imputation) -> float | None:
        """Returns the gap that a concept's own check has proved, if any."""
        verdict = check(self._game, imputation)
        if not verdict.ok:
            raise self._wrong(verdict.reason)
        return getattr(verdict, "gap", None)

    def _note_gap(self, stated: float | None, proved: float | None) -> None:
        if stated is None or not 0 <= stated < math.inf:
            raise self._wrong("A concept that is not exact must report its gap.")
        is_proved = proved is not None and proved <= stated and self._unit is None  # rounding moves the split
        self._gaps.append((float(stated), is_proved))

    def _prove(self, matched: MatchedGame, split: Split, claim: str) -> None:
        verdict = proof.check(self._data, split, claim, matched.trades, leximin=matched.least_loss)
        if not verdict.ok:
            raise self._wrong(verdict.reason)

    def _wrong(self, reason: str) -> SolverError:
        return SolverError(f"the concept {self._concept.name!r} gave an answer that fails its proof. {reason}")

    def _solution(self, market: Market) -> Solution:
        solution = Solution(
            self._concept.name,
            self._worth,
            market.matching,
            Named(self._imputations),
            approximate=not self._concept.exact,
            gap=max(gap for gap, _ in self._gaps) if self._gaps else None,
            gap_proved=bool(self._gaps) and all(is_proved for _, is_proved in self._gaps),
            explains=self._explains,
            assumed_value=self._game.assumed_value,
            unique=matched_game(market).graph.is_one_point,
            rounded_to=self._unit,
            moved_by_rounding=self._moved,
            weight_grid=self._game.weight_grid,
        )
        if solution.assumed_value is None and self._data.constraints is None:
            return solution
        solver, unit, options = self._solver, self._unit, self._options
        return probed(solution, self._game, lambda other: Run(other, solver, None, unit, options).solve())


def _check_start(game: GameData, start: Imputation, is_value_raised: bool) -> Split:
    split = to_split(game, start, "start")
    if 2 * split.scale * game.teams.largest > MAX_MAGNITUDE and game.teams.size > MAX_BIG_WEIGHTS:
        raise GameTooLarge(f"start: profits this fine need a game of at most {MAX_BIG_WEIGHTS:,} weights")
    verdict = proof.check(game, split, "core", witness(game))
    if not verdict.ok:
        raised = ", once round_to has put the assumed value on its unit" if is_value_raised else ""
        raise InvalidGame(f"start: it is outside the core{raised}. {verdict.reason}")
    return split
