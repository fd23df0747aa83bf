"""Chooses the matcher for a game."""

from equicore.algorithms.matching import match
from equicore.algorithms.transport import transport
from equicore.model.game_data import GameData
from equicore.model.teams import Teams
from equicore.model.trades import Matching, Quantities, Trades


def best_matching(teams: Teams, quantities: Quantities | None) -> Matching:
    return match(teams) if quantities is None or quantities.are_single else transport(teams, quantities)


def witness(game: GameData) -> Trades | None:
    """Trades for the proof to check a split against, where it cannot find its own. Any best matching will do."""
    return None if game.multiples is None else transport(game.teams, game.multiples).trades
