"""The claims that chains of tight teams decide, for all agents at once."""

from collections.abc import Callable
from functools import partial

import numpy as np

from equicore.proof.chains import PairGraph
from equicore.results.verdict import Verdict
from equicore.runtime.kernels import NONE, Array
from equicore.runtime.kernels.arithmetic import ascending

_SIDES = (0, 1)


def _cannot_rise(graph: PairGraph, side: int) -> Array:
    """By node: raising its `side` agent is blocked, or lowers someone paid no more than that agent."""
    losing = graph.profits[1 - side]
    poorest = graph.first_forced(side, np.concatenate(([graph.ground], ascending(losing))))
    held: Array = (poorest == graph.ground) | (losing.take(poorest, mode="clip") <= graph.profits[side])
    return held


def _cannot_fall(graph: PairGraph, side: int) -> Array:
    """By node: lowering its `side` agent is blocked, or raises someone paid no less than that agent."""
    gaining, losing = graph.profits[1 - side], graph.profits[side]
    richest = graph.first_forced(1 - side, np.concatenate((graph.blockers(1 - side), ascending(gaining)[::-1])))
    blocked = (richest == graph.ground) | (losing.take(richest, mode="clip") == 0)
    held: Array = blocked | (gaining.take(richest, mode="clip") >= losing)
    return held


def _is_blocked(graph: PairGraph, side: int) -> Array:
    blocked: Array = graph.first_forced(side, graph.blockers(side)) != NONE
    return blocked


def _move(graph: PairGraph, side: int, node: int, headline: str) -> Verdict:
    return graph.improvement(side, graph.forced_by(side, node).reached, headline)


def _worst_failure(graph: PairGraph, passes: list[Array], sign: int) -> tuple[int, int] | None:
    """The side and node of the failing agent whose profit, times `sign`, is least."""
    failures = []
    for side in _SIDES:
        if not passes[side].all():
            nodes = (~passes[side]).nonzero()[0]
            ranks = sign * graph.profits[side][nodes]
            failures.append((ranks.min(), side, int(nodes[ranks.argmin()])))
    return min(failures)[1:] if failures else None


def _check_leximin(graph: PairGraph) -> Verdict:
    if failure := _worst_failure(graph, [_cannot_rise(graph, side) for side in _SIDES], 1):
        return _move(graph, *failure, "An agent could be lifted by lowering only better-paid ones")
    return Verdict("", "The split is leximin: nobody can gain without lowering someone who is paid no more.")


def _check_leximax(graph: PairGraph) -> Verdict:
    if failure := _worst_failure(graph, [_cannot_fall(graph, side) for side in _SIDES], -1):
        side, node = failure
        return _move(graph, 1 - side, node, "An agent could be lowered by raising only worse-paid ones")
    return Verdict("", "The split is leximax: nobody can be lowered without raising someone who is paid no less.")


def _check_extreme(side: int, graph: PairGraph) -> Verdict:
    word = "right" if side else "left"
    blocked = _is_blocked(graph, side)
    if not blocked.all():
        return _move(graph, side, int(blocked.argmin()), f"The {word} side could get more")
    return Verdict("", f"The split is {word}-optimal: no {word} agent gets more anywhere in the core.")


def _check_min_spread(graph: PairGraph) -> Verdict:
    least_spread = Verdict("", "The split has the least spread in the core.")
    profits = graph.profits
    # An agent is essential exactly when some core split pays it.
    essential = [(profits[side] > 0) | ~_is_blocked(graph, side) for side in _SIDES]
    counted = np.concatenate([profits[side][essential[side]] for side in _SIDES])
    if not len(counted):
        return least_spread
    worst = [essential[side] & (profits[side] == counted.min()) for side in _SIDES]
    best = [profits[side] == counted.max() for side in _SIDES]
    for side in _SIDES:
        if (graph.first_forced(side, best[side].nonzero()[0])[worst[side]] != NONE).any():
            return least_spread
    if not any(_cannot_rise(graph, side)[worst[side]].any() for side in _SIDES):
        side = 0 if worst[0].any() else 1
        return _move(graph, side, int(worst[side].argmax()), "The spread would shrink if the worst-paid were lifted")
    if not any(_cannot_fall(graph, side)[best[side]].any() for side in _SIDES):
        side = 0 if best[0].any() else 1
        return _move(graph, 1 - side, int(best[side].argmax()), "The spread would shrink if the best-paid were lowered")
    return least_spread


CHAIN_CHECKS: dict[str, Callable[[PairGraph], Verdict]] = {
    "leximin": _check_leximin,
    "leximax": _check_leximax,
    "min-spread": _check_min_spread,
    "left-optimal": partial(_check_extreme, 0),
    "right-optimal": partial(_check_extreme, 1),
}
