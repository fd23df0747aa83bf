"""What a concept sees while it runs."""

from fractions import Fraction
from typing import Any

from equicore.algorithms.matched_game import MatchedGame
from equicore.inputs.game import Game, data_of
from equicore.model.split import Split
from equicore.results.classification import Classification
from equicore.results.imputation import Imputation
from equicore.results.trades import Pairs
from equicore.run.core import Core
from equicore.runtime.lazy import lazy


class Market:
    """A game that has been matched and classified. The runner builds it, and only the engine changes it."""

    def __init__(
        self,
        game: Game,
        start: Split | None = None,
        narrated: bool = False,  # ignored; programs written against earlier releases may pass it
        options: Any = None,
        *,
        matched: MatchedGame | None = None,
    ) -> None:
        self._game, self._options = game, options
        self._matched = matched or MatchedGame(data_of(game), start)

    @property
    def game(self) -> Game:
        return self._game

    @property
    def worth(self) -> Fraction:
        return self._matched.worth

    @property
    def matching(self) -> Pairs:
        return self._matched.matching

    @property
    def imputation(self) -> Imputation:
        """Where the last sweep ended; before any, the start."""
        return self._matched.imputation

    @property
    def classification(self) -> Classification:
        return self._matched.classification

    @lazy
    def core(self) -> Core:
        """The core as arrays. It does not depend on the start or on the sweeps so far."""
        return Core(self._matched)

    @property
    def options(self) -> Any:
        """The caller's options, as an instance of the dataclass that the concept declares; else None."""
        return self._options


def matched_game(market: Market) -> MatchedGame:
    return market._matched  # noqa: SLF001  (the runner drives the engine, which plugins must not reach)
