"""The agents as members of components: their profits at given shifts, and the teams between them."""

from typing import NamedTuple

from equicore.algorithms.picking import EdgeList, Query, list_teams
from equicore.model.teams import BestTeams, Rows
from equicore.runtime.kernels import NONE, Index, Values, entry, fill, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_values

STAGE = "repairing"
CLOCKWISE, ANTICLOCKWISE = 1, -1


class Members(NamedTuple):
    """Each agent's component and base profit."""

    left: Index
    right: Index
    left_base: Values
    right_base: Values
    components: int
    infinity: int


class Extents(NamedTuple):
    """By directed component: the least and greatest base profit on the side that loses in that direction.

    A passive component has no profit that counts, and its least is above its greatest.
    """

    least: Values
    greatest: Values
    room: Values  # how far it may move before a profit reaches its own floor
    least_frozen: int  # of the essential agents outside every component; infinity if there is none
    greatest_frozen: int
    any_fixed: bool  # whether anyone is outside every component


class MarginArcs(NamedTuple):
    """Each holds one of a full pair's gains at or above its agent's margin. That agent's position is complemented."""

    tail: Index
    head: Index
    slack: Values
    left: Index
    right: Index


class SideProfits(NamedTuple):
    left: Values
    right: Values


@inline
def directed_component(component: int, direction: int) -> int:
    return 2 * component + (1 if direction < 0 else 0)


@entry
def measure_components(work: Workspace, members: Members) -> Extents:
    least = fill(new_values(work, 2 * members.components), members.infinity)
    greatest = fill(new_values(work, 2 * members.components), 0)
    least_frozen, greatest_frozen, any_fixed = members.infinity, 0, False
    for direction in range(ANTICLOCKWISE, CLOCKWISE + 1, 2):
        losers = members.right if direction == CLOCKWISE else members.left
        base = members.right_base if direction == CLOCKWISE else members.left_base
        count_steps(work, len(losers))
        for agent in range(len(losers)):
            any_fixed |= losers[agent] == NONE
            if losers[agent] != NONE:
                directed = directed_component(losers[agent], direction)
                least[directed], greatest[directed] = (
                    min(least[directed], base[agent]),
                    max(greatest[directed], base[agent]),
                )
            elif base[agent] > 0:
                least_frozen, greatest_frozen = min(least_frozen, base[agent]), max(greatest_frozen, base[agent])
    return Extents(least, greatest, least, least_frozen, greatest_frozen, any_fixed)


@entry
def split_the_worth(
    work: Workspace, members: Members, shifts: Values, scale: int, profits: SideProfits
) -> tuple[int, int]:
    """Fill in `profits`, and return the least and greatest essential one; both 0 if no agent is essential."""
    count_steps(work, len(members.left) + len(members.right))
    left = _shift_side(members.left, members.left_base, shifts, CLOCKWISE, scale, members.infinity, profits.left)
    right = _shift_side(
        members.right, members.right_base, shifts, ANTICLOCKWISE, scale, members.infinity, profits.right
    )
    least, greatest = min(left[0], right[0]), max(left[1], right[1])
    return (least, greatest) if least <= greatest else (0, 0)


@kernel
def _shift_side(
    component: Index, base: Values, shifts: Values, sign: int, scale: int, infinity: int, profit: Values
) -> tuple[int, int]:
    least, greatest = infinity, -infinity
    for agent in range(len(component)):
        profit[agent] = base[agent] * scale + (0 if component[agent] == NONE else sign * shifts[component[agent]])
        if component[agent] != NONE or base[agent] > 0:
            least, greatest = min(least, profit[agent]), max(greatest, profit[agent])
    return least, greatest


class Network(NamedTuple):
    """The game's teams, with the members that they join."""

    rows: Rows
    best: BestTeams
    flipped: bool
    members: Members
    extents: Extents  # empty where the members tell them
    margin_arcs: MarginArcs


@kernel
def extents_of(work: Workspace, network: Network) -> Extents:
    given = network.extents
    if len(given.least) == 0:
        return measure_components(work, network.members)
    return given


@kernel
def teams_between(
    work: Workspace, network: Network, profits: SideProfits, scale: int, max_slack: int, cap: int
) -> EdgeList:
    """Teams between different components, each with its left agent first."""
    members, flipped = network.members, network.flipped
    potential, other_potential = (profits.right, profits.left) if flipped else (profits.left, profits.right)
    group, other_group = (members.right, members.left) if flipped else (members.left, members.right)
    other_base, fall = members.left_base if flipped else members.right_base, -members.infinity
    for other in range(len(other_base)):
        fall = max(fall, other_base[other] * scale - other_potential[other])
    query = Query(
        potential, other_potential, scale, group, other_group, max_slack, cap, members.infinity, network.best, fall
    )
    found = list_teams(work, network.rows, query, 0, len(potential))
    return EdgeList(found.other, found.agent, found.weight) if flipped else found
