"""The claims that chains of tight teams decide, for all agents at once."""

from typing import NamedTuple

from equicore.proof.chains import Links
from equicore.proof.deals import OVERPAID, SOUND, Finding, Party
from equicore.proof.reach import Adjacency, adjacency, search
from equicore.runtime.kernels import NONE, Index, Values, kernel
from equicore.runtime.kernels.grouping import sort_by
from equicore.runtime.kernels.workspace import Workspace, new_index, new_values

CORE, LEXIMIN, LEXIMAX, MIN_SPREAD, LEFT_OPTIMAL, RIGHT_OPTIMAL = range(6)
# Findings, each with the side that could gain and a node at which it could.
COULD_LIFT, COULD_LOWER, COULD_GAIN, COULD_LIFT_WORST, COULD_LOWER_BEST = range(OVERPAID + 1, OVERPAID + 6)


class Move(NamedTuple):
    """One side gains. Each array is by node, without ground."""

    gaining: Values  # that side's profit
    losing: Values
    forcing: Adjacency  # from each node to those whose gain would force its own


@kernel
def check_claim(work: Workspace, claim: int, left: Party, right: Party, links: Links) -> Finding:
    nodes, left_profit, right_profit = len(left.trader) + 1, _by_node(work, left), _by_node(work, right)
    leftwards = Move(left_profit, right_profit, adjacency(work, links.left_end, links.right_end, nodes))
    rightwards = Move(right_profit, left_profit, adjacency(work, links.right_end, links.left_end, nodes))
    return check_moves(work, claim, leftwards, rightwards)


@kernel
def check_moves(work: Workspace, claim: int, leftwards: Move, rightwards: Move) -> Finding:
    """Nodes after ground only pass gains on."""
    if claim == MIN_SPREAD:
        return _check_min_spread(work, leftwards, rightwards)
    if claim >= LEFT_OPTIMAL:
        node = _first(_is_blocked(work, leftwards if claim == LEFT_OPTIMAL else rightwards), 0)
        if node == NONE:
            return SOUND, 0, NONE
        return COULD_GAIN, claim - LEFT_OPTIMAL, node
    return _check_lexicographic(work, leftwards, rightwards, claim == LEXIMIN)


@kernel
def _by_node(work: Workspace, party: Party) -> Values:
    profit = new_values(work, len(party.trader))
    for node in range(len(profit)):
        profit[node] = party.profit[party.trader[node]]
    return profit


@kernel
def _first(flags: Index, wanted: int) -> int:
    for node in range(len(flags)):
        if flags[node] == wanted:
            return node
    return NONE


@kernel
def _list_blockers(move: Move, sources: Index) -> int:
    """Ground, and the nodes whose loser has nothing to lose. Returns their number."""
    sources[0], count = len(move.losing), 1
    for node in range(len(move.losing)):
        if move.losing[node] == 0:
            sources[count], count = node, count + 1
    return count


@kernel
def _forces_any(work: Workspace, move: Move, targets: Index) -> Index:
    """By node, 1 if its gain forces that of one of the `targets`, and else 0."""
    flags = search(work, move.forcing, targets).source[: len(move.gaining)]
    for node in range(len(flags)):
        flags[node] = flags[node] != NONE
    return flags


@kernel
def _is_blocked(work: Workspace, move: Move) -> Index:
    blockers = new_index(work, len(move.gaining) + 1)
    return _forces_any(work, move, blockers[: _list_blockers(move, blockers)])


@kernel
def _is_held(work: Workspace, move: Move, lifts: bool) -> Index:
    """By node, 1 if its gain is blocked or unfair.

    If it is meant to lift the gainer, it is unfair when it lowers someone paid no more than that agent. If it is meant
    to lower the loser, it is unfair when it raises someone paid no less.
    """
    ground, sources = len(move.gaining), new_index(work, 2 * len(move.gaining) + 1)
    first = _list_blockers(move, sources)
    hurt_first = sources[first : first + ground]  # the poorest losers, or the richest gainers
    sort_by(work, hurt_first, move.losing if lifts else move.gaining)
    for at in range(0 if lifts else ground >> 1):
        hurt_first[at], hurt_first[ground - 1 - at] = hurt_first[ground - 1 - at], hurt_first[at]
    held = search(work, move.forcing, sources[: first + ground]).source[:ground]
    for node in range(ground):
        hurt = held[node]
        if hurt == ground or move.losing[hurt] == 0:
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
    least, greatest = _extent(work, leftwards, rightwards)
    lift, lower = (SOUND, 0, NONE), (SOUND, 0, NONE)
    is_worst_held = is_best_held = False
    for side in range(2):
        move = rightwards if side else leftwards
        forces_best = _forces_any(work, move, _paid(work, move.gaining, greatest))
        is_blocked, cannot_lift, cannot_lower = (
            _is_blocked(work, move),
            _is_held(work, move, True),
            _is_held(work, move, False),
        )
        for node in range(len(move.gaining)):
            if move.gaining[node] == least and (least > 0 or is_blocked[node] == 0):
                if forces_best[node]:
                    return SOUND, 0, NONE
                is_worst_held |= cannot_lift[node] == 1
                lift = (COULD_LIFT_WORST, side, node) if lift[0] == SOUND else lift
            if move.losing[node] == greatest:
                is_best_held |= cannot_lower[node] == 1
                lower = (COULD_LOWER_BEST, side, node) if lower[0] == SOUND else lower
    if not is_worst_held:
        return lift
    if not is_best_held:
        return lower
    return SOUND, 0, NONE


@kernel
def _extent(work: Workspace, leftwards: Move, rightwards: Move) -> tuple[int, int]:
    """The least and greatest essential profit. An agent is essential exactly when some core split pays it."""
    least, greatest = NONE, 0
    for side in range(2):
        move = rightwards if side else leftwards
        is_blocked = _is_blocked(work, move)
        for node in range(len(is_blocked)):
            if move.gaining[node] > 0 or is_blocked[node] == 0:
                least = move.gaining[node] if least == NONE else min(least, move.gaining[node])
                greatest = max(greatest, move.gaining[node])
    return least, greatest


@kernel
def _paid(work: Workspace, profit: Values, amount: int) -> Index:
    nodes, count = new_index(work, len(profit)), 0
    for node in range(len(profit)):
        nodes[count] = node
        count += profit[node] == amount
    return nodes[:count]
