"""The claims that chains of tight teams decide, for all agents at once."""

from typing import NamedTuple

from equicore.proof.deals import Deals, gains_by_trade
from equicore.proof.gains import Forcing
from equicore.proof.reach import Adjacency, adjacency, search
from equicore.runtime.kernels import NONE, Index, Values, fill, inline, kernel
from equicore.runtime.kernels.grouping import sort_by
from equicore.runtime.kernels.workspace import Workspace, new_index

CORE, LEXIMIN, LEXIMAX, MIN_SPREAD, LEFT_OPTIMAL, RIGHT_OPTIMAL = range(6)
SOUND, COULD_LIFT, COULD_LOWER, COULD_GAIN, COULD_LIFT_WORST, COULD_LOWER_BEST = range(6)

Finding = tuple[int, int, int]  # one of those, the side that could gain, and a trade at which it could


class Move(NamedTuple):
    """One side gains."""

    gaining: Values  # by trade: that side's gain
    losing: Values
    forcing: Adjacency  # from each node to those whose gain would force its own


@kernel
def check_claim(work: Workspace, claim: int, deals: Deals, arcs: Forcing) -> Finding:
    left, right = gains_by_trade(work, deals.left), gains_by_trade(work, deals.right)
    leftwards = Move(left, right, adjacency(work, arcs.upper, arcs.lower, arcs.nodes))
    rightwards = Move(right, left, adjacency(work, arcs.lower, arcs.upper, arcs.nodes))
    if claim == MIN_SPREAD:
        return _check_min_spread(work, leftwards, rightwards)
    if claim >= LEFT_OPTIMAL:
        node = _first(_is_blocked(work, leftwards if claim == LEFT_OPTIMAL else rightwards), 0)
        if node == NONE:
            return SOUND, 0, NONE
        return COULD_GAIN, claim - LEFT_OPTIMAL, node
    return _check_lexicographic(work, leftwards, rightwards, claim == LEXIMIN)


@kernel
def _first(flags: Index, wanted: int) -> int:
    for node in range(len(flags)):
        if flags[node] == wanted:
            return node
    return NONE


@kernel
def _forces_any(work: Workspace, move: Move, targets: Index) -> Index:
    """By node, 1 if its gain forces that of one of the `targets`, and else 0."""
    flags = search(work, move.forcing, targets).source[: len(move.gaining)]
    for node in range(len(flags)):
        flags[node] = flags[node] != NONE
    return flags


@kernel
def _is_blocked(work: Workspace, move: Move) -> Index:
    return _forces_any(work, move, fill(new_index(work, 1), len(move.gaining)))


@kernel
def _is_held(work: Workspace, move: Move, lifts: bool) -> Index:
    """By node, 1 if its gain is blocked or unfair.

    If it is meant to lift the gainer, it is unfair when it lowers someone paid no more than that agent. If it is meant
    to lower the loser, it is unfair when it raises someone paid no less.
    """
    ground = len(move.gaining)
    sources = fill(new_index(work, ground + 1), ground)
    hurt_first = sources[1:]  # the poorest losers, or the richest gainers
    sort_by(work, hurt_first, move.losing if lifts else move.gaining)
    for at in range(0 if lifts else ground >> 1):
        hurt_first[at], hurt_first[ground - 1 - at] = hurt_first[ground - 1 - at], hurt_first[at]
    held = search(work, move.forcing, sources).source[:ground]
    for node in range(ground):
        hurt = held[node]
        if hurt == ground:
            held[node] = 1
        else:
            held[node] = move.losing[hurt] <= move.gaining[node] if lifts else move.gaining[hurt] >= move.losing[node]
    return held


@kernel
def _check_lexicographic(work: Workspace, leftwards: Move, rightwards: Move, lifts: bool) -> Finding:
    """Of the agents that fail, it names the poorest for leximin and the richest for leximax."""
    worst_side, worst_node, worst_rank = 0, NONE, 0
    for side in range(2):
        move = rightwards if side else leftwards
        held = _is_held(work, move, lifts)
        for node in range(len(held)):
            rank = move.gaining[node] if lifts else -move.losing[node]
            if held[node] == 0 and (worst_node == NONE or rank < worst_rank):
                worst_side, worst_node, worst_rank = side, node, rank
    if worst_node == NONE:
        return SOUND, 0, NONE
    fault = COULD_LIFT if lifts else COULD_LOWER
    return fault, worst_side, worst_node


@kernel
def _check_min_spread(work: Workspace, leftwards: Move, rightwards: Move) -> Finding:
    is_fixed, is_blocked_rightwards = _is_blocked(work, leftwards), _is_blocked(work, rightwards)
    for node in range(len(is_fixed)):
        is_fixed[node] &= is_blocked_rightwards[node]
    least, greatest = _extent(leftwards, is_fixed)
    lift, lower = (SOUND, 0, NONE), (SOUND, 0, NONE)
    is_worst_held = is_best_held = False
    for side in range(2):
        move = rightwards if side else leftwards
        forces_best = _forces_any(work, move, _paid(work, move.gaining, greatest, is_fixed))
        cannot_lift, cannot_lower = _is_held(work, move, True), _is_held(work, move, False)
        for node in range(len(move.gaining)):
            if move.gaining[node] == least and _counts(least, is_fixed[node]):
                if forces_best[node]:
                    return SOUND, 0, NONE
                is_worst_held |= cannot_lift[node] == 1
                lift = (COULD_LIFT_WORST, side, node) if lift[0] == SOUND else lift
            if move.losing[node] == greatest and _counts(greatest, is_fixed[node]):
                is_best_held |= cannot_lower[node] == 1
                lower = (COULD_LOWER_BEST, side, node) if lower[0] == SOUND else lower
    if not is_worst_held:
        return lift
    if not is_best_held:
        return lower
    return SOUND, 0, NONE


@inline
def _counts(gain: int, is_fixed: int) -> bool:
    """A gain is essential unless it is 0 in every stable split."""
    return gain != 0 or is_fixed == 0


@kernel
def _extent(move: Move, is_fixed: Index) -> tuple[int, int]:
    """The least and greatest essential gain of both sides."""
    least, greatest, is_first = 0, 0, True
    for node in range(2 * len(is_fixed)):
        gain = move.losing[node >> 1] if node & 1 else move.gaining[node >> 1]
        if _counts(gain, is_fixed[node >> 1]):
            least, greatest = (gain, gain) if is_first else (min(least, gain), max(greatest, gain))
            is_first = False
    return least, greatest


@kernel
def _paid(work: Workspace, profit: Values, amount: int, is_fixed: Index) -> Index:
    nodes, count = new_index(work, len(profit)), 0
    for node in range(len(profit)):
        nodes[count] = node
        count += profit[node] == amount and _counts(amount, is_fixed[node])
    return nodes[:count]
