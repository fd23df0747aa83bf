"""Chooses the matcher for a game."""

from equicore.algorithms.bounded.game import BoundedGame
from equicore.algorithms.bounded.simplex import match_bounded
from equicore.algorithms.matched_game import MatchedGame, match_unbounded
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Matching, Trades


def best_matching(game: GameData) -> Matching:
    return match_bounded(game) if game.is_bounded else match_unbounded(game.teams, game.multiples)


def match_game(game: GameData, start: Split | None = None) -> MatchedGame:
    return (BoundedGame if game.is_bounded else MatchedGame)(game, start)


def witness(game: GameData) -> Trades | None:
    """Trades for the proof to check a split against, where it cannot find its own. Any best matching will do."""
    return None if game.multiples is None and not game.is_bounded else best_matching(game).trades
