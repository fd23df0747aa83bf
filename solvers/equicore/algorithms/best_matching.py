"""Chooses the matcher for a game."""

from functools import partial

from equicore.algorithms.matching import match
from equicore.algorithms.renumbering import Numbering, renumber
from equicore.algorithms.shortfall import check_at_a_glance, refuse_any_shortfall
from equicore.algorithms.transport import transport
from equicore.model.game_data import GameData
from equicore.model.trades import Matching, Trades


def _is_one_to_one(game: GameData) -> bool:
    return game.multiples is None and not game.has_minimums


def best_matching(game: GameData) -> Matching:
    """Raises `Infeasible`."""
    if _is_one_to_one(game):
        return match(game.teams)
    check_at_a_glance(game)
    return transport(game.network, partial(refuse_any_shortfall, game))


def renumbered_matching(game: GameData) -> tuple[Numbering, Matching]:
    """The one-to-one matcher is quicker with neighbours near in memory."""
    if _is_one_to_one(game):
        return (numbering := renumber(game.teams)), match(numbering.teams)
    return Numbering(game.teams, None), best_matching(game)


def witness(game: GameData) -> Trades | None:
    """Trades for the proof to check a split against, where it cannot find its own. Any best matching will do."""
    return None if _is_one_to_one(game) else best_matching(game).trades
