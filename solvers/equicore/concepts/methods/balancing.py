"""Finds the nucleolus on a game's candidate teams, adding teams until no other could matter."""

import numpy as np

from equicore.algorithms.engine.graph import CoreGraph
from equicore.concepts.methods.parametric import STAGE, Balanced, balance
from equicore.model.teams import TeamList, join_teams
from equicore.runtime.checkpoints import checkpoint
from equicore.runtime.kernels import NONE, Array, Values
from equicore.runtime.kernels.arithmetic import MAX_MAGNITUDE, compact, times
from equicore.runtime.tuning import tuning


def find_nucleolus(graph: CoreGraph) -> tuple[Values, int]:
    """The components' shifts, and their scale."""
    while True:
        balanced = balance(_arcs(graph), graph.count + 1)
        shifts = np.array(balanced.positions[:-1], object) - balanced.positions[-1]
        missed = None if graph.complete else _missed_teams(graph, balanced, shifts)
        if missed is None or not len(missed.left):
            return compact(shifts), balanced.scale
        graph.add(missed)


def _arcs(graph: CoreGraph) -> list[tuple[int, int, int]]:
    """(tail, head, slack), where the last node is ground and holds all whose profits are fixed."""
    arcs, ground = graph.arcs(graph.teams.arithmetic(1)), graph.count
    start, room = arcs.start.tolist(), arcs.room.tolist()
    listed = []
    for component in range(ground):
        checkpoint(STAGE)
        up, down = 2 * component, 2 * component + 1
        listed += [(ground, component, room[up]), (component, ground, room[down])]
        leaving = slice(start[down], start[down + 1])
        listed += [
            (component, *arc) for arc in zip(arcs.target[leaving].tolist(), arcs.slack[leaving].tolist(), strict=True)
        ]
    return listed


def _missed_teams(graph: CoreGraph, balanced: Balanced, shifts: Values) -> TeamList:
    """Teams of a dense game whose surplus is below the level at which their two nodes were joined."""
    teams, scale = graph.teams, balanced.scale
    rough_scale = min(scale, MAX_MAGNITUDE // teams.largest or 1)
    exact = graph.split(shifts, scale)
    profit, other_profit = (side.astype(object) for side in teams.orient(exact.left, exact.right))
    rough, other_rough = (compact(side * rough_scale // scale) for side in (profit, other_profit))
    levels = np.array([*balanced.levels, -2 * scale * teams.largest], object)  # NONE finds a level below all
    rough_levels = compact(levels * rough_scale // scale)
    place = np.argsort(balanced.order)
    places, other_places = (place[side] for side in teams.orient(graph.fundamentals.left, graph.fundamentals.right))
    joins, pieces = np.array(balanced.joins, np.int64), []
    for agent, row in enumerate(teams.rows.weight.reshape(len(profit), -1)):
        checkpoint(STAGE)
        join = _joins_from(joins, places[agent])[other_places]
        margin = rough[[agent]] + other_rough - times(row, rough_scale) - rough_levels[join]
        close = ((margin <= 0) & (row > 0) & (join != NONE)).nonzero()[0]
        if len(close):
            surplus = profit[agent] + other_profit[close] - row[close].astype(object) * scale
            worst = np.argsort(surplus, kind="stable")
            missed = close[worst[(surplus < levels[join[close]])[worst]][: 4 * tuning.shortlist]].astype(np.int32)
            pieces.append(TeamList(*teams.orient(np.full(len(missed), agent, np.int32), missed), row[missed]))
    return join_teams(pieces, np.int64)


def _joins_from(joins: Array, place: int) -> Array:
    """For each place in the order, the join that first linked it with `place`: the last one between them."""
    before = np.maximum.accumulate(joins[:place][::-1])[::-1]
    return np.concatenate((before, [NONE], np.maximum.accumulate(joins[place:])))
