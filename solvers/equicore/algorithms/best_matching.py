"""Chooses the matcher for a game."""

from functools import partial

from equicore.algorithms.matching import match
from equicore.algorithms.shortfall import check_at_a_glance, refuse_any_shortfall
from equicore.algorithms.transport import transport
from equicore.model.game_data import GameData
from equicore.model.trades import Matching, Trades


def is_one_to_one(game: GameData) -> bool:
    return game.multiples is None and not game.is_bounded


def best_matching(game: GameData) -> Matching:
    """Raises `Infeasible`."""
    if is_one_to_one(game):
        return match(game.teams)
    check_at_a_glance(game)
    return transport(game.network, partial(refuse_any_shortfall, game))


def witness(game: GameData) -> Trades | None:
    """Trades for the proof to check a split against, where it cannot find its own. Any best matching will do."""
    return None if is_one_to_one(game) else best_matching(game).trades
