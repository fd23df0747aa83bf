"""From the structure of the best matchings to the engine's graph.

No gain may fall below its *floor*: the smaller of 0 and its leximin value. So finding the floors takes a sweep, though
only if some potential is negative.
"""

import numpy as np

from equicore.algorithms.classification.components import Fundamentals, find_fundamentals
from equicore.algorithms.classification.structure import Structure, loose_floors, with_room_for
from equicore.algorithms.engine.driver import Engine
from equicore.algorithms.engine.graph import CoreGraph, Holds
from equicore.algorithms.engine.sweep import Drive, Sweep
from equicore.model.game_data import GameData
from equicore.model.split import Split
from equicore.model.trades import Trades
from equicore.runtime.kernels import Array, Counts


def find_graph(game: GameData, structure: Structure) -> CoreGraph:
    """Its base is above every floor."""
    teams, matching, fundamentals, is_full, is_at_minimum = structure
    if is_at_minimum is None:
        return _graph(game, structure, None)
    base, leximin, subdivisions = matching.base, None, 1
    if base.has_loss:
        leximin = _leximin(_graph(game, structure, loose_floors(base, is_at_minimum)))
        if leximin.has_loss:  # the floors may then lie between multiples of the game's unit
            base, subdivisions, teams = leximin._replace(scale=1), leximin.scale, teams.times(leximin.scale)
        else:
            base = leximin.rounded(leximin.scale)
        matching = matching._replace(base=base.with_own(matching.base.own))
    floors = matching.base.each(lambda gains: np.minimum(gains, 0))
    teams = with_room_for(teams, matching.base, floors)
    fundamentals = find_fundamentals(teams, matching, game.multiples, floors)
    graph = _graph(game, Structure(teams, matching, fundamentals, is_full, is_at_minimum), floors, subdivisions)
    graph.leximin = leximin
    return graph


def _leximin(graph: CoreGraph) -> Split:
    engine = Engine(graph, None)
    engine.run_untraced(Sweep("leximin", Drive.LIFT_LEAST))
    return graph.in_games_unit(engine.point.split)


def _graph(game: GameData, structure: Structure, floors: Split | None, subdivisions: int = 1) -> CoreGraph:
    """Of the deals at their limits, it keeps the gains of the full pairs."""
    teams, (trades, base, best, is_at_limit), fundamentals, is_full, is_at_minimum = structure
    if is_full is None and is_at_minimum is None:
        return CoreGraph(teams, best, base, fundamentals, game.unit)
    full = np.zeros(0, np.intp) if is_full is None else is_full.nonzero()[0]
    deals = is_at_limit.nonzero()[0][full]
    own = (trades.left[deals], trades.right[deals]) if len(deals) else None
    left, right = (np.concatenate((np.arange(count), count + full)) for count in teams.shape)
    base = Split(base.left[left], base.right[right], 1, own)
    floors = floors and Split(floors.left[left], floors.right[right], 1, own)
    fundamentals = Fundamentals(fundamentals.count, fundamentals.left[left], fundamentals.right[right])
    lots, has_spare = zip(*(_lots_by_gain(game, trades, deals, side) for side in (0, 1)), strict=True)
    holds = None if own is None and floors is None else Holds(lots, has_spare, floors)
    return CoreGraph(teams, best, base, fundamentals, game.unit, holds, subdivisions)


def _lots_by_gain(game: GameData, trades: Trades, full: Array, side: int) -> tuple[Counts, Array]:
    """Also who has a lot to spare. `full` are the full pairs' places among the trades."""
    lots = trades.sold(side, len(game.sides[side]))
    has_spare = game.has_spare(side, lots)
    np.subtract.at(lots, trades.agents(side)[full], trades.lots[full])
    return np.concatenate((lots, trades.lots[full])), has_spare
