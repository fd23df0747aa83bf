"""The chain that holds an agent's least gain where it is."""

from typing import NamedTuple

import numpy as np

from equicore.proof.gains import GainGraph
from equicore.proof.reach import Reach
from equicore.results.explanation import Limit


class Step(NamedTuple):
    side: int
    position: int
    gain: int  # in the split's scale: its margin; or, for the last, its gain in the deal that ends the chain


def find_chain(graph: GainGraph, side: int, position: int, more: bool) -> tuple[list[Step], Limit]:
    """The shortest chain that blocks the move outright; or, if none does, that makes it unfair.

    It passes each margin at most once, and so names no agent twice.
    """
    gaining, start = side if more else 1 - side, _margin_at(graph, int(graph.nodes[side][position]))
    reach = graph.forced_by(gaining, int(graph.nodes[side][position]))
    if graph.ground in reach.reached:
        last = int(graph.tails(gaining)[reach.via[graph.ground]])
        steps = _path_to(graph, reach, gaining, last)
        if last > graph.ground:
            return steps, Limit.UNMATCHED if steps[-1].side == gaining else Limit.ZERO
        loser = _gain_in(graph, last, 1 - gaining)  # at its floor
        return steps if any(step[:2] == loser[:2] for step in steps) else [*steps, loser], Limit.ZERO
    if not more and (held := _held_by_own_deals(graph, start)) is not None:
        return held
    deals = reach.reached[reach.reached < graph.ground]
    is_unfair = graph.profits[1 - gaining][deals] <= start.gain if more else graph.profits[gaining][deals] >= start.gain
    if not is_unfair.any():
        return [], Limit.NONE
    steps = _path_to(graph, reach, gaining, last := int(deals[is_unfair.argmax()]))
    return ([*steps, _gain_in(graph, last, 1 - gaining)], Limit.POORER) if more else (steps, Limit.RICHER)


def _held_by_own_deals(graph: GainGraph, start: Step) -> tuple[list[Step], Limit] | None:
    """A least gain falls only with one of the agent's worst deals, and with every one that is below its limit."""
    side, position, margin = start
    worst = np.flatnonzero((graph.trades.agents(side) == position) & (graph.profits[side] == margin))
    is_rich, (is_at_floor, is_at_limit) = (
        graph.profits[1 - side][worst] >= margin,
        (
            flags[worst] > 0 if len(flags) else np.zeros(len(worst), bool)
            for flags in ((graph.deals.left, graph.deals.right)[side].is_at_floor, graph.deals.is_at_limit)
        ),
    )
    if is_at_floor.all():
        return [start], Limit.ZERO
    holds = is_rich if (is_rich | is_at_floor).all() else is_rich & ~is_at_limit
    return ([start, _gain_in(graph, int(worst[holds][-1]), 1 - side)], Limit.RICHER) if holds.any() else None


def _path_to(graph: GainGraph, reach: Reach, gaining: int, node: int) -> list[Step]:
    """The margins from where the search began."""
    nodes = [node]
    while nodes[-1] != reach.reached[0]:
        nodes.append(int(graph.tails(gaining)[reach.via[nodes[-1]]]))
    return [_margin_at(graph, node) for node in reversed(nodes) if node > graph.ground]


def _margin_at(graph: GainGraph, node: int) -> Step:
    position, left_count = node - graph.ground - 1, len(graph.nodes[0])
    side, position = (0, position) if position < left_count else (1, position - left_count)
    return Step(side, position, int(graph.split.of(side)[position]))


def _gain_in(graph: GainGraph, trade: int, side: int) -> Step:
    return Step(side, int(graph.trades.agents(side)[trade]), int(graph.profits[side][trade]))
