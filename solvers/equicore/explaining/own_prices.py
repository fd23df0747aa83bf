"""The chain that holds an agent's least gain, where deals may have prices of their own."""

import numpy as np

from equicore.proof.gains import GainGraph
from equicore.results.explanation import Limit

Step = tuple[int, int, int]  # side, position, and its gain in the split's scale


def find_chain(graph: GainGraph, side: int, position: int, more: bool) -> tuple[list[Step], Limit]:
    """The shortest chain that blocks the move outright; or, if none does, that makes it unfair."""
    margin = int((graph.split.left, graph.split.right)[side][position])
    start = side, position, margin
    worst = np.flatnonzero((graph.trades.agents(side) == position) & (graph.profits[side] == margin))
    if not len(worst):
        return [start], Limit.UNMATCHED if more else Limit.ZERO
    gaining, first = side if more else 1 - side, int(worst[0])
    reach, tails = graph.forced_by(gaining, first), graph.upper if gaining else graph.lower
    if graph.ground in reach.reached:
        last, limit = int(tails[reach.via[graph.ground]]), Limit.ZERO
    else:
        deals = reach.reached[reach.reached < graph.ground]
        is_unfair = graph.profits[1 - gaining][deals] <= margin if more else graph.profits[gaining][deals] >= margin
        if not is_unfair.any():
            return [], Limit.NONE
        last, limit = int(deals[is_unfair.argmax()]), Limit.POORER if more else Limit.RICHER
    nodes = [last]
    while nodes[-1] != first:
        nodes.append(int(tails[reach.via[nodes[-1]]]))
    steps = [start, *(_margin_at(graph, node) for node in reversed(nodes) if node > graph.ground)]
    if last < graph.ground:
        hurt = gaining if limit == Limit.RICHER else 1 - gaining
        steps.append((hurt, int(graph.trades.agents(hurt)[last]), int(graph.profits[hurt][last])))
    elif steps[-1][0] == gaining:
        limit = Limit.UNMATCHED
    return [step for at, step in enumerate(steps) if at == 0 or step[:2] != steps[at - 1][:2]], limit


def _margin_at(graph: GainGraph, node: int) -> Step:
    side = int(node >= graph.first[1])
    position = node - graph.first[side]
    return side, position, int((graph.split.left, graph.split.right)[side][position])
