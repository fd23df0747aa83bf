"""Which gains can move, and which move together: the strongly connected components of the tight constraints.

The nodes are the agents, the deals that stand at their limits, and ground. An arc from a to b says that a's shift
is at least b's.
"""

from typing import NamedTuple

import numpy as np

from equicore.algorithms.classification.cycles import STAGE, Potentials, find_leaders
from equicore.model.split import Split
from equicore.model.teams import NO_BEST_TEAMS, Teams
from equicore.model.trades import Trades
from equicore.runtime.kernels import NONE, Array, Index


class Standing(NamedTuple):
    """A best matching, seen from its bounds. Each pair of arrays is left, then right."""

    teams: Teams  # all but those at their limits
    trades: Trades
    at_limit: Trades
    is_at_limit: Array  # by trade
    has_spare: tuple[Array, Array]  # by agent
    is_at_minimum: tuple[Array, Array]  # by agent; never without a minimum
    bonus: tuple[Array, Array]


class Moving(NamedTuple):
    """Each node's component, or NONE if it is ground's."""

    count: int  # type: ignore[assignment]
    left: Index
    right: Index
    at_limit: Index


def find_groups(deals: Standing, base: Split, floors: Split) -> Moving:
    """Both splits have their `own` gains for every deal at its limit, and no bonus."""
    teams, own, own_floors = deals.teams, base.own, floors.own
    assert own is not None and own_floors is not None
    (left_count, right_count), arithmetic = teams.shape, teams.arithmetic(1)
    first_left, first_right = (right_count, 0) if teams.flipped else (0, left_count)
    lefts, rights = first_left + np.arange(left_count), first_right + np.arange(right_count)
    pairs = left_count + right_count + np.arange(len(own.left))
    ground, is_free = left_count + right_count + len(pairs), ~deals.is_at_limit
    on_left, on_right = own.left_gain == base.left[own.left], own.right_gain == base.right[own.right]
    to_ground = (
        lefts[base.left == floors.left],
        rights[deals.has_spare[1] & (base.right == 0)],
        pairs[own.left_gain == own_floors.left_gain],
    )
    from_ground = (
        lefts[deals.has_spare[0] & (base.left == 0)],
        rights[base.right == floors.right],
        pairs[own.right_gain == own_floors.right_gain],
    )
    arcs = [
        (rights[deals.trades.right[is_free]], lefts[deals.trades.left[is_free]]),
        (pairs[on_left], lefts[own.left[on_left]]),
        (rights[own.right[on_right]], pairs[on_right]),
        *((nodes, np.full(len(nodes), ground)) for nodes in to_ground),
        *((np.full(len(nodes), ground), nodes) for nodes in from_ground),
    ]
    # The walk reads teams from the rows' side to the other, so with the right side as rows every arc is reversed.
    tails, heads = teams.orient(*(np.concatenate(ends).astype(np.int32) for ends in zip(*arcs, strict=True)))
    stored = (arithmetic.values(base.left + deals.bonus[0]), arithmetic.values(base.right + deals.bonus[1]))
    potentials = Potentials(teams.rows, NO_BEST_TEAMS, *teams.orient(*stored))
    leader = arithmetic.run(find_leaders, STAGE, potentials, tails, heads, ground + 1)
    return _numbered(leader[np.concatenate((lefts, rights, pairs))], int(leader[ground]), teams.shape)


def _numbered(leaders: Index, frozen: int, shape: tuple[int, int]) -> Moving:
    """In the order of their first members."""
    first = np.empty(len(leaders) + 1, np.int32)
    first[leaders[::-1]] = np.arange(len(leaders), dtype=np.int32)[::-1]
    opens = (first[leaders] == np.arange(len(leaders))) & (leaders != frozen)
    numbers = np.where(leaders == frozen, np.int32(NONE), opens.cumsum(dtype=np.int32)[first[leaders]] - np.int32(1))
    return Moving(int(opens.sum()), *np.split(numbers, [shape[0], sum(shape)]))
