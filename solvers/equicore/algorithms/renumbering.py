"""Renumbers a large sparse game so that agents near each other in the graph are near in memory.

Right agents are numbered in patches, each grown breadth first; left agents follow their first team.
In a market with a geography, this turns most cache misses into hits.
"""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import Rows, Teams
from equicore.runtime.kernels import NONE, Array, Counts, Index, entry, fill, kernel, prefetch
from equicore.runtime.kernels.grouping import group_by
from equicore.runtime.kernels.workspace import Workspace, count_steps, new_counts, new_index
from equicore.runtime.tuning import tuning

_STAGE = "arranging teams"
_LOOKAHEAD = 8
NUMBERED, GROWN, OLDEST, PATCH_END, SEED = range(5)


class Numbering(NamedTuple):
    """The numbering that the matching and the engine work in. Side 0 is left and side 1 is right."""

    teams: Teams  # once renumbered, its rows are not in ascending order
    orders: tuple[Index, Index] | None  # the game's number for each of ours; None if they are the same

    def inward(self, side: int, by_agent: Array) -> Array:
        return by_agent if self.orders is None else by_agent.take(self.orders[side])

    def outward(self, side: int, by_agent: Array) -> Array:
        if self.orders is None:
            return by_agent
        restored = np.empty_like(by_agent)
        restored[self.orders[side]] = by_agent
        return restored

    def original(self, side: int, agents: Array) -> Array:
        """The game's numbers for `agents`, keeping NONE."""
        return agents if self.orders is None else np.where(agents == NONE, agents, self.orders[side][agents])


class Patches(NamedTuple):
    neighbour: Index  # by right agent: one left agent that it has a team with, or NONE
    number: Index  # by right agent: its new number, or NONE
    order: Index  # right agents by new number
    state: Counts  # how many are NUMBERED; cursors for this patch (GROWN), old rims (OLDEST) and new SEEDs


def renumber(teams: Teams) -> Numbering:
    if teams.is_dense or teams.size < tuning.teams_before_renumbering:
        return Numbering(teams, None)
    start, other, weight, width, _ = teams.rows
    copy = Rows(np.zeros_like(start), np.empty_like(other), np.empty_like(weight), width, 0)
    orders = teams.arithmetic(1).run(arrange_teams, _STAGE, teams.rows, copy, tuning.patch)
    return Numbering(Teams(copy, False, teams.largest), orders)


@entry
def arrange_teams(work: Workspace, rows: Rows, copy: Rows, patch: int) -> tuple[Index, Index]:
    """Fill in `copy`, and return each side's order."""
    neighbour, number = fill(new_index(work, rows.width), NONE), fill(new_index(work, rows.width), NONE)
    patches = Patches(neighbour, number, new_index(work, rows.width), fill(new_counts(work, 5), 0))
    _note_neighbours(work, rows, patches)
    _grow_patches(work, rows, patches, patch)
    first_team = new_index(work, len(rows.start) - 1)
    for agent in range(len(first_team)):
        count_steps(work, 1)
        first_team[agent] = number[rows.other[min(rows.start[agent], len(rows.other) - 1)]] >> 4
    left_order = group_by(work, first_team, (rows.width >> 4) + 1).order
    _copy_rows(work, rows, copy, left_order, number)
    return left_order, patches.order


@kernel
def _note_neighbours(work: Workspace, rows: Rows, patches: Patches) -> None:
    """Each right agent ranks the left ones differently. If all chose alike, patches could not spread."""
    for agent in range(len(rows.start) - 1):
        count_steps(work, 1 + rows.start[agent + 1] - rows.start[agent])
        for at in range(rows.start[agent], rows.start[agent + 1]):
            other = rows.other[at]
            held, salt = patches.neighbour[other], other * 2654435761 >> 7
            patches.neighbour[other] = agent if held == NONE or agent ^ salt > held ^ salt else held


@kernel
def _grow_patches(work: Workspace, rows: Rows, patches: Patches, size: int) -> None:
    state = patches.state
    while state[NUMBERED] < len(patches.order):
        if state[GROWN] < min(state[NUMBERED], state[PATCH_END]):
            _prefetch_coming(rows, patches, state[GROWN])
            count_steps(work, _number_neighbours(rows, patches, patches.order[state[GROWN]]))
            state[GROWN] += 1
            continue
        # Start the next patch on the rim of the oldest one, or else anywhere.
        state[GROWN], state[PATCH_END] = state[NUMBERED], state[NUMBERED] + size
        if state[OLDEST] < state[NUMBERED]:
            count_steps(work, _number_neighbours(rows, patches, patches.order[state[OLDEST]]))
            state[OLDEST] += 1
        else:
            _number(patches, state[SEED])
            state[SEED] += 1
            count_steps(work, 1)


@kernel
def _number_neighbours(rows: Rows, patches: Patches, right: int) -> int:
    left = patches.neighbour[right]
    if left == NONE:
        return 1
    patches.neighbour[right] = NONE
    for at in range(rows.start[left], rows.start[left + 1]):
        _number(patches, rows.other[at])
    return int(1 + rows.start[left + 1] - rows.start[left])


@kernel
def _number(patches: Patches, right: int) -> None:
    if patches.number[right] == NONE:
        patches.number[right] = patches.state[NUMBERED]
        patches.order[patches.state[NUMBERED]] = right
        patches.state[NUMBERED] += 1
        prefetch(patches.neighbour, right)


@kernel
def _prefetch_coming(rows: Rows, patches: Patches, position: int) -> None:
    if position + 2 * _LOOKAHEAD < patches.state[NUMBERED]:
        prefetch(rows.start, patches.neighbour[patches.order[position + 2 * _LOOKAHEAD]])
        left = patches.neighbour[patches.order[position + _LOOKAHEAD]]
        prefetch(rows.other, rows.start[max(left, 0)])


@kernel
def _copy_rows(work: Workspace, rows: Rows, copy: Rows, order: Index, number: Index) -> None:
    for new in range(len(order)):
        if new + 2 * _LOOKAHEAD < len(order):
            prefetch(rows.start, order[new + 2 * _LOOKAHEAD])
            coming = rows.start[order[new + _LOOKAHEAD]]
            prefetch(rows.other, coming)
            prefetch(rows.weight, coming)
        to = copy.start[new]
        for at in range(rows.start[order[new]], rows.start[order[new] + 1]):
            copy.other[to] = number[rows.other[at]]
            copy.weight[to] = rows.weight[at]
            to += 1
        copy.start[new + 1] = to
        count_steps(work, 1 + to - copy.start[new])
