"""Renumbers a large sparse game so that agents near each other in the graph are near in memory.

Right agents are numbered in patches, each grown breadth first; left agents follow their first team.
In a market with a geography, this turns most cache misses into hits.
"""

from typing import NamedTuple

import numpy as np

from equicore.model.teams import Rows, Teams, gather
from equicore.runtime.checkpoints import checkpoint, slices
from equicore.runtime.kernels import NONE, Array, Counts, Index, at_index, entry, kernel, prefetch
from equicore.runtime.kernels.arithmetic import filled
from equicore.runtime.kernels.grouping import group_by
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
    arithmetic = teams.arithmetic(1)
    rows = teams.rows_in(arithmetic)
    count, width = teams.shape
    patches = Patches(filled(width, NONE), filled(width, NONE), np.empty(width, np.int32), np.zeros(5, np.int64))
    batch = max(arithmetic.budget * count // teams.size, 1)
    for part in slices(count, batch, _STAGE):
        arithmetic.kernel(_note_neighbours)(rows, patches, part.start, part.stop)
    while patches.state[NUMBERED] < width:
        checkpoint(_STAGE)
        arithmetic.kernel(_grow_patches)(rows, patches, tuning.patch, arithmetic.budget)
    first_team = gather(patches.number, rows.other.take(rows.start[:-1], mode="clip"), _STAGE)
    _, left_order = group_by(first_team >> 4, (width >> 4) + 1, arithmetic, _STAGE)
    copy = Rows(np.zeros_like(rows.start), np.empty_like(rows.other), np.empty_like(rows.weight), width, 0)
    for part in slices(count, batch, _STAGE):
        arithmetic.kernel(_copy_rows)(rows, copy, left_order, patches.number, part.start, part.stop)
    return Numbering(Teams(copy, False, teams.largest), (left_order, patches.order))


@entry
def _note_neighbours(rows: Rows, patches: Patches, first: int, last: int) -> None:
    """Each right agent ranks the left ones differently. If all chose alike, patches could not spread."""
    for agent in range(first, last):
        for at in range(rows.start[agent], rows.start[agent + 1]):
            other = at_index(rows.other, at)
            held, salt = at_index(patches.neighbour, other), other * 2654435761 >> 7
            patches.neighbour[other] = agent if held == NONE or agent ^ salt > held ^ salt else held


@entry
def _grow_patches(rows: Rows, patches: Patches, size: int, budget: int) -> None:
    state = patches.state
    while state[NUMBERED] < len(patches.order) and budget > 0:
        if state[GROWN] < min(state[NUMBERED], state[PATCH_END]):
            _prefetch_coming(rows, patches, state[GROWN])
            budget -= _number_neighbours(rows, patches, patches.order[state[GROWN]])
            state[GROWN] += 1
            continue
        # Start the next patch on the rim of the oldest one, or else anywhere.
        state[GROWN], state[PATCH_END] = state[NUMBERED], state[NUMBERED] + size
        if state[OLDEST] < state[NUMBERED]:
            budget -= _number_neighbours(rows, patches, patches.order[state[OLDEST]])
            state[OLDEST] += 1
        else:
            _number(patches, state[SEED])
            state[SEED] += 1
            budget -= 1


@kernel
def _number_neighbours(rows: Rows, patches: Patches, right: int) -> int:
    left = patches.neighbour[right]
    if left == NONE:
        return 1
    patches.neighbour[right] = NONE
    for other in rows.other[rows.start[left] : rows.start[left + 1]]:
        _number(patches, other)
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


@entry
def _copy_rows(rows: Rows, copy: Rows, order: Index, number: Index, first: int, last: int) -> None:
    for new in range(first, last):
        if new + 2 * _LOOKAHEAD < last:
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
