"""The gains as members of components: their amounts at given shifts, and the teams between them."""

from typing import NamedTuple

from equicore.algorithms.picking import EdgeList, Query, list_teams
from equicore.model.teams import BestTeams, Rows
from equicore.runtime.kernels import NONE, Counts, Index, Values, entry, fill, inline, kernel
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_values

STAGE = "repairing"
CLOCKWISE, ANTICLOCKWISE = 1, -1


class Gains(NamedTuple):
    """One side's, by gain. The last three are empty where no full pair or minimum holds anyone."""

    component: Index
    base: Values
    lots: Counts  # that earn it
    floor: Values
    has_spare: Index  # by agent


class Members(NamedTuple):
    left: Gains
    right: Gains
    components: int
    top: int  # beyond any gain or move, but small enough to be scaled
    infinity: int


class Extents(NamedTuple):
    """By directed component: the least and greatest base profit on the side that loses in that direction.

    A passive component has no profit that counts, and its least is above its greatest.
    """

    least: Values
    greatest: Values
    room: Values  # how far it may move before a profit reaches its own floor
    least_frozen: int  # of the essential agents outside every component; above the next if there is none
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


@inline
def _is_earned(gains: Gains, gain: int) -> bool:
    return bool(len(gains.lots) == 0 or gains.lots[gain] > 0)


@entry
def measure_components(work: Workspace, members: Members) -> Extents:
    size, top = 2 * members.components, members.top
    least, greatest = fill(new_values(work, size), top), fill(new_values(work, size), -top)
    room, least_frozen, greatest_frozen, any_fixed = fill(new_values(work, size), top), top, -top, False
    for direction in range(ANTICLOCKWISE, CLOCKWISE + 1, 2):
        losers = members.right if direction == CLOCKWISE else members.left
        count_steps(work, len(losers.base))
        for gain in range(len(losers.base)):
            base, directed = losers.base[gain], directed_component(losers.component[gain], direction)
            if losers.component[gain] == NONE:
                any_fixed = True
                if base != 0 and _is_earned(losers, gain):
                    least_frozen, greatest_frozen = min(least_frozen, base), max(greatest_frozen, base)
                continue
            room[directed] = min(room[directed], base - losers.floor[gain] if len(losers.floor) > 0 else base)
            if gain < len(losers.has_spare) and losers.has_spare[gain]:  # it may rise no higher than 0
                room[directed ^ 1] = min(room[directed ^ 1], -base)
            if _is_earned(losers, gain):
                least[directed], greatest[directed] = min(least[directed], base), max(greatest[directed], base)
    return Extents(least, greatest, room, least_frozen, greatest_frozen, any_fixed)


@entry
def split_the_worth(
    work: Workspace, members: Members, shifts: Values, scale: int, profits: SideProfits
) -> tuple[int, int]:
    """Fill in `profits`, and return the least and greatest essential one; both 0 if none is essential."""
    count_steps(work, len(profits.left) + len(profits.right))
    left = _shift_side(members.left, shifts, CLOCKWISE, scale, members.infinity, profits.left)
    right = _shift_side(members.right, shifts, ANTICLOCKWISE, scale, members.infinity, profits.right)
    least, greatest = min(left[0], right[0]), max(left[1], right[1])
    return (least, greatest) if least <= greatest else (0, 0)


@kernel
def _shift_side(gains: Gains, shifts: Values, sign: int, scale: int, infinity: int, profit: Values) -> tuple[int, int]:
    least, greatest, component = infinity, -infinity, gains.component
    for gain in range(len(component)):
        profit[gain] = gains.base[gain] * scale + (0 if component[gain] == NONE else sign * shifts[component[gain]])
        if (component[gain] != NONE or gains.base[gain] != 0) and _is_earned(gains, gain):
            least, greatest = min(least, profit[gain]), max(greatest, profit[gain])
    return least, greatest


class Topology(NamedTuple):
    """The game's teams, with the members that they join."""

    rows: Rows
    offset: int  # of their stored weights
    best: BestTeams
    flipped: bool
    members: Members
    margin_arcs: MarginArcs


@kernel
def teams_between(
    work: Workspace, topology: Topology, profits: SideProfits, scale: int, max_slack: int, cap: int
) -> EdgeList:
    """Teams between different components, each with its left agent first, and with its stored weight."""
    members, rows, flipped = topology.members, topology.rows, topology.flipped
    potential, other_potential = (profits.right, profits.left) if flipped else (profits.left, profits.right)
    own, others = (members.right, members.left) if flipped else (members.left, members.right)
    fall = -members.infinity
    for other in range(rows.width):
        fall = max(fall, others.base[other] * scale - other_potential[other])
    query = Query(
        potential,
        other_potential[: rows.width],
        scale,
        own.component,
        others.component,
        max_slack - topology.offset * scale,
        cap,
        members.infinity,
        topology.best,
        fall,
    )
    found = list_teams(work, rows, query, 0, len(rows.start) - 1)
    return EdgeList(found.other, found.agent, found.weight) if flipped else found
