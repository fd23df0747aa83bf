"""What a concept sees while it runs."""

from fractions import Fraction

from equicore.algorithms.matched_game import MatchedGame
from equicore.inputs.game import Game, data_of
from equicore.model.split import Split
from equicore.results.classification import Classification
from equicore.results.imputation import Imputation
from equicore.results.views import Pairs


class Market:
    """A game that has been matched and classified. Only the engine changes it.

    The runner builds it. `narrated` says that its sweeps will emit events.
    """

    def __init__(self, game: Game, start: Split | None = None, narrated: bool = False) -> None:
        self._game = game
        self._matched = MatchedGame(data_of(game), start, emit_events=narrated)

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


def matched_game(market: Market) -> MatchedGame:
    return market._matched  # noqa: SLF001  (the runner drives the engine, which plugins must not reach)
